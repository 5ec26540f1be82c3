"""A calibration's parameters, and whether the readings alone would fix them."""

from dataclasses import dataclass

import numpy as np

from analysis.calibration.fitting import Fits
from analysis.calibration.laws import Array, Duties, Model, Parameter
from analysis.calibration.machine import COVERAGE, Trace

_STEP = 1e-6
# To ask what the readings say alone, the plate's hold is loosened a hundredfold.
_LOOSE = 1e-4
# Determined means a standard deviation under this share of both the value and the allowed range.
_DETERMINED = 0.1
# Within this share of the way from a bound to the expected value. The map flattens towards a bound,
# so even readings far beyond it leave the value short of it.
_AT_BOUND = 1 / 3
_TOLERANCED = (Parameter.RATED_POWER, Parameter.RATED_SLIP)


@dataclass(frozen=True)
class Estimate:
    """A fitted value between its bounds. For the pump, it is the best efficiency of the points.

    `range` holds, at 95 %, what readings and plate together allow under the fitted law. Unless
    `is_determined`, `value` is only one of many that fit, and the range is all that is known.
    """

    value: float
    low: float
    high: float
    is_determined: bool
    is_at_bound: bool
    range: tuple[float, float]


def estimates(model: Model, fits: Fits, known: Duties, pump: Trace) -> dict[Parameter, Estimate]:
    """With no shaft power measured, only η_pump·η_M is observed. Any split between pump and motor
    then comes from the bounds or the form of the laws, so no parameter counts as determined."""
    sees_shaft = np.isfinite(known.shaft_power).any()
    trials = fits.z + np.vstack([np.zeros(model.size), _STEP * np.eye(model.size)])
    covariance = np.linalg.inv(fits.information[0] + _LOOSE * np.eye(model.size))

    reach = COVERAGE * np.sqrt(np.diag(model.covariance(fits.information[0])))
    ends = model.motor_parameters(fits.z + np.array([-reach, reach]))

    def estimate(
        values: Array, low: float, high: float, is_at_bound: bool, likely: Array
    ) -> Estimate:
        value, slopes = float(values[0]), (values[1:] - values[0]) / _STEP
        deviation = np.sqrt(abs(slopes @ covariance @ slopes))
        is_sharp = deviation < _DETERMINED * min(value, high - low)
        is_determined = sees_shaft and is_sharp and not is_at_bound
        least, most = np.clip([min(likely[0], value), max(likely[1], value)], low, high).tolist()
        return Estimate(value, low, high, bool(is_determined), is_at_bound, (least, most))

    best_efficiency = (known.hydraulic_power / model.powers(trials, known).shaft).max(axis=1)
    peak = int(np.argmax(pump.y))
    likely = pump.y[peak] + pump.band[peak] * np.array([-1, 1])
    found = {Parameter.PUMP_EFFICIENCY: estimate(best_efficiency, 0.0, 1.0, False, likely)}
    for name, column in model.motor_parameters(trials).items():
        low, expected, high = model.bounds[name]
        value = column[0, 0]
        # A loss near zero, or a low rate, is an ordinary answer and not a strained plate.
        at_low = name in _TOLERANCED and value - low < _AT_BOUND * (expected - low)
        at_high = high - value < _AT_BOUND * (high - expected)
        found[name] = estimate(column[:, 0], low, high, bool(at_low or at_high), ends[name][:, 0])
    return found
