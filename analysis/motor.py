"""An induction motor's slip and load. Speeds in rpm; load k is shaft power over rated power."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from analysis.assumed import Assumed, Evidence
from analysis.inputs import Motor, Phases, Setup

#: In Hz. The first is taken when nothing tells.
MAINS_FREQUENCIES = (60.0, 50.0)
#: Mains frequency wanders by about this share, and synchronous speed with it.
MAINS_WANDER = 0.002
_USUAL_SLIP, _LARGEST_SLIP, _MOST_POLES = 0.08, 0.2, 48


def synchronous_speed(frequency: float, poles: float) -> float:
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


class Winding(NamedTuple):
    """A mains frequency and a number of poles, with the slip that a speed has on them."""

    frequency: float
    poles: int
    slip: float

    @property
    def is_usual(self) -> bool:
        return self.slip <= _USUAL_SLIP


def windings_for(speed: float, poles: int | None = None) -> list[Winding]:
    """The motors that can run at this speed on the mains, likeliest first.

    >>> [(each.frequency, each.poles) for each in windings_for(2950)]
    [(50.0, 2), (60.0, 2)]
    """
    found = []
    for frequency in MAINS_FREQUENCIES:
        count = poles or 2 * math.floor(min(60 * frequency / speed, _MOST_POLES / 2))
        if count and 0 <= (lag := slip(speed, 120 * frequency / count)) <= _LARGEST_SLIP:
            found.append(Winding(frequency, count, lag))
    return sorted(found, key=lambda each: (0, each.poles) if each.is_usual else (1, each.slip))


def pole_count(motor: Motor) -> int | None:
    """As stated, or else the most poles whose synchronous speed is not below the rated speed.

    >>> pole_count(Motor(rated_speed=1710))
    4
    """
    if motor.phases == "dc":
        return None
    if motor.poles or not motor.rated_speed:
        return motor.poles
    return 2 * math.floor(60 * motor.rated_frequency / motor.rated_speed) or None


def fed_motor(setup: Setup) -> Motor:
    """The motor, for its losses. One phase read ahead of a drive is the mains', not its own."""
    if setup.has_drive and setup.motor.phases == 1:
        found = setup.assumption(Assumed.PHASES)
        if found and found.evidence is Evidence.POWER_RATIO:
            return replace(setup.motor, phases=3)
    return setup.motor


def apparent_power(voltage: float, current: float, phases: Phases = 3) -> float:
    """S = √3·V·I in VA, from line volts and the mean of the phases; V·I for one, or DC.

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

    Speeds are the pump's: behind a gearbox, `poles` is the motor's times the gear ratio.

    >>> line = SlipLine(rated_speed=3540, rated_frequency=60, poles=2)
    >>> round(line.load(3548, 60), 6), round(line.load(2378, 40), 6)
    (0.868625, 0.246309)
    >>> round(line.load_with_voltage(3548, 60, 376 / 380), 6)
    0.848517
    """

    rated_speed: float
    rated_frequency: float
    poles: float

    @staticmethod
    def from_motor(motor: Motor) -> "SlipLine | None":
        """None unless the plate gives a rated speed below the synchronous one.

        None behind a belt too, which creeps by as much as the motor slips.
        """
        poles, speed, link = pole_count(motor), motor.driven_speed, motor.transmission
        if not poles or not speed or (link and link.type not in ("direct", "gearbox")):
            return None
        line = SlipLine(speed, motor.rated_frequency, poles * motor.ratio)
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
