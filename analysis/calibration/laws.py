"""The calibrated model: a law for the pump's shaft power, and one for the motor's input.

Each parameter is an unbounded number z, near 0 before any data, mapped into its physical bounds.
Functions take many trial sets of z at once, one a row.
"""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.motor import SlipLine
from analysis.motor_efficiency import EfficiencyCurve

Array = NDArray[np.float64]

# How large each Legendre term of ln(shaft power) is expected to be. Small high terms keep the
# curve smooth through few points, yet let many points bend it.
_POWER_TERMS = np.array([1.0, 0.5, 0.12, 0.05, 0.025, 0.012, 0.008, 0.006])
# The fit lets each of the motor's losses roam far. Real ones vary by this share of that in z,
# which is a factor of about six either way, and intervals are taken from it.
_LOSS_SPREAD = 0.6
_POSITIONS = np.array([-1.0, 0.0, 1.0])


class PumpLaw(StrEnum):
    # Azevedo's: P_shaft = P_h/η, with η a parabola in flow over speed. It has no shut-off power.
    EFFICIENCY = "efficiency"
    # P_shaft/(ρN³) is a smooth function of flow over speed, from shut-off on.
    POWER = "power"


class MotorLaw(StrEnum):
    # Azevedo's: η_M = c₀(1 − e^(−ck)).
    EXPONENTIAL = "exponential"
    # Losses over rated power = a + b·n + c·n² + d·τ², at relative speed n and torque τ.
    LOSSES = "losses"


class Parameter(StrEnum):
    # The level of the pump's efficiency curve; its shape follows from active power alone.
    PUMP_EFFICIENCY = "pump_efficiency"
    RATED_POWER = "rated_power"  # W
    RATED_SLIP = "rated_slip"  # rpm
    MOTOR_CEILING = "motor_ceiling"  # c₀
    MOTOR_RATE = "motor_rate"  # c
    FIXED_LOSS = "fixed_loss"  # a
    FRICTION_LOSS = "friction_loss"  # b
    IRON_LOSS = "iron_loss"  # c
    COPPER_LOSS = "copper_loss"  # d


class Bounded(NamedTuple):
    """A logistic map from z into (low, high), with z = 0 at `expected`."""

    low: float
    expected: float
    high: float

    def at(self, z: Array) -> Array:
        if self.low == self.high:
            return np.full_like(z, self.low)
        centre = math.log((self.expected - self.low) / (self.high - self.expected))
        share: Array = (1 + np.tanh((centre + 1.5 * z) / 2)) / 2
        return self.low + (self.high - self.low) * share


_EFFICIENCY = Bounded(0.0, 0.5, 0.95)


class Plate(NamedTuple):
    """What is believed of the motor before calibration, and how firmly."""

    rated_power: float
    rated_speed: float
    slip_line: SlipLine | None
    curve: EfficiencyCurve
    power_tolerance: float
    slip_tolerance: float


class Duties(NamedTuple):
    """One entry a point. `position` is flow over speed, from −1 to 1 across the fitted range.

    Slip is in rpm. A slip or shaft power that was not measured is NaN. `smooth_speed` has the
    tachometer's noise taken out.
    """

    position: Array
    speed: Array
    density: Array
    hydraulic_power: Array
    drive_efficiency: Array
    active_power: Array
    slip: Array
    shaft_power: Array
    smooth_speed: Array

    def select(self, chosen: NDArray[np.bool_]) -> "Duties":
        return Duties(*(column[chosen] for column in self))


class Powers(NamedTuple):
    shaft: Array
    active: Array
    slip: Array


