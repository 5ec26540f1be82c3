"""Analyse one pump test: curves, best efficiency point, acceptance, power models and NPSH."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.curves import Curve
from analysis.performance import BestPoint
from daq import arguments
from daq.errors import Notice
from daq.results import Point, Results
from daq.results.assumptions import Assumption
from daq.results.json_form import results_json
from daq.results.outliers import OUTLIER, SuspectReading, suspect_readings
from daq.results.wording import point_faults
from daq.study.acceptance import AcceptanceTest
from daq.study.assumptions import of_pump_test
from daq.study.budget import Budget
from daq.study.conversion import CONVERTED, Conversion
from daq.study.curves import Curves, FittedSweep
from daq.study.dimensionless import CatalogueGap, DimensionlessCurves, coefficients
from daq.study.json_form import json_object, json_value
from daq.study.messages import (
    describe_left_out,
)
from daq.study.npsh import NpshTests
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.outcomes import Absent, absent, present
from daq.study.power import MotorLoad, PowerModels, calibrated
from daq.study.reportable import Reportable
from daq.study.selection import LeftOut, Selection, select
from daq.study.suction import SuctionLine
from daq.units import DisplayUnits

_MOST_OUTLIERS = 24
# The fields of a study that may be absent, which are also their keys in the JSON.
_PARTS = (
    "dimensionless",
    "catalogue",
    "conversion",
    "acceptance",
    "power_models",
    "motor",
    "budget",
    "npsh3",
    "suction_line",
)


@dataclass(frozen=True)
class Study(Reportable):
    """The analysis of one pump test.

    `results` have the calibrated model filled in. `conversion` is None unless asked for.
    `outliers` go by point number, and stay in the fits.
    """

    results: Results
    selection: Selection
    outliers: Mapping[int, SuspectReading]
    curves: Curves
    dimensionless: DimensionlessCurves | Absent
    catalogue: CatalogueGap | Absent
    conversion: Conversion | Absent | None
    acceptance: AcceptanceTest | Absent
    power_models: PowerModels | Absent
    motor: MotorLoad | Absent
    budget: Budget | Absent
    npsh3: NpshTests | Absent
    suction_line: SuctionLine | Absent
    assumptions: tuple[Assumption, ...] = ()

    @property
    def warnings(self) -> tuple[Notice, ...]:
        refused = [self.conversion.reason] if isinstance(self.conversion, Absent) else []
        return (
            *self.results.warnings,
            *self.selection.warnings,
            *self._outlier_warnings(),
            *refused,
        )

    def _outlier_warnings(self) -> list[Notice]:
        """The first few, in the bench's own units where it has them; the rest keep their flag."""
        channels = self.results.bench.channels
        units = DisplayUnits({name: channel.unit.symbol for name, channel in channels.items()})
        return [each.describe(units) for each in list(self.outliers.values())[:_MOST_OUTLIERS]]

    @property
    def reported_curves(self) -> Curves:
        """The converted curves, if any were asked for, and then those measured."""
        converted = self.conversion.sweeps if isinstance(self.conversion, Conversion) else ()
        return replace(self.curves, sweeps=(*converted, *self.curves.sweeps))

    def curve(self, quantity: str = "head", name: str | None = None) -> Curve:
        """A fitted curve against flow, in internal units.

        `quantity` is "head", "pump_efficiency", "overall_efficiency", "shaft_power",
        "active_power" or "specific_energy". `name` is one of `curve_names`; by default the first.
        """
        fits = self._fitted(name).fits
        return present(fits[arguments.one_of(quantity, fits, "quantity")])

    def best_point(self, name: str | None = None) -> BestPoint:
        """A curve's best efficiency point, as `analysis.best_point` describes it."""
        return present(self._fitted(name).best)

    @property
    def curve_names(self) -> list[str]:
        """The name of each curve, such as "60 Hz". The fastest is first."""
        return [each.sweep.name for each in self.curves.sweeps]

    def _fitted(self, name: str | None) -> FittedSweep:
        named = dict(zip(self.curve_names, self.curves.sweeps, strict=True))
        return named[arguments.one_of(name, named, "name", first=True)]

    def _subject(self) -> list[str]:
        results = self.results
        counts = f"{len(results.points)} points", f"{len(self.curves.sweeps)} curves"
        return [repr(results.name), *["simulated"] * results.simulated, *counts]

    def remarks(self, point: Point) -> list[str]:
        """A few words for each of a point's faults, and for why it is not fitted."""
        reasons = [self.selection.left_out.get(point.number)]
        if point.number in self.selection.cavitating:
            reasons.append(LeftOut.CAVITATING)
        found = [describe_left_out(reason) for reason in reasons if reason]
        if suspect := self.outliers.get(point.number):
            found.append(suspect.remark)
        return list(dict.fromkeys([*found, *point_faults(point)]))

    def json(self) -> dict[str, Any]:
        """The study in internal units. A part that is not computed is null; `absent` says why."""
        document = results_json(self.results)
        for point, extra in zip(document["points"], self._point_fields(), strict=True):
            point |= extra
            if point["number"] in self.selection.cavitating:
                point["flags"].append(str(LeftOut.CAVITATING))
            if suspect := self.outliers.get(point["number"]):
                point["flags"].append(OUTLIER)
            point[OUTLIER] = json_object(suspect, "reading", "value", "expected")
        if self.conversion:
            document["units"] |= {f"converted_{n}": document["units"][n] for n in CONVERTED}
        document["units"] |= {"flow_coefficient": "1", "head_coefficient": "1"}
        parts = {key: getattr(self, key) for key in _PARTS}
        return document | {
            "warnings": list(self.warnings),
            "assumptions": [each.json() for each in self.assumptions],
            "curves": self.curves.json(),
            **{key: part.json() if part else None for key, part in parts.items()},
            "absent": {
                key: str(part.reason) for key, part in parts.items() if isinstance(part, Absent)
            },
        }

    def _point_fields(self) -> list[dict[str, Any]]:
        selection = self.selection
        found = coefficients(selection.rows, self.results.bench.setup)
        curves = {n: sweep.name for sweep in selection.sweeps for n in sweep.rows.numbers}
        converted = self.conversion.points if isinstance(self.conversion, Conversion) else {}
        return [
            json_value(
                {
                    "curve": curves.get(number),
                    "left_out": selection.left_out.get(number),
                    "flow_coefficient": found["flow"][row],
                    "head_coefficient": found["head"][row],
                    "budget": self.results.points[row].result.budget,
                    **{f"converted_{n}": value for n, value in converted.get(number, {}).items()},
                }
            )
            for row, number in enumerate(selection.rows.numbers)
        ]


