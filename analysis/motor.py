"""An induction motor's slip and load. Speeds in rpm; load k is shaft power over rated power."""

import math
from dataclasses import dataclass

from analysis.inputs import Motor


def synchronous_speed(frequency: float, poles: int) -> float:
    """N_s = 120f/poles, in rpm.

    >>> synchronous_speed(60, 4)
    1800.0
    """
    return 120 * frequency / poles


def slip(speed: float, synchronous: float) -> float:
    """s = (N_s − N)/N_s.

    >>> slip(1710, 1800)
    0.05
    """
    return (synchronous - speed) / synchronous


def pole_count(motor: Motor) -> int | None:
    """As stated, or else the most poles whose synchronous speed is not below the rated speed.

    >>> pole_count(Motor(rated_speed=1710))
    4
    """
    if motor.poles or not motor.rated_speed:
        return motor.poles
    return 2 * math.floor(60 * motor.rated_frequency / motor.rated_speed) or None


def apparent_power(voltage: float, current: float, phases: int = 3) -> float:
    """S = √3·V·I in VA, from line volts and the mean of the phases; V·I for a single phase.

    Active power is S·cos φ.

    >>> round(apparent_power(460, 18) * 0.875)
    12549
    """
    return (math.sqrt(3) if phases == 3 else 1.0) * voltage * current


def load_by_current(
    current: float, voltage: float, rated_current: float, rated_voltage: float
) -> float:
    """k = (I/I_N)(V/V_N) (Azevedo, 2014). Magnetising current makes it too high at light load.

    >>> round(load_by_current(49, 376, 59.2, 380), 5)
    0.81899
    """
    return current / rated_current * voltage / rated_voltage


@dataclass(frozen=True)
class SlipLine:
    """Torque taken as proportional to slip speed, through the plate's point (Azevedo, 2014).

    >>> line = SlipLine(rated_speed=3540, rated_frequency=60, poles=2)
    >>> round(line.load(3548, 60), 6), round(line.load(2378, 40), 6)
    (0.868625, 0.246309)
    >>> round(line.load_with_voltage(3548, 60, 376 / 380), 6)
    0.848517
    """

    rated_speed: float
    rated_frequency: float
    poles: int

    @staticmethod
    def from_motor(motor: Motor) -> "SlipLine | None":
        """None unless the plate gives a rated speed below the synchronous one."""
        poles = pole_count(motor)
        if not poles or not motor.rated_speed:
            return None
        line = SlipLine(motor.rated_speed, motor.rated_frequency, poles)
        return line if line.rated_slip_speed > 0 else None

    @property
    def rated_slip_speed(self) -> float:
        return synchronous_speed(self.rated_frequency, self.poles) - self.rated_speed

    def torque_ratio(self, speed: float, frequency: float) -> float:
        """τ/τ_N = (N_s,f − N)/(N_s,rated − N_N).

        Azevedo's eq. 25 has N_s,f in the denominator, which turns negative just below 60 Hz.
        """
        return (synchronous_speed(frequency, self.poles) - speed) / self.rated_slip_speed

    def load(self, speed: float, frequency: float) -> float:
        """k = (τ/τ_N)(N/N_N), direct on line or under a drive."""
        return self.torque_ratio(speed, frequency) * speed / self.rated_speed

    def load_with_voltage(self, speed: float, frequency: float, voltage_ratio: float) -> float:
        """k = (τ/τ_N)(V/V_N)², direct on line."""
        return self.torque_ratio(speed, frequency) * voltage_ratio**2

    def load_by_gopalakrishnan(self, speed: float, frequency: float, rated_voltage: float) -> float:
        """k = 0.14511 + 0.77806·τ/τ_N + 0.0000207(N_s − N_N)V_N, direct on line.

        As Azevedo prints it, this gives 1.3 to 1.4 at the rated point: for comparison only.
        """
        torque = self.torque_ratio(speed, frequency)
        return 0.14511 + 0.77806 * torque + 0.0000207 * self.rated_slip_speed * rated_voltage
