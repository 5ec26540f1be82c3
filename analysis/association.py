"""Pumps in series and in parallel (Prado and Silva, Irriga 18(1), 2013)."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import REPEAT_TOLERANCE, Curve, finite_pairs
from analysis.outcomes import AnalysisError
from analysis.performance import PerformanceFailure
from analysis.roots import crossings


class Arrangement(StrEnum):
    SERIES = "series"
    PARALLEL = "parallel"


def series_head(pumps: Sequence[Curve], flow: float) -> float:
    """ΣHᵢ(Q); NaN at a flow outside any pump's measured range.

    >>> from analysis.curves import fit_curve
    >>> round(series_head([fit_curve([0, 1, 3], [20, 19, 11])] * 2, 2), 9)
    32.0
    """
    if any(pump.extrapolates(flow) and not _at_shut_off(pump, flow) for pump in pumps):
        return math.nan
    return sum(pump(flow) for pump in pumps)


def flow_at_head(pump: Curve, head: float) -> float:
    """The curve inverted: zero above the shut-off head, where the check valve stays closed.

    NaN outside the measured range, and where the curve gives that head at several flows.
    """
    low, high = pump.valid_range
    if _at_shut_off(pump, low) and head >= pump(low):
        return 0.0
    found = crossings(lambda flow: pump.at(flow) - head, low, high)
    return found[0] if len(found) == 1 else math.nan


def parallel_flow(pumps: Sequence[Curve], head: float) -> float:
    """ΣQᵢ(H); NaN if any pump's flow is unknown there.

    >>> from analysis.curves import fit_curve
    >>> round(parallel_flow([fit_curve([0, 1, 3], [20, 19, 11])] * 2, 16), 9)
    4.0
    """
    return sum(flow_at_head(pump, head) for pump in pumps)


def _at_shut_off(pump: Curve, flow: float) -> bool:
    low, high = pump.valid_range
    return max(abs(flow), low) <= REPEAT_TOLERANCE * high


@dataclass(frozen=True)
class Agreement:
    """Bias is composed − measured; the regression is composed = intercept + slope·measured.

    Only the paired t-test can detect a steady bias; the unpaired one is the original's.
    """

    points: int
    bias: float
    rmse: float
    slope: float | None = None
    intercept: float | None = None
    r: float | None = None
    p_paired: float | None = None
    p_unpaired: float | None = None


def agreement(composed: ArrayLike, measured: ArrayLike) -> Agreement:
    """Statistics over the pairs where both are known; regression and tests need three.

    >>> agreement([11, 21], [10, 20]).bias
    1.0
    """
    from scipy import stats

    ours, theirs = finite_pairs(composed, measured)
    if not len(ours):
        raise AnalysisError(PerformanceFailure.NO_COMMON_RANGE)
    errors = ours - theirs
    bias, rmse = float(errors.mean()), float(np.sqrt(np.mean(errors**2)))
    if len(ours) < 3 or np.ptp(theirs) == 0 or np.ptp(ours) == 0:
        return Agreement(len(ours), bias, rmse)
    line = stats.linregress(theirs, ours)
    scattered = np.ptp(errors) > 1e-9 * np.abs(theirs).max()
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        paired = float(stats.ttest_rel(ours, theirs).pvalue) if scattered else None
        unpaired = float(stats.ttest_ind(ours, theirs).pvalue)
    regression = float(line.slope), float(line.intercept), float(line.rvalue)
    return Agreement(len(ours), bias, rmse, *regression, paired, unpaired)
