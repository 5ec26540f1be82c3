"""Several laws fitted to the same points, each weighted by how well the data support it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.calibration.fitting import Fits, fit
from analysis.calibration.laws import Array, Duties, Model, Powers

#: Beyond this many points, every 200th is left out together, so that the work stays linear.
MOST_REFITS = 200
# Among this many points, a law this far behind in ln(evidence) is not worth refitting.
_MANY_POINTS, _DECISIVE_LEAD = 40, 20.0
_POOR_FIT = 0.02


class Candidate(NamedTuple):
    model: Model
    fits: Fits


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
    fitted = [Candidate(each, fit(each, known, everything, np.zeros(each.size))) for each in models]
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
    weights = _weights(np.array([fits.score[0] for _, fits in candidates]))
    powers = np.array([model.powers(fits.z, duties) for model, fits in candidates])
    return Powers(*np.tensordot(weights, powers, axes=1)[:, 0])


def left_out_errors(candidates: Sequence[Candidate], known: Duties) -> Array:
    """Without each point in turn: refit every law, weigh them again, and estimate that point."""
    each = np.arange(known.speed.size)
    fold = each % MOST_REFITS
    subsets = fold != np.unique(fold)[:, None]
    powers, scores = [], []
    for model, whole in candidates:
        refits = fit(model, known, subsets, whole.z[0])
        powers.append(model.powers(refits.z, known).active[fold, each])
        scores.append(refits.score[fold])
    estimated = (_weights(np.array(scores)) * np.array(powers)).sum(axis=0)
    return np.asarray(estimated / known.active_power - 1)


def _weights(scores: Array) -> Array:
    evidence = np.exp(scores.min(axis=0) - scores)
    return np.asarray(evidence / evidence.sum(axis=0))
