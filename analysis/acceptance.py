"""A test against its guarantee point, in the manner of ISO 9906. The tolerances are passed in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.curves import Curve, merge_repeats
from analysis.roots import crossings

_FEWEST_FLOWS = 5
_NEAR = 0.05


@dataclass(frozen=True)
class Tolerances:
    """Signed fractions of the guaranteed values: (−0.08, 0.08), +0.08 for power, −0.05 for η.

    `uncertainty` is the most that the grade allows each quantity, as a fraction, at 95 %.
    """

    flow: tuple[float, float]
    head: tuple[float, float]
    power: float
    efficiency: float
    uncertainty: Mapping[str, float] = field(default_factory=dict)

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
    npsh3: float | None = None


@dataclass(frozen=True)
class Check:
    """`measured` is None where the test did not reach; `passed` is None if it cannot decide.

    `u_measured` is the 95 % uncertainty of `measured`.
    """

    guaranteed: float
    lowest: float | None
    highest: float | None
    measured: float | None
    passed: bool | None
    u_measured: float | None = None

    def holds_within(self, shift: float) -> bool:
        """Whether the result is the same with the measured value moved by up to ± `shift`."""
        limits = (limit for limit in (self.lowest, self.highest) if limit is not None)
        return self.measured is None or all(abs(self.measured - each) >= shift for each in limits)

    @property
    def deviation(self) -> float | None:
        return None if self.measured is None else self.measured / self.guaranteed - 1


@dataclass(frozen=True)
class Acceptance:
    """The checks of one curve.

    `well_spread`: five flows or more, with one within 5 % on each side of the guaranteed flow.
    """

    head: Check
    flow: Check
    efficiency: Check | None
    power: Check | None
    evaluation_flow: float | None
    well_spread: bool
    npsh3: Check | None = None

    @property
    def cross(self) -> bool | None:
        """Whether the curve touches the tolerance cross: one bar is enough."""
        bars = {self.head.passed, self.flow.passed}
        return True if True in bars else None if None in bars else False

    @property
    def passed(self) -> bool | None:
        """False if anything guaranteed is not met; else None if anything is not decided."""
        others = (self.efficiency, self.power, self.npsh3)
        verdicts = {self.cross, *(check.passed for check in others if check)}
        return False if False in verdicts else None if None in verdicts else True

    def undecided(self) -> "Acceptance":
        """The same values, with nothing that is read from the curves decided."""
        efficiency, power = (c and replace(c, passed=None) for c in (self.efficiency, self.power))
        head, flow = (replace(check, passed=None) for check in (self.head, self.flow))
        return replace(self, head=head, flow=flow, efficiency=efficiency, power=power)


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
    spread = _well_spread(head, guarantee.flow)
    return Acceptance(head_check, flow_check, efficiency_check, power_check, where, spread)


def cross_holds_within(
    guarantee: Guarantee, tolerances: Tolerances, head: Curve, shift: float
) -> bool:
    """Whether the curve touches the cross, or misses it, even if moved by up to ± `shift` in head.

    >>> from analysis.curves import fit_curve
    >>> grade, flat = Tolerances((0, 0), (-0.05, 0.05), 0, 0), fit_curve([0, 1, 3], [20, 20, 20])
    >>> [cross_holds_within(Guarantee(2, 20), grade, flat, shift) for shift in (0.9, 1.1)]
    [True, False]
    """
    bar = guarantee.flow * (1 + np.linspace(*tolerances.flow, 41))
    needed = guarantee.head - head.at(np.clip(bar, *head.valid_range))
    middle = guarantee.head - head(float(np.clip(guarantee.flow, *head.valid_range)))
    # The curve touches the cross if it is raised by anything between these two.
    least = min(needed.min(), middle + guarantee.head * tolerances.head[0])
    most = max(needed.max(), middle + guarantee.head * tolerances.head[1])
    return bool(min(abs(least), abs(most)) >= shift)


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
