"""The test against the bench's guarantee point."""

import math
from dataclasses import dataclass, replace
from typing import Any

from analysis.acceptance import Acceptance, Guarantee, Tolerances, evaluate_acceptance
from analysis.curves import Curve
from analysis.flags import Flag
from daq.bench import Bench
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading
from daq.report.elements import Cell, Chart, Column, Fact, Section, Style, Table
from daq.study.conversion import SPEED_LIMITS, convert
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, plain
from daq.study.rows import fit_quantity, joined, misfit_notes
from daq.study.selection import Family, Selection
from daq.study.tolerances import load_tolerances


@dataclass(frozen=True)
class Verdict:
    """`curve` names the sweep judged: the one nearest the guaranteed speed."""

    curve: str
    head: Curve
    result: Acceptance
    notes: tuple[str, ...]


@dataclass(frozen=True)
class AcceptanceTest:
    """`quantities` name the efficiency and the power that are guaranteed."""

    guarantee: Guarantee
    speed: float | None
    density: float | None
    quantities: tuple[str, str]
    grade: str
    tolerances: Tolerances
    tolerances_confirmed: bool
    verdicts: tuple[Verdict | Absent, ...] = ()

    @staticmethod
    def of(selection: Selection, bench: Bench, options: StudyOptions) -> "AcceptanceTest | Absent":
        keys = bench.sections.guarantee
        if keys is None:
            return Absent(_("the bench has no [guarantee] section"))
        grade = options.grade or keys.grade
        if not selection.single_pumps:
            return Absent(_("no test is of a pump alone"))
        speed = keys.speed or bench.setup.pump.rated_speed
        fastest = joined(family.fastest.kept for family in selection.single_pumps)
        specified = StudyOptions(speed=speed, density=keys.density)
        powers = convert(fastest, bench.setup, specified)["shaft_power"]
        highest = max(filter(math.isfinite, powers), default=None)
        if isinstance(table := load_tolerances(grade, options.tolerances, highest), Absent):
            return table
        overall = "overall_efficiency", "active_power"
        test = AcceptanceTest(
            Guarantee(keys.flow, keys.head, keys.efficiency, keys.power),
            speed,
            keys.density,
            overall if keys.overall else ("pump_efficiency", "shaft_power"),
            grade,
            *table,
        )
        verdicts = tuple(test._judge(family, bench, options) for family in selection.single_pumps)
        return replace(test, verdicts=verdicts)

    def _judge(self, family: Family, bench: Bench, options: StudyOptions) -> Verdict | Absent:
        sweep, speed, notes = family.fastest, self.speed, []
        if speed:
            timed = [
                (each, each.speed / speed) for each in family.sweeps if each.speed and each.kept
            ]
            if not timed:
                return Absent(_("no point has a speed and a head"))
            sweep, ratio = min(timed, key=lambda pair: abs(math.log(pair[1])))
            if not SPEED_LIMITS[0] <= ratio <= SPEED_LIMITS[1]:
                return Absent(_("no curve was measured within 50 to 120 % of the guaranteed speed"))
        if not (speed and sweep.kept.has("speed")):
            notes.append(_("The test's speed was not measured, but assumed."))
        columns = convert(sweep.kept, bench.setup, StudyOptions(speed=speed, density=self.density))
        head, *others = (
            fit_quantity(name, columns["flow"], columns[name], options)
            for name in ("head", *self.quantities)
        )
        if isinstance(head, Absent):
            return head
        efficiency, power = (None if isinstance(fit, Absent) else fit for fit in others)
        result = evaluate_acceptance(self.guarantee, self.tolerances, head, efficiency, power)
        notes += misfit_notes(head)
        if not result.well_spread:
            notes.append(
                _("The test should have five flows, one within 5 % on each side of the guarantee.")
            )
        estimated = sweep.kept.flagged(Flag.SHAFT_POWER_ESTIMATED)
        if estimated and "shaft_power" in self.quantities and (result.efficiency or result.power):
            notes.append(_("Shaft power and pump efficiency are estimated, not measured."))
        return Verdict(sweep.name, head, result, tuple(notes))

    def json(self) -> Any:
        return plain(self)

    def section(self, display: Display) -> Section:
        facts = [Fact(_("Grade"), self.grade), display.fact("speed", self.speed)]
        facts.append(display.fact("density", self.density))
        tables, notes = [], []
        charts: list[Chart] = []
        for index, verdict in enumerate(self.verdicts):
            if isinstance(verdict, Absent):
                notes.append(verdict.note())
                continue
            title = _("Result, {curve}").format(curve=verdict.curve)
            facts.append(Fact(title, _outcome(verdict.result.passed)))
            tables.append(self._table(verdict, display))
            charts += self._chart(index, verdict, display)
            notes += verdict.notes
        notes.append(_("Head or flow must be met; so must efficiency and power, where guaranteed."))
        if not self.tolerances_confirmed:
            notes.append(_("These tolerances have not been confirmed against ISO 9906."))
        notes.append(_("This evaluation is not a certificate of conformity."))
        known = tuple(fact for fact in facts if fact.value)
        parts = known, tuple(tables), tuple(charts), tuple(dict.fromkeys(notes))
        return Section("acceptance", _("Acceptance"), *parts)

    def _table(self, verdict: Verdict, display: Display) -> Table:
        result, allowed = verdict.result, self.tolerances
        checks = [
            ("head", result.head, allowed.head),
            ("flow", result.flow, allowed.flow),
            (self.quantities[0], result.efficiency, (allowed.efficiency, None)),
            (self.quantities[1], result.power, (None, allowed.power)),
        ]
        rows: list[tuple[Cell, ...]] = [
            (
                display.units.heading(name),
                display.number(name, check.guaranteed),
                display.number(name, check.measured),
                check.deviation,
                *limits,
                _outcome(check.passed),
            )
            for name, check, limits in checks
            if check
        ]
        headings: list[Heading] = [
            (_("Quantity"), None),
            Column(_("Guaranteed")),
            Column(_("Measured")),
        ]
        headings += [(title, FRACTION) for title in (_("Deviation"), _("Lowest"), _("Highest"))]
        return display.table(verdict.curve, [*headings, (_("Result"), None)], rows)

    def _chart(self, index: int, verdict: Verdict, display: Display) -> tuple[Chart, ...]:
        flow, head, curve = self.guarantee.flow, self.guarantee.head, verdict.head
        flows = [flow * (1 + t) for t in self.tolerances.flow] + [math.nan, flow, flow]
        heads = [head, head, math.nan] + [head * (1 + t) for t in self.tolerances.head]
        series = [
            *display.curve(curve, "head", 0),
            display.series(verdict.curve, Style.POINTS, "head", curve.x, curve.y, 0),
            display.series(_("Guarantee and tolerances"), Style.LINE, "head", flows, heads, 1),
        ]
        key, axis = f"acceptance_{index + 1}", display.axis("head", from_zero=False)
        return display.chart(key, _("Acceptance"), "flow", axis, series)


def _outcome(passed: bool | None) -> str:
    return (
        _("not decided: not measured there")
        if passed is None
        else _("met")
        if passed
        else _("not met")
    )
