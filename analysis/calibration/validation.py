"""Cross-validate the calibrated model, leaving out one setting or one speed at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.calibration.blend import Candidate, blended, left_out_powers
from analysis.calibration.laws import Array, Duties
from analysis.calibration.settings import Settings
from analysis.power_models import ErrorSummary, summarize_errors

# A speed is left out only if this many settings remain to fit.
_FEWEST_REMAINING = 3
# The laws are approximate, and the fit cannot show how they fail at a speed that it never saw.
# Standard deviation of ln(power) for each unit of ln(speed) from the nearest fitted setting.
_SPEED_DRIFT = 0.04


@dataclass(frozen=True)
class UnseenSpeed:
    """The errors at one speed, in rpm, of the model fitted to the others alone."""

    speed: float
    frequency: float | None
    errors: ErrorSummary


def unseen_setting_errors(
    candidates: Sequence[Candidate], known: Duties, settings: Settings, points: Duties
) -> Array:
    """The error at each point, of the model refitted without that point and its repeats."""
    each = np.arange(settings.size)
    powers = left_out_powers(candidates, known, each, points, settings.of_point)
    return powers / points.active_power - 1


def unseen_speeds(
    candidates: Sequence[Candidate],
    known: Duties,
    settings: Settings,
    points: Duties,
    frequencies: Array | None,
) -> tuple[ErrorSummary | None, tuple[UnseenSpeed, ...]]:
    """The errors with each speed left out whole: over all of them, and at each, fastest first."""
    speed_of = settings.speed_of[settings.of_point]
    spared = settings.size - np.bincount(settings.speed_of) >= _FEWEST_REMAINING
    if not spared.any():
        return None, ()
    tried = spared[speed_of]
    errors = np.full(speed_of.size, np.nan)
    powers = left_out_powers(
        candidates, known, settings.speed_of, points.select(tried), speed_of[tried]
    )
    errors[tried] = powers / points.active_power[tried] - 1
    each = tuple(
        UnseenSpeed(
            speed=float(np.median(points.speed[at_speed])),
            frequency=None if frequencies is None else float(np.median(frequencies[at_speed])),
            errors=summarize_errors(errors[at_speed]),
        )
        for at_speed in speed_of == np.flatnonzero(spared)[::-1, None]
    )
    return summarize_errors(errors[tried]), each


def extrapolation_doubt(candidates: Sequence[Candidate], known: Duties, duties: Duties) -> Array:
    """The relative standard deviation of the power that comes from distance to the fitted points.

    It is what the model leaves open at each duty beyond what it leaves open at the nearest fitted
    setting: that much is in the errors on unseen settings already.
    """

    def variance(where: Duties) -> Array:
        power, deviation = blended(
            candidates, lambda model, z: model.powers(z, where).active, where.speed
        )
        return np.asarray((deviation / power) ** 2)

    distances = np.abs(np.log(duties.speed[:, None] / known.speed))
    nearest = (distances + np.abs(duties.position[:, None] - known.position)).argmin(axis=1)
    beyond = np.maximum(variance(duties) - variance(known)[nearest], 0.0)
    return np.asarray(np.sqrt(beyond + (_SPEED_DRIFT * distances.min(axis=1)) ** 2))
