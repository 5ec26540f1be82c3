"""The sections of the suction side: cavitation and friction."""

import numpy as np

from analysis.pipes import friction_factor
from daq.i18n import _, ngettext
from daq.report.display import Display, Heading, floats
from daq.report.elements import Axis, Column, Fact, Section, Series, Style
from daq.report.points_table import listed_points
from daq.study import Study
from daq.study.suction import SuctionLine
from daq.units import format_number, quantity_name

# A loss lost in the gauge's noise would stretch the chart over decades; the table keeps it.
_LOWEST_PLOTTED = 1e-3
_MOODY_ROUGHNESSES = (0.0, 1e-4, 1e-3, 5e-3, 2e-2)


def suction_line_section(line: SuctionLine, display: Display) -> Section:
    facts = (
        Fact(_("Equivalent length"), line.equivalent_length, "m"),
        Fact(_("Friction factor"), line.factor),
        Fact(_("Relative roughness"), line.relative_roughness, decimals=5),
    )
    headings: list[Heading] = [Column(_("Point"), decimals=0), (_("Head loss"), "head")]
    headings += [Column("Re", decimals=0), Column("f"), Column("ε/D", decimals=5)]
    rows = [(n, p.loss, p.reynolds, p.factor, p.relative_roughness) for n, p in line.points.items()]
    notes = [_("The figures above are medians over the upper half of the flows.")]
    if any(each.relative_roughness is None for each in line.points.values()):
        notes.append(_("Where no roughness explains the loss, check the lift, gauge and fittings."))
    axes = Axis(_("Reynolds number"), log=True), Axis(_("Friction factor"), log=True)
    charts = display.chart("moody", _("Moody chart"), *axes, _moody(line))
    title = _("Suction line friction")
    table = display.table(title, headings, rows)
    return Section("suction_line", title, facts, (table,), charts, tuple(notes))


def _moody(line: SuctionLine) -> list[Series]:
    found = {
        number: (each.reynolds, each.factor)
        for number, each in line.points.items()
        if each.factor and each.factor > _LOWEST_PLOTTED
    }
    if not found:
        return []
    x, y = map(floats, zip(*found.values(), strict=True))
    grid = floats(np.geomspace(4e3, max(1e6, 2 * max(x)), 40))
    lines = [
        Series(
            f"ε/D = {format_number(roughness, digits=1)}",
            Style.LINE,
            grid,
            tuple(friction_factor(reynolds, roughness) for reynolds in grid),
            index + 1,
        )
        for index, roughness in enumerate(_MOODY_ROUGHNESSES)
    ]
    return [*lines, Series(_("Measured"), Style.POINTS, x, y, 0, numbers=tuple(found))]


def cavitation_section(study: Study, display: Display) -> Section:
    title, selection, name = _("Cavitation"), study.selection, "npsh_available"
    if not (selection.rows.has(name) or selection.cavitating or selection.suspect):
        reason = _("No point has the suction pressure that NPSH needs.")
        return Section("cavitation", title, notes=(reason,))
    notes = []
    if numbers := sorted(selection.cavitating):
        words = ngettext(
            "Cavitating point: {numbers}.", "Cavitating points: {numbers}.", len(numbers)
        )
        notes.append(words.format(numbers=", ".join(map(str, numbers))))
    if numbers := sorted(selection.suspect):
        words = _("The head falls steeply, perhaps from cavitation: {numbers}.")
        notes.append(words.format(numbers=", ".join(map(str, numbers))))
    notes = notes or [_("No fall in head was put down to cavitation.")]
    series = [display.points(each.name, each.rows, name, each.index) for each in selection.sweeps]
    charts = display.chart(name, quantity_name(name), "flow", name, series)
    table = listed_points(study, display, title, ("flow", "head", name))
    return Section("cavitation", title, (), (table,), charts, tuple(notes))
