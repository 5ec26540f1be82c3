"""One test against another at matched flow (Assis, UFLA, 2022)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import REPEAT_TOLERANCE, Array, finite_pairs, interpolate, merge_repeats

# Two tests never end at quite the same flow.
_OVERHANG = 0.02


@dataclass(frozen=True)
class Spread:
    points: int
    lowest: float
    mean: float
    highest: float


def spread(values: ArrayLike) -> Spread | None:
    """Range and mean of the known values.

    >>> spread([0.25, np.nan, 0.75])
    Spread(points=2, lowest=0.25, mean=0.5, highest=0.75)
    """
    known = finite_pairs(values, values)[0]
    if not len(known):
        return None
    return Spread(len(known), float(known.min()), float(known.mean()), float(known.max()))


def read_at(flow: ArrayLike, value: ArrayLike, wanted: ArrayLike) -> Array:
    """A test's `value` at the `wanted` flows, by PCHIP; NaN beyond its range.

    No shape is assumed, so a test compared with itself differs by nothing.

    >>> read_at([1, 3], [10, 30], [2, 4]).tolist()
    [20.0, nan]
    """
    flows, values = finite_pairs(flow, value)
    targets = np.asarray(wanted, dtype=float)
    knots, means = merge_repeats(flows, values)
    if not len(knots):
        return np.full(len(targets), np.nan)
    if len(knots) == 1:
        return np.where(np.abs(targets - knots[0]) <= REPEAT_TOLERANCE * knots[0], means[0], np.nan)
    slack = _OVERHANG * knots[-1]
    inside = (targets >= knots[0] - slack) & (targets <= knots[-1] + slack)
    return np.where(inside, interpolate(flows, values).at(targets), np.nan)


@dataclass(frozen=True)
class Deviation:
    """(value − reference)/reference, with its 95 % uncertainty if both tests state theirs."""

    reference: float
    value: float
    relative: float
    uncertainty: float | None

    @property
    def significant(self) -> bool | None:
        return None if self.uncertainty is None else abs(self.relative) > self.uncertainty


def deviation(
    reference: float, value: float, u_reference: float = np.nan, u_value: float = np.nan
) -> Deviation | None:
    """The relative deviation; None if a value is unknown or the reference is not positive.

    The two tests' errors count as independent, which is cautious if they share instruments.

    >>> found = deviation(0.40, 0.50, 0.024, 0.04)
    >>> round(found.relative, 9), round(found.uncertainty, 9), found.significant
    (0.25, 0.125, True)
    """
    if not (reference > 0 and np.isfinite(value)):
        return None
    ratio = float(value / reference)
    combined = float(np.hypot(u_value, ratio * u_reference) / reference)
    return Deviation(float(reference), float(value), ratio - 1, combined if combined > 0 else None)


def yearly_energy(power: float, hours: float) -> float:
    """kWh in a year, from W and hours of running a year.

    >>> yearly_energy(15_000, 2000)
    30000.0
    """
    return power * hours / 1000
