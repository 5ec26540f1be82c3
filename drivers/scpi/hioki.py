"""Hioki PW3336 and PW3337 power meters."""

from collections.abc import Mapping
from functools import partial
from typing import ClassVar, Literal

from drivers.readings import Problem, Reading
from drivers.scpi.base import ScpiInstrument, ScpiSettings, decode_number

_ITEMS = {
    "active_power": ("P", "W"),
    "voltage": ("U", "V"),
    "current": ("I", "A"),
    "apparent_power": ("S", "VA"),
    "power_factor": ("PF", "1"),
    "frequency": ("FREQU", "Hz"),
}
_SUFFIXES = ("", "1", "2", "3")


class Pw3336Settings(ScpiSettings):
    ending: Literal["lf", "crlf", "cr"] = "crlf"
    element: Literal["sigma", 1, 2, 3] = "sigma"


class Pw3336(ScpiInstrument[Pw3336Settings]):
    settings_model = Pw3336Settings
    model = "HIOKI"
    exact_model = "PW333[67]"
    markers: ClassVar[Mapping[float, Problem]] = {
        999.99e9: Problem.OUT_OF_RANGE,
        888.88e9: Problem.WRONG_SETUP,
        777.77e9: Problem.NO_DATA,
    }

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return {name + n: unit for n in _SUFFIXES for name, (_, unit) in _ITEMS.items()}

    def prepare(self) -> str:
        identity = self.identify()
        self.command(":HEAD OFF")
        return identity

    def read(self) -> Mapping[str, Reading]:
        # Each item is asked for once, though two outputs may name it.
        first = {self._item(name): name for name in reversed(self.wanted)}
        items = list(dict.fromkeys(map(self._item, self.wanted)))
        found = self.query_outputs(f":MEAS? {','.join(items)}", [first[item] for item in items])
        return {name: found[first[self._item(name)]] for name in self.wanted}

    def _glance(self) -> Mapping[str, Reading]:
        def decode(name: str, line: str) -> Reading:
            # With headers on, the item's name comes first.
            return decode_number(line.rpartition(" ")[2], self.outputs[name], self.markers)

        names = ("active_power", "voltage", "current")
        return {n: self.query(f":MEAS? {self._item(n)}", partial(decode, n)) for n in names}

    def _item(self, name: str) -> str:
        quantity = name.rstrip("123")
        element = name.removeprefix(quantity) or str(self.settings.element)
        if element == "sigma":
            element = "1" if quantity == "frequency" else "0"
        return _ITEMS[quantity][0] + element
