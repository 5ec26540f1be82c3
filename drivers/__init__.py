"""Instruments: bytes in, readings out.

What is listed here is what a driver of your own needs, and stays in every later release.
"""

from drivers.readings import DriverError, Problem, Reading, Side
from drivers.text import ask
from drivers.wired import WiredInstrument, WiredSettings

__all__ = ["DriverError", "Problem", "Reading", "Side", "WiredInstrument", "WiredSettings", "ask"]
