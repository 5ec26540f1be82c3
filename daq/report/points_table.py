"""The table of points, in its four layouts: listed, on screen, printed and exported.

Every layout takes its quantities from `Results.quantities` and its numbers from `_quantity`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from analysis.flags import Flag
from analysis.inputs import SuctionReference
from daq.i18n import N_, _
from daq.quantities import EFFICIENCY_FIRST, Printed, Use, names_for
from daq.report.bench_labels import channel_label
from daq.report.display import Display
from daq.report.elements import Cell, Column, Scatter, Section, Table, Uncertainty
from daq.report.rounding import with_uncertainty
from daq.results import Point, Results
from daq.results.accuracy import is_scatter_only, without_accuracy
from daq.results.exported import COMPUTED, FLAG_CODES, FLAGS, POINT, SET_SPEED, flag_words
from daq.study import Study
from daq.study.messages import label_words
from daq.study.rows import AT_THE_SHAFT
from daq.units import ROLES, DisplayUnits, Unit, quantity_name

_Filled = tuple[Column, Sequence[Cell]]
_NOT_GAUGE = {
    SuctionReference.ABSOLUTE: N_("The suction pressure is absolute."),
    SuctionReference.VACUUM: N_("The suction pressure is a vacuum, read as a positive number."),
}
# As many results as fit across a page, with their uncertainties.
_MOST_COLUMNS = 6
_PRINTED = {
    Printed.MAIN: N_("Head and power"),
    Printed.EFFICIENCY: N_("Efficiency, energy and NPSH"),
    Printed.OTHER: N_("Other readings"),
}


@dataclass(frozen=True)
class _Quantity:
    """One quantity at every point, in the unit shown."""

    label: str
    symbol: str
    values: list[float | None]
    uncertainties: list[float | None]


def _quantity(results: Results, units: DisplayUnits, name: str) -> _Quantity:
    unit = units.unit(name)
    values = (point.value(name) for point in results.points)
    spreads = (point.uncertainty(name) for point in results.points)
    return _Quantity(
        label=quantity_name(name),
        symbol=symbol_of(unit),
        values=[None if value is None else float(unit.from_internal(value)) for value in values],
        uncertainties=[None if spread is None else spread / unit.factor for spread in spreads],
    )


def _table(title: str, filled: Iterable[_Filled]) -> Table:
    columns, cells = zip(*filled, strict=True)
    return Table(title, columns, tuple(zip(*cells, strict=True)))


def _numbers(results: Results) -> _Filled:
    return Column(_(POINT), decimals=0), [point.number for point in results.points]


def _text(title: str, results: Results, cell: Callable[[Point], str]) -> _Filled:
    return Column(title, numeric=False), [cell(point) for point in results.points]


def symbol_of(unit: Unit) -> str:
    return "" if unit.symbol == "1" else unit.symbol


def column_unit(results: Results, units: DisplayUnits, name: str) -> str:
    """The unit for a heading; a suction pressure that is not a gauge's says what it is."""
    symbol = symbol_of(units.unit(name))
    references = {SuctionReference.ABSOLUTE: "abs", SuctionReference.VACUUM: "vac"}
    reference = references.get(results.bench.setup.taps.suction_reference)
    return f"{symbol} {reference}" if reference and name == "suction_pressure" else symbol


def yes_or_no(answer: bool) -> str:
    return _("yes") if answer else _("no")


def points_section(study: Study, display: Display) -> Section:
    """Every quantity of every point, as the terminal lists them."""
    results = study.results
    table = listed_points(study, display, _("Points"), results.quantities, labels=True)
    reference = _NOT_GAUGE.get(results.bench.setup.taps.suction_reference)
    notes = (_(reference),) if reference and "suction_pressure" in results.quantities else ()
    return Section("points", _("Points"), tables=(table,), notes=notes)


