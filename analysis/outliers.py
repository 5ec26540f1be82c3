"""Find the readings of a sweep that their neighbours contradict.

Real curves droop, flatten and end steeply, so no one shape is fitted. Where a curve bends one way,
a point lies between the chord through its neighbours and the lines that continue the segments on
each side. A reading well outside that range is an outlier; a knee is inside it. In a short sweep
that range is wide, so `analysis.misreading` first weighs all the readings together.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.curves import REPEAT_TOLERANCE, Array, merge_repeats, repeat_starts
from analysis.misreading import misreadings

FEWEST_FLOWS = 5
# How far outside its range a reading must lie, as a share of its value: in a short sweep, and in
# one of `_MANY_FLOWS` or more. It must also exceed `_SCATTERS` times the others' scatter.
_SHORT_LIMIT, _LONG_LIMIT, _MANY_FLOWS = 0.085, 0.06, 10
_SCATTERS = 5.0
# A wrong flow moves head and power together, so less is asked of each.
_JOINT_SHARE = 0.4
_AGREEMENT = 0.025
_SMALLEST_FLOW_ERROR = 0.1
# Where the curve is steep, a small error in flow looks like a large one in the reading.
_FLOW_SLACK = 0.03
# An end has neighbours on one side only: it must be off by this factor, or be a head that rises.
_END_FACTOR, _END_RISE = 1.6, 1.05
# Near zero, errors are judged against this share of the sweep's usual reading.
_SMALLEST_SCALE = 0.3
_ROUNDS = 4
# In a sweep of up to this many rows, each row that scores over `_SUSPECT` is left out in turn.
_MOST_TRIED, _SUSPECT = 40, 0.7
# A score under `_PLAIN` must be this many times the worst of the other rows'.
_PLAIN, _STANDS_OUT = 1.5, 2.4
# Sweeps of up to this many rows are weighed. A query costs little and a missed error much, so
# this probability is enough.
_MOST_WEIGHED, _PROBABLE = 24, 0.1
# Another reading of the row is named too if it is this likely beside the first.
_RIVAL = 0.25
# No pump's curve leaves both neighbours by this factor.
_SPIKE = 5.0


@dataclass(frozen=True)
class Outlier:
    """The row, the suspect quantity, and the value that the other rows suggest for it.

    `alternative` is another reading of the row that would explain it nearly as well.
    """

    row: int
    quantity: str
    expected: float
    alternative: str | None = field(default=None, repr=False)


def find_outliers(
    flow: ArrayLike, readings: Mapping[str, ArrayLike], targets: ArrayLike | None = None
) -> list[Outlier]:
    """The outliers of one sweep at one speed, in any units and any order. NaN is passed over.

    `readings` are independent quantities by name; the one called "head" may end as steeply as it
    likes. If one other flow would explain all of a row's readings, the suspect is "flow".
    `targets` are the flows that a plan asked for.

    >>> (found,) = find_outliers([0, 1, 2, 3, 4, 5], {"power": [10, 12, 41, 16, 18, 20]})
    >>> found.row, found.quantity, round(found.expected)
    (2, 'power', 14)
    >>> find_outliers([0, 1, 2, 3, 4, 5], {"head": [50, 50, 49, 47, 44, 20]})
    []
    """
    flows = np.array(flow, dtype=float)
    columns = {name: np.array(values, dtype=float) for name, values in readings.items()}
    aims = np.full(len(flows), np.nan) if targets is None else np.array(targets, dtype=float)
    found: list[Outlier] = []
    for _round in range(_ROUNDS if columns else 0):
        worst = _spikes(flows, columns) or _likeliest(flows, columns, aims)
        if not (worst := worst or _worst(flows, columns)):
            break
        found += worst
        for each in worst:
            (flows if each.quantity == "flow" else columns[each.quantity])[each.row] = np.nan
    return sorted(found, key=lambda each: each.row)


def _spikes(flow: Array, columns: Mapping[str, Array]) -> list[Outlier]:
    """Readings many times above or below both neighbours, as a misplaced decimal mark gives.

    They go first: the other tests expect no such error, and would blame the neighbours.
    """
    found = []
    for name, values in columns.items():
        rows = np.flatnonzero(np.isfinite(flow) & (values > 0))
        rows = rows[np.argsort(flow[rows])]
        if len(rows) < FEWEST_FLOWS or len(repeat_starts(flow[rows])) < FEWEST_FLOWS:
            continue
        logs = np.log(values[rows] / np.median(values[rows]))
        own, sides = logs[1:-1], np.array([logs[:-2], logs[2:]])
        is_far = (np.abs(own - sides) > np.log(_SPIKE)) & (np.abs(sides) < np.log(_SPIKE) / 2)
        spikes = rows[1:-1][is_far.all(axis=0)]
        rest = np.setdiff1d(rows, spikes)
        for row in map(int, spikes):
            found.append(Outlier(row, name, expected_reading(flow[rest], values[rest], flow[row])))
    return found


def _likeliest(flow: Array, columns: Mapping[str, Array], targets: Array) -> list[Outlier]:
    """The one reading of a short sweep that is likeliest to be wrong, if that is likely enough."""
    usable = {n: y for n, y in columns.items() if (np.abs(y) > 0).sum() >= FEWEST_FLOWS}
    rows = np.flatnonzero(np.isfinite([flow, *usable.values()]).all(axis=0))
    rows = rows[np.argsort(flow[rows])]
    x, read = flow[rows], {name: values[rows] for name, values in usable.items()}
    if not read or len(x) > _MOST_WEIGHED or len(repeat_starts(x)) < FEWEST_FLOWS:
        return []
    # A flow far beyond the rest, or far below zero, leaves no scale to judge the shape by.
    if np.abs(x).max() > 2 * x[-2] or not all(np.median(np.abs(y)) for y in read.values()):
        return []
    weighed = misreadings(x, read, targets[rows])
    by_row = np.bincount([each.row for each in weighed], [each.probability for each in weighed])
    row = int(np.argmax(by_row))
    first, second = sorted((e for e in weighed if e.row == row), key=lambda e: -e.probability)[:2]
    # An end may be the pump's own shape, unless two curves agree that it belongs further in.
    is_end = row in (0, len(x) - 1) and (first.quantity != "flow" or len(read) < 2)
    if by_row[row] < _PROBABLE or is_end:
        return []
    rival = second.quantity if second.probability > _RIVAL * first.probability else None
    return [Outlier(int(rows[row]), first.quantity, first.expected, rival)]


def _worst(flow: Array, columns: Mapping[str, Array]) -> list[Outlier]:
    """The outliers that are worse than their neighbours, which they make look wrong too."""
    scores = _all_scores(flow, columns)
    rank = _rank(scores)
    if not (rank > 1).any():
        return []
    order = np.flatnonzero(np.isfinite(flow))
    order = order[np.argsort(flow[order])]
    if len(order) <= _MOST_TRIED:
        # The culprit is the one without which the others agree.
        suspects = order[rank[order] > _SUSPECT]
        rest = np.array([_scores_without(flow, columns, row) for row in suspects])
        best = int(np.argmax(rank[suspects] - 2 * rest.max(axis=1)))
        rows, own = suspects[[best]], scores[:, suspects[best]]
        # In a sweep that zigzags, no one reading is to blame.
        if own.max() < min(_PLAIN, _STANDS_OUT * rest[best, np.argmax(own)]):
            return []
    else:
        around = np.lib.stride_tricks.sliding_window_view(np.pad(rank[order], 2), 5).max(axis=1)
        rows = order[(rank[order] > 1) & (rank[order] >= around)]
    trusted = flow.copy()
    trusted[rows] = np.nan
    curves = {name: _chords(trusted, values) for name, values in columns.items()}
    found = []
    for row in map(int, rows):
        at, own = float(flow[row]), scores[:, row]
        read = {name: float(values[row]) for name, values in columns.items()}
        # An end's range is so wide that a wrong flow may put only one reading outside it.
        joint = (own > _JOINT_SHARE / 2).sum() > 1 or row in (order[0], order[-1])
        if joint and (better := _better_flow(at, read, curves)):
            found.append(Outlier(row, "flow", better))
        elif scores.max() > 1 and own.max() > _SUSPECT:
            wrong = (n for n, score in zip(columns, own, strict=True) if score >= min(own.max(), 1))
            found += [Outlier(row, name, _along(*curves[name], at)) for name in wrong]
    return found


def _all_scores(flow: Array, columns: Mapping[str, Array], fewest: int = FEWEST_FLOWS) -> Array:
    return np.array([_scores(flow, y, name == "head", fewest) for name, y in columns.items()])


def _rank(scores: Array) -> Array:
    """Each row's worst score, or what its two worst make together."""
    ordered = np.sort(scores, axis=0)
    return np.asarray(
        np.maximum(ordered[-1], ordered[-2] / _JOINT_SHARE) if len(scores) > 1 else ordered[-1]
    )


