"""Instruments: bytes in, readings out.

What is listed here is what a driver of your own needs, and stays in every later release.
"""

import logging

from drivers.readings import DriverError, Problem, Reading, Side
from drivers.text import ask
from drivers.wired import WiredInstrument, WiredSettings

__version__ = "0.2.0"
__all__ = ["DriverError", "Problem", "Reading", "Side", "WiredInstrument", "WiredSettings", "ask"]

# Silent unless the program that imports this sets logging up.
logging.getLogger(__name__).addHandler(logging.NullHandler())


def __dir__() -> list[str]:
    """What a notebook offers to complete: the public names, and none of the internal modules."""
    return sorted([*__all__, "__all__", "__doc__", "__name__", "__version__"])
