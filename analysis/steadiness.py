"""Whether a channel's latest readings have settled. `stretches` asks the same of a whole log.

A first-order meter of time constant τ still has slope·τ to go. So a window is steady when its
scatter is small and slope·τ, the creep, is within tolerance with 99 % confidence. If noise hides
the slope, it is measured again over two and then three windows.
"""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis import checks

Array = NDArray[np.float64]
# A figure of one window, or an array of them: live and logged data share every formula.
Figures: TypeAlias = Any

_UNKNOWN_LAG = 10.0
# A line understates a curve's fall, and looking twice a second finds the luckiest window.
_MARGIN = 1.2
SPANS = (1, 2, 3)
FEWEST_SAMPLES = 3
_LEAST_VALID = 0.8
LONGEST_HOLE = 0.6


@dataclass(frozen=True)
class Criterion:
    """What steady means for one channel.

    Attributes:
        window: How long the channel must hold, s.
        drift: The most that it may change across the window, or have still to go, as a fraction of
            its mean.
        scatter: The largest standard deviation about the trend, as a fraction of the mean.
        floor: Neither limit is less than this, in the channel's unit. A channel that can rest at
            zero needs one.
        resolution: The display's step, which is a floor too.
        damping: The meter's time constant, s. 0 means unknown, and allows for 10 s.

    >>> Criterion(window=20).history
    60.0
    """

    window: float = 10.0
    drift: float = 0.005
    scatter: float = 0.02
    floor: float = 0.0
    resolution: float = 0.0
    damping: float = 0.0

    def __post_init__(self) -> None:
        limits = dict.fromkeys(("drift", "scatter", "floor", "resolution"), checks.not_negative)
        checks.check_fields(self, window=checks.positive, damping=checks.not_negative, **limits)

    @property
    def history(self) -> float:
        """How many seconds before `now` an assessment can use."""
        return SPANS[-1] * self.window


class Reason(StrEnum):
    STEADY = "steady"
    TOO_FEW_SAMPLES = "too_few_samples"
    GAPS = "gaps"
    DRIFTING = "drifting"
    SCATTERED = "scattered"


@dataclass(frozen=True)
class Verdict:
    """The last window's mean, signed change and scatter, in the readings' unit; NaN if unknown."""

    reason: Reason
    mean: float = math.nan
    drift: float = math.nan
    scatter: float = math.nan

    @property
    def steady(self) -> bool:
        return self.reason is Reason.STEADY


class Axis(NamedTuple):
    """The times of a fit: their count, their mean, and their sum of squares about it."""

    size: Figures
    middle: Figures
    spread: Figures
    leverage: Figures


class Line(NamedTuple):
    """A least-squares line. `leverage` turns a scatter into the slope's 99 % uncertainty."""

    mean: Figures
    slope: Figures
    scatter: Figures
    leverage: Figures


def assess(
    time: ArrayLike,
    values: ArrayLike,
    criterion: Criterion,
    *,
    now: float,
    since: float = -math.inf,
) -> Verdict:
    """Judge [now − window, now). Times ascend, NaN is invalid, and none before `since` counts.

    Give it the last `criterion.history` seconds at least, or a noisy channel may never settle.

    >>> time = np.arange(0, 60, 0.5)
    >>> flow = 60 + 20 * np.exp(-time / 8)
    >>> [str(assess(time, flow, Criterion(), now=now).reason) for now in (5, 25, 45)]
    ['too_few_samples', 'drifting', 'steady']
    """
    time, values = np.asarray(time, float), np.asarray(values, float)
    starts = [now - span * criterion.window for span in SPANS]
    *firsts, last = time.searchsorted([max(start, since) for start in starts] + [now]).tolist()
    times, readings = _valid(time[firsts[0] : last], values[firsts[0] : last])
    if times.size < FEWEST_SAMPLES:
        missing = times.size < last - firsts[0]
        return Verdict(Reason.GAPS if missing else Reason.TOO_FEW_SAMPLES)
    line = _fit(times, readings)
    figures = float(line.mean), float(line.slope * criterion.window), float(line.scatter)
    begun = max(since, time[0] - (1 - _LEAST_VALID) * criterion.window)
    if starts[0] < begun:
        return Verdict(Reason.TOO_FEW_SAMPLES, *figures)
    hole = max(times[0] - starts[0], (times[1:] - times[:-1]).max(), now - times[-1])
    if not is_complete(times.size, last - firsts[0], hole, criterion):
        return Verdict(Reason.GAPS, *figures)
    limits = Limits(line, criterion)
    if limits.level():
        if not limits.quiet():
            return Verdict(Reason.SCATTERED, *figures)
        for span, start, first in zip(SPANS, starts, firsts, strict=True):
            if start >= begun:
                longer = line if span == 1 else _fit(*_valid(time[first:last], values[first:last]))
                if limits.arrived(longer, span):
                    return Verdict(Reason.STEADY, *figures)
    return Verdict(Reason.DRIFTING, *figures)


