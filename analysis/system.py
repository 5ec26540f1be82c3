"""The system curve, the operating point, and throttling against speed control.

After Ignácio (FEI course notes, 2008). A speed ratio is relative to the head curve's own speed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Array, Curve, finite_pairs, fit_polynomial
from analysis.head import JOULES_PER_KWH
from analysis.outcomes import AnalysisError
from analysis.performance import PerformanceFailure, reach, speed_ratio_for
from analysis.pipes import Friction, Pipe, head_loss
from analysis.roots import crossings

#: Power in W at a flow (m³/s) and a speed ratio; None where it is not known.
PowerModel = Callable[[float, float], float | None]


class SystemFailure(StrEnum):
    BELOW_STATIC_HEAD = "below_static_head"
    NO_OPEN_VALVE_POINTS = "no_open_valve_points"
    NOT_RISING = "system_not_rising"
    BEYOND_FULL_SPEED = "beyond_full_speed"


@dataclass(frozen=True)
class SystemCurve:
    """H = static head + resistance·Q² + the pipes' losses, in m, with Q in m³/s.

    >>> round(SystemCurve(42, 973.5502).head(0.045), 5)
    43.97144
    """

    static_head: float = 0.0
    resistance: float = 0.0
    pipes: tuple[Pipe, ...] = ()
    viscosity: float = 1.0034e-6
    gravity: float = 9.81
    friction: Friction = Friction.COLEBROOK

    def head(self, flow: float) -> float:
        losses = (
            head_loss(pipe, flow, self.viscosity, self.gravity, self.friction)
            for pipe in self.pipes
        )
        return self.static_head + self.resistance * flow**2 + sum(losses)

    def at(self, flows: Array) -> Array:
        return np.array([self.head(float(flow)) for flow in flows])


def fit_system(flow: ArrayLike, head: ArrayLike, static_head: float | None = None) -> SystemCurve:
    """H = H_static + KQ² through open-valve points: two or more, or one and the static head.

    >>> system = fit_system([1, 2], [12, 18])
    >>> round(system.static_head, 9), round(system.resistance, 9)
    (10.0, 2.0)
    """
    flows, heads = finite_pairs(flow, head)
    flows, heads = flows[flows > 0], heads[flows > 0]
    if not len(flows) or (static_head is None and np.ptp(flows) < 0.05 * flows.max()):
        raise AnalysisError(SystemFailure.NO_OPEN_VALVE_POINTS)
    if static_head is None:
        static_head, resistance = fit_polynomial(flows**2, heads, 1).coefficients
    else:
        resistance = float(np.sum((heads - static_head) * flows**2) / np.sum(flows**4))
    if resistance <= 0:
        raise AnalysisError(SystemFailure.NOT_RISING)
    return SystemCurve(static_head, resistance)


@dataclass(frozen=True)
class Duty:
    """Where a pump works. `ambiguous`: the curves cross twice, and this is the larger flow."""

    flow: float
    head: float
    speed_ratio: float
    extrapolated: bool
    power: float | None = None
    ambiguous: bool = False

    @property
    def specific_energy(self) -> float | None:
        """P/Q, in kWh/m³."""
        if self.power is None or self.flow <= 0:
            return None
        return self.power / self.flow / JOULES_PER_KWH


def duty_at(
    head: Curve, flow: float, ratio: float, power: PowerModel | None, *, ambiguous: bool = False
) -> Duty:
    """The pump at a given flow and speed ratio α: H = α²·H(Q/α)."""
    similar = flow / ratio
    watts = power(flow, ratio) if power else None
    return Duty(flow, ratio**2 * head(similar), ratio, head.extrapolates(similar), watts, ambiguous)


def operating_point(
    head: Curve,
    system: SystemCurve,
    ratio: float | Callable[[Array], Array] = 1.0,
    power: PowerModel | None = None,
) -> Duty:
    """Where α²·H(Q/α) falls through the system curve. With slip, α is a function of the flow.

    >>> from analysis.curves import fit_curve
    >>> round(operating_point(fit_curve([0, 1, 3], [20, 19, 11]), SystemCurve(12, 1)).flow, 9)
    2.0
    """

    def ratio_at(flow: Array) -> Array:
        return ratio(flow) if callable(ratio) else np.full_like(flow, ratio)

    def surplus(flow: Array) -> Array:
        ratios = ratio_at(flow)
        return ratios**2 * head.at(flow / ratios) - system.at(flow)

    limit = np.array([reach(head)])
    for _step in range(3):
        limit = reach(head) * ratio_at(limit)
    found = [flow for flow in crossings(surplus, 0, float(limit[0])) if flow > 0]
    if surplus(limit)[0] > 1e-9 * abs(head(0)):
        raise AnalysisError(PerformanceFailure.NO_INTERSECTION)
    if not found:
        raise AnalysisError(SystemFailure.BELOW_STATIC_HEAD)
    loaded = float(ratio_at(np.array(found))[-1])
    return duty_at(head, found[-1], loaded, power, ambiguous=len(found) > 1)


@dataclass(frozen=True)
class Control:
    """One flow reached in two ways. `valve_loss` is the head that throttling wastes."""

    throttled: Duty
    slowed: Duty
    valve_loss: float

    @property
    def saving(self) -> float | None:
        """The fraction of the throttled power that speed control saves."""
        if not self.throttled.power or self.slowed.power is None:
            return None
        return 1 - self.slowed.power / self.throttled.power


def compare_control(
    head: Curve,
    system: SystemCurve,
    flow: float,
    power: PowerModel | None = None,
    full_ratio: float = 1.0,
) -> Control:
    """Reach `flow` by closing a valve at full speed, or by slowing with the valve open.

    `full_ratio` is the speed ratio that full frequency gives at this flow.

    >>> from analysis.curves import fit_curve
    >>> control = compare_control(fit_curve([0, 1, 3], [20, 19, 11]), SystemCurve(0, 4), 1)
    >>> round(control.slowed.speed_ratio, 9), round(control.valve_loss, 9)
    (0.5, 15.0)
    """
    needed = system.head(flow)
    if flow > reach(head) * full_ratio:
        raise AnalysisError(PerformanceFailure.NO_INTERSECTION)
    throttled = duty_at(head, flow, full_ratio, power)
    if throttled.head < needed * (1 - 1e-9):
        raise AnalysisError(SystemFailure.BEYOND_FULL_SPEED)
    slowed = duty_at(head, flow, speed_ratio_for(head, flow, needed), power)
    return Control(throttled, slowed, throttled.head - needed)
