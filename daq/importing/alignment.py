"""When a log began in a run's time, found from the steps that both saw.

At each trial shift the changes of the logged power are fitted to those of the run's own channels.
Only at the true shift do the steps coincide, and little is left unexplained.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from daq.importing.channels import Array, resampled, usual_interval
from daq.stream import Series

_FINEST_STEP = 0.25
_MOST_STEPS = 100_000
_LEAST_OVERLAP = 0.85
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
    target = _standardised(target)
    levels = _unexplained(np.array(terms), target)
    reach = max(round(max(_STEP_TIME, interval / 2) / step), 1)
    changes = _unexplained(np.array([_change(t, reach) for t in terms]), _change(target, reach))
    residue = np.sqrt((levels + _PERFECT_LEVELS) * (changes + _PERFECT_CHANGES))
    shifts = (np.arange(residue.size) - (target.size - 1)) * step
    best = int(residue.argmin())
    distance = np.abs(shifts - shifts[best])
    rivals = distance[residue <= _RIVAL * residue[best]]
    fits = levels[best] <= _WORST_LEVELS and changes[best] <= _WORST_CHANGES
    if not fits or rivals.max() > max(_WIDEST_DOUBT, interval):
        return None
    return Alignment(float(shifts[best]), float(max(rivals.max(), step, interval / 2)))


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


def _unexplained(terms: Array, target: Array) -> Array:
    """For every shift, the share of the target's variance that a least-squares fit leaves."""
    from scipy.signal import fftconvolve

    known, valid = np.isfinite(terms).all(axis=0), np.isfinite(target)
    x = np.where(known, np.vstack([np.ones(known.size), terms]), 0)
    y = np.where(valid, target, 0)

    def sums(of_run: Array, of_log: Array) -> Array:
        return np.asarray(fftconvolve(of_run, of_log[::-1]))

    ones = valid.astype(float)
    count = sums(x[0], ones)
    enough = count >= max(_LEAST_OVERLAP * min(known.sum(), valid.sum()), 10 * len(x))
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