def _scores_without(flow: Array, columns: Mapping[str, Array], row: int) -> Array:
    """Each quantity's worst score once this row is left out."""
    others = np.where(np.arange(len(flow)) == row, np.nan, flow)
    return np.asarray(_all_scores(others, columns, FEWEST_FLOWS - 1).max(axis=1))


def expected_reading(flow: ArrayLike, values: ArrayLike, at: float) -> float:
    """The value at a flow, on straight lines through these readings; NaN with under two flows.

    >>> expected_reading([0, 2, 4], [10, 14, 16], 1)
    12.0
    """
    return _along(*_chords(np.asarray(flow, dtype=float), np.asarray(values, dtype=float)), at)


def _chords(flow: Array, values: Array) -> tuple[Array, Array]:
    known = np.isfinite(flow) & np.isfinite(values)
    return merge_repeats(flow[known], values[known])


def _along(knots: Array, means: Array, at: float) -> float:
    if len(knots) < 2:
        return float("nan")
    right = int(np.clip(np.searchsorted(knots, at), 1, len(knots) - 1))
    return float(_line(knots, means, np.array(right - 1), np.array(right), np.array(at)))


def _line(knots: Array, values: Array, a: NDArray[np.intp], b: NDArray[np.intp], x: Array) -> Array:
    """The line through knots `a` and `b`, at `x`; NaN where they are one knot."""
    run = np.where(a == b, np.nan, knots[b] - knots[a])
    return np.asarray(values[a] + (values[b] - values[a]) * (x - knots[a]) / run)


