"""Reading the bench's instruments, one thread to a port."""

from daq.acquisition.drive_orders import DriveOrders
from daq.acquisition.instruments import Instruments
from daq.acquisition.source import Batch, Source

__all__ = ["Batch", "DriveOrders", "Instruments", "Source"]
