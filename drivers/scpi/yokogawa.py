"""Yokogawa WT300 series power analysers."""

import re
from collections.abc import Mapping
from typing import Literal

from drivers.readings import Reading, Side
from drivers.scpi.base import ScpiInstrument, ScpiSettings, decode_number
from drivers.text import corrupt

_FUNCTIONS = {
    "active_power": ("P", "W"),
    "voltage": ("U", "V"),
    "current": ("I", "A"),
    "apparent_power": ("S", "VA"),
    "power_factor": ("LAMB", "1"),
    "frequency": ("FU", "Hz"),
}
_SUFFIXES = ("", "1", "2", "3")


class Wt300Settings(ScpiSettings):
    element: Literal["sigma", 1, 2, 3] = "sigma"
    wiring: Literal["unchanged", "P3W3", "P3W4"] = "unchanged"
    wait_for_update: bool = True
    check_peaks: bool = True


class Wt300(ScpiInstrument[Wt300Settings]):
    settings_model = Wt300Settings
    model = "YOKOGAWA"
    exact_model = "WT3[1-3][0-9](?![0-9])"

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return {name + n: unit for n in _SUFFIXES for name, (_, unit) in _FUNCTIONS.items()}

    def prepare(self) -> str:
        identity = self.identify()
        self.command("*CLS", ":COMM:HEAD OFF", ":NUM:FORM ASC")
        if self.settings.wiring != "unchanged":
            self.command(f":INP:WIR {self.settings.wiring}")
        if self.settings.wait_for_update:
            self.command(":STAT:FILT1 FALL")
        if self.wanted:
            self.command(f":NUM:NORM:NUM {len(self.wanted)}")
        for number, name in enumerate(self.wanted, 1):
            self.command(f":NUM:NORM:ITEM{number} {self._item(name)}")
        self.check_errors(":STAT:ERR?")
        return identity

    def read(self) -> Mapping[str, Reading]:
        readings = self._values()
        # With a clipped waveform the analyser goes on giving numbers, and they are too low.
        if self.settings.check_peaks and (inputs := self.query(":INP:POV?", _peak_status)):
            return {name: _clipped(name, each, inputs) for name, each in readings.items()}
        return readings

    def _glance(self) -> Mapping[str, Reading]:
        """The first three items of the list that it was left with, where they are ours too."""
        items = [self.query(f":NUM:NORM:ITEM{number}?", str) for number in (1, 2, 3)]
        values = self.query(":NUM:NORM:VAL?", str).split(",")
        # It may put a header first, and spell LAMB and SIGMA in full or short.
        asked = [re.sub(r"^.* |(?<=LAMB)DA|(?<=SIGM)A", "", item) for item in items]
        names = {self._item(name).removesuffix("A"): name for name in reversed([*self.outputs])}
        return {
            names[item]: decode_number(value, self.outputs[names[item]], {})
            for item, value in zip(asked, values, strict=False)
            if item in names
        }

    def _values(self) -> dict[str, Reading]:
        if not self.settings.wait_for_update:
            return self.query_outputs(":NUM:NORM:VAL?", self.wanted)
        # Reading the event register clears it, so that the wait ends at the next update.
        self.query(":STAT:EESR?", str)
        return self.query_outputs(":COMM:WAIT 1;:NUM:NORM:VAL?", self.wanted)

    def _item(self, name: str) -> str:
        quantity = name.rstrip("123")
        element = name.removeprefix(quantity) or str(self.settings.element).upper()
        if quantity == "frequency" and element == "SIGMA":
            element = "1"  # frequencies have no sum
        return f"{_FUNCTIONS[quantity][0]},{element}"


def _peak_status(line: str) -> int:
    """A bit for each input whose peak is over range."""
    if not re.fullmatch(r" *\+?[0-9]{1,5} *", line):
        raise corrupt(line)
    return int(line)


def _clipped(name: str, reading: Reading, inputs: int) -> Reading:
    if reading.problem or name.startswith("frequency"):
        return reading
    side = None if name.startswith("power_factor") else Side.of(reading.value or 1)
    return Reading.out_of_range(side, f"POVer = {inputs}")
