"""Efficiency of a variable-frequency drive."""

#: Below this share of rated frequency Baptista's fit is far too low for most drives.
BAPTISTA_LOWEST_RATIO = 0.6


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
