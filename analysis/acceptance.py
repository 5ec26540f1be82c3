"""A test against its guarantee point, in the manner of ISO 9906. The tolerances are passed in."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.curves import Curve, crossings, merge_repeats

_FEWEST_FLOWS = 5
_NEAR = 0.05


@dataclass(frozen=True)
class Tolerances:
    """Signed fractions of the guaranteed values: (−0.08, 0.08), +0.08 for power, −0.05 for η."""

    flow: tuple[float, float]
    head: tuple[float, float]
    power: float
    efficiency: float

    def for_small_pump(self, share: float, widening: float) -> "Tolerances":
        """τη = τη₀ − widening·(1 − share) and τP = √(τP₀² + τη²), as recalled of ISO 9906.

        `share` is the pump's highest shaft power over the largest that the rule is for.

        >>> small = Tolerances((-0.1, 0.1), (-0.08, 0.08), 0.07, -0.07).for_small_pump(0.5, 0.1)
        >>> round(small.efficiency, 4), round(small.power, 4)
        (-0.12, 0.1389)
        """
        efficiency = self.efficiency - widening * (1 - share)
        return replace(self, efficiency=efficiency, power=math.hypot(self.power, efficiency))


@dataclass(frozen=True)
class Guarantee:
    flow: float
    head: float
    efficiency: float | None = None
    power: float | None = None


@dataclass(frozen=True)
class Check:
    """`measured` and `passed` are None where the test did not reach."""

    guaranteed: float
    lowest: float | None
    highest: float | None
    measured: float | None
    passed: bool | None

    @property
    def deviation(self) -> float | None:
        return None if self.measured is None else self.measured / self.guaranteed - 1


@dataclass(frozen=True)
class Acceptance:
    """`passed` is None if the measured range cannot decide.

    `well_spread`: five flows or more, with one within 5 % on each side of the guaranteed flow.
    """

    head: Check
    flow: Check
    efficiency: Check | None
    power: Check | None
    evaluation_flow: float | None
    well_spread: bool
    passed: bool | None


def evaluate_acceptance(
    guarantee: Guarantee,
    tolerances: Tolerances,
    head: Curve,
    efficiency: Curve | None = None,
    power: Curve | None = None,
) -> Acceptance:
    """Judge curves already converted to the guaranteed speed and density. None is extrapolated.

    The head curve must touch one bar of the tolerance cross. Efficiency and power are read where
    the straight line from the origin through the guarantee point meets the head curve.

    >>> from analysis.curves import fit_curve
    >>> grade = Tolerances((-0.08, 0.08), (-0.05, 0.05), 0.08, -0.05)
    >>> evaluate_acceptance(Guarantee(2, 16.5), grade, fit_curve([0, 1, 3], [20, 19, 11])).passed
    True
    """
    low, high = head.valid_range
    at_head = crossings(lambda q: head.at(q) - guarantee.head, low, high)
    nearest = min(at_head, key=lambda q: abs(q - guarantee.flow), default=None)
    flow_check = _check(guarantee.flow, nearest, *tolerances.flow)
    head_check = _check(guarantee.head, _read(head, guarantee.flow), *tolerances.head)
    bar = [guarantee.flow * (1 + tolerance) for tolerance in tolerances.flow]
    if not flow_check.passed:
        # The bar is missed only if the curve was measured along all of it.
        verdict = None if any(map(head.extrapolates, bar)) else False
        flow_check = Check(guarantee.flow, bar[0], bar[1], nearest, verdict)
    on_line = crossings(lambda q: head.at(q) - guarantee.head * q / guarantee.flow, low, high)
    where = on_line[-1] if on_line else None
    efficiency_check = power_check = None
    if guarantee.efficiency is not None:
        found = _read(efficiency, where)
        efficiency_check = _check(guarantee.efficiency, found, tolerances.efficiency, None)
    if guarantee.power is not None:
        power_check = _check(guarantee.power, _read(power, where), None, tolerances.power)
    bars = {head_check.passed, flow_check.passed}
    verdicts = {True if True in bars else None if None in bars else False}
    verdicts |= {check.passed for check in (efficiency_check, power_check) if check}
    passed = False if False in verdicts else None if None in verdicts else True
    spread = _well_spread(head, guarantee.flow)
    return Acceptance(head_check, flow_check, efficiency_check, power_check, where, spread, passed)


def _read(curve: Curve | None, flow: float | None) -> float | None:
    return None if curve is None or flow is None or curve.extrapolates(flow) else curve(flow)


def _check(
    guaranteed: float, measured: float | None, below: float | None, above: float | None
) -> Check:
    lowest = None if below is None else guaranteed * (1 + below)
    highest = None if above is None else guaranteed * (1 + above)
    if measured is None:
        return Check(guaranteed, lowest, highest, None, None)
    slack = 1e-9 * guaranteed
    too_low = lowest is not None and measured < lowest - slack
    too_high = highest is not None and measured > highest + slack
    return Check(guaranteed, lowest, highest, measured, not (too_low or too_high))


def _well_spread(head: Curve, flow: float) -> bool:
    offsets = head.x / flow - 1
    below = np.any((offsets >= -_NEAR) & (offsets <= 0))
    above = np.any((offsets >= 0) & (offsets <= _NEAR))
    return bool(below and above and len(merge_repeats(head.x, head.y)[0]) >= _FEWEST_FLOWS)
