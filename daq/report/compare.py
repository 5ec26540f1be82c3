"""The sections that compare tests: ranges, deviations and yearly energy."""

import math

import numpy as np

from analysis.comparison import read_at
from analysis.matching import Year
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, absence_note, yes_or_no
from daq.report.elements import Cell, Chart, Column, Fact, Section, Series, Style
from daq.results.accuracy import without_accuracy
from daq.study.compare import RANGED, Compared, CompareStudy
from daq.study.outcomes import Absent, absent
from daq.units import quantity_name, quantity_names


def ranges_section(study: CompareStudy, display: Display) -> Section:
    headings: list[Heading] = [(_("Test"), None), (_("Quantity"), None)]
    headings += [
        Column(_("Points"), decimals=0),
        *map(Column, (_("Lowest"), _("Mean"), _("Highest"))),
    ]
    rows: list[tuple[Cell, ...]] = [
        (
            test.pump.name,
            display.units.heading(name),
            found.points,
            *display.values(name, [found.lowest, found.mean, found.highest]),
        )
        for name in RANGED
        for test in study.tests
        if (found := test.ranges[name])
    ]
    charts = [c for name in ("head", *RANGED, "active_power") for c in _chart(study, name, display)]
    title = _("Tests compared")
    tables = (display.table(title, headings, rows),) if rows else ()
    notes: tuple[str, ...] = (_("Shut-off and the points left out of the fits are not counted."),)
    if any(test.pump.curve_set.misestimated for test in study.tests):
        notes += (_("Nor is the pump efficiency of the curves that are to be disregarded."),)
    return Section("tests", title, (), tables, tuple(charts), notes)


def _chart(study: CompareStudy, name: str, display: Display) -> tuple[Chart, ...]:
    series = []
    for index, test in enumerate(study.tests):
        for sweep in test.pump.curve_set.sweeps:
            rows = test.pump.curve_set.trusted(sweep)
            flows = np.sort(rows["flow"])
            line = read_at(rows["flow"], rows[name], flows)
            style = Style.LINE if index else Style.DASHED
            series.append(display.series("", style, name, flows, line, index))
            series.append(display.points(test.pump.name, rows, name, index))
    return display.chart(name, quantity_name(name), "flow", name, series)


def deviations_section(study: CompareStudy, display: Display) -> Section:
    title = _("Deviation at matched flow and speed")
    headings: list[Heading] = [(_("Test"), None), (_("Quantity"), None)]
    headings += [Column(_("Points"), decimals=0), (_("Mean deviation"), FRACTION)]
    headings += [(_("Uncertainty, 95 %"), FRACTION), (_("Beyond uncertainty"), None)]
    headings += [Column(_("Points beyond their uncertainty"), decimals=0)]
    rows = [
        (
            *(test.pump.name, quantity_name(name), d.points, d.mean, d.uncertainty),
            *(yes_or_no(d.significant), d.beyond_uncertainty),
        )
        for test in study.tests[1:]
        for name, d in test.deviations.items()
    ]
    if not rows:
        reason = absent("no_common_range")
        return Section("deviations", title, notes=(absence_note(reason),))
    notes = [_("Deviation is (test − reference)/reference.")]
    if any(d.uncertainty is None for test in study.tests for d in test.deviations.values()):
        notes.append(_("State each channel's accuracy to learn whether a deviation is real."))
    if names := without_accuracy(p for test in study.tests for p in test.pump.results.included):
        words = _(
            "No accuracy is stated for {channels}: there, the uncertainty is scatter only, "
            "and a deviation that exceeds it may be the instrument's."
        )
        notes.append(words.format(channels=quantity_names(names)))
    name = next((n for n in RANGED if any(n in t.deviations for t in study.tests)), "head")
    series = [_deviation_series(t, name, i, display) for i, t in enumerate(study.tests)]
    if flows := [flow for each in series for flow in each.x]:
        series.append(Series(_("Reference"), Style.DASHED, (0.0, max(flows)), (0, 0), 0))
    axis = display.axis(FRACTION, _("Deviation"), from_zero=False)
    charts = display.chart("deviation", quantity_name(name), "flow", axis, series)
    facts = (Fact(_("Reference"), study.tests[0].pump.name),)
    tables = (display.table(title, headings, rows),)
    return Section("deviations", title, facts, tables, charts, tuple(notes))


def year_section(study: CompareStudy, display: Display) -> Section:
    title = _("Yearly energy")
    reasons = [absence_note(t.year) for t in study.tests if isinstance(t.year, Absent)]
    notes = tuple(dict.fromkeys(reasons))
    rows = [
        (
            *(test.pump.name, year.head, year.power, year.energy, year.cost),
            *(year.saving_for_same_work, year.cost_saving_for_same_work),
        )
        for test in study.tests
        if isinstance(year := test.year, Year)
    ]
    if not rows:
        return Section("year", title, notes=notes)
    headings: list[Heading] = [(_("Test"), None), "head", "active_power"]
    headings += [Column(_("Energy"), "kWh", 0), Column(_("Cost"), decimals=2)]
    headings += [
        Column(_("Saving for the same work"), "kWh", 0),
        Column(_("Cost saved"), decimals=2),
    ]
    facts = (
        display.fact("flow", study.duty_flow),
        Fact(_("Hours a year"), study.hours, decimals=0),
        Fact(_("Price of a kWh"), study.tariff),
    )
    notes += (_("The same work is the reference's flow and head, at each test's efficiency."),)
    return Section("year", title, facts, (display.table(title, headings, rows),), notes=notes)


def _deviation_series(test: Compared, name: str, index: int, display: Display) -> Series:
    matches = [match for match in test.matches if name in match.deviations]
    found = [match.deviations[name] for match in matches]
    return Series(
        test.pump.name,
        Style.POINTS,
        display.values("flow", [match.flow for match in matches]),
        display.values(FRACTION, [each.relative for each in found]),
        index,
        y_error=display.values(FRACTION, [each.uncertainty or math.nan for each in found]),
        numbers=tuple(match.point for match in matches),
    )
