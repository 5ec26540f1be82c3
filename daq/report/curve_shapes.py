"""The section that looks closer at the curves: every speed, the models of head, and its slope.

The charts are Assis's (UFLA, 2022), and that of the slope is Prado and Silva's (Irriga, 2013).
"""

from collections.abc import Sequence

import numpy as np

from analysis.curves import Curve, Model, Regression, chord_slopes, finite_pairs, fit_curve
from daq.i18n import N_, _
from daq.report.display import Display, Heading, floats, span
from daq.report.elements import Axis, Chart, Column, Section, Series, Style
from daq.study.curves import Curves
from daq.study.outcomes import attempt
from daq.study.rows import Rows
from daq.study.selection import Sweep, arrangement_of
from daq.units import quantity_name

_MODELS = {Model.POLYNOMIAL: N_("Parabola"), Model.POWER_LAW: N_("Power law, as in EPANET")}


def curve_shapes_section(curves: Curves, display: Display) -> Section:
    title = _("Shape of the curves")
    fastest: dict[str, Sweep] = {}
    for each in curves.sweeps:
        if isinstance(each.fits.get("head"), Curve):
            fastest.setdefault(each.sweep.label, each.sweep)
    if not fastest:
        return Section("curve_shapes", title, notes=(_("There is no head curve."),))
    first = next(iter(fastest.values()))
    fits = {
        _(words): fit
        for model, words in _MODELS.items()
        if isinstance(
            fit := attempt(fit_curve, first.kept["flow"], first.kept["head"], model), Regression
        )
    }
    headings: list[Heading] = [(_("Curve"), None), (_("Fit"), None)]
    headings += [(_("Equation, Q in {unit}").format(unit=display.symbol("flow")), None)]
    headings += [Column("R²", decimals=4), (_("RMS residual"), "head")]
    rows = [
        (first.name, name, display.equation(fit, "head"), fit.r_squared, fit.rmse)
        for name, fit in fits.items()
    ]
    charts = (
        *_models_chart(curves, first, fits, display),
        *slope_chart([(each.name, each.kept, each.index) for each in fastest.values()], display),
        *_catalogue_chart(curves, display),
        *_energy_chart(curves, display),
    )
    tables = (display.table(_("Models of head"), headings, rows),) if rows else ()
    notes = (_("A parabola's slope is a straight line: it serves while the points follow that."),)
    return Section("curve_shapes", title, (), tables, charts, notes)


def _catalogue_head(
    curves: Curves, sweep: Sweep, title: str, group: int | None, display: Display
) -> list[Series]:
    if not (curves.catalogue and sweep.speed and sweep.kept.has("flow")) or arrangement_of(
        sweep.label
    ):
        return []
    drawn = curves.catalogue.drawn("head", sweep.speed, float(np.nanmax(sweep.kept["flow"])))
    return [display.series(title, Style.DASHED, "head", *drawn, group)]


def _models_chart(
    curves: Curves, sweep: Sweep, fits: dict[str, Regression], display: Display
) -> tuple[Chart, ...]:
    series = [display.points(sweep.name, sweep.kept, "head", 0)]
    for index, (name, fit) in enumerate(fits.items(), 1):
        series.append(display.series(name, Style.LINE, "head", span(fit), fit.at(span(fit)), index))
    series += _catalogue_head(curves, sweep, _("Catalogue"), None, display)
    axis = display.axis("head", from_zero=False)
    return display.chart("head_models", _("Models of head"), "flow", axis, series)


def slope_chart(curves: Sequence[tuple[str, Rows, int]], display: Display) -> tuple[Chart, ...]:
    """dH/dQ between neighbouring points, beside the slope of their parabola.

    Each curve is given as its name, its points and its group.
    """
    scale = display.units.unit("flow").factor / display.units.unit("head").factor
    series = []
    for name, rows, group in curves:
        flows, heads = finite_pairs(rows["flow"], rows["head"])
        if flows.size < 2:
            continue
        middles, slopes = chord_slopes(flows, heads)
        points = display.values("flow", middles), floats(scale * slopes)
        series.append(Series(name, Style.POINTS, *points, group))
        if isinstance(fit := attempt(fit_curve, flows, heads), Regression):
            _constant, linear, square = fit.coefficients
            ends = np.array(fit.valid_range)
            line = display.values("flow", ends), floats(scale * (linear + 2 * square * ends))
            title = f"{_('Parabola')}, {name}" if len(curves) > 1 else _("Parabola")
            series.append(Series(title, Style.DASHED, *line, group))
    axis = Axis(f"dH/dQ ({display.symbol('head')}/({display.symbol('flow')}))")
    return display.chart("head_slope", _("Slope of the head curve"), "flow", axis, series)


def _catalogue_chart(curves: Curves, display: Display) -> tuple[Chart, ...]:
    points, lines = [], []
    for sweep in (each.sweep for each in curves.sweeps):
        if line := _catalogue_head(curves, sweep, _("Catalogue"), None, display):
            points.append(display.points(sweep.name, sweep.kept, "head", sweep.index))
            lines += line
    if len(lines) < 2:
        return ()
    title = _("Catalogue at each tested speed")
    return display.chart("catalogue_speeds", title, "flow", "head", [*points, *lines])


def _energy_chart(curves: Curves, display: Display) -> tuple[Chart, ...]:
    """Specific energy against speed, or against frequency if no speed was read."""
    name, sweeps = "specific_energy", [each.sweep for each in curves.sweeps]
    against = "speed" if any(sweep.kept.has("speed") for sweep in sweeps) else "frequency"
    settings = {sweep.reference_speed for sweep in sweeps if sweep.kept.has(name)}
    if len(settings) < 2:
        return ()
    series = [
        display.points(sweep.name, sweep.kept, name, sweep.index, against=against)
        for sweep in sweeps
    ]
    title = _("{quantity} against speed").format(quantity=quantity_name(name))
    axis = display.axis(against, from_zero=False)
    return display.chart("specific_energy_speed", title, axis, name, series)
