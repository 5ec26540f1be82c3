"""Figures read from fitted curves: best point, shape, similar points, deviation from catalogue."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from analysis import checks
from analysis.anchored import anchor, scatter_near
from analysis.curves import (
    Array,
    Curve,
    Regression,
    finite_pairs,
    fit_polynomial,
    merge_repeats,
)
from analysis.outcomes import AnalysisError
from analysis.roots import crossings

_FURTHEST_EXTRAPOLATION = 0.25
_NOTICEABLE_RISE = 0.0005
_TRIM_LIMITS = (0.6, 1.25)
# Shares of the highest efficiency read: the readings that make the top of the curve; how closely
# a fit must meet them to be believed; and how far any other peak may rise above them.
_TOP, _CLOSE_FIT, _HIGHEST_RISE = 0.8, 0.002, 0.006
_PEAK_GRID = 20001


class PerformanceFailure(StrEnum):
    NO_INTERSECTION = "no_intersection"
    NO_COMMON_RANGE = "no_common_range"
    NO_EFFICIENCY = "no_efficiency"


@dataclass(frozen=True)
class BestPoint:
    """If not `bracketed`, this is only the best that was measured: the peak may lie beyond.

    The uncertainties are 95 % half-widths. `best_point` gives what the scatter and spacing of the
    readings leave, without the instruments' accuracy. Flow has none unless bracketed.
    """

    flow: float
    head: float
    efficiency: float
    bracketed: bool
    u_flow: float | None = None
    u_efficiency: float | None = None


def best_point(head: Curve, efficiency: Curve) -> BestPoint:
    """Find the best efficiency point: the peak of efficiency within the measured flows.

    It is the given curve's if that meets the highest readings. Otherwise it is that of a parabola
    through them alone, and at most 0.6 % above the highest.

    Args:
        head: Head against flow, from `fit_curve`.
        efficiency: Efficiency against flow, in the same unit of flow.

    Returns:
        Its `flow`, `head` and `efficiency`, in the curves' units; the 95 % `u_flow` and
        `u_efficiency` that the readings' scatter leaves; and `bracketed`, which is false if the
        peak may lie beyond the flows measured.

    Raises:
        AnalysisError: No efficiency is above zero.

    >>> from analysis import fit_curve
    >>> flows = [0, 1, 2, 3]
    >>> best = best_point(fit_curve(flows, [20, 19, 16, 11]), fit_curve(flows, [0, .6, .8, .6]))
    >>> round(best.flow, 3), round(best.head, 2), best.bracketed
    (2.0, 16.0, True)
    """
    for name, curve in (("head", head), ("efficiency", efficiency)):
        checks.instance(curve, Curve, name)  # type: ignore[type-abstract]
    flows, measured = merge_repeats(efficiency.x, efficiency.y)
    highest = float(measured.max())
    if highest <= 0:
        raise AnalysisError(PerformanceFailure.NO_EFFICIENCY)
    top = _top(efficiency, flows, measured)
    misses = np.abs(merge_repeats(top.x, top.y - efficiency.at(top.x))[1])
    proven = isinstance(efficiency, Regression) and efficiency.band(0.0) is not None
    close = misses.max() <= _CLOSE_FIT * highest
    flow, peak = _peak(efficiency if close else top, top.valid_range)
    value = peak if close and proven else min(peak, highest * (1 + _HIGHEST_RISE))
    bracketed = flows[0] < flow < flows[-1] and 0 < np.argmax(measured) < len(flows) - 1
    bracketed = bracketed and top.valid_range[0] < flow < top.valid_range[1]
    if not (bracketed or close):
        flow, value = float(flows[np.argmax(measured)]), highest
    u_flow, u_value = _peak_uncertainty(efficiency, top, flow, value)
    return BestPoint(
        flow=flow,
        head=head(flow) if head.extrapolates(flow) else anchor(head)(flow),
        efficiency=value,
        bracketed=bool(bracketed),
        u_flow=u_flow if bracketed else None,
        u_efficiency=u_value,
    )


def _top(efficiency: Curve, flows: Array, measured: Array) -> Regression:
    """A parabola, or a cubic if there are plenty, through the highest readings."""
    middle = int(np.clip(np.argmax(measured), 1, max(len(flows) - 2, 1)))
    high = np.flatnonzero(measured >= _TOP * measured.max())
    first, last = min(high[0], middle - 1), min(max(high[-1], middle + 1), len(flows) - 1)
    edges = np.concatenate([[-np.inf], (flows[1:] + flows[:-1]) / 2, [np.inf]])
    near = (efficiency.x > edges[first]) & (efficiency.x < edges[last + 1])
    count = len(merge_repeats(efficiency.x[near], efficiency.y[near])[0])
    degree = 3 if count > 6 else min(count - 1, 2)
    return fit_polynomial(efficiency.x[near], efficiency.y[near], degree)


def _peak(curve: Curve, within: tuple[float, float]) -> tuple[float, float]:
    grid = np.linspace(*within, _PEAK_GRID)
    values = curve.at(grid)
    return float(grid[np.argmax(values)]), float(values.max())


def _peak_uncertainty(
    efficiency: Curve, top: Regression, flow: float, value: float
) -> tuple[float | None, float | None]:
    """What scatter does to the peak, and how far another curve through the readings puts it.

    The two curves share their readings and err alike, so their gap in flow counts 1.5 times.
    """
    flows = merge_repeats(efficiency.x, efficiency.y)[0]
    if len(flows) < 4:
        return None, None
    other_flow, other_value = _peak(anchor(efficiency), top.valid_range)
    if len(flows) > 12:  # a curve through so many readings only follows their noise
        other_flow, other_value = _peak(
            fit_polynomial(efficiency.x, efficiency.y, 5), top.valid_range
        )
    means, degree = merge_repeats(top.x, top.y), len(top.coefficients) - 1
    # A peak that falls faster on one side pulls a parabola's aside; one more degree shows how far.
    if len(means[0]) > degree + 1:
        skewed = _peak(fit_polynomial(*means, degree + 1), top.valid_range)[0]
        other_flow = max(other_flow, skewed, key=lambda each: abs(each - flow))
    scatter = scatter_near(efficiency.x, efficiency.y, flow)
    step = 0.01 * float(np.ptp(top.x))
    around = np.array([flow - step, flow, flow + step])
    weights = fit_polynomial(*means, degree).weights(around)
    bend = abs(float(np.diff(top.at(around), 2)[0])) / step**2
    tilt = scatter * float(np.linalg.norm(weights[2] - weights[0])) / (2 * step)
    shift = min(tilt / bend if bend else math.inf, float(np.ptp(top.x)))
    return (
        math.hypot(shift, 1.5 * (other_flow - flow)),
        math.hypot(scatter * float(np.linalg.norm(weights[1])), other_value - value),
    )


def rises(head: Curve) -> bool:
    """Whether head rises with flow anywhere, as a drooping curve does near shut-off.

    >>> from analysis.curves import fit_curve
    >>> rises(fit_curve([0, 1, 2], [20, 21, 18])), rises(fit_curve([0, 1, 2], [20, 19, 16]))
    (True, False)
    """
    heads = head.at(np.linspace(*head.valid_range, 1001))
    return bool(np.max(heads - np.minimum.accumulate(heads)) > _NOTICEABLE_RISE * heads.max())


def reach(head: Curve) -> float:
    """The largest flow at which a head curve may be read.

    A quarter of the measured span beyond the last point; no further than that point if the curve
    rises or bends upwards there, since it would then promise head that no pump gives.
    """
    low, high = head.valid_range
    step = _FURTHEST_EXTRAPOLATION * (high - low) / 2
    last, middle, far = head.at([high, high + step, high + 2 * step])
    falls_away = middle < last and far - middle <= (middle - last) * (1 - 1e-9)
    return high + 2 * step if falls_away else high


def similar_flow(head: Curve, flow: float, target_head: float) -> float:
    """The flow on `head` that the affinity laws carry to (flow, target_head): H(q) = H·(q/Q)².

    >>> from analysis.curves import fit_curve
    >>> round(similar_flow(fit_curve([0, 1, 3], [20, 19, 11]), 1, 4), 9)
    2.0
    """
    found = crossings(lambda q: head.at(q) - target_head * (q / flow) ** 2, 0, reach(head))
    if not found or found[-1] <= 0 or target_head <= 0:
        raise AnalysisError(PerformanceFailure.NO_INTERSECTION)
    return found[-1]


def speed_ratio_for(head: Curve, flow: float, target_head: float) -> float:
    """α such that α²·H(Q/α) is the target; for a parabola, Aα² + BαQ + CQ² = H.

    Source: Silva, Moraes and França, paper XI-043, whose equation 7 omits B.

    >>> from analysis.curves import fit_curve
    >>> round(speed_ratio_for(fit_curve([0, 1, 3], [20, 19, 11]), 1, 4), 9)
    0.5
    """
    if flow > 0:
        return flow / similar_flow(head, flow, target_head)
    if target_head < 0 or head(0) <= 0:
        raise AnalysisError(PerformanceFailure.NO_INTERSECTION)
    return math.sqrt(target_head / head(0))


@dataclass(frozen=True)
class Gap:
    """Measured against catalogue; `relative` is Σ(measured − catalogue)/Σ catalogue."""

    points: int
    mean: float
    relative: float
    largest: float


def catalogue_gap(measured: ArrayLike, catalogue: ArrayLike) -> Gap:
    """The gap over the points where both are known, in the unit given.

    >>> catalogue_gap([45, 27], [50, 30])
    Gap(points=2, mean=-4.0, relative=-0.1, largest=-5.0)
    """
    found, promised = finite_pairs(measured, catalogue)
    if promised.sum() <= 0:
        raise AnalysisError(PerformanceFailure.NO_COMMON_RANGE)
    gaps = found - promised
    largest = float(gaps[np.argmax(np.abs(gaps))])
    return Gap(len(gaps), float(gaps.mean()), float(gaps.sum() / promised.sum()), largest)


def equivalent_trim(flow: ArrayLike, head: ArrayLike, catalogue: Callable[[Array], Array]) -> float:
    """The diameter ratio d for which d²·H_catalogue(Q/d) best fits the points, at one speed.

    A worn impeller behaves as a smaller one (Assis, UFLA, 2022).

    >>> round(equivalent_trim([0, 2], [16.2, 12.2], lambda q: 20 - q**2), 5)
    0.9
    """
    from scipy.optimize import minimize_scalar

    flows, heads = finite_pairs(flow, head)
    if not len(flows):
        raise AnalysisError(PerformanceFailure.NO_COMMON_RANGE)

    def misfit(trim: float) -> float:
        return float(np.sum((trim**2 * catalogue(flows / trim) - heads) ** 2))

    found = minimize_scalar(misfit, bounds=_TRIM_LIMITS, method="bounded", options={"xatol": 1e-8})
    if not _TRIM_LIMITS[0] + 1e-4 < found.x < _TRIM_LIMITS[1] - 1e-4:
        raise AnalysisError(PerformanceFailure.NO_INTERSECTION)
    return float(found.x)
