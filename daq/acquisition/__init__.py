"""Reading the bench's instruments, one thread to a port."""

from daq.acquisition.source import Batch, Source

__all__ = ["Batch", "Source"]
