"""Simulated instruments that speak their real protocols, on loopback or on a pseudo-terminal.

They are written from the makers' documents and share no codec with the drivers, so that a mistake
in one shows against the other.
"""

from drivers.sim.wire.mock import Fault as Fault, Mock as Mock, Mocked as Mocked, Motor as Motor
from drivers.sim.wire.server import WireServer as WireServer
from drivers.sim.wire.serving import serve as serve
from drivers.sim.wire.weg import WegMock as WegMock
