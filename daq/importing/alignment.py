"""Estimate the offset between a log's clock and a run's, from the steps that both recorded.

At each trial shift the changes of the logged power are fitted to those of the run's own channels.
Only at the true shift do the steps coincide, and little is left unexplained.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from daq.importing.channels import Array, resampled, usual_interval
from daq.stream import Series

_FINEST_STEP = 0.25
_MOST_STEPS = 100_000
_MOST_LEFT_OUT = 0.15
_LEFT_OUT_COST = 0.2
_FEWEST_STEPS = 2
_STEP_TIME = 4.0
_WORST_LEVELS = 0.05
_WORST_CHANGES = 0.2
# A shift is a rival if it leaves less than this many times the best one's residue.
_RIVAL = 2.0
_PERFECT_LEVELS = 1e-4
_PERFECT_CHANGES = 0.005
_WIDEST_DOUBT = 8.0


@dataclass(frozen=True)
class Alignment:
    """Add `shift` to the log's seconds to get the run's. It may be wrong by `doubt`."""

    shift: float
    doubt: float


def align(time: Array, logged: Array, run: Mapping[str, Series]) -> Alignment | None:
    """`time` is the middle of each logging interval. None unless one shift stands clear."""
    interval = usual_interval(time)
    recorded = {n: s for n, s in run.items() if np.isfinite(s.value).sum() > 2}
    if not recorded:
        return None
    duration = max(float(series.time[-1]) for series in recorded.values())
    step = max(_FINEST_STEP, (duration + time[-1]) / _MOST_STEPS)
    target = resampled(time, logged, np.arange(0, time[-1], step))
    terms = _terms(recorded, np.arange(0, duration, step), round(interval / step))
    if not terms or not np.isfinite(target).any() or not np.nanstd(target) > 0:
        return None
    target, reach = _standardised(target), max(round(max(_STEP_TIME, interval / 2) / step), 1)
    lags = np.arange(1 - target.size, terms[0].size)
    overlap = np.minimum(lags + target.size, terms[0].size) - np.maximum(lags, 0)
    left_out = 1 - overlap / min(target.size, terms[0].size)
    tried = left_out <= _MOST_LEFT_OUT
    moves = _change(target, reach)
    levels = _unexplained(np.array(terms), target, tried, overlap)
    changes = _unexplained(np.array([_change(t, reach) for t in terms]), moves, tried, overlap)
    # A shift must not win by leaving out the part that disagrees.
    penalty = _LEFT_OUT_COST * left_out
    residue = np.sqrt((levels + penalty + _PERFECT_LEVELS) * (changes + penalty + _PERFECT_CHANGES))
    best = int(residue.argmin())
    lag = int(lags[best])
    doubt = step * float(np.abs(lags - lag)[residue <= _RIVAL * residue[best]].max())
    fits = levels[best] <= _WORST_LEVELS and changes[best] <= _WORST_CHANGES
    if not fits or doubt > max(_WIDEST_DOUBT, interval):
        return None
    if _count_steps(moves[max(-lag, 0) :][: overlap[best]]) < _FEWEST_STEPS:
        return None
    return Alignment(lag * step, max(doubt, step))


def _count_steps(moves: Array) -> int:
    size = np.abs(moves[np.isfinite(moves)])
    moving = size > max(15 * np.percentile(size, 25), 0.02 * size.max())
    return int(np.count_nonzero(np.diff(moving.astype(int), prepend=0) > 0))


def _change(values: Array, reach: int) -> Array:
    """The mean of the next `reach` values less the last: in level, any two sweeps are alike."""
    kernel = np.repeat([1 / reach, -1 / reach], reach)
    return np.convolve(np.pad(values, (reach, reach - 1), constant_values=np.nan), kernel, "valid")


def _standardised(values: Array) -> Array:
    return np.asarray((values - np.nanmean(values)) / np.nanstd(values))


def _terms(run: Mapping[str, Series], grid: Array, width: int) -> list[Array]:
    """What power depends on, blurred as the analyser's averaging and the interpolation blur it."""
    values = {name: resampled(series.time, series.value, grid) for name, series in run.items()}
    values = {n: v for n, v in values.items() if grid.size and np.isfinite(v).mean() > 0.7}
    rise = values.get("head", values.get("discharge_pressure"))
    terms = list(values.values())
    if "flow" in values:
        terms.append(values["flow"] ** 2)
    if rise is not None:
        terms += [np.abs(rise) ** 1.5, *([rise * values["flow"]] if "flow" in values else [])]
    if "speed" in values:
        terms.append(values["speed"] * values.get("torque", values["speed"] ** 2))
    if 1 < width < grid.size / 2:
        box = np.ones(width) / width
        kernel = np.convolve(box, box)
        terms = [np.convolve(np.pad(t, width - 1, "edge"), kernel, "valid") for t in terms]
    return [_standardised(t) for t in terms if np.isfinite(t).any() and np.nanstd(t) > 0]


def _unexplained(
    terms: Array, target: Array, tried: NDArray[np.bool_], overlap: NDArray[np.int_]
) -> Array:
    """For every shift, the share of the target's variance that a least-squares fit leaves."""
    from scipy.signal import fftconvolve

    known, valid = np.isfinite(terms).all(axis=0), np.isfinite(target)
    x = np.where(known, np.vstack([np.ones(known.size), terms]), 0)
    y = np.where(valid, target, 0)

    def sums(of_run: Array, of_log: Array) -> Array:
        return np.asarray(fftconvolve(of_run, of_log[::-1]))

    ones = valid.astype(float)
    count = sums(x[0], ones)
    enough = tried & (count >= np.maximum(overlap / 2, 10 * len(x)))
    normal = np.empty((int(enough.sum()), len(x), len(x)))
    for row, column in combinations_with_replacement(range(len(x)), 2):
        normal[:, row, column] = normal[:, column, row] = sums(x[row] * x[column], ones)[enough]
    right = np.stack([sums(term, y)[enough] for term in x], axis=1)
    squares, count = sums(x[0], y * y)[enough], count[enough]
    normal += 1e-7 * count[:, None, None] * np.eye(len(x))
    fitted = (np.linalg.solve(normal, right[..., None])[..., 0] * right).sum(axis=1)
    variance = squares - right[:, 0] ** 2 / count
    residue = np.ones(enough.size)
    varies = variance > 1e-5 * count
    residue[enough] = np.where(varies, (squares - fitted) / np.where(varies, variance, 1), 1)
    return np.clip(residue, 0, 1)
