"""A motor's efficiency against its load k, which is shaft power over rated power."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from analysis import typical_motors
from analysis.inputs import Motor
from analysis.motor import pole_count
from analysis.roots import root_between

#: Catalogues give efficiencies from this load up.
LOWEST_CATALOGUE_LOAD = 0.5


@dataclass(frozen=True)
class EfficiencyCurve:
    """η_M = c₀(1 − e^(−ck)), with c₀ the `ceiling` and c the `rate` (Azevedo, 2014).

    >>> curve = fit_efficiency([(0.5, 0.87), (0.75, 0.90), (1.0, 0.91)])
    >>> round(curve.ceiling, 5), round(curve.rate, 3)
    (0.91048, 6.204)
    """

    ceiling: float
    rate: float

    def efficiency(self, load: float) -> float:
        return -self.ceiling * math.expm1(-self.rate * load)

    def input_ratio(self, load: float) -> float:
        """Electrical input over rated power, k/η_M. It tends to 1/(c₀c) with no load."""
        return load / self.efficiency(load) if load else 1 / (self.ceiling * self.rate)

    def losses(self, load: float, speed_ratio: float = 1.0) -> float:
        """Losses over rated power, carried to light load and to another speed.

        At rated speed and from half load up they are the curve's. Below that the curve would have
        them grow as the load falls, so they follow a + b·τ² through its half and full load, where
        τ is torque over rated torque. The fixed part a is taken as proportional to speed.
        """
        torque = load / speed_ratio
        fixed, variable = self._loss_parts
        if torque < LOWEST_CATALOGUE_LOAD:
            return fixed * speed_ratio + variable * torque**2
        return self.input_ratio(torque) - torque - fixed * (1 - speed_ratio)

    def load_by_losses(self, input_ratio: float, speed_ratio: float = 1.0) -> float:
        """Solve k + losses(k) = P_active/P_N; zero or less for idle losses, NaN with no root."""
        beyond_idle = input_ratio - self.losses(0, speed_ratio)
        if beyond_idle <= 0:
            return beyond_idle

        def excess(load: float) -> float:
            return load + self.losses(load, speed_ratio) - input_ratio

        most = 2 * input_ratio + 1
        if not excess(0) < 0 <= excess(most) < math.inf:
            return math.nan
        return root_between(excess, 0, most)

    @cached_property
    def _loss_parts(self) -> tuple[float, float]:
        light = LOWEST_CATALOGUE_LOAD
        at_light, at_full = self.input_ratio(light) - light, self.input_ratio(1) - 1
        variable = max(at_full - at_light, 0.0) / (1 - light**2)
        return at_light - variable * light**2, variable


#: Bernier and Bourret's curve for motors over 25 cv. Their rate, 0.0904, is per cent of load;
#: Azevedo and Assis print it per unit of load, which gives 8 % at full load.
GENERIC_CURVE = EfficiencyCurve(0.94187, 9.04)


def fit_efficiency(points: Sequence[tuple[float, float]]) -> EfficiencyCurve:
    """Least squares through (load, efficiency) pairs, with c₀ ≤ 1.

    A single load takes the generic curve's rate. c₀ is linear, so only c is searched for: a
    solver in both can stall on a flat curve, as Azevedo's did at c = 31.2.
    """
    loads, efficiencies = np.array(points, dtype=np.float64).T

    def with_rate(rate: float) -> EfficiencyCurve:
        shape = -np.expm1(-rate * loads)
        return EfficiencyCurve(min(float(shape @ efficiencies / (shape @ shape)), 1.0), rate)

    def misfit(rate: float) -> float:
        curve = with_rate(rate)
        return sum((curve.efficiency(load) - given) ** 2 for load, given in points)

    def slope(rate: float) -> float:
        """Of the misfit, but for a positive factor. At its best, or held at 1, c₀ adds no term."""
        curve = with_rate(rate)
        errors = [curve.efficiency(load) - given for load, given in points]
        return float(np.dot(errors, loads * np.exp(-rate * loads)))

    if np.ptp(loads) == 0:
        return with_rate(GENERIC_CURVE.rate)
    rates = np.geomspace(1.0, 40.0, 30).tolist()
    best = min(range(len(rates)), key=lambda index: misfit(rates[index]))
    low, high = rates[max(best - 1, 0)], rates[min(best + 1, len(rates) - 1)]
    if slope(low) < 0 < slope(high):
        return with_rate(root_between(slope, low, high))
    return with_rate(rates[best])


@lru_cache(maxsize=16)
def typical_losses(motor: Motor) -> typical_motors.TypicalLosses | None:
    """By its class, or else by the motors of its size in service. None for other sizes, or DC."""
    power, poles, phases = motor.rated_power, pole_count(motor), motor.phases
    if not power or phases == "dc":
        return None
    by_phases = phases == 1 and not motor.efficiency_class
    low, high = typical_motors.SINGLE_PHASE_SIZES if by_phases else typical_motors.THREE_PHASE_SIZES
    if not low <= power <= high:
        return None
    if name := motor.efficiency_class:
        return typical_motors.losses_of_class(name, power, poles or 4, motor.rated_frequency)
    return typical_motors.losses_in_service(power, poles, phases)


@lru_cache(maxsize=16)
def efficiency_curve(motor: Motor) -> EfficiencyCurve | None:
    """From the motor's own efficiencies; else a typical curve for its size; else None."""
    if stated := [(load, value) for load, value in motor.efficiency if load > 0 and value > 0]:
        return fit_efficiency(stated)
    if not motor.rated_power or (typical := typical_losses(motor)) is None:
        return None
    fixed, half = typical_motors.fixed_share(motor.rated_power), LOWEST_CATALOGUE_LOAD
    at_half = typical.rated * (fixed + (1 - fixed) * half**2)
    return fit_efficiency([(half, half / (half + at_half)), (1.0, typical.efficiency)])
