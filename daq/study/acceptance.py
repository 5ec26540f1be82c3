"""The test against the bench's guarantee point."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from analysis.acceptance import Check, Guarantee, Tolerances
from daq.bench import Bench
from daq.study.conversion import SPEED_LIMITS, convert
from daq.study.json_form import json_object, json_value
from daq.study.messages import outlier_verdict_notice
from daq.study.npsh import NpshTests, judge_npsh3
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, absent
from daq.study.rows import Rows, joined
from daq.study.selection import CurveSet, Selection
from daq.study.tolerances import load_tolerances
from daq.study.verdict import Judge, Verdict, check_json


@dataclass(frozen=True)
class AcceptanceTest:
    """A guarantee and its verdicts. `quantities` name the efficiency and power guaranteed.

    `npsh3` is judged from every NPSH test, so that a test with no sweep has it too.
    """

    guarantee: Guarantee
    speed: float | None
    density: float | None
    quantities: tuple[str, str]
    grade: str
    tolerances: Tolerances
    tolerances_confirmed: bool
    verdicts: tuple[Verdict | Absent, ...] = ()
    npsh3: Check | None = None
    npsh3_reasons: tuple[str, ...] = ()

    @staticmethod
    def of(
        selection: Selection,
        bench: Bench,
        options: StudyOptions,
        npsh: NpshTests | Absent,
        outliers: Collection[int],
    ) -> "AcceptanceTest | Absent":
        keys = bench.sections.guarantee
        if keys is None:
            return absent("no_guarantee")
        grade = options.grade or keys.grade
        if not (selection.single_pumps or (keys.npsh3 and npsh)):
            return absent("no_single_pump")
        speed = keys.speed or bench.setup.pump.rated_speed
        fastest = joined(curve_set.fastest.kept for curve_set in selection.single_pumps)
        specified = StudyOptions(speed=speed, density=keys.density)
        powers = convert(fastest, bench.setup, specified)["shaft_power"]
        highest = max(filter(math.isfinite, powers), default=None)
        if isinstance(table := load_tolerances(grade, options.tolerances, highest), Absent):
            return table
        overall = "overall_efficiency", "active_power"
        tolerances, confirmed = table
        test = AcceptanceTest(
            guarantee=Guarantee(keys.flow, keys.head, keys.efficiency, keys.power, keys.npsh3),
            speed=speed,
            density=keys.density,
            quantities=overall if keys.overall else ("pump_efficiency", "shaft_power"),
            grade=grade,
            tolerances=tolerances,
            tolerances_confirmed=confirmed,
        )
        verdicts = []
        for curve_set in selection.single_pumps:
            verdict = test._judge(curve_set, outliers, bench, options)
            if keys.npsh3 and isinstance(verdict, Verdict):
                label = curve_set.label if len(selection.single_pumps) > 1 else None
                check, reasons = judge_npsh3(npsh, keys.npsh3, keys.flow, speed, label)
                result = replace(verdict.result, npsh3=check)
                verdict = replace(verdict, result=result, reasons=(*verdict.reasons, *reasons))
            verdicts.append(verdict)
        if keys.npsh3 and len(verdicts) < 2:
            check, reasons = judge_npsh3(npsh, keys.npsh3, keys.flow, speed, None)
            test = replace(test, npsh3=check, npsh3_reasons=tuple(reasons))
        return replace(test, verdicts=tuple(verdicts) or (absent("no_usable_point"),))

    def _judge(
        self, curve_set: CurveSet, outliers: Collection[int], bench: Bench, options: StudyOptions
    ) -> Verdict | Absent:
        sweep, speed = curve_set.fastest, self.speed
        if speed:
            timed = [
                (each, each.speed / speed) for each in curve_set.sweeps if each.speed and each.kept
            ]
            if not timed:
                return absent("no_speed_and_head")
            sweep, ratio = min(timed, key=lambda pair: abs(math.log(pair[1])))
            if not SPEED_LIMITS[0] <= ratio <= SPEED_LIMITS[1]:
                return absent("guaranteed_speed_not_tested")
        verdict = self._verdict(sweep.name, sweep.kept, bench, options)
        keep = options.keep | {p.number for p in sweep.kept.points if p.always_fitted}
        doubted = (set(outliers) - keep).intersection(sweep.kept.numbers)
        if isinstance(verdict, Absent) or not doubted or options.keep_all:
            return verdict
        sound = sweep.kept.where(number not in doubted for number in sweep.kept.numbers)
        without = self._verdict(sweep.name, sound, bench, options)
        if isinstance(without, Verdict) and without.result.passed is verdict.result.passed:
            return verdict
        reasons = (*verdict.reasons, outlier_verdict_notice(sorted(doubted)))
        return replace(verdict, result=verdict.result.undecided(), reasons=reasons)

    def _verdict(
        self, name: str, rows: Rows, bench: Bench, options: StudyOptions
    ) -> Verdict | Absent:
        columns = convert(rows, bench.setup, StudyOptions(speed=self.speed, density=self.density))
        keys = bench.sections.guarantee
        # With no speed guaranteed or read, the guarantee is of the pump as its motor runs it.
        speed_matters = bool(self.speed and (rows.has("speed") or (keys and keys.speed)))
        judge = Judge(
            self.guarantee,
            self.tolerances,
            self.quantities,
            rows,
            columns,
            speed_matters=speed_matters,
        )
        return judge.verdict(name, options)

    def json(self) -> dict[str, Any]:
        return {
            "guarantee": json_object(
                self.guarantee, "flow", "head", "efficiency", "power", "npsh3"
            ),
            **json_object(self, "speed", "density", "quantities", "grade"),
            "tolerances": json_object(self.tolerances, "flow", "head", "power", "efficiency"),
            "tolerances_confirmed": self.tolerances_confirmed,
            "npsh3": check_json(self.npsh3),
            "verdicts": [
                each.json() if isinstance(each, Verdict) else json_value(each)
                for each in self.verdicts
            ],
        }
