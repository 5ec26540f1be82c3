"""Two or more tests side by side: before and after maintenance, or repeats."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.comparison import Spread, read_at, spread, yearly_energy
from daq.errors import InputError
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, yes_or_no
from daq.report.elements import Cell, Chart, Column, Fact, Section, Series, Style
from daq.results import Results
from daq.study.matching import (
    Match,
    MeanDeviation,
    aligned,
    counterpart,
    match_points,
    mean_deviations,
)
from daq.study.options import USUAL, StudyOptions
from daq.study.outcomes import Absent, plain
from daq.study.rows import EFFICIENCIES
from daq.study.tested_pumps import Specimen, specimens, warnings_of
from daq.units import DisplayUnits, quantity_name

_RANGED = ("overall_efficiency", "pump_efficiency", "specific_energy")
_UNITS = {"flow": "m³/s", "head": "m", "power": "W", "specific_energy": "kWh/m³", "energy": "kWh"}


@dataclass(frozen=True)
class Year:
    """A year at the duty flow; energies in kWh.

    A restored pump gives more head at that flow, and may take more power for it. So
    `energy_for_same_work` is what it would take to give just the reference's hydraulic power.
    """

    head: float
    power: float
    energy: float
    cost: float | None
    energy_for_same_work: float
    saving_for_same_work: float
    cost_saving_for_same_work: float | None


@dataclass(frozen=True)
class Compared:
    specimen: Specimen
    ranges: Mapping[str, Spread | None]
    matches: list[Match]
    deviations: Mapping[str, MeanDeviation]
    year: Year | Absent

    def json(self) -> dict[str, Any]:
        parts = {"deviations": self.deviations, "matches": self.matches, "year": self.year}
        about = {"name": self.specimen.name, "simulated": self.specimen.results.simulated}
        return about | dict(plain({**self.ranges, **parts}))


@dataclass(frozen=True)
class CompareStudy:
    """The first test is the reference."""

    tests: tuple[Compared, ...]
    duty_flow: float | None
    hours: float | None
    tariff: float | None

    @property
    def simulated(self) -> bool:
        return any(test.specimen.results.simulated for test in self.tests)

    @property
    def warnings(self) -> tuple[str, ...]:
        words = _("{name}: no point shares a speed and a range of flow with the reference")
        apart = [words.format(name=t.specimen.name) for t in self.tests[1:] if not t.matches]
        return (*warnings_of([test.specimen for test in self.tests]), *apart)

    def json(self) -> dict[str, Any]:
        return {
            "simulated": self.simulated,
            "units": _UNITS,
            "reference": self.tests[0].specimen.name,
            **{key: getattr(self, key) for key in ("duty_flow", "hours", "tariff")},
            "tests": [test.json() for test in self.tests],
            "warnings": list(self.warnings),
        }

    def sections(self, units: DisplayUnits | None = None) -> list[Section]:
        display = Display(units or DisplayUnits(), self.simulated)
        return [self._ranges(display), self._deviations(display), self._years(display)]

    def _ranges(self, display: Display) -> Section:
        headings: list[Heading] = [(_("Test"), None), (_("Quantity"), None)]
        headings += [
            Column(_("Points"), decimals=0),
            *map(Column, (_("Lowest"), _("Mean"), _("Highest"))),
        ]
        rows: list[tuple[Cell, ...]] = [
            (
                test.specimen.name,
                display.units.heading(name),
                found.points,
                *display.values(name, [found.lowest, found.mean, found.highest]),
            )
            for name in _RANGED
            for test in self.tests
            if (found := test.ranges[name])
        ]
        charts = [
            c for name in ("head", *_RANGED, "active_power") for c in self._chart(name, display)
        ]
        title = _("Tests compared")
        tables = (display.table(title, headings, rows),) if rows else ()
        notes = (_("Shut-off and the points left out of the fits are not counted."),)
        return Section("tests", title, (), tables, tuple(charts), notes)

    def _chart(self, name: str, display: Display) -> tuple[Chart, ...]:
        series = []
        for index, test in enumerate(self.tests):
            for sweep in test.specimen.family.sweeps:
                flows = np.sort(sweep.kept["flow"])
                line = read_at(sweep.kept["flow"], sweep.kept[name], flows)
                series.append(display.series("", Style.LINE, name, flows, line, index))
                series.append(display.points(test.specimen.name, sweep.kept, name, index))
        return display.chart(name, quantity_name(name), "flow", name, series)

    def _deviations(self, display: Display) -> Section:
        title = _("Deviation at matched flow and speed")
        headings: list[Heading] = [(_("Test"), None), (_("Quantity"), None)]
        headings += [Column(_("Points"), decimals=0), (_("Mean deviation"), FRACTION)]
        headings += [(_("Uncertainty, 95 %"), FRACTION), (_("Exceeds it"), None)]
        headings += [Column(_("Points that exceed theirs"), decimals=0)]
        rows = [
            (
                *(test.specimen.name, quantity_name(name), d.points, d.mean, d.uncertainty),
                *(yes_or_no(d.significant), d.beyond_uncertainty),
            )
            for test in self.tests[1:]
            for name, d in test.deviations.items()
        ]
        if not rows:
            reason = Absent(_("no point lies within the range of both curves"))
            return Section("deviations", title, notes=(reason.note(),))
        notes = [_("Deviation is (test − reference)/reference.")]
        if any(d.uncertainty is None for test in self.tests for d in test.deviations.values()):
            notes.append(_("State each channel's accuracy to learn whether a deviation is real."))
        name = next((n for n in _RANGED if any(n in t.deviations for t in self.tests)), "head")
        series = [_deviation_series(t, name, i, display) for i, t in enumerate(self.tests)]
        axis = display.axis(FRACTION, _("Deviation"), from_zero=False)
        charts = display.chart("deviation", quantity_name(name), "flow", axis, series)
        facts = (Fact(_("Reference"), self.tests[0].specimen.name),)
        tables = (display.table(title, headings, rows),)
        return Section("deviations", title, facts, tables, charts, tuple(notes))

    def _years(self, display: Display) -> Section:
        title = _("Yearly energy")
        absent = [t.year.note() for t in self.tests if isinstance(t.year, Absent)]
        notes = tuple(dict.fromkeys(absent))
        rows = [
            (
                *(test.specimen.name, year.head, year.power, year.energy, year.cost),
                *(year.saving_for_same_work, year.cost_saving_for_same_work),
            )
            for test in self.tests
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
            display.fact("flow", self.duty_flow),
            Fact(_("Hours a year"), self.hours, decimals=0),
            Fact(_("Price of a kWh"), self.tariff),
        )
        notes += (_("The same work is the reference's flow and head, at each test's efficiency."),)
        return Section("year", title, facts, (display.table(title, headings, rows),), notes=notes)


def _deviation_series(test: Compared, name: str, index: int, display: Display) -> Series:
    matches = [match for match in test.matches if name in match.deviations]
    found = [match.deviations[name] for match in matches]
    return Series(
        test.specimen.name,
        Style.POINTS,
        display.values("flow", [match.flow for match in matches]),
        display.values(FRACTION, [each.relative for each in found]),
        index,
        y_error=display.values(FRACTION, [each.uncertainty or math.nan for each in found]),
        numbers=tuple(match.point for match in matches),
    )


def compare_tests(
    tests: Sequence[Results],
    options: StudyOptions = USUAL,
    *,
    label: str | None = None,
    hours: float | None = None,
    tariff: float | None = None,
    flow: float | None = None,
) -> CompareStudy:
    """Each label of each test against the first. `flow` defaults to the reference's best."""
    found = specimens(tests, options, label)
    if len(found) < 2:
        raise InputError(_("give two or more tests, or one whose points have different labels"))
    reference = found[0]
    best = reference.family.fastest.kept.delivering()
    if flow is None and (name := best.first_of(*reversed(EFFICIENCIES))):
        flow = float(best["flow"][np.nanargmax(best[name])])
    compared = []
    for each in found:
        rows = each.family.collapsed.at_pace(None).delivering()
        matches = [] if each is reference else match_points(reference.family, each.family)
        ranges = {name: spread(rows[name]) for name in _RANGED}
        year = _year(reference, each, flow, hours, tariff)
        compared.append(Compared(each, ranges, matches, mean_deviations(matches), year))
    return CompareStudy(tuple(compared), flow, hours, tariff)


def _year(
    reference: Specimen,
    test: Specimen,
    flow: float | None,
    hours: float | None,
    tariff: float | None,
) -> Year | Absent:
    if hours is None:
        return Absent(_("the hours of running a year are not given"))
    sweep = reference.family.fastest
    twin = counterpart(sweep, test.family)
    if flow and twin and (pair := aligned(sweep, twin)):
        (base_head, base_power), (head, power) = (
            [
                float(read_at(rows["flow"], rows[name], [flow])[0])
                for name in ("head", "active_power")
            ]
            for rows in pair
        )
        if all(figure > 0 for figure in (base_head, base_power, head, power)):
            energy = yearly_energy(power, hours)
            same_work = energy * base_head / head
            saving = yearly_energy(base_power, hours) - same_work
            cost, saved = (None if tariff is None else tariff * kwh for kwh in (energy, saving))
            return Year(head, power, energy, cost, same_work, saving, saved)
    words = _("{name}: head and active power are not known at the duty flow and speed")
    return Absent(words.format(name=test.name))
