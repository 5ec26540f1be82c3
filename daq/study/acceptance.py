"""The test against the bench's guarantee point."""

import math
from dataclasses import dataclass, replace
from typing import Any

from analysis.acceptance import Acceptance, Guarantee, Tolerances, evaluate_acceptance
from analysis.curves import Curve
from analysis.flags import Flag
from daq.bench import Bench
from daq.study.conversion import SPEED_LIMITS, convert
from daq.study.json_form import json_object, json_value
from daq.study.messages import (
    misfit_notes,
    notice,
)
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, absent
from daq.study.rows import fit_quantity, joined
from daq.study.selection import CurveSet, Selection
from daq.study.tolerances import load_tolerances


@dataclass(frozen=True)
class Verdict:
    """One pump against the guarantee. `curve` names the sweep nearest the guaranteed speed."""

    curve: str
    head: Curve
    result: Acceptance
    notes: tuple[str, ...]

    def json(self) -> Any:
        keys = "guaranteed", "lowest", "highest", "measured", "passed", "deviation"
        checks = {
            name: json_object(getattr(self.result, name), *keys)
            for name in ("head", "flow", "efficiency", "power")
        }
        result = checks | json_object(self.result, "evaluation_flow", "well_spread", "passed")
        return json_object(self, "curve", "head", result=result, notes=self.notes)


@dataclass(frozen=True)
class AcceptanceTest:
    """A guarantee and its verdicts. `quantities` name the efficiency and power guaranteed."""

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
            return absent("no_guarantee")
        grade = options.grade or keys.grade
        if not selection.single_pumps:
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
            guarantee=Guarantee(keys.flow, keys.head, keys.efficiency, keys.power),
            speed=speed,
            density=keys.density,
            quantities=overall if keys.overall else ("pump_efficiency", "shaft_power"),
            grade=grade,
            tolerances=tolerances,
            tolerances_confirmed=confirmed,
        )
        verdicts = tuple(
            test._judge(curve_set, bench, options) for curve_set in selection.single_pumps
        )
        return replace(test, verdicts=verdicts)

    def _judge(self, curve_set: CurveSet, bench: Bench, options: StudyOptions) -> Verdict | Absent:
        sweep, speed, notes = curve_set.fastest, self.speed, list[str]()
        if speed:
            timed = [
                (each, each.speed / speed) for each in curve_set.sweeps if each.speed and each.kept
            ]
            if not timed:
                return absent("no_speed_and_head")
            sweep, ratio = min(timed, key=lambda pair: abs(math.log(pair[1])))
            if not SPEED_LIMITS[0] <= ratio <= SPEED_LIMITS[1]:
                return absent("guaranteed_speed_not_tested")
        if not (speed and sweep.kept.has("speed")):
            notes.append(notice("test_speed_assumed"))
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
            notes.append(notice("flows_poorly_spread"))
        estimated = sweep.kept.flagged(Flag.SHAFT_POWER_ESTIMATED)
        if estimated and "shaft_power" in self.quantities and (result.efficiency or result.power):
            notes.append(notice("efficiency_estimated"))
        return Verdict(sweep.name, head, result, tuple(notes))

    def json(self) -> dict[str, Any]:
        return {
            "guarantee": json_object(self.guarantee, "flow", "head", "efficiency", "power"),
            **json_object(self, "speed", "density", "quantities", "grade"),
            "tolerances": json_object(self.tolerances, "flow", "head", "power", "efficiency"),
            "tolerances_confirmed": self.tolerances_confirmed,
            "verdicts": [
                each.json() if isinstance(each, Verdict) else json_value(each)
                for each in self.verdicts
            ],
        }
