"""A fitted curve bent to pass through its readings, and the uncertainty of a value read from it.

A fit through a whole sweep can miss the readings at any one flow by several percent. A guarantee
is about one flow, so it is read from this curve instead.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import (
    REPEAT_TOLERANCE,
    Array,
    Curve,
    Interpolation,
    fit_polynomial,
    interpolate,
    merge_repeats,
)

# In a denser sweep than this, neighbouring readings are averaged, over this share of the flow.
_MOST_ANCHORS, _WIDE_ANCHOR = 20, 0.04
# With fewer flows, the readings' scatter cannot be told from the curve's own shape.
_FEWEST_FOR_SCATTER = 8
# Scatter is taken from the nearest flows: many, or fewer if that leaves out a knee.
_NEAREST = (7, 12)
# The least of several estimates is too small, by about this factor in simulated sweeps.
_CHOICE_ALLOWANCE = 1.25


@dataclass(frozen=True, eq=False, repr=False)
class AnchoredCurve(Curve):
    """`trend` plus `correction`, which is PCHIP through the trend's residuals."""

    trend: Curve
    correction: Interpolation

    def at(self, x: ArrayLike) -> Array:
        return self.trend.at(x) + self.correction.at(x)

    def slope(self, x: float) -> float:
        """Over 4 % of the largest flow on each side, so that two close readings do not set it."""
        low, high = self.valid_range
        left, right = np.clip([x - _WIDE_ANCHOR * high, x + _WIDE_ANCHOR * high], low, high)
        return float((self(right) - self(left)) / (right - left)) if right > left else 0.0

    def interpolation_error(self, x: float) -> float:
        """How far the curve may be from the truth for want of a reading at x; zero at a reading.

        It is what a second way of joining the readings changes, with the trend's own miss at the
        readings on each side, weighted by the distance from them.
        """
        knots = self.correction.knots
        right = int(np.clip(np.searchsorted(knots, x), 1, len(knots) - 1))
        pair = knots[right - 1 : right + 1]
        share = float(np.clip((x - pair[0]) / (pair[1] - pair[0]), 0, 1))
        other = interpolate(knots, self.at(knots))(x)
        gap = min(float(pair[1] - pair[0]) / (0.2 * float(np.ptp(knots))), 1.0)
        miss = float(np.abs(self.correction.at(pair)).max())
        return math.hypot(self(x) - other, 4 * share * (1 - share) * gap * miss)

    def scatter_error(self, x: float) -> float:
        """The 95 % error that the readings' scatter leaves at x; zero with none to spare."""
        return scatter_near(self.x, self.y, x) / math.sqrt(self._averaged(x))

    def evident_scatter(self, x: float) -> float:
        """As `scatter_error`, but only what no shape explains: a knee or a steep end adds nothing.

        It is from the median third difference of the readings; zero with under eight flows.
        """
        knots = self.correction.knots
        if len(knots) < _FEWEST_FOR_SCATTER:
            return 0.0
        fours = np.lib.stride_tricks.sliding_window_view(knots, 4)
        weights = 1 / (fours[:, :, None] - fours[:, None, :] + np.eye(4)).prod(axis=2)
        values = np.lib.stride_tricks.sliding_window_view(self.at(knots), 4)
        misses = (weights * values).sum(axis=1) / np.linalg.norm(weights, axis=1)
        return min(2 * 1.48 * float(np.median(np.abs(misses))), self.scatter_error(x))

    def _averaged(self, x: float) -> int:
        """How many distinct flows were averaged at the one nearest x."""
        knots = self.correction.knots
        nearest = knots[np.argmin(np.abs(knots - x))]
        width = _anchor_width(self.x) * np.abs(self.x).max()
        flows = merge_repeats(self.x, self.x)[0]
        return max(int(np.sum(np.abs(flows - nearest) <= width / 2)), 1)


def anchor(fit: Curve) -> AnchoredCurve:
    """The curve that follows `fit` between the readings, and passes through each flow's mean.

    >>> from analysis.curves import fit_curve
    >>> parabola = fit_curve([0, 1, 2, 3, 4], [20, 20, 19, 17, 8])
    >>> round(parabola(3), 2), round(anchor(parabola)(3), 2)
    (15.46, 17.0)
    """
    knots = merge_repeats(fit.x, fit.x, width := _anchor_width(fit.x))[0]
    correction = interpolate(knots, merge_repeats(fit.x, fit.residuals, width)[1])
    return AnchoredCurve(fit.model, fit.x, fit.y, fit, correction)


def _anchor_width(x: Array) -> float:
    return _WIDE_ANCHOR if len(merge_repeats(x, x)[0]) > _MOST_ANCHORS else REPEAT_TOLERANCE


def scatter_near(x: Array, y: Array, at: float) -> float:
    """t·s at 95 %: one flow's scatter about the polynomial that best suits those near `at`.

    Repeats count as their mean, since they share the curve's miss. Zero with no flow to spare.
    """
    from scipy.special import stdtrit

    x, y = merge_repeats(x, y)
    distances, widths = np.sort(np.abs(x - at)), []
    for count in {min(each, len(x)) for each in _NEAREST}:
        near = np.abs(x - at) <= distances[count - 1] + REPEAT_TOLERANCE * np.abs(x).max()
        for degree in range(1, min(len(merge_repeats(x[near], x[near])[0]), 5)):
            fit = fit_polynomial(x[near], y[near], degree)
            if fit.scatter is not None:
                widths.append(float(stdtrit(fit.freedom, 0.975)) * fit.scatter)
    return _CHOICE_ALLOWANCE * min(widths, default=0.0)


def carried(flow: ArrayLike, spreads: ArrayLike, at: float) -> float | None:
    """The readings' own uncertainty at a flow between them; None if none has one.

    An instrument errs alike in every reading, so it is interpolated and never averaged down.

    >>> carried([0, 1, 2, 3], [1, 2, 4, float("nan")], 1.5)
    3.0
    """
    x, y = np.asarray(flow, dtype=float), np.asarray(spreads, dtype=float)
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        return None
    return float(np.interp(at, *merge_repeats(x[known], y[known])))


def combined(*parts: float | None) -> float | None:
    """The root sum of squares of the parts that are known; None if none is.

    >>> combined(3, None, 4), combined(None)
    (5.0, None)
    """
    known = [part for part in parts if part is not None]
    return math.hypot(*known) if known else None
