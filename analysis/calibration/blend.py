"""Several laws fitted to the same points, each weighted by how well the data support it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from analysis.calibration.fitting import Fits, fit
from analysis.calibration.laws import Array, Duties, Model, MotorLaw, Powers
from analysis.calibration.settings import Labels

# Beyond this many groups, every 60th is left out together, so that the work stays linear.
_MOST_REFITS = 60
_STEP = 1e-6
# Among this many settings, a law this far behind in ln(evidence) is not worth refitting.
_MANY_POINTS, _DECISIVE_LEAD = 40, 20.0
_POOR_FIT = 0.02
# Azevedo's motor law has no speed in it: it keeps a tenth of rated power as losses however slowly
# the motor turns. So it is set back, in ln(evidence), by this distance in ln(speed) from the
# fitted speeds. It still prevails where readings at several speeds clearly support it.
_DISTANCES, _HANDICAPS = (0.05, 0.2), (0.0, 10.0)


class Candidate(NamedTuple):
    """A law, its fit to all the settings, and their speeds."""

    model: Model
    fits: Fits
    speeds: Array


def fits_to_power(models: Sequence[Model], known: Duties) -> tuple[list[Candidate], Duties]:
    """The fits, and the readings that they used: without slip, if that contradicts the power.

    A nominal speed typed into every row would otherwise force the shaft power to be constant.
    """
    found = _physical_fits(models, known)
    if np.isfinite(known.slip).any() and (misfit := _misfit(found, known)) > _POOR_FIT:
        unslipped = known._replace(slip=np.full_like(known.slip, math.nan))
        if _misfit(freed := _physical_fits(models, unslipped), unslipped) < misfit / 2:
            return freed, unslipped
    return found, known


def _misfit(candidates: Sequence[Candidate], known: Duties) -> float:
    if not candidates:
        return math.inf
    return float(np.abs(blended_powers(candidates, known).active / known.active_power - 1).mean())


def _physical_fits(models: Sequence[Model], known: Duties) -> list[Candidate]:
    """The fits to all the points that keep the pump under 100 % efficient, best first."""
    everything = np.ones((1, known.speed.size), dtype=bool)
    fitted = [
        Candidate(each, fit(each, known, everything, np.zeros(each.size)), known.speed)
        for each in models
    ]
    found = [
        each
        for each in fitted
        if (each.model.powers(each.fits.z, known).shaft > known.hydraulic_power).all()
    ]
    found.sort(key=lambda each: each.fits.score[0])
    lead = _DECISIVE_LEAD if known.speed.size >= _MANY_POINTS else math.inf
    return [each for each in found if each.fits.score[0] - found[0].fits.score[0] <= lead]


def blended_powers(candidates: Sequence[Candidate], duties: Duties) -> Powers:
    """One entry a point. Averaging errs less than picking one of laws that fit about equally."""
    weights = _weights(candidates, duties.speed)
    powers = np.array([each.model.powers(each.fits.z, duties) for each in candidates])
    return Powers(*(weights[:, None] * powers[:, :, 0]).sum(axis=0))


def blended(
    candidates: Sequence[Candidate],
    quantity: Callable[[Model, Array], Array],
    speed: Array | None = None,
) -> tuple[Array, Array]:
    """The mean and standard deviation of `quantity(model, z)`, which has a row for each z.

    The deviation holds what the readings leave open in each law, and how far the laws disagree.
    `speed` is that of each column, if any may lie away from the fitted ones.
    """
    weights = _weights(candidates, candidates[0].speeds[:1] if speed is None else speed)
    means, variances = [], []
    for model, fits, _ in candidates:
        steps = np.vstack([np.zeros(model.size), _STEP * np.eye(model.size)])
        values = quantity(model, fits.z + steps)
        slopes = (values[1:] - values[0]) / _STEP
        means.append(values[0])
        variances.append((slopes * (model.covariance(fits.information[0]) @ slopes)).sum(axis=0))
    mean = (weights * means).sum(axis=0)
    return mean, np.sqrt((weights * (np.array(variances) + (means - mean) ** 2)).sum(axis=0))


def left_out_powers(
    candidates: Sequence[Candidate], known: Duties, groups: Labels, points: Duties, of_point: Labels
) -> Array:
    """Without each group in turn: refit every law, weigh them again, and estimate its points.

    `groups` has the group of each setting in `known`, and `of_point` that of each of `points`.
    """
    folds, fold_of_point = np.unique(of_point % _MOST_REFITS, return_inverse=True)
    subsets = groups % _MOST_REFITS != folds[:, None]
    refits = [fit(each.model, known, subsets, each.fits.z[0]) for each in candidates]
    powers = np.empty(of_point.size)
    for fold, kept in enumerate(subsets):
        without = [
            Candidate(each.model, Fits(*(part[fold, None] for part in fits)), known.speed[kept])
            for each, fits in zip(candidates, refits, strict=True)
        ]
        unseen = fold_of_point == fold
        powers[unseen] = blended_powers(without, points.select(unseen)).active
    return powers


def _weights(candidates: Sequence[Candidate], speed: Array) -> Array:
    """A row for each law and a column for each speed."""
    fitted = candidates[0].speeds
    distance = np.abs(np.log(speed / np.clip(speed, fitted.min(), fitted.max())))
    handicap = np.interp(distance, _DISTANCES, _HANDICAPS)
    scores = np.array(
        [
            each.fits.score[0] + handicap * (each.model.motor_law is MotorLaw.EXPONENTIAL)
            for each in candidates
        ]
    )
    evidence = np.exp(scores.min(axis=0) - scores)
    return np.asarray(evidence / evidence.sum(axis=0))
