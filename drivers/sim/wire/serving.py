"""From the instruments of one port to a running server."""

from collections.abc import Callable, Mapping, Sequence

from drivers.links.choice import is_visa
from drivers.sim.wire import ascii_modules, modbus_meters, scpi, streams
from drivers.sim.wire.endpoints import Loopback, Terminal
from drivers.sim.wire.mock import Mock, Mocked
from drivers.sim.wire.server import WireServer
from drivers.sim.wire.weg import WegMock

_MOCKS: Mapping[str, Callable[[Mocked], Mock]] = {
    "adam4017": ascii_modules.Adam4017Mock,
    "adam4080": ascii_modules.Adam4080Mock,
    "cfw11": WegMock,
    "cfw300": WegMock,
    "cfw500": WegMock,
    "ifc050": modbus_meters.Ifc050Mock,
    "ifc300": modbus_meters.Ifc300Mock,
    "keller30": modbus_meters.Keller30Mock,
    "keysight34970": scpi.KeysightMock,
    "labjack_t7": modbus_meters.LabJackMock,
    "lutron": streams.LutronMock,
    "modbus": modbus_meters.ProfileMock,
    "pm5100": modbus_meters.Pm5100Mock,
    "pw3336": scpi.Pw3336Mock,
    "scpi": scpi.GenericScpiMock,
    "sdm630": modbus_meters.Sdm630Mock,
    "serial_line": streams.SerialLineMock,
    "tds100": ascii_modules.Tds100Mock,
    "tuf2000": modbus_meters.Tuf2000Mock,
    "waveshare8ch": modbus_meters.WaveshareMock,
    "wt300": scpi.Wt300Mock,
}


def serve(instruments: Sequence[Mocked], *, pty: bool = False) -> WireServer:
    """Serve the instruments of one port on loopback, or on a pseudo-terminal.

    An instrument whose `port` was a VISA resource gets one again. KeyError for a driver that has
    no mock; ValueError for a unit that the instrument cannot display.
    """
    mocks = [_MOCKS[mocked.driver](mocked) for mocked in instruments]
    visa = all(is_visa(mocked.settings.port) for mocked in instruments)
    return WireServer(mocks, Terminal() if pty else Loopback(), visa=visa)