class Limits:
    """The tests that the last window must pass."""

    def __init__(self, line: Line, criterion: Criterion, rounding: float = 0.0) -> None:
        floor = max(criterion.floor, criterion.resolution, rounding)
        self._line = line
        self._window = criterion.window
        self._horizon = max(criterion.window, _MARGIN * (criterion.damping or _UNKNOWN_LAG))
        self._drift = np.maximum(criterion.drift * abs(line.mean), floor)
        self._scatter = np.maximum(criterion.scatter * abs(line.mean), floor)

    def quiet(self) -> Figures:
        return self._line.scatter <= self._scatter

    def level(self) -> Figures:
        """No drift beyond the tolerance that noise cannot explain."""
        line = self._line
        return (abs(line.slope) - line.scatter * line.leverage) * self._window <= self._drift

    def arrived(self, line: Line, span: int) -> Figures:
        """Whether `line`, over that many windows, shows the creep to be within tolerance."""
        allowed = self._drift / self._horizon
        proven = abs(line.slope) + line.scatter * line.leverage <= allowed
        if span < SPANS[-1]:
            return proven
        # A noisy channel could never prove it, so at last it gets the benefit of the doubt.
        alike = line.scatter <= 2 * self._line.scatter + self._drift
        doubt = self._line.scatter * line.leverage
        return proven | (alike & (abs(line.slope) <= np.maximum(allowed, doubt)))


def _valid(time: Array, values: Array) -> tuple[Array, Array]:
    valid = np.isfinite(values)
    return time[valid], values[valid]


def is_complete(valid: Figures, count: Figures, hole: Figures, criterion: Criterion) -> Figures:
    """Whether enough of a window's samples are valid, with no long hole between them."""
    return (valid >= _LEAST_VALID * count) & (hole <= LONGEST_HOLE * criterion.window)


def _fit(time: Array, values: Array) -> Line:
    t, v = time - time[-1], values - values[-1]
    with np.errstate(all="ignore"):
        return line_from_sums(
            values[-1], axis_from_sums(t.size, t.sum(), t @ t), v.sum(), t @ v, v @ v
        )


def axis_from_sums(count: Figures, t: Figures, tt: Figures) -> Axis:
    """From the count and the sums of t and t²."""
    middle = t / count
    spread = tt - t * middle
    student = 2.58 + 4.9 / (count - 2) + 12 / (count - 2) ** 2  # close to Student's t at 99 %
    return Axis(count, middle, spread, student / spread**0.5)


def line_from_sums(origin: float, axis: Axis, v: Figures, tv: Figures, vv: Figures) -> Line:
    """From the sums of v, tv and v², where v is the value less `origin`."""
    mean, joint = v / axis.size, tv - axis.middle * v
    slope = joint / axis.spread
    scatter = (abs(vv - v * mean - slope * joint) / (axis.size - 2)) ** 0.5
    return Line(origin + mean, slope, scatter, axis.leverage)
