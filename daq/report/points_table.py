"""The points as one table, for CSV and for the workbook. `daq.results.exported` reads it back."""

from collections.abc import Callable, Iterator
from functools import partial

from analysis.inputs import SuctionReference
from daq.i18n import _
from daq.report.elements import Cell, Column, Table
from daq.results import Point, Results
from daq.results.exported import COMPUTED, FLAG_CODES, FLAGS, POINT, SET_SPEED, flag_words
from daq.units import ROLES, DisplayUnits, Unit, quantity_name

_Source = tuple[Column, Callable[[Point], Cell]]


def symbol_of(unit: Unit) -> str:
    return "" if unit.symbol == "1" else unit.symbol


def column_unit(results: Results, units: DisplayUnits, name: str) -> str:
    """The unit for a heading; a suction pressure that is not a gauge's says what it is."""
    symbol = symbol_of(units.unit(name))
    references = {SuctionReference.ABSOLUTE: "abs", SuctionReference.VACUUM: "vac"}
    reference = references.get(results.bench.setup.taps.suction_reference)
    return f"{symbol} {reference}" if reference and name == "suction_pressure" else symbol


def shown_value(point: Point, name: str, unit: Unit) -> float | None:
    return None if (value := point.value(name)) is None else unit.from_inside(value)


def shown_uncertainty(point: Point, name: str, unit: Unit) -> float | None:
    return None if (spread := point.uncertainty(name)) is None else spread / unit.factor


def yes_or_no(answer: bool) -> str:
    return _("yes") if answer else _("no")


def points_table(results: Results, chosen: DisplayUnits) -> Table:
    sources = list(_sources(results, results.display(chosen)))
    rows = tuple(tuple(cell(point) for _column, cell in sources) for point in results.points)
    return Table(_("Points"), tuple(column for column, _cell in sources), rows)


def _sources(results: Results, units: DisplayUnits) -> Iterator[_Source]:
    names = results.quantities or ["flow", "head"]
    yield Column(_(POINT), decimals=0), lambda point: point.number
    yield Column(_("Label"), numeric=False), lambda point: point.label
    for name in names:
        column = Column(quantity_name(name), column_unit(results, units, name))
        yield column, partial(shown_value, name=name, unit=units.unit(name))
    for name in names:
        if any(point.uncertainty(name) is not None for point in results.points):
            column = Column(f"u({quantity_name(name)})", symbol_of(units.unit(name)))
            yield column, partial(shown_uncertainty, name=name, unit=units.unit(name))
    yield Column(_("Set frequency"), "Hz"), lambda point: point.set_frequency
    if any(point.set_speed for point in results.points):
        yield Column(_(SET_SPEED), "rpm"), lambda point: point.set_speed
    yield Column(_("Excluded"), numeric=False), lambda point: yes_or_no(point.excluded)
    yield Column(_("Reason"), numeric=False), lambda point: point.reason
    yield Column(_(FLAGS), numeric=False), lambda point: " | ".join(map(flag_words, point.flags))
    yield Column(_(FLAG_CODES), numeric=False), lambda point: " | ".join(point.flags)
    yield Column(_(COMPUTED), numeric=False), _computed
    yield Column(_("Simulated"), numeric=False), lambda _point: yes_or_no(results.simulated)


def _computed(point: Point) -> str:
    """The quantities that could have been read, and were not."""
    names = (n for n in ROLES if point.value(n) is not None and n not in point.readings)
    return " | ".join(map(quantity_name, names))
