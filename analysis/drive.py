"""Efficiency of a variable-frequency drive."""

import math

#: Below this share of rated frequency Baptista's fit is far too low for most drives.
BAPTISTA_LOWEST_RATIO = 0.6
#: How far a drive's losses, with those that its harmonics cause in the motor, may be from typical.
TYPICAL_SPREAD = 0.6
#: The losses of the best drives, over the typical ones.
BEST_SHARE = 0.55

# Of the output; and of everything, for a drive of unknown size.
_PROPORTIONAL_LOSS, _UNKNOWN_SIZE_LOSS = 0.025, 0.06


def typical_input(output: float, rating: float | None) -> float:
    """The W that a typical drive draws to give `output` W, if it is for a motor of `rating` W.

    It loses 2.5 % of its output, and a standing share of its rating: 3 % at 1.5 kW, 1.2 % at
    22 kW and 0.6 % from 150 kW. That lies between today's drives and the older ones in the table
    of the US Department of Energy (`fluids.pump.VFD_efficiency`).

    >>> round(22e3 / typical_input(22e3, 22e3), 3)
    0.964
    """
    if not rating:
        return output / (1 - _UNKNOWN_SIZE_LOSS)
    return output * (1 + _PROPORTIONAL_LOSS) + _standing_loss(rating)


def typical_efficiency(supplied: float, rating: float | None) -> float:
    """Output over input of that drive when it draws `supplied` W; zero or less if it only idles.

    >>> round(typical_efficiency(3000, 22e3), 3)
    0.891
    """
    if not rating:
        return 1 - _UNKNOWN_SIZE_LOSS
    return (1 - _standing_loss(rating) / supplied) / (1 + _PROPORTIONAL_LOSS)


def _standing_loss(rating: float) -> float:
    return rating * min(max(0.035 * math.pow(rating / 1000, -0.35), 0.006), 0.06)


def baptista_efficiency(ratio: float) -> float:
    """η % = 70.126 − 232.47α + 582.032α² − 323.134α³, as a fraction; α is f over rated f.

    Baptista's fit to one drive, as quoted by Azevedo (2014). It gives 59 % at α = 0.5.

    >>> round(baptista_efficiency(0.75), 6)
    0.868443
    """
    return (70.126 + ratio * (-232.47 + ratio * (582.032 - 323.134 * ratio))) / 100


def measured_efficiency(
    hydraulic_power: float, active_power: float, motor_efficiency: float, pump_efficiency: float
) -> float:
    """η_drive = P_h/(P_active·η_M·η_pump), with power in W read at the drive's input.

    Any error in the other two efficiencies, such as a pump's wear, lands in this one.

    >>> round(measured_efficiency(6000, 10_000, 0.9, 0.7), 4)
    0.9524
    """
    return hydraulic_power / (active_power * motor_efficiency * pump_efficiency)