def study_results(results: Results, options: StudyOptions = DEFAULT_OPTIONS) -> Study:
    """Analyse one test. A part that its readings cannot support is `Absent`, with the reason."""
    setup = results.bench.setup
    selection = select(results, options)
    results, calibration = calibrated(results, selection, options)
    rows = selection.rows.with_points(results.points)
    rows = rows.where(~np.isin(rows.numbers, selection.associated))
    kept = rows.where(number not in selection.left_out for number in rows.numbers)
    suspects = (each for sweep in selection.sweeps for each in suspect_readings(sweep.kept.points))
    outliers = {each.point: each for each in suspects}
    npsh = NpshTests.of(selection, setup, options)
    study = Study(
        results=results,
        selection=selection,
        outliers=outliers,
        curves=Curves.of(selection, setup, options),
        dimensionless=DimensionlessCurves.of(selection, setup),
        catalogue=CatalogueGap.of(selection, setup),
        conversion=Conversion.of(selection, setup, options),
        acceptance=AcceptanceTest.of(selection, results.bench, options, npsh, outliers),
        power_models=PowerModels.of(kept, calibration, results),
        motor=MotorLoad.of(rows, results),
        budget=Budget.of(selection, results.bench),
        npsh3=npsh,
        suction_line=SuctionLine.of(selection, results.bench),
    )
    study = replace(study, assumptions=of_pump_test(study, options))
    if selection.kept or not results.points:
        return study
    # Each part's own reason would blame a reading that is there.
    none = absent("all_points_left_out")
    return replace(study, dimensionless=none, catalogue=none, power_models=none, budget=none)
