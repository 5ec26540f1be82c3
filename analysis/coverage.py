"""From standard uncertainties to a 95 % interval (GUM, JCGM 100:2008, annex G)."""

import math
from collections.abc import Iterable
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

from analysis.roots import root_between

_LEVEL = 0.975
_NORMAL = NormalDist()
_NORMAL_FACTOR = _NORMAL.inv_cdf(_LEVEL)


class Component(NamedTuple):
    """One independent part of an uncertainty, in the units of the result."""

    standard: float
    degrees_of_freedom: float = math.inf
    rectangular: bool = False


def expand(components: Iterable[Component]) -> float:
    """Half-width of the 95 % interval, U = k·√Σu².

    k is Student's t at the Welch-Satterthwaite degrees of freedom, ν = (Σu²)²/Σ(u⁴/ν), reduced
    where one limit of error dominates: 1.96·u would then reach beyond the limit itself (G.6.5).

    >>> round(expand([Component(1.0, degrees_of_freedom=4)]), 2)
    2.78
    >>> round(expand([Component(1 / math.sqrt(3), rectangular=True)]), 2)
    0.95
    """
    parts = list(components)
    combined = math.hypot(*(part.standard for part in parts))
    if combined == 0 or not math.isfinite(combined):
        return combined
    inverse_freedom = rectangular_share = 0.0
    for part in parts:
        share = (part.standard / combined) ** 2
        inverse_freedom += share**2 / part.degrees_of_freedom
        if part.rectangular:
            rectangular_share = max(rectangular_share, share)
    return combined * coverage_factor(inverse_freedom, rectangular_share)


def coverage_factor(inverse_freedom: float, rectangular_share: float) -> float:
    """k of `expand`, from 1/ν and the largest share of the variance that one limit of error has."""
    shape = _rectangular_factor(round(100 * rectangular_share) / 100)
    return shape * _student_factor(inverse_freedom) / _NORMAL_FACTOR


def _student_factor(inverse_freedom: float) -> float:
    if inverse_freedom < 1e-6:
        return _NORMAL_FACTOR
    from scipy.special import stdtrit

    return float(stdtrit(1 / inverse_freedom, _LEVEL))


@cache
def _rectangular_factor(share: float) -> float:
    """k for a rectangular error with this share of the variance, plus a normal remainder."""
    if share == 0:
        return _NORMAL_FACTOR
    limit, sigma = math.sqrt(3 * share), math.sqrt(1 - share)
    if sigma == 0:
        return (2 * _LEVEL - 1) * limit

    def integrated_cdf(x: float) -> float:
        return x * _NORMAL.cdf(x / sigma) + sigma * _NORMAL.pdf(x / sigma)

    def excess(k: float) -> float:
        return (integrated_cdf(k + limit) - integrated_cdf(k - limit)) / (2 * limit) - _LEVEL

    return root_between(excess, 1.5, 2.0)
