"""Pumps on their motors, alone or two together: what they do at a given flow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from drivers.sim.motor import InductionMotor
from drivers.sim.pump import PumpCurve


class Arrangement(StrEnum):
    PUMP_1 = "pump 1"
    PUMP_2 = "pump 2"
    SERIES = "series"
    PARALLEL = "parallel"


class Supply(NamedTuple):
    """What a pump set is given: hertz, NPSH in metres, and the water's ρg."""

    frequency: float
    npsh: float
    specific_weight: float


class Duty(NamedTuple):
    motor: InductionMotor
    head: float
    speed: float
    shaft_power: float


@dataclass(frozen=True)
class PumpSet:
    pump: PumpCurve
    motor: InductionMotor

    def duty(self, flow: float, supply: Supply) -> Duty:
        """At the speed where the motor's torque meets the pump's."""
        synchronous = speed = self.motor.synchronous_speed(supply.frequency)
        for _attempt in range(60):
            power = self.pump.shaft_power(flow, speed, supply.specific_weight)
            slip = self.motor.slip(power, speed, supply.frequency)
            # The limit keeps a badly overloaded motor on the stable side of its curve.
            balanced = synchronous - min(slip, 0.25 * synchronous)
            if abs(balanced - speed) < 1e-6:
                break
            speed = balanced
        head = self.pump.head(flow, speed) * self.pump.head_kept(flow, speed, supply.npsh)
        return Duty(self.motor, head, speed, power)


def deliver(
    sets: Sequence[PumpSet], arrangement: Arrangement, flow: float, supply: Supply
) -> tuple[float, list[Duty]]:
    """The head across the arrangement at this flow, and the duty of each running pump."""
    if arrangement is Arrangement.SERIES:
        first = sets[0].duty(flow, supply)
        second = sets[1].duty(flow, supply._replace(npsh=supply.npsh + first.head))
        return first.head + second.head, [first, second]
    if arrangement is Arrangement.PARALLEL:

        def imbalance(share: float) -> float:
            return sets[0].duty(share, supply).head - sets[1].duty(flow - share, supply).head

        # At either end of the range a check valve holds the weaker pump shut.
        share = falling_root(imbalance, 0.0, flow)
        duties = [sets[0].duty(share, supply), sets[1].duty(flow - share, supply)]
        return max(duty.head for duty in duties), duties
    duty = sets[arrangement is Arrangement.PUMP_2].duty(flow, supply)
    return duty.head, [duty]


def falling_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a falling function crosses zero, or the end of the range that is nearest to it."""
    from fluids.numerics import brenth

    if function(low) <= 0:
        return low
    if function(high) >= 0:
        return high
    return float(brenth(function, low, high, xtol=1e-12 * high, rtol=1e-9))
