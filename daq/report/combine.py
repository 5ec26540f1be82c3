"""The sections for pumps in series or in parallel."""

from collections.abc import Sequence

import numpy as np

from analysis.association import Agreement, Arrangement
from analysis.performance import rises
from daq.i18n import _
from daq.report.curve_shapes import slope_chart
from daq.report.display import Display, Heading, absence_note
from daq.report.elements import Column, Fact, Section, Series, Style, Table
from daq.study.combine import Association, CombineStudy
from daq.study.messages import misfit_notes
from daq.study.outcomes import Absent


def pumps_section(study: CombineStudy, display: Display) -> Section:
    title = _("Pumps")
    rows = [(pump.name, pump.curve_set.fastest.speed) for pump in study.pumps]
    table = display.table(title, [(_("Test"), None), (_("Highest speed tested"), "speed")], rows)
    # A lone pump that is doubled is drawn once.
    tested = {pump.name: pump.curve_set.fastest.kept for pump in study.pumps}
    curves = [(name, points, group) for group, (name, points) in enumerate(tested.items())]
    return Section("pumps", title, tables=(table,), charts=slope_chart(curves, display))


def association_section(
    association: Association, names: Sequence[str], display: Display
) -> Section:
    title = _("In series") if association.arrangement is Arrangement.SERIES else _("In parallel")
    charts = display.chart(
        association.arrangement, title, "flow", "head", _series(association, names, display)
    )
    notes = []
    if not any(np.isfinite(each.flow + each.head).any() for each in association.compositions):
        notes.append(_("The pumps' curves have no range in common."))
    pumps = [pump for each in association.compositions for pump in each.pumps]
    if association.arrangement is Arrangement.PARALLEL and any(map(rises, pumps)):
        notes.append(_("Head rises with flow on part of a curve; the pump may be unstable there."))
    notes += dict.fromkeys(note for pump in pumps for note in misfit_notes(pump))
    facts: tuple[Fact, ...] = ()
    if isinstance(association.agreement, Absent):
        notes.append(absence_note(association.agreement))
    else:
        facts = _facts(association, association.agreement, display)
        notes.append(_("Bias is composed − measured. Only the paired test detects a steady bias."))
    if any(len(set(each.measured.reference_speeds)) > 1 for each in association.compositions):
        notes.append(_("Measured points are converted to the median speed of their curve."))
    if association.compared_points():
        notes.append(_("Nothing is composed outside the pumps' measured ranges."))
    return Section(
        association.arrangement, title, facts, (_table(association, display),), charts, tuple(notes)
    )


def _facts(association: Association, found: Agreement, display: Display) -> tuple[Fact, ...]:
    return (
        Fact(_("Points"), found.points),
        display.fact(association.quantity, found.bias, _("Bias")),
        display.fact(association.quantity, found.rmse, "RMSE"),
        Fact(_("Regression slope"), found.slope),
        display.fact(association.quantity, found.intercept, _("Regression intercept")),
        Fact("r", found.r, decimals=4),
        Fact(_("p, paired t-test"), found.p_paired, decimals=4),
        Fact(_("p, unpaired t-test"), found.p_unpaired, decimals=4),
    )


def _table(association: Association, display: Display) -> Table:
    if points := association.compared_points():
        headings: list[Heading] = [Column(_("Point"), decimals=0), "flow", "head"]
        headings.append((_("Composed"), association.quantity))
        return display.table(_("Measured and composed"), headings, points)
    first = association.compositions[0]
    rows = zip(first.flow[::4], first.head[::4], strict=True)
    return display.table(_("Composed"), ["flow", "head"], rows)


def _series(association: Association, names: Sequence[str], display: Display) -> list[Series]:
    series = []
    for index, (name, pump) in enumerate(
        zip(names, association.compositions[0].pumps, strict=True)
    ):
        if name not in names[:index]:
            series += display.curve(pump, "head", index)
            series.append(display.series(name, Style.POINTS, "head", pump.x, pump.y, index))
    for index, each in enumerate(association.compositions, len(names)):
        title = _("Composed") if index == len(names) else ""
        series.append(display.series(title, Style.DASHED, "head", each.flow, each.head, index))
        series.append(display.points(each.name, each.measured, "head", index))
    return series
