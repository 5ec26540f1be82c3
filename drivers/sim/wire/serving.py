"""Start a server for the simulated instruments of one port."""

from collections.abc import Callable, Mapping, Sequence

from drivers.links.choice import is_visa
from drivers.sim.wire import ascii_modules, modbus_meters, scpi, streams
from drivers.sim.wire.endpoints import Loopback, Terminal
from drivers.sim.wire.mock import Mock, Mocked
from drivers.sim.wire.register_map import MappedMock
from drivers.sim.wire.server import WireServer
from drivers.sim.wire.weg import WegMock

# Any other driver's mock is its file in `maps/`.
_MOCKS: Mapping[str, Callable[[Mocked], Mock]] = {
    "adam4017": ascii_modules.Adam4017Mock,
    "adam4080": ascii_modules.Adam4080Mock,
    "cfw11": WegMock,
    "cfw300": WegMock,
    "cfw500": WegMock,
    "keysight34970": scpi.KeysightMock,
    "labjack_t7": modbus_meters.LabJackMock,
    "lutron": streams.LutronMock,
    "modbus": modbus_meters.ProfileMock,
    "pw3336": scpi.Pw3336Mock,
    "scpi": scpi.GenericScpiMock,
    "serial_line": streams.SerialLineMock,
    "tds100": ascii_modules.Tds100Mock,
    "waveshare8ch": modbus_meters.WaveshareMock,
    "wt300": scpi.Wt300Mock,
}


def serve(instruments: Sequence[Mocked], *, pty: bool = False, number: int = 0) -> WireServer:
    """Serve the instruments of one port on loopback, or on a pseudo-terminal.

    `number` is the TCP port to listen on; OSError if it is taken.
    An instrument whose `port` was a VISA resource gets one again. KeyError for a driver that has
    no mock; ValueError for a unit that the instrument cannot display.
    """
    mocks = [_MOCKS.get(mocked.driver, MappedMock)(mocked) for mocked in instruments]
    visa = all(is_visa(mocked.settings.port) for mocked in instruments)
    return WireServer(mocks, Terminal() if pty else Loopback(number), visa=visa)
