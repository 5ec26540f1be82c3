"""The names and the units in which the quantities of `daq.quantities` are shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from daq.i18n import _
from daq.quantities import ALSO_READ, COMPUTED, QUANTITIES, READINGS
from daq.units.numbers import format_number
from daq.units.table import Kind, Unit, find_unit

#: The channels that have a meaning in the analysis.
ROLES: Mapping[str, Kind] = {row.name: find_unit(row.unit).kind for row in (*READINGS, *ALSO_READ)}
#: The quantities that are computed. Those that are also among the roles may be read instead.
RESULTS = tuple(row.name for row in COMPUTED)


def quantity_name(name: str) -> str:
    """The words for a role or a result; any other channel keeps its own name."""
    return _(QUANTITIES[name].label) if name in QUANTITIES else name


@dataclass(frozen=True)
class DisplayUnits:
    """The unit in which each quantity is shown: the `chosen` symbol, or else the usual one."""

    chosen: Mapping[str, str] = field(default_factory=dict)

    def unit(self, name: str) -> Unit:
        usual = find_unit(QUANTITIES[name].unit) if name in QUANTITIES else None
        if name in self.chosen:
            return find_unit(self.chosen[name], usual.kind if usual else None)
        return usual or find_unit("1")

    def heading(self, name: str) -> str:
        """For a column or an axis: “Flow (m³/h)”."""
        symbol = self.unit(name).symbol
        return quantity_name(name) + ("" if symbol == "1" else f" ({symbol})")

    def number(self, name: str, value: float | None, *, digits: int = 4) -> str:
        """An internal value in the shown unit, without the symbol."""
        unit = self.unit(name)
        if value is None:
            return format_number(None)
        return format_number(unit.from_internal(value), _decimals(unit), digits=digits)

    def text(self, name: str, value: float | None, *, digits: int = 4) -> str:
        symbol = self.unit(name).symbol
        number = self.number(name, value, digits=digits)
        return number if symbol == "1" or value is None else f"{number} {symbol}"


def _decimals(unit: Unit) -> int | None:
    return 1 if unit.symbol == "%" else None


def quantity_names(names: Iterable[str]) -> str:
    """The names of several quantities, with commas between."""
    return ", ".join(map(quantity_name, names))
