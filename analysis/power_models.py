"""Power models and motor load across the points of a test (Azevedo, 2014)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis import drive
from analysis.catalogue import CatalogueCurves
from analysis.flags import Flag
from analysis.inputs import SHAFT_READINGS, Setup
from analysis.motor import SlipLine, fed_motor, load_by_current
from analysis.motor_efficiency import efficiency_curve
from analysis.point.evaluation import PointResult, preview_point

_SUPPLY = ("active_power", "frequency", "speed")
# The plate's current and voltage describe the motor only this close to its rated frequency.
_ON_THE_MAINS = 0.01
# Below half load the magnetising current hides the load, and no motor runs steadily above 150 %.
_LIGHTEST_BY_CURRENT, _HEAVIEST_LOAD = 0.5, 1.5
# A formula is taken to fit a motor if it gives 100 % at the rated point, to within this.
_AT_RATED_POINT = 0.1


class PowerModel(StrEnum):
    CATALOGUE = "catalogue"
    SLIP = "slip"
    CALIBRATED = "calibrated"


class LoadEstimator(StrEnum):
    POWER = "power"
    CURRENT = "current"
    SLIP = "slip"
    SLIP_AND_VOLTAGE = "slip_and_voltage"
    # As printed it gives 1.3 to 1.4 at the rated point of most motors: see `invalid_estimates`.
    GOPALAKRISHNAN = "gopalakrishnan"


class InvalidLoad(StrEnum):
    """Why an estimator's load is no result."""

    WRONG_AT_RATED_POINT = "wrong_at_rated_point"
    LIGHT_LOAD = "light_load"
    IMPOSSIBLE_LOAD = "impossible_load"


class CatalogueDuty(NamedTuple):
    """What a point implies if the pump is as efficient as its catalogue says.

    `shaft_power` is P_h/η_pump, in W, and `load` is that over rated power. `efficiency`, of all
    that lies between the power meter and the pump, is P_h/(η_pump·P_active).
    """

    shaft_power: float
    load: float
    efficiency: float


@dataclass(frozen=True)
class ErrorSummary:
    """Of errors (estimated − measured)/measured, as fractions. `largest` keeps its sign."""

    count: int
    bias: float
    mean_absolute: float
    root_mean_square: float
    largest: float


def summarize_errors(errors: ArrayLike) -> ErrorSummary:
    """Mean, mean absolute, root mean square and largest of one or more errors.

    >>> summary = summarize_errors([0.01, -0.03])
    >>> round(summary.bias, 6), round(summary.mean_absolute, 6), summary.largest
    (-0.01, 0.02, -0.03)
    """
    values = np.asarray(errors, dtype=np.float64)
    return ErrorSummary(
        values.size,
        bias=float(values.mean()),
        mean_absolute=float(np.abs(values).mean()),
        root_mean_square=float(np.sqrt(np.mean(values**2))),
        largest=float(values[np.abs(values).argmax()]),
    )


def model_errors(points: Sequence[PointResult]) -> dict[PowerModel, ErrorSummary]:
    """For each model that has any error. The catalogue is not judged outside its own range."""
    summaries = {}
    for model in PowerModel:
        name = f"error_{model}"
        errors = [
            point.values[name]
            for point in points
            if name in point.values
            and not (model is PowerModel.CATALOGUE and Flag.OUTSIDE_CATALOGUE_RANGE in point.flags)
        ]
        if errors:
            summaries[model] = summarize_errors(errors)
    return summaries


def load_estimates(point: PointResult, setup: Setup) -> dict[LoadEstimator, float]:
    """Shaft power over rated power by each estimator that the readings and the plate allow.

    Those that need voltage or current are left out under a drive, where the meter sees the mains
    and not the motor.

    >>> from analysis.inputs import Motor
    >>> setup = Setup(motor=Motor(rated_speed=3540))
    >>> round(load_estimates(PointResult({"speed": 3548}), setup)[LoadEstimator.SLIP], 6)
    0.868625
    """
    plate, values = setup.motor, point.values
    line = SlipLine.from_motor(plate)
    speed, voltage, current = (values.get(name) for name in ("speed", "voltage", "current"))
    frequency = values.get("frequency", None if setup.has_drive else plate.rated_frequency)
    loads = {LoadEstimator.POWER: _load_by_power(point, setup)}
    if line and speed and frequency:
        loads[LoadEstimator.SLIP] = line.load(speed, frequency)
    at_rated = frequency and abs(frequency / plate.rated_frequency - 1) <= _ON_THE_MAINS
    if frequency and at_rated and plate.rated_voltage and not setup.has_drive:
        if voltage and current and plate.rated_current:
            loads[LoadEstimator.CURRENT] = load_by_current(
                current, voltage, plate.rated_current, plate.rated_voltage
            )
        if line and speed:
            if voltage:
                loads[LoadEstimator.SLIP_AND_VOLTAGE] = line.load_with_voltage(
                    speed, frequency, voltage / plate.rated_voltage
                )
            loads[LoadEstimator.GOPALAKRISHNAN] = line.load_by_gopalakrishnan(
                speed, frequency, plate.rated_voltage
            )
    return {name: load for name in LoadEstimator if (load := loads.get(name)) is not None}


