"""The sections of fitted curves and of the best efficiency point."""

from analysis.curves import Curve, Regression
from analysis.performance import BestPoint, rises
from daq.i18n import _
from daq.report.display import Display, Heading, absence_note, yes_or_no
from daq.report.elements import Chart, Column, Section, Series, Style, Table, Uncertainty
from daq.report.points_table import listed_points
from daq.study import Study
from daq.study.curves import FITTED, Curves, FittedSweep
from daq.study.messages import misfit_notes, unstated_notice
from daq.study.outcomes import Absent, absent
from daq.study.rows import EFFICIENCIES
from daq.study.selection import arrangement_of
from daq.units import quantity_name


def curves_section(curves: Curves, display: Display) -> Section:
    charts = [c for name in (*FITTED, "specific_energy") for c in _chart(curves, name, display)]
    table = _equations(curves, display)
    notes = list(dict.fromkeys(note for each in curves.sweeps for note in _notes(each)))
    if not charts:
        notes.append(_("No point in use has a flow and a head or a power."))
    tables = (table,) if table.rows else ()
    return Section("curves", _("Curves"), (), tables, tuple(charts), tuple(notes))


def _equations(curves: Curves, display: Display) -> Table:
    headings: list[Heading] = [
        (_("Curve"), None),
        (_("Quantity"), None),
        (_("Equation, Q in {unit}").format(unit=display.symbol("flow")), None),
        Column("R²", decimals=4),
        Column(_("RMS residual")),
        (_("From"), "flow"),
        (_("To"), "flow"),
    ]
    rows = [
        (
            each.sweep.name,
            display.units.heading(name),
            display.equation(fit, name),
            fit.r_squared if isinstance(fit, Regression) else None,
            display.number(name, fit.rmse) if isinstance(fit, Regression) else None,
            *fit.valid_range,
        )
        for each in curves.sweeps
        for name, fit in each.fits.items()
        if isinstance(fit, Curve)
    ]
    return display.table(_("Fitted curves"), headings, rows)


def _chart(curves: Curves, name: str, display: Display) -> tuple[Chart, ...]:
    series: list[Series] = []
    for each in curves.sweeps:
        sweep = each.sweep
        series += display.curve(each.fits.get(name), name, sweep.index)
        series.append(display.points(sweep.name, sweep.kept, name, sweep.index))
        series.append(display.points(_("Left out"), sweep.left_out, name, None, Style.LEFT_OUT))
    if any(each.y for each in series):
        series += _catalogue_series(curves, name, display)
    return display.chart(name, quantity_name(name), "flow", name, series)


def _catalogue_series(curves: Curves, name: str, display: Display) -> list[Series]:
    """The catalogue at the speed of the first sweep, within its own range."""
    sweep, head = curves.sweeps[0].sweep, curves.sweeps[0].fits.get("head")
    if not (curves.catalogue and sweep.speed and isinstance(head, Curve)):
        return []
    if name not in ("head", "pump_efficiency") or arrangement_of(sweep.label):
        return []
    drawn = curves.catalogue.drawn(name, sweep.speed, head.valid_range[1])
    title = _("Catalogue, {speed:.0f} rpm").format(speed=sweep.speed)
    return [display.series(title, Style.DASHED, name, *drawn)]


def best_point_section(curves: Curves, display: Display) -> Section:
    found = [(each, each.best) for each in curves.sweeps if isinstance(each.best, BestPoint)]
    title = _("Best efficiency point")
    if not found:
        reason = next((each.best for each in curves.sweeps if isinstance(each.best, Absent)), None)
        reason = absent("no_efficiency_curve") if reason is None else reason
        return Section("best_point", title, notes=(absence_note(reason),))
    name = found[0][0].best_of or EFFICIENCIES[0]
    headings: list[Heading] = [(_("Curve"), None), "flow", _plus_minus("flow", display), "head"]
    headings += [name, _plus_minus(name, display), (_("Within the flows tested"), None)]
    rows = [
        (
            each.sweep.name,
            best.flow,
            _interval("flow", best.flow, best.u_flow, display),
            best.head,
            best.efficiency,
            _interval(name, best.efficiency, best.u_efficiency, display),
            yes_or_no(best.bracketed),
            each.specific_speed,
        )
        for each, best in found
        if each.best_of == name
    ]
    table = display.table(title, [*headings, Column(_("Specific speed"), decimals=1)], rows)
    notes = [_("Specific speed is n·√Q/H^0.75, in rpm, m³/s and m per stage.")]
    if unstated := [reading for each, _best in found for reading in each.unstated]:
        notes.append(unstated_notice(unstated))
    if not all(best.bracketed for _each, best in found):
        notes.append(
            _("Without points on both sides, the best point may lie outside the flows tested.")
        )
    return Section("best_point", title, (), (table,), notes=tuple(notes))


def _plus_minus(name: str, display: Display) -> Column:
    column = display.column(name)
    return Uncertainty(f"u({column.name})", column.unit, column.decimals)


def _interval(name: str, value: float, uncertainty: float | None, display: Display) -> float | None:
    """None for one so small that it would be printed as zero."""
    return display.number(name, uncertainty) if (uncertainty or 0) > 1e-3 * value else None


def _notes(fitted: FittedSweep) -> list[str]:
    name, head = fitted.sweep.name, fitted.fits.get("head")
    notes = [absence_note(fit, name) for fit in fitted.fits.values() if isinstance(fit, Absent)]
    notes += misfit_notes(head)
    if isinstance(head, Curve) and rises(head):
        notes.append(_("Head rises with flow on part of a curve; the pump may be unstable there."))
    if any(isinstance(fit, Regression) and fit.band(0.0) is None for fit in fitted.fits.values()):
        words = _("{curve}: with no point to spare, the fit has no band and its R² means nothing.")
        notes.append(words.format(curve=name))
    return notes


def specific_energy_section(study: Study, display: Display) -> Section:
    key = "specific_energy"
    if not study.selection.rows.has(key):
        reason = _("No point has both a flow and an active power.")
        return Section(key, quantity_name(key), notes=(reason,))
    charts = _chart(study.curves, key, display)
    table = listed_points(study, display, quantity_name(key), ("flow", "head", "active_power", key))
    return Section(key, quantity_name(key), (), (table,), charts)
