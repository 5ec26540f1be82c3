"""Whether readings have settled, live or along a whole log.

A first-order meter of time constant τ still has slope·τ to go. So a window is steady when its
scatter is small and slope·τ, the creep, is within tolerance with 99 % confidence. If noise hides
the slope, it is measured again over two and then three windows.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis import checks

Array = NDArray[np.float64]
# A figure of one window, or an array of them: live and logged data share every formula.
_Figures: TypeAlias = Any

_UNKNOWN_LAG = 10.0
# A line understates a curve's fall, and looking twice a second finds the luckiest window.
_MARGIN = 1.2
_SPANS = (1, 2, 3)
_FEWEST_SAMPLES = 3
_LEAST_VALID = 0.8
_LONGEST_HOLE = 0.6
_CHUNK = 8192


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
        return _SPANS[-1] * self.window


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


class Stretch(NamedTuple):
    """A steady part of a log: start ≤ time < end."""

    start: float
    end: float


class _Axis(NamedTuple):
    """The times of a fit: their count, their mean, and their sum of squares about it."""

    size: _Figures
    middle: _Figures
    spread: _Figures
    leverage: _Figures


class _Line(NamedTuple):
    """A least-squares line. `leverage` turns a scatter into the slope's 99 % uncertainty."""

    mean: _Figures
    slope: _Figures
    scatter: _Figures
    leverage: _Figures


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
    starts = [now - span * criterion.window for span in _SPANS]
    *firsts, last = time.searchsorted([max(start, since) for start in starts] + [now]).tolist()
    times, readings = _valid(time[firsts[0] : last], values[firsts[0] : last])
    if times.size < _FEWEST_SAMPLES:
        missing = times.size < last - firsts[0]
        return Verdict(Reason.GAPS if missing else Reason.TOO_FEW_SAMPLES)
    line = _fit(times, readings)
    figures = float(line.mean), float(line.slope * criterion.window), float(line.scatter)
    begun = max(since, time[0] - (1 - _LEAST_VALID) * criterion.window)
    if starts[0] < begun:
        return Verdict(Reason.TOO_FEW_SAMPLES, *figures)
    hole = max(times[0] - starts[0], (times[1:] - times[:-1]).max(), now - times[-1])
    if not _complete(times.size, last - firsts[0], hole, criterion):
        return Verdict(Reason.GAPS, *figures)
    limits = _Limits(line, criterion)
    if limits.level():
        if not limits.quiet():
            return Verdict(Reason.SCATTERED, *figures)
        for span, start, first in zip(_SPANS, starts, firsts, strict=True):
            if start >= begun:
                longer = line if span == 1 else _fit(*_valid(time[first:last], values[first:last]))
                if limits.arrived(longer, span):
                    return Verdict(Reason.STEADY, *figures)
    return Verdict(Reason.DRIFTING, *figures)


def steady_stretches(
    time: ArrayLike,
    channels: Mapping[str, ArrayLike],
    criteria: Mapping[str, Criterion] | None = None,
) -> list[Stretch]:
    """Find where every channel of a log is steady at one level.

    Args:
        time: The time of each row, s, in rising order.
        channels: The values of each channel by name, one for each row; a DataFrame will do.
        criteria: What steady means, by name. A channel without one gets `Criterion()`.

    Returns:
        The `start` and `end` of each stretch, s, in order and without overlap.

    >>> steady_stretches(range(120), {"flow": [80] * 60 + [60] * 60})
    [Stretch(start=0.0, end=60.0), Stretch(start=60.0, end=120.0)]
    """
    times = checks.vector(time, "time")
    channels, criteria = _checked_log(times, channels, criteria or {})
    if times.size < _FEWEST_SAMPLES or not channels:
        return []
    # A row lasts until the next one, but not across a hole in the log.
    steps = np.diff(times)
    usual = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    ends = np.minimum(np.append(times[1:], times[-1] + usual), times + 2 * usual)
    logs = [
        _Log(np.asarray(values, float), (criteria or {}).get(name, Criterion()))
        for name, values in channels.items()
    ]
    # In chunks, because running sums over a whole log would lose a window's digits.
    with np.errstate(all="ignore"):
        for row in range(0, times.size, _CHUNK):
            _judge_chunk(times, ends[row : row + _CHUNK], row, logs)
    firsts = reduce(np.maximum, (log.firsts for log in logs))
    shortest = max(log.criterion.window for log in logs)
    stretches, taken = [], 0
    for rows in _plateaus(firsts, logs):
        first, last = max(int(firsts[rows].min()), taken), int(rows[-1]) + 1
        typical = np.flatnonzero(np.all([log.typical(first, last) for log in logs], axis=0))
        if typical.size and ends[first + typical[-1]] - times[first + typical[0]] >= shortest:
            taken = first + int(typical[-1]) + 1
            stretches.append(Stretch(float(times[first + typical[0]]), float(ends[taken - 1])))
    return stretches


