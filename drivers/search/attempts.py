"""What a search tries, and in which order. The factory settings come from the shipped drivers."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from drivers.links import Line
from drivers.modbus.profile import shipped_profile
from drivers.registry import profile_names
from drivers.search import modbus_units, text_units
from drivers.search.findings import Finding, Protocol, factory_settings
from drivers.search.link import SearchLink
from drivers.search.modbus_units import ANY_READ, FRAMINGS, Read, first_read

USUAL_BAUDS = (9600, 115200, 19200, 38400, 57600, 4800, 2400, 1200)
USUAL_ADDRESSES = tuple(range(1, 11))
_RTU_SHAPES = ((8, "none", 1), (8, "even", 1), (8, "odd", 1), (8, "none", 2))
_TEXT_SHAPES = ((8, "none", 1), (7, "even", 1), (7, "odd", 1), (8, "even", 1))
# Some devices answer over TCP only as one of these.
_TCP_UNITS = (1, 0, 255)
_ON_A_BUS = (Protocol.RTU, Protocol.ASCII, Protocol.DCON, Protocol.FUJI)


@dataclass(frozen=True)
class Attempt:
    """One greeting. `read` is for Modbus, `checksum` for DCON and Fuji, and `ending` for SCPI."""

    protocol: Protocol
    line: Line
    address: int | None = None
    read: Read = ANY_READ
    checksum: bool = False
    ending: str = "crlf"

    @property
    def place(self) -> tuple[Protocol, Line, int | None]:
        """Attempts with one place would reach the same unit."""
        return self.protocol, self.line, self.address

    def greet(self, link: SearchLink) -> None:
        """Returns if a unit answers; otherwise raises `DriverError`."""
        if self.protocol in FRAMINGS:
            modbus_units.greet(link, self.protocol, self.address or 0, self.read)
        else:
            _TEXT[self.protocol][0](link, self._keys)

    def identify(self, link: SearchLink) -> Finding:
        if self.protocol in FRAMINGS:
            return modbus_units.identify(link, self.protocol, self.address or 0)
        return _TEXT[self.protocol][1](link, self._keys)

    @property
    def _keys(self) -> dict[str, Any]:
        if self.protocol is Protocol.SCPI:
            return {"ending": self.ending}
        return {"address": self.address, "checksum": self.checksum}


_TEXT = {
    Protocol.DCON: (text_units.greet_adam, text_units.identify_adam),
    Protocol.FUJI: (text_units.greet_tds100, text_units.identify_tds100),
    Protocol.SCPI: (text_units.greet_scpi, text_units.identify_scpi),
}


def scpi_attempts() -> list[Attempt]:
    settings = map(factory_settings, text_units.scpi_drivers())
    return [Attempt(Protocol.SCPI, each.line, ending=each.ending) for each in settings]


def factory_attempts(*, serial: bool) -> list[Attempt]:
    """Every driver as its instrument leaves the factory: each place once, then each first read.

    SCPI comes before Modbus on a serial port, where a function code of 3 could pass for Ctrl-C.
    """
    modbus = []
    for name in profile_names():
        usual, read = factory_settings(name), first_read(shipped_profile(name))
        modbus.append(Attempt(Protocol(usual.framing), usual.line, usual.address, read))
    tcp = [Attempt(Protocol.TCP, Line(), unit) for unit in _TCP_UNITS]
    modbus = [each for each in modbus if each.protocol is not Protocol.TCP]
    places = Counter(each.place for each in modbus).most_common()
    adam, tds100 = factory_settings("adam4017"), factory_settings("tds100")
    return [
        *([] if serial else tcp),
        *scpi_attempts(),
        *(Attempt(*place) for place, _count in places),
        Attempt(Protocol.DCON, adam.line, adam.address, checksum=adam.checksum),
        Attempt(Protocol.FUJI, tds100.line, tds100.address, checksum=tds100.checksum),
        *modbus,
    ]


def bus_attempts(line: Line, protocols: Iterable[Protocol], more: Sequence[int]) -> list[Attempt]:
    """The usual addresses on one line, after `more`."""
    return [
        attempt
        for protocol in protocols
        for address in (*more, *USUAL_ADDRESSES, *_factory_addresses())
        for attempt in _variants(protocol, line, address)
    ]


def neighbour_attempts(line: Line, protocol: Protocol, more: Sequence[int]) -> list[Attempt]:
    """The other units that may share a bus with one that has answered."""
    if protocol is Protocol.TCP:
        return bus_attempts(line, [protocol], more)
    protocols = dict.fromkeys([protocol, Protocol.RTU, Protocol.ASCII, Protocol.DCON])
    planned = bus_attempts(line, protocols, more)
    return [each for each in planned if each.protocol is protocol or not each.checksum]


def other_attempts(more: Sequence[int], *, serial: bool) -> list[Attempt]:
    """For a port where nothing has factory settings: other addresses, then other line settings."""
    factory = factory_attempts(serial=serial)
    buses = dict.fromkeys((a.line, a.protocol) for a in factory if a.protocol is not Protocol.SCPI)
    attempts = [a for line, protocol in buses for a in bus_attempts(line, [protocol], more)]
    attempts += _variants(Protocol.FUJI, Line(), None)
    # A few named addresses are worth trying on every line; a whole range is not.
    few = more if 0 < len(more) <= 3 else _factory_addresses()
    for baud in USUAL_BAUDS:
        for line in (Line(baud, *shape) for shape in _TEXT_SHAPES):
            attempts.append(Attempt(Protocol.SCPI, replace(line, dtr=True, rts=True)))
            attempts.append(Attempt(Protocol.ASCII, line, few[0]))
        attempts += [Attempt(Protocol.RTU, Line(baud, *s), a) for s in _RTU_SHAPES for a in few]
        attempts += _variants(Protocol.DCON, Line(baud), few[0])
        attempts.append(Attempt(Protocol.FUJI, Line(baud), checksum=True))
    # Some converters take their power from these two lines.
    places = dict.fromkeys(replace(a, read=ANY_READ) for a in factory if a.protocol in _ON_A_BUS)
    return attempts + [replace(a, line=replace(a.line, dtr=True, rts=True)) for a in places]


def _variants(protocol: Protocol, line: Line, address: int | None) -> list[Attempt]:
    if protocol in FRAMINGS:
        return [Attempt(protocol, line, address)]
    both = protocol is Protocol.DCON or address is None
    checksums = (False, True) if both else (True,)
    return [Attempt(protocol, line, address, checksum=checksum) for checksum in checksums]


def _factory_addresses() -> list[int]:
    return sorted({shipped_profile(name).defaults.address for name in profile_names()})
