"""Reading the bench's instruments, one thread to a port."""

from daq.acquisition.drive_orders import DriveOrders as DriveOrders
from daq.acquisition.instruments import Instruments as Instruments
from daq.acquisition.source import Batch as Batch, Source as Source
