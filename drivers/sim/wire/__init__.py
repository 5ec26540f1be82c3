"""Simulated instruments that speak their real protocols, on loopback or on a pseudo-terminal.

They are written from the makers' documents and share no codec with the drivers, so that a mistake
in one shows against the other.
"""

from drivers.sim.wire.mock import Fault, Mock, Mocked, Motor
from drivers.sim.wire.server import WireServer
from drivers.sim.wire.serving import serve
from drivers.sim.wire.weg import WegMock

__all__ = ["Fault", "Mock", "Mocked", "Motor", "WegMock", "WireServer", "serve"]
