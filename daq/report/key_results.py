"""The figures that a reader looks for first, each with its uncertainty and its basis."""

from typing import NamedTuple

from analysis.flags import Flag
from analysis.performance import BestPoint
from daq.i18n import _
from daq.report.elements import Cell, Column, Table
from daq.report.points_table import symbol_of
from daq.report.rounding import with_uncertainty
from daq.results.accuracy import is_scatter_only
from daq.study import Study
from daq.study.curves import FittedSweep
from daq.study.fitted_value import fitted_value
from daq.study.rows import AT_THE_SHAFT, EFFICIENCIES
from daq.units import DisplayUnits, quantity_name

_MOST_CURVES = 6
#: A value, its uncertainty, and whether that lacks an input.
_Figure = tuple[float, float | None, bool]


class KeyResults(NamedTuple):
    """`estimated` are the places of the table's columns that were not measured."""

    table: Table | None
    notes: list[str]
    estimated: tuple[int, ...] = ()


def key_results(study: Study, units: DisplayUnits) -> KeyResults:
    """A row for each curve, a last row that says measured or estimated, and the notes to them."""
    every = [each for each in study.reported_curves.sweeps if each.sweep.kept]
    sweeps = every[:_MOST_CURVES]
    at_best = any(isinstance(each.best, BestPoint) for each in sweeps)
    found = [_shut_off(each) | (_at_best(each) if at_best else _at_most(each)) for each in sweeps]
    if not (names := list(dict.fromkeys(name for each in found for name in each))):
        return KeyResults(None, [])
    for each in found:
        each.update({n: (each[n][0], None, False) for n in each if not _has_accuracy(study, n)})
    names.sort(key=lambda name: name == "shut_off")
    unread = study.selection.rows.flagged(Flag.SHAFT_POWER_ESTIMATED)
    estimated = [name for name in names if unread and name in AT_THE_SHAFT]
    columns = [Column(_("Curve"), numeric=False)]
    cells: list[list[Cell]] = [[*map(_curve_name, sweeps), _("Basis")]]
    for name in names:
        quantity = "head" if name == "shut_off" else name
        label = _("Head at shut-off") if name == "shut_off" else quantity_name(name)
        basis = _("estimated") if name in estimated else _("measured")
        columns.append(Column(label, symbol_of(units.unit(quantity))))
        cells.append([*(_text(each.get(name), quantity, units) for each in found), basis])
    title = _("At the best efficiency point") if at_best else _("At the highest flow tested")
    figures = [figure for each in found for figure in each.values()]
    notes = [_("No accuracies are stated, so no uncertainty is given here.")]
    if any(spread and spread > 0 for _value, spread, _partial in figures):
        notes = [_("± is the uncertainty at 95 %.")]
        if at_best:
            notes.append(_("Head and power are those at exactly the flow given."))
        if any(partial for _value, spread, partial in figures if spread):
            notes.append(_("* The uncertainty lacks an input whose accuracy is not stated."))
    if estimated:
        notes.append(_("Estimated: from the electrical power and the motor's efficiency."))
    if any(isinstance(each.best, BestPoint) and not each.best.bracketed for each in sweeps):
        notes.append(_("‡ The best of the flows tested: the peak may lie beyond them."))
    if any(each.is_best_off_curve for each in sweeps):
        notes.append(_("The best point follows the highest readings, not the drawn curve."))
    if len(every) > len(sweeps):
        notes.append(_("The other curves are under “Best efficiency point”."))
    table = Table(title, tuple(columns), tuple(zip(*cells, strict=True)))
    return KeyResults(table, notes, tuple(1 + names.index(name) for name in estimated))


def has_more_curves(study: Study) -> bool:
    """Whether the key results leave some curve out."""
    return sum(bool(each.sweep.kept) for each in study.reported_curves.sweeps) > _MOST_CURVES


def _has_accuracy(study: Study, name: str) -> bool:
    """Scatter alone, with no instrument's accuracy in it, would pass for far too good a test."""
    points, name = study.results.included, "head" if name == "shut_off" else name
    return any(point.uncertainty(name) for point in points) and not is_scatter_only(points, name)


def _curve_name(fitted: FittedSweep) -> str:
    is_open = isinstance(fitted.best, BestPoint) and not fitted.best.bracketed
    return fitted.sweep.name[:40] + " ‡" * is_open


def _shut_off(fitted: FittedSweep) -> dict[str, _Figure]:
    """As measured, never from a fit: a test that stops short of shut-off has none."""
    rows = fitted.sweep.kept
    for point, head, spread in zip(
        rows.points, rows["head"], rows.uncertainty("head"), strict=True
    ):
        if point.result.is_shut_off and head > 0:
            return {"shut_off": (float(head), float(spread), "head" in point.result.partial)}
    return {}


def _at_best(fitted: FittedSweep) -> dict[str, _Figure]:
    best = fitted.best
    if not (isinstance(best, BestPoint) and fitted.best_of):
        return {}
    partial = bool(fitted.unstated)
    found: dict[str, _Figure] = {"flow": (best.flow, best.u_flow, partial)}
    power = fitted.sweep.kept.first_of("shaft_power", "active_power")
    for name in ("head", *EFFICIENCIES, power or ""):
        if name == fitted.best_of:
            found[name] = best.efficiency, best.u_efficiency, partial
        elif read := fitted_value(fitted, name, best.flow):
            value = best.head if name == "head" else read.value
            found[name] = value, read.uncertainty, read.is_partial
    return found


def _at_most(fitted: FittedSweep) -> dict[str, _Figure]:
    """With no best point to give: the readings at the highest flow."""
    rows = fitted.sweep.kept
    known = [at for at, flow in enumerate(rows["flow"]) if flow > 0]
    if not known:
        return {}
    at = max(known, key=lambda row: rows["flow"][row])
    names = ("flow", "head", "hydraulic_power", *EFFICIENCIES, "shaft_power", "active_power")
    point = rows.points[at]
    return {
        name: (
            float(rows[name][at]),
            float(rows.uncertainty(name)[at]),
            name in point.result.partial,
        )
        for name in names
        if point.value(name) is not None
    }


def _text(figure: _Figure | None, name: str, units: DisplayUnits) -> str | None:
    if figure is None:
        return None
    value, spread, partial = figure
    unit = units.unit(name)
    shown = unit.from_internal(value)
    # What is left of an exact table's uncertainty is only the fit's rounding.
    spread = spread / unit.factor if spread and spread > 1e-4 * abs(value) else None
    return with_uncertainty(shown, spread, abs(shown)) + "*" * bool(spread and partial)
