"""Two or more tests side by side: before and after maintenance, or repeats."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.comparison import Spread, read_at, spread
from analysis.matching import (
    MeanDeviation,
    Year,
    year_of_running,
)
from daq.errors import Notice
from daq.quantities import Use, names_for
from daq.results import Results
from daq.results.assumptions import Assumption
from daq.study.assumptions import of_tests
from daq.study.json_form import json_object
from daq.study.matching import (
    Match,
    aligned,
    counterpart,
    match_points,
    mean_deviations,
)
from daq.study.messages import (
    notice,
    refusal,
)
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.outcomes import Absent, absent
from daq.study.reportable import Reportable
from daq.study.rows import EFFICIENCIES
from daq.study.tested_pumps import TestedPump, tested_pumps, warnings_of

RANGED = ("overall_efficiency", "pump_efficiency", "specific_energy")
_UNITS = {"flow": "m³/s", "head": "m", "power": "W", "specific_energy": "kWh/m³", "energy": "kWh"}


@dataclass(frozen=True)
class Compared:
    """One test against the reference."""

    pump: TestedPump
    ranges: Mapping[str, Spread | None]
    matches: list[Match]
    deviations: Mapping[str, MeanDeviation]
    year: Year | Absent

    def json(self) -> dict[str, Any]:
        mean_keys = "points", "mean", "mean_absolute", "uncertainty", "beyond_uncertainty"
        return {
            "name": self.pump.name,
            "simulated": self.pump.results.simulated,
            **{
                name: json_object(found, "points", "lowest", "mean", "highest")
                for name, found in self.ranges.items()
            },
            "deviations": {
                name: json_object(mean, *mean_keys, "significant")
                for name, mean in self.deviations.items()
            },
            "matches": [match.json() for match in self.matches],
            "year": json_object(
                self.year,
                "head",
                "power",
                "energy",
                "cost",
                "energy_for_same_work",
                "saving_for_same_work",
                "cost_saving_for_same_work",
            ),
        }


@dataclass(frozen=True)
class CompareStudy(Reportable):
    """Tests side by side. The first is the reference."""

    tests: tuple[Compared, ...]
    duty_flow: float | None
    hours: float | None
    tariff: float | None

    @property
    def simulated(self) -> bool:
        return any(test.pump.results.simulated for test in self.tests)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        apart = [
            notice("nothing_matched", name=t.pump.name) for t in self.tests[1:] if not t.matches
        ]
        return (*warnings_of([test.pump for test in self.tests]), *apart)

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """What the compared results rest on, ordered by effect."""
        return of_tests([test.pump for test in self.tests], ("speed", *names_for(Use.COMPARED)))

    def json(self) -> dict[str, Any]:
        return {
            "simulated": self.simulated,
            "units": _UNITS,
            "reference": self.tests[0].pump.name,
            **{key: getattr(self, key) for key in ("duty_flow", "hours", "tariff")},
            "tests": [test.json() for test in self.tests],
            "warnings": list(self.warnings),
            "assumptions": [each.json() for each in self.assumptions],
        }


def compare_tests(
    tests: Sequence[Results],
    options: StudyOptions = DEFAULT_OPTIONS,
    *,
    label: str | None = None,
    hours: float | None = None,
    tariff: float | None = None,
    flow: float | None = None,
) -> CompareStudy:
    """Compare each label of each test with the first. `flow` defaults to the reference's best."""
    found = tested_pumps(tests, options, label)
    if len(found) < 2:
        raise refusal("too_few_tests")
    reference = found[0]
    best = reference.curve_set.fastest.kept.delivering()
    if flow is None and (name := best.first_of(*reversed(EFFICIENCIES))):
        flow = float(best["flow"][np.nanargmax(best[name])])
    compared = []
    for each in found:
        rows = each.curve_set.at_full_speed.at_speed(None).delivering()
        matches = [] if each is reference else match_points(reference.curve_set, each.curve_set)
        ranges = {name: spread(rows[name]) for name in RANGED}
        year = _year(reference, each, flow, hours, tariff)
        compared.append(
            Compared(
                pump=each,
                ranges=ranges,
                matches=matches,
                deviations=mean_deviations(matches),
                year=year,
            )
        )
    return CompareStudy(tuple(compared), flow, hours, tariff)


def _year(
    reference: TestedPump,
    test: TestedPump,
    flow: float | None,
    hours: float | None,
    tariff: float | None,
) -> Year | Absent:
    if hours is None:
        return absent("no_running_hours")
    sweep = reference.curve_set.fastest
    twin = counterpart(sweep, test.curve_set)
    if flow and twin and (pair := aligned(sweep, twin)):
        (base_head, base_power), (head, power) = (
            [
                float(read_at(rows["flow"], rows[name], [flow])[0])
                for name in ("head", "active_power")
            ]
            for rows in pair
        )
        if all(figure > 0 for figure in (base_head, base_power, head, power)):
            return year_of_running(
                head,
                power,
                reference_head=base_head,
                reference_power=base_power,
                hours=hours,
                tariff=tariff,
            )
    return absent("duty_not_tested", name=test.name)