def _better_flow(
    flow: float, read: Mapping[str, float], curves: Mapping[str, tuple[Array, Array]]
) -> float | None:
    """Another flow at which the head and every other reading of a row lie on their curves."""
    known = [name for name in read if np.isfinite(read[name]) and len(curves[name][0]) > 2]
    if len(known) < 2 or "head" not in known:
        return None
    flows = curves["head"][0]
    grid = np.linspace(flows[0], flows[-1], 201)
    misses = [
        np.abs(np.interp(grid, *curves[name]) - read[name]) / (abs(read[name]) or 1.0)
        for name in known
    ]
    worst = np.max(misses, axis=0)
    best = int(np.argmin(worst))
    moved = abs(grid[best] - flow) > _SMALLEST_FLOW_ERROR * abs(grid[best])
    return float(grid[best]) if moved and worst[best] < _AGREEMENT else None


def _scores(flow: Array, values: Array, is_head: bool, fewest: int) -> Array:
    """How far each reading lies outside its range, in units of the limit."""
    scores = np.zeros(len(flow))
    rows = np.flatnonzero(np.isfinite(flow) & np.isfinite(values))
    rows = rows[np.argsort(flow[rows])]
    x, y = flow[rows], values[rows]
    starts = repeat_starts(x)
    if len(starts) < fewest or not (usual := float(np.median(np.abs(y)))):
        return scores
    counts = np.diff(starts, append=len(x))
    own = np.repeat(np.arange(len(starts)), counts)
    knots = np.add.reduceat(x, starts) / counts
    ranked = y[np.lexsort((y, own))]
    medians = (ranked[starts + (counts - 1) // 2] + ranked[starts + counts // 2]) / 2
    low, high, slope = _ranges(knots, medians, own, x, is_head)
    # Three or more readings at one flow are each other's nearest neighbours.
    repeated = counts[own] > 2
    low, high = (np.where(repeated, medians[own], edge) for edge in (low, high))
    nearest = np.clip(y, low, high)
    scale = np.maximum(np.abs(nearest), _SMALLEST_SCALE * usual)
    slack = np.abs(slope) * np.where(repeated, REPEAT_TOLERANCE * knots[-1], 0)
    excess = np.maximum(np.abs(y - nearest) - slack, 0) / scale
    limit = _LONG_LIMIT if len(knots) >= _MANY_FLOWS else _SHORT_LIMIT
    limit = max(limit, _SCATTERS * _scatter(x, y, int(np.argmax(excess)), usual))
    scores[rows] = excess / np.hypot(limit, _FLOW_SLACK * slope * x / scale)
    return scores


def _ranges(
    knots: Array, values: Array, own: NDArray[np.intp], x: Array, is_head: bool
) -> tuple[Array, Array, Array]:
    """The lowest and highest value that the other flows allow each reading, and the slope there."""
    last = len(knots) - 1
    before, after = np.maximum(own - 1, 0), np.minimum(own + 1, last)
    chord = _line(knots, values, before, after, x)
    # A short segment says little about the slope, so each is at least half the gap that it crosses.
    far_left = np.searchsorted(knots, knots[before] - (x - knots[before]) / 2, "right") - 1
    far_right = np.searchsorted(knots, knots[after] + (knots[after] - x) / 2)
    far_left = np.clip(np.minimum(far_left, before - 1), 0, last)
    far_right = np.clip(np.maximum(far_right, after + 1), 0, last)
    left = _line(knots, values, far_left, before, x)
    right = _line(knots, values, after, far_right, x)
    left, right = np.where(np.isnan(left), right, left), np.where(np.isnan(right), left, right)
    bent = np.median([left, chord, right], axis=0)
    low, high = np.minimum(chord, bent), np.maximum(chord, bent)
    for end, neighbour, line in ((own == 0, 1, right), (own == last, last - 1, left)):
        low[end] = np.minimum(line[end], values[neighbour]) / _END_FACTOR
        high[end] = np.maximum(line[end], values[neighbour]) * _END_FACTOR
    if is_head:
        low[own == last] = -np.inf
        high[own == last] *= _END_RISE / _END_FACTOR
    # Before a knee, the chord is far steeper than the curve.
    slope = np.fmin(
        np.abs(values[after] - values[before]) / (knots[after] - knots[before]),
        2 * np.abs((values[before] - left) / np.minimum(knots[before] - x, -1e-9 * knots[-1])),
    )
    return low, high, np.where((own == 0) | (own == last), 0.0, slope)


def _scatter(x: Array, y: Array, worst: int, usual: float) -> float:
    """The relative standard deviation of the other readings about their chords, by the median.

    Zero in a short sweep, where it cannot be told from the curve's shape.
    """
    x, y = np.delete(x, worst), np.delete(y, worst)
    if len(x) < _MANY_FLOWS - 1:
        return 0.0
    span = x[2:] - x[:-2]
    share = np.divide(x[1:-1] - x[:-2], span, out=np.full(len(span), 0.5), where=span > 0)
    misses = (y[1:-1] - (1 - share) * y[:-2] - share * y[2:]) / np.sqrt(2 - 2 * share * (1 - share))
    return 1.48 * float(np.median(np.abs(misses) / np.maximum(np.abs(y[1:-1]), usual)))