def listed_points(
    study: Study, display: Display, title: str, names: Sequence[str], *, labels: bool = False
) -> Table:
    """These quantities and each point's flags, without uncertainties."""
    results = study.results
    filled = [_numbers(results)]
    if labels and any(point.label for point in results.points):
        filled.append(_text(_("Label"), results, lambda point: label_words(point.label)))
    filled += [(display.column(n), _quantity(results, display.units, n).values) for n in names]
    if any(map(study.remarks, results.points)) or not results.points:
        filled.append(_text(_(FLAGS), results, lambda point: ", ".join(study.remarks(point))))
    return _table(title, filled)


def window_points(study: Study, chosen: DisplayUnits, state: Callable[[Point], str]) -> Table:
    """Every quantity beside its uncertainty, the main ones first. `state` words a point's use."""
    results, units = study.results, study.results.display(chosen)
    curves = {n: sweep.name for sweep in study.selection.sweeps for n in sweep.rows.numbers}
    filled = [
        _numbers(results),
        _text(_("Curve"), results, lambda p: curves.get(p.number, label_words(p.label))),
        _text(_("State"), results, state),
    ]
    names = results.quantities
    first = [name for name in names_for(Use.HEADLINE, EFFICIENCY_FIRST) if name in names]
    for name in dict.fromkeys([*first, *names]):
        each = _quantity(results, units, name)
        places = _decimals(each.values, 3 if each.symbol == "%" else 4)
        filled.append((Column(each.label, each.symbol, places), each.values))
        if any(each.uncertainties):
            places = max(places, _decimals(each.uncertainties, 1))
            kind = Scatter if is_scatter_only(results.points, name) else Uncertainty
            filled.append((kind(f"u({each.label})", each.symbol, places), each.uncertainties))
    return _table(_("Points"), filled)


