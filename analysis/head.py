"""Head, power and NPSH of one operating point. SI, with speed in rpm."""

import math

RADIANS_PER_SECOND = math.pi / 30  # in one rpm
JOULES_PER_KWH = 3.6e6


def velocity(flow: float, bore: float) -> float:
    """v = 4Q/(πD²), in m/s.

    >>> round(velocity(80 / 3600, 0.1), 4)
    2.8294
    """
    return flow / (math.pi / 4 * bore**2)


def velocity_head(flow: float, bore: float, gravity: float = 9.81) -> float:
    """v²/2g, in m.

    >>> round(velocity_head(80 / 3600, 0.065) - velocity_head(80 / 3600, 0.1), 4)
    1.8778
    """
    return velocity(flow, bore) ** 2 / (2 * gravity)


def total_head(
    pressure_rise: float,
    density: float,
    *,
    velocity_head_rise: float = 0.0,
    height_difference: float = 0.0,
    gravity: float = 9.81,
) -> float:
    """H = (p_d − p_s)/ρg + (v_d² − v_s²)/2g + Δz, in m, from two gauge pressures in Pa.

    Azevedo (2014), eq. 30, adds the signed suction pressure; it is subtracted.

    >>> round(total_head(650e3 - (62e3 - 91e3), 997.048, height_difference=0.3), 3)
    69.72
    """
    return pressure_rise / (density * gravity) + velocity_head_rise + height_difference


def hydraulic_power(flow: float, head: float, density: float, gravity: float = 9.81) -> float:
    """P_h = ρgQH, in W.

    >>> round(hydraulic_power(80 / 3600, 71.5978, 997.048))
    15562
    """
    return density * gravity * flow * head


def shaft_power(torque: float, speed: float) -> float:
    """P = τω, in W, from N·m and rpm.

    >>> round(shaft_power(100, 3000))
    31416
    """
    return torque * speed * RADIANS_PER_SECOND


def specific_energy(active_power: float, flow: float) -> float:
    """P_active/Q, in kWh/m³ (Assis, 2022).

    >>> round(specific_energy(27_500, 80 / 3600), 5)
    0.34375
    """
    return active_power / flow / JOULES_PER_KWH


def npsh_available(
    absolute_pressure: float,
    vapour_pressure: float,
    density: float,
    *,
    suction_velocity_head: float = 0.0,
    suction_height: float = 0.0,
    gravity: float = 9.81,
) -> float:
    """NPSHa = (p_s − p_v)/ρg + v_s²/2g + z, in m; z is the gauge's height above the impeller.

    >>> round(npsh_available(62e3, 3169.9, 997.048, suction_velocity_head=0.40803), 4)
    6.4227
    """
    pressure_head = (absolute_pressure - vapour_pressure) / (density * gravity)
    return pressure_head + suction_velocity_head + suction_height
