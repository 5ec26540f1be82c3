"""Detect cavitation from head that falls below the curve of all speeds, and from NPSH tests."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.curves import Array, fit_polynomial, fit_power_law, merge_repeats
from analysis.grouping import clusters
from analysis.outcomes import AnalysisError

HEAD_DROP = 0.03
#: n·√Q/NPSH^0.75 (rpm, m³/s, m). Ordinary pumps lose 3 % of head between about 120 and 250.
_STRAINED_SUCTION = 80.0
_SLOWEST_WITNESS = 0.45
# Where the curve is steep, a small error in flow looks like a large one in head.
_FLOW_SLACK = 0.01
_FEWEST_SOUND_FLOWS = 5
_LONGEST_TAIL = 8
# How many times worse one smooth curve fits all the points than a parabola fits the sound ones.
_SHARP_KNEE = 2.5
_DOUBTFUL_KNEE = 1.5


@dataclass(frozen=True)
class Cavitation:
    """Rows that cavitate, and rows that fall as steeply with nothing to show the cause."""

    cavitating: tuple[int, ...]
    suspect: tuple[int, ...]


def find_cavitation(
    flow: ArrayLike, head: ArrayLike, speed: ArrayLike, npsh: ArrayLike | None = None
) -> Cavitation:
    """Points of one pump whose head falls away at high flow (Azevedo, UFLA, 2014).

    A steep end may be the pump's own shape, so a fall of over 3 %, and beyond the scatter, needs
    evidence: slower runs that keep their head at the same Q/n, or else a sharp knee with a
    low NPSH available.

    >>> q = np.tile([0.0, 1, 2, 3, 4], 2)
    >>> n = np.repeat([1.0, 2.0], 5)
    >>> h = (20 - q**2 / 2) * n**2
    >>> h[-1] *= 0.8
    >>> find_cavitation(q * n, h, n).cavitating
    (9,)
    """
    flows, heads, speeds = (np.asarray(a, dtype=float) for a in (flow, head, speed))
    margins = np.full(len(flows), np.nan) if npsh is None else np.asarray(npsh, dtype=float)
    rows = np.flatnonzero(np.isfinite(flows) & np.isfinite(heads) & (speeds > 0))
    n = speeds[rows]
    q, h = flows[rows] / n, heads[rows] / n**2
    fallen = np.zeros(len(rows), dtype=bool)
    cleared = np.zeros(len(rows), dtype=bool)
    for run in reversed(clusters(n)):
        slower = ~fallen & (n < n[run].min()) & (n > _SLOWEST_WITNESS * n[run].min())
        fallen[run], cleared[run] = _against_slower(q[run], h[run], q[slower], h[slower])

    def past_knee(sharpness: float) -> NDArray[np.bool_]:
        tail = np.zeros(len(rows), dtype=bool)
        tail[~fallen] = _past_knee(q[~fallen], h[~fallen], sharpness)
        # If a run keeps up with slower ones past the knee, the knee is the pump's own shape.
        return tail & ~(tail & cleared).any()

    tail = past_knee(_DOUBTFUL_KNEE)
    suction = n * np.sqrt(np.abs(flows[rows])) / np.maximum(margins[rows], 1e-6) ** 0.75
    fallen |= past_knee(_SHARP_KNEE) & (suction > _STRAINED_SUCTION)
    return Cavitation(tuple(map(int, rows[fallen])), tuple(map(int, rows[tail & ~fallen])))


def _against_slower(
    q: Array, h: Array, slow_q: Array, slow_h: Array
) -> tuple[ArrayLike, ArrayLike]:
    """Which points of one run lie clearly below the slower runs, and which clearly do not."""
    knots, means = merge_repeats(slow_q, slow_h)
    if len(knots) < 4:
        return False, False
    smooth = fit_polynomial(slow_q, slow_h, 3 if len(knots) > 5 else 2)
    # The chords follow any shape and the polynomial evens out noise: trust the lower.
    shifted = q * (1 + _FLOW_SLACK)
    beyond = np.maximum(shifted - knots[-1], 0)
    chords = np.interp(shifted, knots, means) + _end_slope(knots, means) * beyond
    expected = np.minimum(smooth.at(shifted), chords)
    seen = (q >= knots[0] - 0.02 * knots[-1]) & (q <= 1.02 * knots[-1])
    drop = expected - h
    low = seen & (q <= 0.6 * q.max())
    # A run that is low at every flow has a gauge offset or a leak, not cavitation.
    offset = max(float(np.median(drop[low])), 0.0) if low.any() else 0.0
    limit = np.maximum(HEAD_DROP * np.abs(expected), 4 * (smooth.scatter or 0.0))
    limit = np.maximum(limit, 0.015 * means.max())
    sound = seen & (drop - offset < HEAD_DROP * np.abs(expected) / 2)
    fallen = seen & ~low & (drop - offset > limit) & (q > 0.98 * q[sound].max(initial=0))
    if fallen.any():
        fallen |= ~seen & (q > q[fallen].min())
    return fallen, sound


def _end_slope(x: Array, y: Array) -> float:
    return min(float((y[-1] - y[-2]) / (x[-1] - x[-2])), 0.0)


def _past_knee(q: Array, h: Array, sharpness: float) -> ArrayLike:
    """The longest run of last points that lies below every smooth continuation of the others."""
    knots = merge_repeats(q, h)[0]
    first = max(_FEWEST_SOUND_FLOWS, len(knots) - _LONGEST_TAIL, int(0.6 * len(knots)))
    for index in range(first, len(knots)):
        tail = q > (knots[index - 1] + knots[index]) / 2
        with suppress(AnalysisError):
            if _falls_away(q[~tail], h[~tail], q[tail], h[tail], sharpness):
                return np.asarray(tail)
    return False


def _falls_away(q: Array, h: Array, tail_q: Array, tail_h: Array, sharpness: float) -> bool:
    parabola = fit_polynomial(q, h)
    band = parabola.band(tail_q, 0.99)
    if band is None:
        return False
    expected = parabola.at(tail_q)
    limit = np.maximum(HEAD_DROP * np.abs(expected), np.hypot(band, 3 * (parabola.scatter or 0)))
    limit = np.maximum(limit, 0.015 * h.max())
    if not np.all(expected - tail_h > limit):
        return False
    expected = np.minimum(expected, fit_polynomial(q, h, 3).at(tail_q))
    with suppress(AnalysisError):
        smooth = fit_power_law(np.append(q, tail_q), np.append(h, tail_h))
        if smooth.rmse < sharpness * parabola.rmse:
            return False
        expected = np.minimum(expected, fit_power_law(q, h).at(tail_q))
    return bool(np.all(expected - tail_h > limit))


def find_npsh_tests(flow: Array, head: Array, npsh: Array) -> list[list[int]]:
    """The rows of each NPSH test in a table: four or more at one flow and very different NPSH.

    Whole sweeps repeated at several inlet pressures look the same. So the head must hold and then
    fall as NPSH does, or else the rows must follow one another, at one or two flows only.

    >>> flow, npsh = np.tile([1.0, 2, 3], 4), np.repeat([9.0, 7, 5, 3], 3)
    >>> head = 30 - flow**2
    >>> find_npsh_tests(flow, head, npsh)
    []
    >>> head[-1] *= 0.9
    >>> find_npsh_tests(flow, head, npsh)
    [[2, 5, 8, 11]]
    """

    def falls(rows: list[int]) -> bool:
        heads = head[rows][np.argsort(-npsh[rows])]
        holds = abs(heads[1] - heads[0]) < HEAD_DROP * heads[0]
        steps = -np.diff(heads)
        knee = steps[1:].max() > 2 * abs(steps[0])
        return bool(holds and knee and heads[-1] < (1 - HEAD_DROP) * heads[0])

    varied = [
        rows
        for rows in clusters(flow)
        if len(rows) >= 4 and np.ptp(npsh[rows]) > 0.3 * np.abs(npsh[rows]).max()
    ]
    in_a_row = [rows for rows in varied if rows[-1] - rows[0] < 1.5 * len(rows)]
    meant = len(varied) < 3 or any(map(falls, in_a_row))
    return [rows for rows in varied if falls(rows) or (meant and rows in in_a_row)]