def _decimals(values: Sequence[float | None], figures: int) -> int:
    """One number of places for a column, so that it lines up. The median ignores shut-off."""
    sizes = sorted(abs(value) for value in values if value and math.isfinite(value)) or [1.0]
    return min(max(figures - 1 - math.floor(math.log10(sizes[len(sizes) // 2])), 0), 9)


def printed_points(study: Study, units: DisplayUnits) -> Section:
    """The results rounded to their uncertainty, in tables that fit a page."""
    results = study.results
    if not results.points:
        return Section("points", _("Results"), notes=(_("No points were captured."),))
    tables = _printed_tables(study, units, Printed.MAIN, Printed.EFFICIENCY)
    notes = [_("Points are as measured, at the speed of the test.")]
    uncertain = {name for point in results.points for name in point.result.uncertainties}
    if not all(is_scatter_only(results.points, name) for name in uncertain):
        notes.append(
            _(
                "Uncertainties are expanded to 95 % (GUM, JCGM 100:2008). They combine the stated "
                "accuracy and resolution of each instrument with the scatter of its samples."
            )
        )
    return Section(
        "points", _("Results"), tables=tables, notes=(*notes, *mark_notes(study, tables))
    )


def printed_other_readings(study: Study, units: DisplayUnits) -> Section:
    """The readings that the results do not repeat: calibrated, zeroed, and with uncertainties."""
    tables, title = _printed_tables(study, units, Printed.OTHER), _(_PRINTED[Printed.OTHER])
    return Section("other_readings", title, tables=tables, notes=mark_notes(study, tables))


def _printed_tables(study: Study, units: DisplayUnits, *groups: Printed) -> tuple[Table, ...]:
    known, names = study.results.quantities, {group: names_for(group) for group in groups}
    if Printed.OTHER in names:
        names[Printed.OTHER] += tuple(study.results.other_units)
    present = {_(_PRINTED[group]): [n for n in names[group] if n in known] for group in groups}
    every = [name for each in present.values() for name in each]
    if len(groups) > 1 and len(every) <= _MOST_COLUMNS:
        present = {_("Results"): every}
    return tuple(
        _table(title, _printed_columns(study, units, each))
        for title, each in present.items()
        if each
    )


def mark_notes(study: Study, tables: Sequence[Table]) -> tuple[str, ...]:
    """What each mark in these tables means."""
    results, notes = study.results, []
    if len(results.included) < len(results.points):
        notes.append(_("× Excluded point: no curve or verdict uses it."))
    if any(map(study.remarks, results.included)):
        notes.append(_("! Flagged point: see “Exclusions, revisions and notes”."))
    if any(str(cell).endswith("*") for table in tables for row in table.rows for cell in row[1:]):
        words = _("* No accuracy is stated for {channels}: there, it is scatter only.")
        names = map(quantity_name, without_accuracy(results.points))
        notes.append(words.format(channels=", ".join(names)))
    return tuple(notes)


def _printed_columns(study: Study, units: DisplayUnits, names: Sequence[str]) -> Iterator[_Filled]:
    results = study.results
    yield Column(_(POINT)), [marked_number(study, point) for point in results.points]
    if "flow" in names and any(point.label for point in results.points):
        yield _text(_("Label"), results, lambda point: label_words(point.label))
    for name in names:
        each = _quantity(results, units, name)
        largest = max(abs(value or 0.0) for value in each.values)
        cells = [
            with_uncertainty(value, spread, largest) + ("*" if name in point.result.partial else "")
            for point, value, spread in zip(
                results.points, each.values, each.uncertainties, strict=True
            )
        ]
        yield Column(_printed_name(study, name), column_unit(results, units, name)), cells


def _printed_name(study: Study, name: str) -> str:
    """The losses of motor and drive are never measured apart, unless a column gives them."""
    is_read = any(name in point.readings for point in study.results.points)
    is_estimated = study.selection.rows.flagged(Flag.SHAFT_POWER_ESTIMATED)
    shares_losses = is_estimated or study.results.bench.setup.has_drive
    if name in ("motor_efficiency", "drive_efficiency") and shares_losses and not is_read:
        return _("{quantity}, estimated").format(quantity=quantity_name(name))
    return estimated_name(study, name) if name in AT_THE_SHAFT else channel_label(name)


def estimated_name(study: Study, name: str) -> str:
    """A quantity's name, which says so if it rests on an estimate of the motor's losses."""
    if name in AT_THE_SHAFT and study.selection.rows.flagged(Flag.SHAFT_POWER_ESTIMATED):
        return _("{quantity}, estimated").format(quantity=quantity_name(name))
    return quantity_name(name)


def marked_number(study: Study, point: Point) -> str:
    """The point's number, after × if it is excluded, or ! if it is flagged."""
    mark = "× " if point.excluded else "! " if study.remarks(point) else ""
    return f"{mark}{point.number}"


def exported_points(results: Results, chosen: DisplayUnits) -> Table:
    """The points in full, for CSV and for the workbook. `daq.results.exported` reads them back."""
    return _table(_("Points"), _exported_columns(results, results.display(chosen)))


def _exported_columns(results: Results, units: DisplayUnits) -> Iterator[_Filled]:
    points = results.points
    quantities = {n: _quantity(results, units, n) for n in results.quantities or ["flow", "head"]}
    yield _numbers(results)
    yield _text(_("Label"), results, lambda point: point.label)
    for name, each in quantities.items():
        yield Column(each.label, column_unit(results, units, name)), each.values
    for each in quantities.values():
        if any(spread is not None for spread in each.uncertainties):
            yield Column(f"u({each.label})", each.symbol), each.uncertainties
    yield Column(_("Set frequency"), "Hz"), [point.set_frequency for point in points]
    if any(point.set_speed for point in points):
        yield Column(_(SET_SPEED), "rpm"), [point.set_speed for point in points]
    yield _text(_("Excluded"), results, lambda point: yes_or_no(point.excluded))
    yield _text(_("Reason"), results, lambda point: point.reason)
    yield _text(_(FLAGS), results, lambda point: " | ".join(map(flag_words, point.flags)))
    yield _text(_(FLAG_CODES), results, lambda point: " | ".join(point.flags))
    yield _text(_(COMPUTED), results, _computed)
    yield _text(_("Simulated"), results, lambda _point: yes_or_no(results.simulated))


def _computed(point: Point) -> str:
    """The quantities that could have been read, and were not."""
    names = (n for n in ROLES if point.value(n) is not None and n not in point.readings)
    return " | ".join(map(quantity_name, names))