def invalid_estimates(
    loads: Mapping[LoadEstimator, float], setup: Setup
) -> dict[LoadEstimator, InvalidLoad]:
    """Those of a point's `load_estimates` that lie outside their estimator's validity.

    >>> loads = {LoadEstimator.POWER: 0.2, LoadEstimator.CURRENT: 0.55}
    >>> invalid_estimates(loads, Setup())[LoadEstimator.CURRENT].value
    'light_load'
    """
    found = {
        estimator: InvalidLoad.IMPOSSIBLE_LOAD
        for estimator, load in loads.items()
        if not 0 < load <= _HEAVIEST_LOAD
    }
    current = loads.get(LoadEstimator.CURRENT)
    if current and min(current, loads.get(LoadEstimator.POWER, current)) < _LIGHTEST_BY_CURRENT:
        found[LoadEstimator.CURRENT] = InvalidLoad.LIGHT_LOAD
    if LoadEstimator.GOPALAKRISHNAN in loads:
        line, voltage = SlipLine.from_motor(setup.motor), setup.motor.rated_voltage
        if line and voltage:
            rated = line.load_by_gopalakrishnan(line.rated_speed, line.rated_frequency, voltage)
            if abs(rated - 1) > _AT_RATED_POINT:
                found[LoadEstimator.GOPALAKRISHNAN] = InvalidLoad.WRONG_AT_RATED_POINT
    return found


def catalogue_duty(point: PointResult, setup: Setup) -> CatalogueDuty | None:
    """None where the catalogue model has no error, or the point is beyond the catalogue's range."""
    values, motor = point.values, setup.motor
    pump = CatalogueCurves.from_setup(setup)
    if "error_catalogue" not in values or Flag.OUTSIDE_CATALOGUE_RANGE in point.flags:
        return None
    ratio = values.get("frequency", motor.rated_frequency) / motor.rated_frequency
    speed = values.get("speed", (motor.driven_speed or setup.pump.rated_speed or 0.0) * ratio)
    if not (pump and motor.rated_power and speed):
        return None
    shaft = values["hydraulic_power"] / pump.efficiency(values["flow"], speed)
    return CatalogueDuty(shaft, shaft / motor.rated_power, shaft / values["active_power"])


def shaft_power_by_slip(point: PointResult, setup: Setup) -> float | None:
    """k·P_N in W, with k from the plate's slip line. None where the slip model has no power."""
    line, motor = SlipLine.from_motor(setup.motor), setup.motor
    if not (line and motor.rated_power and "power_slip" in point.values):
        return None
    frequency = point.values.get("frequency", motor.rated_frequency)
    return motor.rated_power * line.load(point.values["speed"], frequency)


def drive_efficiency_by_catalogue(point: PointResult, setup: Setup) -> float | None:
    """η_drive = P_h/(P_active·η_M·η_pump), with both efficiencies from the catalogues.

    For a bench with no torque meter. A worn pump makes the drive look worse than it is.
    """
    values, rating = point.values, setup.motor.rated_power
    pump, motor = CatalogueCurves.from_setup(setup), efficiency_curve(fed_motor(setup))
    if not (setup.has_drive and pump and motor and rating):
        return None
    if "error_catalogue" not in values or "speed" not in values:
        return None
    pump_efficiency = pump.efficiency(values["flow"], values["speed"])
    load = values["hydraulic_power"] / pump_efficiency / rating
    ratio = values["speed"] / (setup.motor.driven_speed or values["speed"])
    if frequency := values.get("frequency"):
        ratio = frequency / setup.motor.rated_frequency
    motor_efficiency = load / (load + motor.losses(load, ratio))
    return drive.measured_efficiency(
        values["hydraulic_power"], values["active_power"], motor_efficiency, pump_efficiency
    )


def _load_by_power(point: PointResult, setup: Setup) -> float | None:
    """The load that active power gives with no torque reading, so that the two can be compared."""
    if point.readings.keys() & SHAFT_READINGS:
        supply = {name: point.values[name] for name in _SUPPLY if name in point.values}
        point = preview_point(supply, setup)
    return point.values.get("motor_load")
