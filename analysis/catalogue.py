"""The maker's curves at any flow and speed, by the affinity laws."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from analysis.curves import Array
from analysis.head import RADIANS_PER_SECOND
from analysis.inputs import Catalogue, Pump, Setup

Flow = TypeVar("Flow", float, NDArray[np.float64])
_Curve = Callable[[Any], Any]

# Points that a parabola meets this closely, as a share of the largest, are read as one.
_PARABOLA_TOLERANCE = 0.005
# A pump's efficiency rises from zero, and no faster than this in shares of its best point's:
# any faster, and it would take less than about half its best point's power near shut-off.
_STEEPEST_RISE = 2.5
_NEGLIGIBLE_EFFICIENCY = 0.02
_NONE_LEFT = 1e-6
#: How far a catalogue with no end of its own is drawn, as a share of the largest flow tested.
BEYOND_LARGEST_FLOW = 1.2


@dataclass(frozen=True)
class CatalogueCurves:
    """Head and efficiency against flow (m³/s, a float or an array) and speed (rpm, positive).

    With α the speed over the catalogue's, times the impeller over the catalogue's,
    H(Q, α) = α²·H(Q/α) and η(Q, α) = η(Q/α). A curve that the catalogue lacks gives NaN.
    Outside `flow_range` the curves are extrapolated.

    >>> from analysis.inputs import Catalogue
    >>> maker = Catalogue((0.1411, 4.0738, -537.72), (0.27644, 89.063, -4223.4))
    >>> curves = CatalogueCurves.from_setup(Setup(pump=Pump(impeller=0.2, catalogue=maker)))
    >>> round(curves.head(80 / 3600, 3500), 4), round(curves.efficiency(80 / 3600, 3500), 6)
    (77.2817, 0.708846)
    """

    _head: _Curve | None
    _efficiency: _Curve | None
    _range: tuple[float, float]
    # The speed at which the fitted impeller gives the curves above.
    _speed: float
    _gravity: float

    @staticmethod
    def from_setup(setup: Setup) -> "CatalogueCurves | None":
        """None with no curve, coefficients without an impeller, or points without a speed."""
        return _build(setup.pump, setup.gravity)

    @property
    def has_head(self) -> bool:
        return self._head is not None

    @property
    def has_efficiency(self) -> bool:
        return self._efficiency is not None

    @property
    def runs_out(self) -> bool:
        """True if the maker gave no last flow, so that only zero head or efficiency ends it."""
        last, speed = self._range[1], self._speed
        if math.isinf(last):
            return True
        return self.head(last, speed) < _NONE_LEFT or self.efficiency(last, speed) < _NONE_LEFT

    def head(self, flow: Flow, speed: float) -> Flow:
        """In m."""
        ratio = speed / self._speed
        return _evaluate(self._head, flow / ratio) * ratio**2

    def efficiency(self, flow: Flow, speed: float) -> Flow:
        """As a fraction."""
        return _evaluate(self._efficiency, flow * self._speed / speed)

    def shaft_power(self, flow: Flow, speed: float, density: float) -> Flow:
        """P = ρgQH/η, in W; NaN where flow, head or efficiency is not positive."""
        head, efficiency = self.head(flow, speed), self.efficiency(flow, speed)
        defined = (flow > 0) & (head > 0) & (efficiency > 0)
        power = density * self._gravity * flow * head / np.where(defined, efficiency, np.nan)
        return _like(flow, power)

    def flow_range(self, speed: float) -> tuple[float, float]:
        """The stated range; else that of the points; else up to zero head or efficiency."""
        ratio = speed / self._speed
        return self._range[0] * ratio, self._range[1] * ratio

    def efficiency_range(self, speed: float) -> tuple[float, float]:
        """`flow_range`, less the ends of a curve that was fitted near the best point only.

        A pump's efficiency falls to zero with its flow, and with its head. A curve that does not
        counts from where η/η_best ≤ 2.5·Q/Q_best, and while η/η_best ≤ 2.5·H/H_best.
        """
        low, high = self.flow_range(speed)
        if not (low < high < math.inf and self.has_efficiency):
            return low, high
        flows = np.linspace(low, high, 401)
        values, heads = self.efficiency(flows, speed), self.head(flows, speed)
        best = int(np.argmax(values))
        if self.efficiency(0.0, speed) > _NEGLIGIBLE_EFFICIENCY:
            possible = values * flows[best] <= _STEEPEST_RISE * values[best] * flows
            low = float(flows[np.argmax(possible)])
        if self.has_head and values[-1] > _NEGLIGIBLE_EFFICIENCY:
            possible = values * heads[best] <= _STEEPEST_RISE * values[best] * heads
            high = float(flows[possible].max(initial=flows[best]))
        return low, high

    def drawn(self, name: str, speed: float, largest: float = math.inf) -> tuple[Array, Array]:
        """Flows up to `largest`, and "head" or "pump_efficiency" there, where the curve holds."""
        is_head = name == "head"
        low, high = self.flow_range(speed) if is_head else self.efficiency_range(speed)
        high = min(high, largest)
        flows = np.linspace(low, high, 80) if low < high < math.inf else np.empty(0)
        return flows, (self.head if is_head else self.efficiency)(flows, speed)


def _evaluate(curve: _Curve | None, flow: Flow) -> Flow:
    return _like(flow, flow * math.nan if curve is None else curve(flow))


def _like(flow: Flow, result: Any) -> Flow:
    return np.asarray(result) if isinstance(flow, np.ndarray) else float(result)


@lru_cache(maxsize=16)
def _build(pump: Pump, gravity: float) -> CatalogueCurves | None:
    maker = pump.catalogue
    if maker is None:
        return None
    if maker.impellers:
        return _between_impellers(pump, maker.impellers, gravity)
    stated_speed = maker.speed or pump.rated_speed
    speed = stated_speed or 1000.0  # dimensionless curves hold at any
    impeller = maker.impeller or pump.impeller
    head = efficiency = None
    if impeller:
        omega = speed * RADIANS_PER_SECOND
        unit_flow = impeller**3 * omega
        unit_head = pump.stages * (impeller * omega) ** 2 / gravity
        head = _from_coefficients(maker.head_coefficients, unit_flow, unit_head)
        efficiency = _from_coefficients(maker.efficiency_coefficients, unit_flow, 1.0)
    if stated_speed:
        head = head or _from_coefficients(maker.head_polynomial, 1.0, 1.0)
        head = head or _from_points(maker.head_points)
        efficiency = efficiency or _from_coefficients(maker.efficiency_polynomial, 1.0, 1.0)
        efficiency = efficiency or _from_points(maker.efficiency_points)
    ranges = [found[1] for found in (head, efficiency) if found]
    if not ranges:
        return None
    trim = pump.impeller / impeller if pump.impeller and impeller else 1.0
    return CatalogueCurves(
        head[0] if head else None,
        efficiency[0] if efficiency else None,
        maker.flow_range if maker.flow_range and stated_speed else _overlap(ranges),
        speed / trim,
        gravity,
    )


def impeller_curves(setup: Setup) -> list[tuple[float, CatalogueCurves]]:
    """Each impeller that the catalogue prints, as its diameter in m and its own curves."""
    maker = setup.pump.catalogue
    found = []
    for each in (maker.impellers or (maker,)) if maker else ():
        diameter = each.impeller or setup.pump.impeller
        curves = _build(replace(setup.pump, impeller=diameter, catalogue=each), setup.gravity)
        if diameter and curves:
            found.append((diameter, curves))
    return found


def _between_impellers(
    pump: Pump, impellers: Sequence[Catalogue], gravity: float
) -> CatalogueCurves | None:
    """The printed impellers on either side of the fitted one, trimmed to it and then blended.

    Their weights are linear in diameter. Beyond the printed ones, the nearest is trimmed alone.
    """
    if not pump.impeller:
        return None
    printed = sorted(impellers, key=lambda each: each.impeller or 0.0)
    diameters = [each.impeller or 0.0 for each in printed]
    place = round(float(np.interp(pump.impeller, diameters, range(len(printed)))), 9)
    smaller, larger = (
        _build(replace(pump, catalogue=printed[index]), gravity)
        for index in (math.floor(place), math.ceil(place))
    )
    share = place % 1
    if not (share and smaller and larger):
        return smaller or larger
    speed = larger._speed

    def blend(one: _Curve | None, other: _Curve | None) -> _Curve | None:
        if one and other:
            return lambda flow: (1 - share) * one(flow) + share * other(flow)
        return one or other

    (low, high), (larger_low, larger_high) = smaller.flow_range(speed), larger.flow_range(speed)
    return CatalogueCurves(
        blend(partial(smaller.head, speed=speed) if smaller.has_head else None, larger._head),
        blend(
            partial(smaller.efficiency, speed=speed) if smaller.has_efficiency else None,
            larger._efficiency,
        ),
        ((1 - share) * low + share * larger_low, (1 - share) * high + share * larger_high),
        speed,
        gravity,
    )


def _overlap(ranges: list[tuple[float, float]]) -> tuple[float, float]:
    return max(low for low, _ in ranges), min(high for _, high in ranges)


def _polynomial(coefficients: Sequence[float], unit_flow: float, flow: Any) -> Any:
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * flow / unit_flow + coefficient
    return total


def _from_coefficients(
    coefficients: tuple[float, ...] | None, unit_flow: float, unit: float
) -> tuple[_Curve, tuple[float, float]] | None:
    if not coefficients:
        return None
    polynomial = np.polynomial.Polynomial(coefficients)
    roots = [complex(root) for root in polynomial.roots()]
    zeros = [root.real for root in roots if not root.imag and root.real > 0]
    last = min((zero for zero in zeros if float(polynomial.deriv()(zero)) < 0), default=math.inf)
    curve = partial(_polynomial, [unit * each for each in coefficients], unit_flow)
    return curve, (0.0, last * unit_flow)


def _from_points(
    points: tuple[tuple[float, float], ...],
) -> tuple[_Curve, tuple[float, float]] | None:
    """A parabola if one fits; else a shape-preserving spline, continued straight past its ends."""
    flows = np.unique([flow for flow, _ in points])
    if flows.size < 2:
        return None
    values = np.array([np.mean([y for x, y in points if x == flow]) for flow in flows])
    low, high = float(flows[0]), float(flows[-1])
    fitted = np.polynomial.polynomial.polyfit(flows / high, values, min(2, flows.size - 1))
    parabola = partial(_polynomial, fitted.tolist(), high)
    if np.abs(parabola(flows) - values).max() <= _PARABOLA_TOLERANCE * np.abs(values).max():
        return parabola, (low, high)
    from scipy.interpolate import PchipInterpolator

    spline = PchipInterpolator(flows, values)

    def curve(flow: Any) -> Any:
        inside = np.clip(flow, low, high)
        return spline(inside) + spline(inside, 1) * (flow - inside)

    return curve, (low, high)
