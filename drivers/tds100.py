"""TDS-100 and TUF-2000 ultrasonic flow meters, in their ASCII ("Fuji extended") protocol."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import Field

from drivers.instrument import Instrument
from drivers.readings import Problem, Reading
from drivers.text import ask, byte_sum, corrupt
from drivers.unit_watch import UnitWatch
from drivers.wired import Alternatives, Timeout, WiredInstrument, WiredSettings

_VOLUMES = {"m3": "m³", "l": "L", "gal": "gal"}
_TIMES = {"s": "s", "m": "min", "h": "h", "d": "d"}
_FLOWS = {
    f"{v}/{t}": f"{volume}/{time}" for v, volume in _VOLUMES.items() for t, time in _TIMES.items()
}
# The command, and the units in which it can be answered.
_MEASUREMENTS = {
    "flow": ("DQH", _FLOWS),
    "velocity": ("DV", {"m/s": "m/s", "ft/s": "ft/s"}),
    "total": ("DIN", _VOLUMES),
    "positive_total": ("DI+", _VOLUMES),
}
_VALUE = r"([+-][0-9]+(?:\.[0-9]+)?E[+-][0-9]{1,2}) *([A-Za-z][!-~]*)? *"
_SIGNAL = r"(?:UP:[0-9.]+, ?DN:[0-9.]+,|S=[0-9]+, ?[0-9]+) *Q=([0-9]{1,3}) *"
_STATUS = r" *\*?([A-Z]{1,6}) *"


class Tds100Settings(WiredSettings):
    address: int | None = Field(None, ge=0, le=65534)
    checksum: bool = True
    min_quality: int = Field(60, ge=0, le=99)
    read_status: bool = False
    timeout: Timeout = 1.0


class Tds100(WiredInstrument[Tds100Settings]):
    settings_model = Tds100Settings

    def __init__(self, settings: Tds100Settings) -> None:
        super().__init__(settings)
        self._units = UnitWatch()

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return {**dict.fromkeys(_MEASUREMENTS), "signal_quality": "1"}

    def prepare(self) -> str:
        # The answer is not used, so a meter that is off need cast no doubt on its neighbours.
        self._ask("DL", _SIGNAL, labelled=True)
        return ""

    def read(self) -> Mapping[str, Reading]:
        readings = {name: self._measure(name) for name in self.wanted if name in _MEASUREMENTS}
        quality = int(self._ask("DL", _SIGNAL)[1])
        # The meter goes on reporting a flow when it has lost the signal.
        if complaint := self._complaint(quality):
            bad = Reading.invalid(Problem.BAD_SIGNAL, complaint)
            readings |= {name: bad for name in ("flow", "velocity") if name in readings}
        if "signal_quality" in self.wanted:
            readings["signal_quality"] = Reading(float(quality), "1")
        return readings

    def collides_with(self, other: Instrument[Any]) -> bool:
        """Every meter answers a command that has no address."""
        if not isinstance(other, Tds100):
            return False
        addresses = {self.settings.address, other.settings.address}
        return len(addresses) == 1 or None in addresses

    def suggestions(self) -> Alternatives:
        return super().suggestions() | self.untried({"checksum": (True, False)})

    def _complaint(self, quality: int) -> str:
        if quality < self.settings.min_quality:
            return f"Q = {quality}"
        status = self._ask("DC", _STATUS)[1] if self.settings.read_status else "R"
        return "" if status == "R" else f"DC = {status}"

    def _measure(self, name: str) -> Reading:
        command, units = _MEASUREMENTS[name]
        number, spelling = self._ask(command, _VALUE).groups("")
        if spelling.lower() not in units:
            return Reading.invalid(Problem.UNKNOWN_UNIT, spelling)
        return self._units.check(name, Reading(float(number), units[spelling.lower()]))

    def _ask(self, command: str, expected: str, *, labelled: bool = False) -> re.Match[str]:
        settings = self.settings

        def decode(line: str) -> re.Match[str]:
            text, _, check = line.rpartition("!") if settings.checksum else (line, "", "")
            match = re.fullmatch(expected, text)
            if match is None or (settings.checksum and check.upper() != byte_sum(text)):
                raise corrupt(line)
            return match

        address = "" if settings.address is None else f"W{settings.address}"
        request = f"{address}{'P' if settings.checksum else ''}{command}\r"
        return ask(self.link, request, decode, settings.timeout, labelled=labelled)
