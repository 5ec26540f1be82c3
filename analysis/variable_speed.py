"""A pump at any speed: its curves at full speed, and how its power and slip change below that."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis.catalogue import CatalogueCurves
from analysis.curves import (
    REPEAT_TOLERANCE,
    Array,
    Curve,
    Model,
    Regression,
    finite_pairs,
    fit_polynomial,
    interpolate,
    merge_repeats,
)
from analysis.outcomes import AnalysisError
from analysis.performance import speed_ratio_for
from analysis.roots import root_between

# A direct-on-line motor runs up to this much faster or slower than its plate says.
_SLIP = 0.06
_POWER_OVERHANG = 0.05
_LEAST_SPAN = 0.15


@dataclass(frozen=True)
class PowerCurve:
    """Power in W at a flow and a speed ratio α: P(Q, α) = α³·P(Q/α), times a correction.

    `corrections` are what sweeps at the speed `ratios` showed that law to miss.
    `name` says whether it is the active or the shaft power.
    """

    name: str
    curve: Curve
    ratios: tuple[float, ...] = (1.0,)
    corrections: tuple[float, ...] = (1.0,)

    def __call__(self, flow: float, ratio: float) -> float | None:
        low, high = self.curve.valid_range
        if not low - _POWER_OVERHANG * high <= flow / ratio <= high * (1 + _POWER_OVERHANG):
            return None
        correction = float(np.interp(ratio, self.ratios, self.corrections))
        power = ratio**3 * self.curve(flow / ratio) * correction
        return power if power > 0 else None


def power_correction(full_speed: Curve, flow: Array, power: Array) -> float | None:
    """The median of measured power over the cube law's, for points converted to full speed.

    Points beyond the full-speed curve do not count; None if no point is left.

    >>> curve = interpolate([0.01, 0.03], [1000, 2000])
    >>> power_correction(curve, np.array([0.01, 0.05]), np.array([1250.0, 9000.0]))
    1.25
    """
    inside = np.array([not full_speed.extrapolates(each) for each in flow], dtype=bool)
    ratios = power[inside] / full_speed.at(flow[inside])
    known = ratios[np.isfinite(ratios)]
    return float(np.median(known)) if len(known) else None


def supply_frequency(
    speed: float | None, rated_speed: float | None, rated_frequency: float
) -> float:
    """The frequency in Hz that a measured speed implies: the rated one, unless slip cannot be why.

    >>> supply_frequency(3550, 3500, 60), supply_frequency(1750, 3500, 60)
    (60, 30.0)
    """
    share = speed / rated_speed if speed and rated_speed else 1.0
    return rated_frequency * (share if abs(share - 1) > _SLIP else 1)


@dataclass(frozen=True, eq=False)
class TestedFrequency:
    """The speed ratios along a sweep at one frequency (Hz), by rising flow (m³/s)."""

    frequency: float
    flows: Array
    ratios: Array


def tested_frequency(
    frequency: float,
    flows: Array,
    ratios: Array,
    head: Curve,
    through: tuple[float, float] | None,
) -> TestedFrequency | None:
    """A sweep's speed ratios, ending in the one that takes `head` through a (flow, head) point.

    A fit misses the open-valve point by a little, and that would move the operating point.
    """
    knots, means = merge_repeats(*finite_pairs(flows, ratios))
    if through:
        with suppress(AnalysisError):
            last = speed_ratio_for(head, *through)
            before = knots < through[0] * (1 - 2 * REPEAT_TOLERANCE)
            knots, means = np.append(knots[before], through[0]), np.append(means[before], last)
    return TestedFrequency(frequency, knots, means) if len(knots) else None


@dataclass(frozen=True)
class SpeedMap:
    """The speed ratio that a frequency gives at a flow, where slip grows with the load.

    Between the `tested` frequencies, ratio over frequency is interpolated at the same Q/f. With
    none, the ratio is the frequency over `full_frequency`.

    >>> sweep = TestedFrequency(60, np.array([0, 0.02]), np.array([1.01, 0.99]))
    >>> round(float(SpeedMap(60, (sweep,)).ratio(30, np.array(0.01))), 6)
    0.495
    """

    full_frequency: float
    tested: tuple[TestedFrequency, ...] = ()

    def ratio(self, frequency: float, flow: Array) -> Array:
        if not self.tested:
            return np.full_like(flow, frequency / self.full_frequency)
        tested = sorted(self.tested, key=lambda each: each.frequency)
        known, total = [each.frequency for each in tested], np.zeros_like(flow)
        place = float(np.interp(frequency, known, range(len(known))))
        for index in {math.floor(place), math.ceil(place)}:
            each, scale = tested[index], frequency / known[index]
            own = scale * np.interp(flow / scale, each.flows, each.ratios)
            total = total + (1 - abs(index - place)) * own
        return total

    def frequency(self, ratio: float, flow: float) -> float:
        """The frequency that gives this speed ratio at this flow."""

        def excess(frequency: float) -> float:
            return float(self.ratio(frequency, np.array(flow))) - ratio

        nominal = ratio * self.full_frequency
        low, high = nominal / 3, nominal * 3
        return root_between(excess, low, high) if excess(low) < 0 < excess(high) else nominal


def open_valve_curve(flow: Array, head: Array) -> Regression | None:
    """H = A − CQ² through one point for each speed, all converted to full speed.

    Such points lie close together, where a third coefficient would only fit their noise. None if
    they span under 15 % of the largest flow, or if their head does not fall.

    >>> round(open_valve_curve(np.array([2.0, 3.0]), np.array([16.0, 11.0]))(0), 9)
    20.0
    """
    flows, heads = finite_pairs(flow, head)
    if len(flows) < 2 or np.ptp(flows) <= _LEAST_SPAN * flows.max():
        return None
    shut_off, fall = fit_polynomial(flows**2, heads, 1).coefficients
    return Regression(Model.POLYNOMIAL, flows, heads, (shut_off, 0.0, fall)) if fall < 0 else None


def usual_curve(flow: Array, head: Array) -> Regression:
    """A parabola through the points' mean, with EPANET's usual shut-off head: 4/3 of theirs.

    It serves to pass between points that lie on one system curve, and for nothing else.

    >>> usual_curve(np.array([2.0]), np.array([12.0])).coefficients
    (16.0, 0.0, -1.0)
    """
    flows, heads = finite_pairs(flow, head)
    middle, height = float(flows.mean()), float(heads.mean())
    terms = (4 * height / 3, 0.0, -height / 3 / middle**2)
    return Regression(Model.POLYNOMIAL, np.append(flows, 0), np.append(heads, terms[0]), terms)


def catalogue_head_and_power(
    catalogue: CatalogueCurves, speed: float, density: float
) -> tuple[Curve, PowerCurve | None]:
    """A catalogue as curves of head and shaft power at `speed` (rpm) and `density` (kg/m³).

    Its range of flow must be finite. The head is a parabola if the catalogue's is one.
    """
    flows = np.linspace(*catalogue.flow_range(speed), 61)
    heads = catalogue.head(flows, speed)
    parabola = fit_polynomial(flows, heads)
    head = parabola if parabola.rmse < 1e-9 * heads.max() else interpolate(flows, heads)
    powers = catalogue.shaft_power(flows, speed, density)
    powers[flows < catalogue.efficiency_range(speed)[0]] = np.nan
    if np.isfinite(powers).sum() <= 1:
        return head, None
    return head, PowerCurve("shaft_power", interpolate(flows, powers))


def power_between(tested: Sequence[tuple[float, float]], frequency: float) -> float | None:
    """The power at `frequency`, by a power law through the (frequency, power) on each side.

    None beyond the frequencies tested.

    >>> round(power_between([(60, 2160), (30, 270)], 40)), power_between([(60, 2160)], 40)
    (640, None)
    """
    known = sorted(tested)
    if not known or not known[0][0] <= frequency <= known[-1][0]:
        return None
    return math.exp(np.interp(math.log(frequency), *np.log(known).T))
