"""Find the steady stretches of a log, by the tests of `steadiness` applied after every row."""

import math
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis import checks
from analysis.steadiness import (
    FEWEST_SAMPLES,
    LONGEST_HOLE,
    SPANS,
    Array,
    Axis,
    Criterion,
    Limits,
    axis_from_sums,
    is_complete,
    line_from_sums,
)

_CHUNK = 8192


class Stretch(NamedTuple):
    """A steady part of a log: start ≤ time < end."""

    start: float
    end: float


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
    if times.size < FEWEST_SAMPLES or not channels:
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


class _Windows:
    """The spans that end at each `now`, as far as the times of the valid samples decide them."""

    def __init__(
        self, time: Array, valid: NDArray[np.bool_], now: Array, begun: float, criterion: Criterion
    ) -> None:
        self.t = np.where(valid, time - time[0], 0)
        self._time, self._now, self._window = time, now, criterion.window
        self._sums = [_running(terms) for terms in (valid, self.t, self.t * self.t)]
        self._spans: dict[int, tuple[NDArray[np.intp], Axis]] = {}
        #: For each span, where the log is old enough for it.
        self.covered = {span: now - span * criterion.window >= begun for span in SPANS}
        first, axis = self.span(1)
        rows = np.arange(time.size - now.size, time.size) + 1 - first
        hole = np.where(_holed(time[valid], now, criterion), math.inf, 0)
        self.full = is_complete(axis.size, rows, hole, criterion) & (axis.size >= FEWEST_SAMPLES)

    def span(self, span: int) -> tuple[NDArray[np.intp], Axis]:
        """The first row of that many windows, and their times."""
        if span not in self._spans:
            first = self._time.searchsorted(self._now - span * self._window)
            self._spans[span] = first, axis_from_sums(*_since(first, self._sums))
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
        line = line_from_sums(origin, axis, *_since(first, sums))
        self.means[judged] = line.mean
        limits = Limits(line, self.criterion, rounding=1e-7 * math.sqrt(sums[-1][-1] + origin**2))
        calm = windows.full & limits.level() & limits.quiet()
        for span in SPANS:
            if not calm.any():
                break
            first, axis = windows.span(span)
            longer = line if span == 1 else line_from_sums(origin, axis, *_since(first, sums))
            steady = calm & windows.covered[span] & limits.arrived(longer, span)
            self.firsts[judged] = np.where(steady, rows.start + first, self.firsts[judged])
            calm &= ~steady


def _median(values: Array) -> float:
    """Several times as fast as NumPy's on the few hundred values of one point."""
    ordered = np.sort(values)
    return float(ordered[(values.size - 1) // 2] + ordered[values.size // 2]) / 2


def _holed(time: Array, now: Array, criterion: Criterion) -> NDArray[np.bool_]:
    """Whether too long passes without a sample in the window before each `now`."""
    longest = LONGEST_HOLE * criterion.window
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