@dataclass(frozen=True)
class Model:
    pump_law: PumpLaw
    motor_law: MotorLaw
    plate: Plate
    smooths_speed: bool = False

    @property
    def pump_size(self) -> int:
        return _POSITIONS.size if self.pump_law is PumpLaw.EFFICIENCY else _POWER_TERMS.size

    @property
    def size(self) -> int:
        return self.pump_size + len(self.bounds)

    @property
    def bounds(self) -> dict[Parameter, Bounded]:
        """The motor's parameters, in the order in which they follow the pump's."""
        plate = self.plate
        bounds = {Parameter.RATED_POWER: _around(plate.rated_power, plate.power_tolerance)}
        if plate.slip_line:
            slip = plate.slip_line.rated_slip_speed
            bounds[Parameter.RATED_SLIP] = _around(slip, plate.slip_tolerance)
        if self.motor_law is MotorLaw.EXPONENTIAL:
            ceiling, rate = plate.curve.ceiling, plate.curve.rate
            return bounds | {
                Parameter.MOTOR_CEILING: Bounded(0.3, min(max(ceiling, 0.4), 0.97), 0.99),
                Parameter.MOTOR_RATE: Bounded(1.0, min(max(rate, 2.0), 20.0), 100.0),
            }
        losses = min(max(plate.curve.losses(1.0), 0.03), 0.6)
        return bounds | {
            Parameter.FIXED_LOSS: Bounded(0.0, losses / 6, 0.5),
            Parameter.FRICTION_LOSS: Bounded(0.0, losses / 6, 0.5),
            Parameter.IRON_LOSS: Bounded(0.0, losses / 6, 0.5),
            Parameter.COPPER_LOSS: Bounded(0.0, losses / 2, 0.8),
        }

    def covariance(self, information: Array) -> Array:
        """Of z, from the readings' `information` and what was believed before them."""
        spreads = np.ones(self.size)
        if self.motor_law is MotorLaw.LOSSES:
            spreads[-4:] = _LOSS_SPREAD
        return np.asarray(np.linalg.inv(information + np.diag(spreads**-2)))

    def motor_parameters(self, z: Array) -> dict[Parameter, Array]:
        return {
            name: bounded.at(z[:, column, None])
            for column, (name, bounded) in enumerate(self.bounds.items(), self.pump_size)
        }

    def powers(self, z: Array, duties: Duties) -> Powers:
        """Shaft power, active power and slip, with a row for each trial and a column a point."""
        motor = self.motor_parameters(z)
        speed = (
            duties.smooth_speed if self.smooths_speed else duties.speed
        ) / self.plate.rated_speed
        shaft = self._shaft_power(z[:, : self.pump_size], duties, speed)
        torque = shaft / motor[Parameter.RATED_POWER] / speed
        slip = torque * motor.get(Parameter.RATED_SLIP, 0.0)
        return Powers(shaft, self._input(motor, shaft, speed) / duties.drive_efficiency, slip)

    def motor_input(self, z: Array, shaft: Array, speed: Array) -> Array:
        """The watts that the motor takes to give `shaft` watts, at `speed` over the rated one."""
        return self._input(self.motor_parameters(z), shaft, speed)

    def _input(self, motor: dict[Parameter, Array], shaft: Array, speed: Array) -> Array:
        load = shaft / motor[Parameter.RATED_POWER]
        if self.motor_law is MotorLaw.EXPONENTIAL:
            rise = np.expm1(-motor[Parameter.MOTOR_RATE] * load)
            return shaft / (-motor[Parameter.MOTOR_CEILING] * rise)
        by_speed = motor[Parameter.FRICTION_LOSS] + motor[Parameter.IRON_LOSS] * speed
        losses = motor[Parameter.FIXED_LOSS] + by_speed * speed
        losses = losses + motor[Parameter.COPPER_LOSS] * (load / speed) ** 2
        return shaft + losses * motor[Parameter.RATED_POWER]

    def _shaft_power(self, z: Array, duties: Duties, speed: Array) -> Array:
        x = duties.position
        if self.pump_law is PumpLaw.EFFICIENCY:
            # The parabola through the efficiencies at the ends and the middle of the range.
            basis = np.array([x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2])
            return duties.hydraulic_power / np.maximum(_EFFICIENCY.at(z) @ basis, 1e-3)
        basis = np.polynomial.legendre.legvander(x, _POWER_TERMS.size - 1).T
        typical = 0.7 * self.plate.rated_power * duties.density / 1000 * speed**3
        return np.asarray(typical * np.exp((z * _POWER_TERMS) @ basis))


def _around(value: float, tolerance: float) -> Bounded:
    return Bounded(value * (1 - tolerance), value, value * (1 + tolerance))
