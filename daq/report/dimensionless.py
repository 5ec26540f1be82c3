"""The sections of dimensionless curves and of the deviation from the catalogue."""

from functools import partial

import numpy as np

from analysis.curves import Curve, Regression
from analysis.performance import Gap
from daq.i18n import _
from daq.report.display import (
    FRACTION,
    Display,
    Heading,
    absence_note,
    floats,
    polynomial_text,
    span,
)
from daq.report.elements import Axis, Cell, Column, Section, Series, Style
from daq.study.dimensionless import CatalogueGap, DimensionlessCurves, coefficients
from daq.study.messages import label_words
from daq.study.outcomes import Absent
from daq.units import format_number, quantity_name


def dimensionless_section(curves: DimensionlessCurves, display: Display) -> Section:
    titles = {"head": "λH", "pump_efficiency": quantity_name("pump_efficiency")}
    fits = [
        (label_words(f.label), titles[n], fit)
        for f, own in curves.curve_sets
        for n, fit in own.items()
    ]
    rows: list[tuple[Cell, ...]] = [
        (label, title, polynomial_text(fit.coefficients, "λQ"), fit.r_squared, len(fit.x))
        for label, title, fit in fits
        if isinstance(fit, Regression)
    ]
    rows += [
        (
            _("Catalogue, all impellers"),
            title,
            polynomial_text(fit.coefficients, "λQ"),
            fit.r_squared,
            None,
        )
        for name, title in titles.items()
        if (fit := curves.collapsed_catalogue(name))
    ]
    headings: list[Heading] = [(_("Label"), None), (_("Quantity"), None), (_("Equation"), None)]
    headings += [Column("R²", decimals=4), Column(_("Points"), decimals=0)]
    x = Axis("λQ = Q/(D³ω)", from_zero=True)
    axes = {"head": Axis("λH = gH/(D²ω²)", from_zero=True)}
    if curves.efficiency_is_estimated:
        estimated = _("{quantity}, estimated").format(quantity=titles["pump_efficiency"])
        axes["pump_efficiency"] = display.axis("pump_efficiency", estimated)
    charts = [
        chart
        for name, title in titles.items()
        for chart in display.chart(
            f"dimensionless_{name}",
            _("{quantity}, all speeds").format(quantity=title),
            x,
            axes.get(name, name),
            _series(curves, name, display),
        )
    ]
    notes = tuple(
        absence_note(fit, label) for label, _title, fit in fits if isinstance(fit, Absent)
    )
    if any("pump_efficiency" in own for _family, own in curves.curve_sets):
        words = _(
            "Efficiency is fitted without shut-off and, where shaft power is estimated, "
            "only above 80 % of the highest speed."
        )
        notes += (words,)
    title = _("Dimensionless curves")
    tables = (display.table(title, headings, rows),) if rows else ()
    return Section("dimensionless", title, (), tables, tuple(charts), notes)


def _series(curves: DimensionlessCurves, name: str, display: Display) -> list[Series]:
    shown = floats if name == "head" else partial(display.values, name)
    series = []
    for curve_set, fits in curves.curve_sets:
        for sweep in curve_set.sweeps:
            for rows, title, style, group in (
                (sweep.kept, sweep.name, Style.POINTS, sweep.index),
                (sweep.left_out, _("Left out"), Style.LEFT_OUT, None),
            ):
                found = coefficients(rows, curves.setup)
                x, y = floats(found["flow"]), shown(found[name])
                series.append(Series(title, style, x, y, group, numbers=rows.numbers))
        if isinstance(fit := fits.get(name), Curve):
            x, y = floats(span(fit)), shown(fit.at(span(fit)))
            series.append(Series("", Style.LINE, x, y, curve_set.fastest.index))
    if not any(np.isfinite(each.y).any() for each in series):
        return series
    impellers = curves.catalogue(name)
    taken = 1 + max(sweep.index for each, _fits in curves.curve_sets for sweep in each.sweeps)
    for index, (diameter, flows, values) in enumerate(impellers, taken):
        title = _("Catalogue, {diameter} mm").format(diameter=format_number(1000 * diameter, 0))
        colour = index if len(impellers) > 1 else None
        series.append(Series(title, Style.DASHED, floats(flows), shown(values), colour))
    if collapsed := curves.collapsed_catalogue(name):
        x, y = floats(span(collapsed)), shown(collapsed.at(span(collapsed)))
        series.append(Series(_("Catalogue, all impellers"), Style.LINE, x, y))
    return series


def catalogue_section(gap: CatalogueGap, display: Display) -> Section:
    headings: list[Heading] = [
        (_("Label"), None),
        "speed",
        (_("Mean gap in head"), "head"),
        (_("Relative gap in head"), FRACTION),
        (_("Mean gap in efficiency"), "pump_efficiency"),
        (_("Equivalent impeller"), FRACTION),
        Column(_("Equivalent diameter"), "mm", 1),
    ]
    rows = [
        (
            label_words(each.label),
            each.speed,
            *((each.head.mean, each.head.relative) if isinstance(each.head, Gap) else [None] * 2),
            each.pump_efficiency.mean if isinstance(each.pump_efficiency, Gap) else None,
            each.trim,
            each.equivalent_diameter and each.equivalent_diameter * 1000,
        )
        for each in gap.curve_sets
    ]
    notes = [_("Measured minus catalogue, over the points in use within the catalogue's range.")]
    if gap.efficiency_is_estimated and any(each.pump_efficiency for each in gap.curve_sets):
        notes.append(
            _("With no torque reading, the gap in efficiency may be the motor's or drive's.")
        )
    notes += [
        absence_note(each.head, label_words(each.label))
        for each in gap.curve_sets
        if isinstance(each.head, Absent)
    ]
    title = _("Deviation from catalogue")
    return Section(
        "catalogue", title, (), (display.table(title, headings, rows),), (), tuple(notes)
    )
