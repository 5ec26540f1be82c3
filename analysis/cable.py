"""The loss in the cable between the power meter, or the drive, and the motor."""

import math

#: In Ω·m, at 45 °C: midway between a cold cable and one at its insulation's limit.
RESISTIVITIES = {"copper": 1.89e-8, "aluminium": 3.11e-8}
# The share of a motor's rated current, squared, that magnetises it whatever the load.
_MAGNETISING = 0.15


def resistance(length: float, cross_section: float, material: str = "copper") -> float:
    """R = ρL/A of one conductor, in Ω, from m and m².

    >>> round(resistance(100, 10e-6), 3)
    0.189
    """
    return RESISTIVITIES[material] * length / cross_section


def loss(ohms: float, current: float, *, three_phase: bool) -> float:
    """3RI² in three conductors, or 2RI² in two, in W.

    >>> round(loss(0.189, 30, three_phase=True))
    510
    """
    return (3 if three_phase else 2) * ohms * current * current


def current_ratio(torque_ratio: float) -> float:
    """An induction motor's current over its rated one, at this share of its rated torque.

    >>> round(current_ratio(0.5), 2)
    0.6
    """
    return math.sqrt(_MAGNETISING + (1 - _MAGNETISING) * torque_ratio**2)
