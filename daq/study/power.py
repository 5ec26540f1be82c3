"""The three power models against measured power, and the motor's load by each estimator."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.calibration.laws import MotorLaw, PumpLaw
from analysis.calibration.power_model import Calibration, CalibrationFailure, calibrate
from analysis.flags import Missing
from analysis.inputs import SHAFT_READINGS, Setup
from analysis.power_models import (
    ErrorSummary,
    InvalidLoad,
    LoadEstimator,
    PowerModel,
    drive_efficiency_by_catalogue,
    invalid_estimates,
    load_estimates,
    model_errors,
)
from daq.errors import Notice
from daq.results import Results
from daq.results.gaps import missing_input, missing_results
from daq.study.json_form import json_object, json_value
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.outcomes import Absent, absent, attempt
from daq.study.rows import Rows
from daq.study.selection import Selection


def calibrated(
    results: Results, selection: Selection, options: StudyOptions = DEFAULT_OPTIONS
) -> tuple[Results, Calibration | Absent]:
    """The results with the calibrated model's power and error filled into each point."""
    given = [point.result for point in results.points]
    numbers = {*selection.left_out, *selection.associated}
    unfit = [index for index, point in enumerate(results.points) if point.number in numbers]
    calibration = attempt(
        calibrate,
        given,
        results.bench.setup,
        exclude=unfit,
        pump_law=PumpLaw.EFFICIENCY if options.azevedo else None,
        motor_law=MotorLaw.EXPONENTIAL if options.azevedo else None,
        power_tolerance=options.power_tolerance,
        slip_tolerance=options.slip_tolerance,
    )
    if isinstance(calibration, Absent):
        if calibration.reason.code == CalibrationFailure.NO_MOTOR_PLATE and results.points:
            lacking = missing_input(Missing.NO_MOTOR_PLATE, results.points[0], results)
            calibration = Absent(lacking)
        return results, calibration
    pairs = zip(results.points, calibration.applied(given), strict=True)
    return replace(results, points=tuple(replace(p, result=r) for p, r in pairs)), calibration


def _lacking(name: str, code: str, results: Results) -> Absent:
    """No part of the study, for the reason that no point has this result."""
    cause = missing_results(results).get(name)
    return Absent(Notice(cause, code=code, remedies=cause.remedies)) if cause else absent(code)


@dataclass(frozen=True)
class PowerModels:
    """Each power model's errors over the points in use, and the calibration."""

    rows: Rows
    errors: Mapping[PowerModel, ErrorSummary]
    calibration: Calibration | Absent

    @staticmethod
    def of(
        rows: Rows, calibration: Calibration | Absent, results: Results
    ) -> "PowerModels | Absent":
        if not rows.has("active_power"):
            return _lacking("active_power", "no_active_power", results)
        errors = model_errors([point.result for point in rows.points])
        if not errors and isinstance(calibration, Absent):
            return calibration
        return PowerModels(rows, errors, calibration)

    def json(self) -> dict[str, Any]:
        errors = {str(model): _errors_json(each) for model, each in self.errors.items()}
        return {"errors": errors, "calibration": _calibration_json(self.calibration)}


def _errors_json(errors: ErrorSummary | None) -> Any:
    return json_object(errors, "count", "bias", "mean_absolute", "root_mean_square", "largest")


def _calibration_json(calibration: Calibration | Absent) -> Any:
    if isinstance(calibration, Absent):
        return json_value(calibration)
    return {
        **json_object(calibration, "pump_law", "motor_law"),
        "parameters": {
            str(name): json_object(
                each, "value", "low", "high", "is_determined", "is_at_bound", "range"
            )
            for name, each in calibration.parameters.items()
        },
        "efficiency_coefficients": json_value(calibration.efficiency_coefficients),
        "in_sample": _errors_json(calibration.in_sample),
        "leave_one_out": _errors_json(calibration.leave_one_out),
        "leave_frequency_out": _errors_json(calibration.leave_frequency_out),
        "by_frequency": [
            json_object(each, "frequency", "speed") | _errors_json(each.errors)
            for each in calibration.unseen_speeds
        ],
        **json_object(calibration, "settings", "undetermined", "at_bounds"),
    }


@dataclass(frozen=True)
class MotorLoad:
    """By point number: the estimators' loads, and the drive's efficiency by the catalogues.

    A load that is named in `invalid` is what the formula gives, and no result.
    """

    rows: Rows
    loads: Mapping[int, Mapping[LoadEstimator, float]]
    invalid: Mapping[int, Mapping[LoadEstimator, InvalidLoad]]
    drive: Mapping[int, float | None]
    setup: Setup

    @staticmethod
    def of(rows: Rows, results: Results) -> "MotorLoad | Absent":
        setup = results.bench.setup
        rows = rows.where(not point.excluded for point in rows.points)
        loads = {point.number: load_estimates(point.result, setup) for point in rows.points}
        if not (any(loads.values()) or rows.has("motor_load")):
            return _lacking("motor_load", "no_motor_load", results)
        drive = {p.number: drive_efficiency_by_catalogue(p.result, setup) for p in rows.points}
        invalid = {number: invalid_estimates(each, setup) for number, each in loads.items()}
        return MotorLoad(rows, loads, invalid, drive, setup)

    def json(self) -> list[dict[str, Any]]:
        return [
            {
                "number": n,
                "load": json_value(loads),
                "outside_validity": json_value(self.invalid[n]),
                "drive_efficiency_by_catalogue": json_value(self.drive[n]),
            }
            for n, loads in self.loads.items()
        ]

    def valid_loads(self, number: int) -> dict[LoadEstimator, float]:
        invalid = self.invalid[number]
        return {name: load for name, load in self.loads[number].items() if name not in invalid}

    @property
    def is_measured(self) -> bool:
        return any(SHAFT_READINGS & p.readings.keys() for p in self.rows.points)
