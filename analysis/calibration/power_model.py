"""The calibrated power model (after Azevedo, 2014), judged on points that it has not seen."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache
from itertools import compress, product

import numpy as np

from analysis import checks
from analysis.calibration import points as calibration_points
from analysis.calibration.blend import blended_powers, fits_to_power
from analysis.calibration.fitting import Mask
from analysis.calibration.laws import (
    Array,
    Duties,
    Model,
    MotorLaw,
    Parameter,
    Plate,
    Powers,
    PumpLaw,
)
from analysis.calibration.machine import MachineCurves, machine_curves
from analysis.calibration.parameters import Estimate, estimates
from analysis.calibration.settings import Settings, find_settings
from analysis.calibration.validation import (
    UnseenSpeed,
    extrapolation_doubt,
    unseen_setting_errors,
    unseen_speeds,
)
from analysis.coverage import Component, expand
from analysis.flags import Missing
from analysis.head import RADIANS_PER_SECOND
from analysis.inputs import Setup
from analysis.motor import SlipLine, fed_motor
from analysis.motor_efficiency import GENERIC_CURVE, efficiency_curve
from analysis.outcomes import AnalysisError
from analysis.point.evaluation import PointResult
from analysis.power_models import ErrorSummary, summarize_errors

FEWEST_POINTS = 5
#: How far the true rated power and rated slip may be from the plate's, unless others are given.
POWER_TOLERANCE, SLIP_TOLERANCE = 0.03, 0.2
# A point that is not fitted gets a power up to a tenth of the fitted range beyond its ends.
_REACH = 1.2
# Under this share of the largest flow, hydraulic power over efficiency is next to 0/0.
_NEARLY_SHUT = 0.03


class CalibrationFailure(StrEnum):
    # The motor's rated power, or any rated speed, is not given.
    NO_MOTOR_PLATE = "no_motor_plate"
    # Fewer than `needed` points have flow, head, speed and active power; there are `count`.
    TOO_FEW_POINTS = "too_few_points"
    # The points lie at fewer than three different flows for their speeds.
    TOO_FEW_FLOWS = "too_few_flows"
    # Repeats apart, there are only `count` points, and `needed` are needed.
    TOO_FEW_SETTINGS = "too_few_settings"
    # Within the motor's bounds, only a pump over 100 % efficient would explain the readings.
    NOT_PHYSICAL = "not_physical"


@dataclass(frozen=True)
class CalibratedPoint:
    """Powers in W; errors are (estimated − measured)/measured; uncertainties are at 95 %.

    `left_out_error` is the error of the model refitted without this point and its repeats: None
    if it was not fitted. `budget` holds the shares of the power's variance. `shaft_power_by_slip`
    is what the calibrated rated power and slip make of the speed that was read.
    """

    power: float
    power_uncertainty: float
    error: float | None
    error_uncertainty: float
    left_out_error: float | None
    shaft_power: float
    pump_efficiency: float
    motor_efficiency: float
    budget: Mapping[str, float]
    shaft_power_by_slip: float | None


@dataclass(frozen=True)
class Calibration:
    """`points` and `missing` are keyed by position among the points given.

    The laws and `parameters` are those best supported; powers blend all the laws that were tried.
    `efficiency_coefficients` give the parabola in λQ nearest to the points' pump efficiencies,
    constant first, if the impeller is known. With both laws named, only they are used.

    `leave_one_out` leaves out each of the `settings` in turn, with all its repeats.
    `leave_frequency_out` does so with each frequency or speed; it is None if there is only one.
    """

    pump_law: PumpLaw
    motor_law: MotorLaw
    parameters: Mapping[Parameter, Estimate]
    efficiency_coefficients: tuple[float, ...] | None
    in_sample: ErrorSummary
    leave_one_out: ErrorSummary
    points: Mapping[int, CalibratedPoint]
    missing: Mapping[int, Missing]
    settings: int
    leave_frequency_out: ErrorSummary | None
    unseen_speeds: tuple[UnseenSpeed, ...]
    curves: MachineCurves

    def __repr__(self) -> str:
        error = f"leave-one-out error {self.leave_one_out.mean_absolute:.2%}"
        return f"<Calibration: {self.pump_law} and {self.motor_law} laws, {error}>"

    @property
    def undetermined(self) -> tuple[Parameter, ...]:
        """Those that rest on the plate and its bounds, not on the readings."""
        return tuple(name for name, each in self.parameters.items() if not each.is_determined)

    @property
    def at_bounds(self) -> tuple[Parameter, ...]:
        """Those that the readings push close to a bound: suspect the plate or an instrument."""
        return tuple(name for name, each in self.parameters.items() if each.is_at_bound)

    def applied(self, points: Sequence[PointResult]) -> list[PointResult]:
        """The points that were given, with `power_calibrated` and `error_calibrated` added."""
        return [self._applied(index, point) for index, point in enumerate(points)]

    def _applied(self, index: int, point: PointResult) -> PointResult:
        values, spreads = dict(point.values), dict(point.uncertainties)
        missing, budget = dict(point.missing), dict(point.budget)
        if (found := self.points.get(index)) is None:
            missing["power_calibrated"] = missing["error_calibrated"] = self.missing[index]
        else:
            values["power_calibrated"] = found.power
            spreads["power_calibrated"] = found.power_uncertainty
            budget["power_calibrated"] = found.budget
            if found.error is None:
                missing["error_calibrated"] = Missing.NO_ACTIVE_POWER
            else:
                values["error_calibrated"] = found.error
                spreads["error_calibrated"] = found.error_uncertainty
        return replace(point, values=values, uncertainties=spreads, missing=missing, budget=budget)


def calibrate(
    points: Sequence[PointResult],
    setup: Setup,
    *,
    exclude: Collection[int] = (),
    pump_law: PumpLaw | None = None,
    motor_law: MotorLaw | None = None,
    power_tolerance: float = POWER_TOLERANCE,
    slip_tolerance: float = SLIP_TOLERANCE,
) -> Calibration:
    """Calibrate a model of the active power: pump and motor, fitted together.

    The fit is to active power, slip and any measured shaft power. Repeats of one setting are
    fitted as their mean.

    Args:
        points: A test's points, from `evaluate_point`.
        setup: The set-up that they were evaluated with. It needs the motor's rated power.
        exclude: The positions in `points`, from 0, of those to estimate but not fit.
        pump_law: "efficiency" or "power"; by default the data weighs the two.
        motor_law: The law of the motor's efficiency; by default the data weighs them all.
            Azevedo's model is "efficiency" with "exponential".
        power_tolerance: How far the rated power may be from the plate's, a fraction.
        slip_tolerance: How far the rated slip may be from the plate's, a fraction.

    Returns:
        The `parameters` with their intervals, and the `in_sample` and `leave_one_out` errors.

    Raises:
        AnalysisError: The plate or the points cannot support a calibration.

    Source: after Azevedo (UFLA, 2014).

    >>> from analysis import Motor, evaluate_point
    >>> setup = Setup(motor=Motor(rated_power=5500, rated_speed=1710))
    >>> rows = [(q / 1000, 14 - q * q / 100, 2000 + 100 * q) for q in range(0, 24, 3)]
    >>> names = "flow", "head", "active_power"
    >>> points = [evaluate_point(dict(zip(names, row)), setup) for row in rows]
    >>> calibration = calibrate(points, setup)
    >>> calibration.leave_one_out.mean_absolute < 0.01
    True
    >>> "pump_efficiency" in calibration.undetermined
    True
    """
    checks.instance(setup, Setup, "setup")
    points = [checks.instance(point, PointResult, "each of points") for point in points]
    if unknown := set(exclude := list(exclude)) - set(range(len(points))):
        raise ValueError(f"exclude must hold positions in points, from 0; not {unknown}")
    pump_law = None if pump_law is None else checks.member(pump_law, PumpLaw, "pump_law")
    motor_law = None if motor_law is None else checks.member(motor_law, MotorLaw, "motor_law")
    power_tolerance = checks.fraction(power_tolerance, "power_tolerance")
    slip_tolerance = checks.fraction(slip_tolerance, "slip_tolerance")
    plate = _plate(setup, power_tolerance, slip_tolerance)
    missing = _obstacles(points, setup, plate, pump_law)
    indices = [index for index in range(len(points)) if index not in missing]
    duties = calibration_points.duties([points[index] for index in indices], setup, plate)
    fitted = np.isfinite(duties.active_power) & ~np.isin(indices, list(exclude))
    flow_per_speed = duties.position[fitted]
    flowing = duties.position > _NEARLY_SHUT * flow_per_speed.max(initial=0.0)
    smooth = calibration_points.smooth_speed(duties, fitted)
    duties = duties._replace(position=_positions(duties.position, fitted), smooth_speed=smooth)
    readings = duties.select(fitted)
    frequencies = calibration_points.set_frequencies(
        [points[index] for index in compress(indices, fitted)], setup
    )
    settings = _settings(readings.speed if frequencies is None else frequencies, flow_per_speed)
    known = settings.means(readings)
    delivers = (duties.hydraulic_power > 0) & [not points[index].is_shut_off for index in indices]
    delivers &= flowing
    any_pump_law = list(PumpLaw) if delivers[fitted].all() else [PumpLaw.POWER]
    laws = product([pump_law] if pump_law else any_pump_law, [motor_law] if motor_law else MotorLaw)
    # Whether it is the tachometer or the supply that wanders is left to the evidence.
    smoothing = (False, True) if calibration_points.is_speed_noisy(known) else (False,)
    models = [Model(*pair, plate, smooths) for pair, smooths in product(laws, smoothing)]
    candidates, known = fits_to_power(models, known)
    if not candidates:
        raise AnalysisError(CalibrationFailure.NOT_PHYSICAL)
    left_out = np.full(len(indices), math.nan)
    left_out[fitted] = unseen_setting_errors(candidates, known, settings, readings)
    scatter = Component(math.sqrt(settings.mean(left_out[fitted] ** 2).mean()), settings.size - 1)
    across_speeds, by_speed = unseen_speeds(candidates, known, settings, readings, frequencies)

    reached = (np.abs(duties.position) <= _REACH) & (delivers | ~delivers[fitted].all())
    missing |= {indices[row]: Missing.OUTSIDE_MODEL for row in np.flatnonzero(~reached)}
    estimated = {index: points[index] for index in indices if index not in missing}
    duties = duties.select(reached)
    doubts, unfitted = np.zeros(duties.speed.size), ~fitted[reached]
    doubts[unfitted] = extrapolation_doubt(candidates, known, duties.select(unfitted))
    best, powers = candidates[0], blended_powers(candidates, readings)
    curves = machine_curves(candidates, known, settings.mean(flow_per_speed))
    return Calibration(
        best.model.pump_law,
        best.model.motor_law,
        estimates(best.model, best.fits, known, curves.pump),
        _efficiency_coefficients(flow_per_speed, readings.hydraulic_power / powers.shaft, setup),
        in_sample=summarize_errors(powers.active / readings.active_power - 1),
        leave_one_out=summarize_errors(left_out[fitted]),
        points=_results(
            estimated,
            duties,
            blended_powers(candidates, duties),
            left_out=left_out[reached],
            scatter=scatter,
            doubts=doubts,
        ),
        missing=missing,
        settings=settings.size,
        leave_frequency_out=across_speeds,
        unseen_speeds=by_speed,
        curves=curves,
    )


def _plate(setup: Setup, power_tolerance: float, slip_tolerance: float) -> Plate:
    if not (0 <= power_tolerance < 1 and 0 <= slip_tolerance < 1):
        raise ValueError("a tolerance is a fraction, from 0 to less than 1")
    motor = fed_motor(setup)
    speed = motor.driven_speed or setup.pump.rated_speed
    if not motor.rated_power or not speed:
        raise AnalysisError(CalibrationFailure.NO_MOTOR_PLATE)
    line, curve = SlipLine.from_motor(motor), efficiency_curve(motor) or GENERIC_CURVE
    return Plate(motor.rated_power, speed, line, curve, power_tolerance, slip_tolerance)


def _obstacles(
    points: Sequence[PointResult], setup: Setup, plate: Plate, pump_law: PumpLaw | None
) -> dict[int, Missing]:
    found = {}
    for index, point in enumerate(points):
        if reason := calibration_points.obstacle(point, setup, plate):
            found[index] = reason
        elif pump_law is PumpLaw.EFFICIENCY and point.is_shut_off:
            found[index] = Missing.SHUT_OFF
        elif pump_law is PumpLaw.EFFICIENCY and point.values["hydraulic_power"] <= 0:
            found[index] = Missing.OUTSIDE_MODEL
    return found


def _positions(flow_per_speed: Array, fitted: Mask) -> Array:
    known = flow_per_speed[fitted]
    if known.size < FEWEST_POINTS:
        raise AnalysisError(
            CalibrationFailure.TOO_FEW_POINTS, count=known.size, needed=FEWEST_POINTS
        )
    low, high = known.min(), known.max()
    # Flows within 3 % of the largest are repeats; a third must lie clear of both ends.
    apart = 0.03 * abs(high)
    if not ((known > low + apart) & (known < high - apart)).any():
        raise AnalysisError(CalibrationFailure.TOO_FEW_FLOWS)
    return np.asarray(2 * (flow_per_speed - low) / (high - low) - 1)


def _settings(speeds: Array, flow_per_speed: Array) -> Settings:
    settings = find_settings(speeds, flow_per_speed)
    if settings.size < FEWEST_POINTS:
        raise AnalysisError(
            CalibrationFailure.TOO_FEW_SETTINGS, count=settings.size, needed=FEWEST_POINTS
        )
    return settings


def _results(
    points: Mapping[int, PointResult],
    duties: Duties,
    powers: Powers,
    *,
    left_out: Array,
    scatter: Component,
    doubts: Array,
) -> dict[int, CalibratedPoint]:
    """`scatter`, of the errors on unseen settings, holds the readings' noise, the fit's and the
    laws' misfit. `doubts` add what lies away from the fitted points.

    A constant error of the power meter is copied by the calibration: it adds to the uncertainty of
    the power, and cancels in the error. Those of the other instruments are calibrated away.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        by_slip = powers.shaft * duties.slip / powers.slip

    @cache
    def widths(meter: float, doubt: float) -> tuple[float, float, dict[str, float]]:
        away, limit = Component(doubt), Component(meter, rectangular=True)
        parts = {"calibration": scatter.standard, "extrapolation": doubt, "active_power": meter}
        return expand([scatter, away, limit]), expand([scatter, away]), _shares(parts)

    results = {}
    for column, (index, point) in enumerate(points.items()):
        active, shaft = float(powers.active[column]), float(powers.shaft[column])
        meter = round(_power_meter_uncertainty(point), 12)
        of_power, of_error, budget = widths(meter, float(doubts[column]))
        results[index] = CalibratedPoint(
            power=active,
            power_uncertainty=active * of_power,
            error=_known(active / duties.active_power[column] - 1),
            error_uncertainty=of_error,
            left_out_error=_known(left_out[column]),
            shaft_power=shaft,
            pump_efficiency=float(duties.hydraulic_power[column] / shaft),
            motor_efficiency=float(shaft / (active * duties.drive_efficiency[column])),
            shaft_power_by_slip=_known(by_slip[column]),
            budget=budget,
        )
    return results


def _shares(parts: Mapping[str, float]) -> dict[str, float]:
    variance = sum(part**2 for part in parts.values())
    largest_first = sorted(parts.items(), key=lambda each: -each[1])
    return {name: part**2 / variance for name, part in largest_first if part}


def _power_meter_uncertainty(point: PointResult) -> float:
    """Standard and relative, of the power meter or of the three readings that stand for it."""
    read = "active_power" in point.readings
    names = ["active_power"] if read else ["voltage", "current", "power_factor"]
    meters = [point.readings[name] for name in names if name in point.readings]
    return math.hypot(*(each.instrument_uncertainty / each.value for each in meters if each.value))


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _efficiency_coefficients(
    flow_per_speed: Array, efficiency: Array, setup: Setup
) -> tuple[float, ...] | None:
    if not setup.pump.impeller:
        return None
    flow_coefficient = flow_per_speed / (setup.pump.impeller**3 * RADIANS_PER_SECOND)
    return tuple(np.polynomial.polynomial.polyfit(flow_coefficient, efficiency, 2).tolist())
