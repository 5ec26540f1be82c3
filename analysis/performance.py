"""What a pump's curves say: best point, shape, the point on a given parabola, gap to catalogue."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Array, Curve, crossings, finite_pairs, merge_repeats
from analysis.outcomes import AnalysisError

_FURTHEST_EXTRAPOLATION = 0.25
_NOTICEABLE_RISE = 0.0005
_TRIM_LIMITS = (0.6, 1.25)


class PerformanceFailure(StrEnum):
    NO_INTERSECTION = "no_intersection"
    NO_COMMON_RANGE = "no_common_range"
    NO_EFFICIENCY = "no_efficiency"


@dataclass(frozen=True)
class BestPoint:
    """If not `bracketed`, this is only the best that was measured: the peak may lie beyond."""

    flow: float
    head: float
    efficiency: float
    bracketed: bool


def best_point(head: Curve, efficiency: Curve) -> BestPoint:
    """The peak of the efficiency curve within the measured flows.

    >>> from analysis.curves import fit_curve
    >>> flows = [0, 1, 2, 3]
    >>> best = best_point(fit_curve(flows, [20, 19, 16, 11]), fit_curve(flows, [0, .6, .8, .6]))
    >>> round(best.flow, 3), round(best.head, 2), best.bracketed
    (2.0, 16.0, True)
    """
    flows, measured = merge_repeats(efficiency.x, efficiency.y)
    if measured.max() <= 0:
        raise AnalysisError(PerformanceFailure.NO_EFFICIENCY)
    grid = np.linspace(*efficiency.valid_range, 20001)
    peak = int(np.argmax(efficiency.at(grid)))
    flow = float(grid[peak])
    bracketed = 0 < peak < len(grid) - 1 and 0 < np.argmax(measured) < len(flows) - 1
    return BestPoint(flow, head(flow), efficiency(flow), bool(bracketed))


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