def _checked_log(
    times: Array, channels: Mapping[str, ArrayLike], criteria: Mapping[str, Criterion]
) -> tuple[Mapping[str, ArrayLike], Mapping[str, Criterion]]:
    if not np.isfinite(times).all() or (np.diff(times) < 0).any():
        raise ValueError("time must be finite, and in rising order")
    if not hasattr(channels, "items"):
        raise TypeError('channels must give values by name, as in {"flow": values}')
    columns = {name: checks.vector(values, name) for name, values in channels.items()}
    for name, values in columns.items():
        if len(values) != len(times):
            raise ValueError(f"{name} has {len(values)} values, but time has {len(times)}")
    return columns, {n: checks.instance(each, Criterion, n) for n, each in criteria.items()}


class _Limits:
    """The tests that the last window must pass."""

    def __init__(self, line: _Line, criterion: Criterion, rounding: float = 0.0) -> None:
        floor = max(criterion.floor, criterion.resolution, rounding)
        self._line = line
        self._window = criterion.window
        self._horizon = max(criterion.window, _MARGIN * (criterion.damping or _UNKNOWN_LAG))
        self._drift = np.maximum(criterion.drift * abs(line.mean), floor)
        self._scatter = np.maximum(criterion.scatter * abs(line.mean), floor)

    def quiet(self) -> _Figures:
        return self._line.scatter <= self._scatter

    def level(self) -> _Figures:
        """No drift beyond the tolerance that noise cannot explain."""
        line = self._line
        return (abs(line.slope) - line.scatter * line.leverage) * self._window <= self._drift

    def arrived(self, line: _Line, span: int) -> _Figures:
        """Whether `line`, over that many windows, shows the creep to be within tolerance."""
        allowed = self._drift / self._horizon
        proven = abs(line.slope) + line.scatter * line.leverage <= allowed
        if span < _SPANS[-1]:
            return proven
        # A noisy channel could never prove it, so at last it gets the benefit of the doubt.
        alike = line.scatter <= 2 * self._line.scatter + self._drift
        doubt = self._line.scatter * line.leverage
        return proven | (alike & (abs(line.slope) <= np.maximum(allowed, doubt)))


def _valid(time: Array, values: Array) -> tuple[Array, Array]:
    valid = np.isfinite(values)
    return time[valid], values[valid]


def _complete(valid: _Figures, count: _Figures, hole: _Figures, criterion: Criterion) -> _Figures:
    return (valid >= _LEAST_VALID * count) & (hole <= _LONGEST_HOLE * criterion.window)


def _fit(time: Array, values: Array) -> _Line:
    t, v = time - time[-1], values - values[-1]
    with np.errstate(all="ignore"):
        return _line(values[-1], _axis(t.size, t.sum(), t @ t), v.sum(), t @ v, v @ v)


def _axis(count: _Figures, t: _Figures, tt: _Figures) -> _Axis:
    """From the count and the sums of t and t²."""
    middle = t / count
    spread = tt - t * middle
    student = 2.58 + 4.9 / (count - 2) + 12 / (count - 2) ** 2  # close to Student's t at 99 %
    return _Axis(count, middle, spread, student / spread**0.5)


def _line(origin: float, axis: _Axis, v: _Figures, tv: _Figures, vv: _Figures) -> _Line:
    """From the sums of v, tv and v², where v is the value less `origin`."""
    mean, joint = v / axis.size, tv - axis.middle * v
    slope = joint / axis.spread
    scatter = (abs(vv - v * mean - slope * joint) / (axis.size - 2)) ** 0.5
    return _Line(origin + mean, slope, scatter, axis.leverage)


class _Windows:
    """The spans that end at each `now`, as far as the times of the valid samples decide them."""

    def __init__(
        self, time: Array, valid: NDArray[np.bool_], now: Array, begun: float, criterion: Criterion
    ) -> None:
        self.t = np.where(valid, time - time[0], 0)
        self._time, self._now, self._window = time, now, criterion.window
        self._sums = [_running(terms) for terms in (valid, self.t, self.t * self.t)]
        self._spans: dict[int, tuple[NDArray[np.intp], _Axis]] = {}
        #: For each span, where the log is old enough for it.
        self.covered = {span: now - span * criterion.window >= begun for span in _SPANS}
        first, axis = self.span(1)
        rows = np.arange(time.size - now.size, time.size) + 1 - first
        hole = np.where(_holed(time[valid], now, criterion), math.inf, 0)
        self.full = _complete(axis.size, rows, hole, criterion) & (axis.size >= _FEWEST_SAMPLES)

    def span(self, span: int) -> tuple[NDArray[np.intp], _Axis]:
        """The first row of that many windows, and their times."""
        if span not in self._spans:
            first = self._time.searchsorted(self._now - span * self._window)
            self._spans[span] = first, _axis(*_since(first, self._sums))
        return self._spans[span]


def _running(terms: NDArray[Any]) -> Array:
    sums = np.zeros(terms.size + 1)
    np.cumsum(terms, out=sums[1:])
    return sums


def _since(first: NDArray[np.intp], sums: list[Array]) -> list[Array]:
    """For each of the last rows, the sums from its `first` row up to it."""
    return [running[-first.size :] - running.take(first) for running in sums]


def _judge_chunk(time: Array, now: Array, row: int, logs: list["_Log"]) -> None:
    """Channels that have the same window and the same valid rows share the work on the times."""
    shared: dict[tuple[float, bytes], _Windows] = {}
    for log in logs:
        offset = min(int(time.searchsorted(now[0] - log.criterion.history)), row)
        rows = slice(offset, row + now.size)
        valid = np.isfinite(log.values[rows])
        if valid.any():
            key = log.criterion.window, valid.tobytes()
            if key not in shared:
                begun = time[0] - (time[1] - time[0])
                shared[key] = _Windows(time[rows], valid, now, begun, log.criterion)
            log.judge(rows, valid, shared[key])


class _Log:
    """One channel, judged after every row.

    `firsts` holds the row where each steady span begins, or the row count where it is unsteady.
    """

    def __init__(self, values: Array, criterion: Criterion) -> None:
        self.values = values
        self.criterion = criterion
        self.firsts = np.full(values.size, values.size)
        self.means = np.full(values.size, math.nan)

    def band(self, level: float, share: float) -> float:
        return max(share * abs(level), self.criterion.floor, self.criterion.resolution)

    def typical(self, first: int, last: int) -> NDArray[np.bool_]:
        """Which of these rows are like the rest; at the edges, a change may have begun."""
        values = self.values[first:last]
        valid = values[np.isfinite(values)]
        if not valid.size:
            return np.zeros(values.size, bool)
        middle = _median(valid)
        noise = 1.48 * _median(abs(valid - middle))
        return abs(values - middle) <= max(self.band(middle, self.criterion.drift), 3 * noise)

    def judge(self, rows: slice, valid: NDArray[np.bool_], windows: _Windows) -> None:
        """Judge the last of `rows`, one for each of the `windows`."""
        values, judged = self.values[rows], slice(rows.stop - windows.full.size, rows.stop)
        origin = _median(values[valid][::16])
        v = np.where(valid, values - origin, 0)
        sums = [_running(terms) for terms in (v, windows.t * v, v * v)]
        first, axis = windows.span(1)
        line = _line(origin, axis, *_since(first, sums))
        self.means[judged] = line.mean
        limits = _Limits(line, self.criterion, rounding=1e-7 * math.sqrt(sums[-1][-1] + origin**2))
        calm = windows.full & limits.level() & limits.quiet()
        for span in _SPANS:
            if not calm.any():
                break
            first, axis = windows.span(span)
            longer = line if span == 1 else _line(origin, axis, *_since(first, sums))
            steady = calm & windows.covered[span] & limits.arrived(longer, span)
            self.firsts[judged] = np.where(steady, rows.start + first, self.firsts[judged])
            calm &= ~steady


def _median(values: Array) -> float:
    """Several times as fast as NumPy's on the few hundred values of one point."""
    ordered = np.sort(values)
    return float(ordered[(values.size - 1) // 2] + ordered[values.size // 2]) / 2


def _holed(time: Array, now: Array, criterion: Criterion) -> NDArray[np.bool_]:
    """Whether too long passes without a sample in the window before each `now`."""
    longest = _LONGEST_HOLE * criterion.window
    edges = np.concatenate([[-math.inf], time, [math.inf]])
    holes = np.flatnonzero(np.diff(edges) > longest)
    opened = edges[holes].searchsorted(now - longest)
    closed = edges[holes + 1].searchsorted(now - criterion.window + longest, side="right")
    return opened > closed


def _plateaus(firsts: NDArray[np.int_], logs: list[_Log]) -> Iterator[NDArray[np.int_]]:
    """Steady rows, in groups whose spans touch and whose means stay within the scatter limits."""
    steady = np.flatnonzero(firsts < firsts.size)
    for rows in np.split(steady, np.flatnonzero(firsts[steady[1:]] > steady[:-1]) + 1):
        while rows.size:
            count = _count_at_level(rows, logs)
            yield rows[:count]
            rows = rows[count:]


def _count_at_level(rows: NDArray[np.int_], logs: list[_Log]) -> int:
    """How many rows pass before some channel's mean leaves the average so far."""
    reach = 1024
    while True:
        part = rows[:reach]
        moved = np.zeros(part.size, bool)
        for log in logs:
            change = log.means[part] - log.means[part[0]]
            band = max(log.band(log.means[part[0]], log.criterion.scatter), 1e-9)
            moved |= abs(change - change.cumsum() / np.arange(1, part.size + 1)) > band
        if moved.any() or reach >= rows.size:
            return int(moved.argmax()) or part.size
        reach *= 4
