"""Infer what a motor's plate leaves out, and find impossible plate and catalogue figures."""

import math
from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np

from analysis.assumed import Assumed, Assumption, Evidence, Origin
from analysis.inputs import Motor, Phases
from analysis.motor import MAINS_FREQUENCIES, apparent_power, pole_count, windings_for
from analysis.typical_motors import SINGLE_PHASE_SIZES, THREE_PHASE_SIZES, losses_in_service

#: Euler's limit with no inlet swirl, gH = u², is λH = 1/4. Two pumps may run in series.
LARGEST_HEAD_COEFFICIENT = 2 / 4
# Even an axial pump has its best point under this Q/(ωD³).
_LARGEST_FLOW_COEFFICIENT = 0.5
# Rated power over V·I is η·cos φ for one phase, and √3 times that for three.
_BEST_SINGLE_PHASE, _LOWEST_POWER_FACTOR, _LEAST_OUTPUT = 0.9, 0.62, 0.1
# The largest slip on a plate: of a motor under a kilowatt, and of any other.
_SMALL_MOTOR, _SMALL_MOTOR_SLIP, _LARGEST_SLIP = 1000.0, 0.16, 0.12


class PlateFault(StrEnum):
    """Figures that no induction motor has."""

    SPEED = "speed"  # not a little under any synchronous speed
    POWER_ABOVE_INPUT = "power_above_input"  # more than its volts and amperes bring in
    POWER_BELOW_INPUT = "power_below_input"  # under a tenth of that
    EFFICIENCIES = "efficiencies"  # it would draw less power at a higher load


def unstated_frequency(
    speed: float | None, poles: int | None, pump_speed: float | None
) -> Assumption:
    """The rated frequency, by the motor's rated speed or else by that of a pump on its shaft.

    >>> unstated_frequency(2950, None, None).value
    50.0
    """
    evidence, told = Evidence.PLATE_SPEED, windings_for(speed, poles) if speed else []
    if not speed and pump_speed:
        evidence, speed = Evidence.PUMP_SPEED, pump_speed
        told = [each for each in windings_for(pump_speed, poles) if each.is_usual]
    usual = Assumption(Assumed.RATED_FREQUENCY, MAINS_FREQUENCIES[0], "motor.rated_frequency")
    if not (told and speed):
        return usual._replace(alternatives=MAINS_FREQUENCIES[1:])
    hertz = told[0].frequency
    return usual._replace(
        value=hertz,
        origin=Origin.INFERRED,
        alternatives=tuple({each.frequency for each in told if each.is_usual} - {hertz}),
        evidence=evidence,
        figures=(speed,),
    )


def unstated_poles(motor: Motor) -> Assumption:
    """By the rated speed. Without it, typical efficiencies take in both two poles and four."""
    poles = pole_count(motor)
    if not (poles and motor.rated_speed):
        return Assumption(Assumed.POLES, 4, "motor.rated_speed")
    inferred = Assumption(Assumed.POLES, poles, "motor.poles", Origin.INFERRED)
    return inferred._replace(evidence=Evidence.PLATE_SPEED, figures=(motor.rated_speed,))


def unstated_phases(motor: Motor) -> tuple[Phases, Assumption]:
    """By the plate's power beside its volts and amperes, or by its size; else three, left open.

    >>> unstated_phases(Motor(1500, rated_voltage=220, rated_current=10))[0]
    1
    """
    power = motor.rated_power or 0.0
    inferred = Assumption(Assumed.PHASES, 3, "motor.phases", Origin.INFERRED)
    if power > SINGLE_PHASE_SIZES[1]:
        return 3, inferred._replace(evidence=Evidence.TYPICAL_FOR_SIZE, figures=(power,))
    if power >= THREE_PHASE_SIZES[0] and motor.rated_voltage and motor.rated_current:
        ratio = power / motor.rated_voltage / motor.rated_current
        inferred = inferred._replace(evidence=Evidence.PLATE_CURRENT, figures=(round(ratio, 2),))
        if ratio > _BEST_SINGLE_PHASE:
            return 3, inferred
        typical = losses_in_service(power, pole_count(motor))
        poorest = 1 / (1 + typical.rated * (1 + typical.spread))
        if ratio < math.sqrt(3) * _LOWEST_POWER_FACTOR * poorest:
            return 1, inferred._replace(value=1)
    return 3, Assumption(Assumed.PHASES, 3, "motor.phases", alternatives=(1,))


def plate_faults(motor: Motor) -> Iterator[PlateFault]:
    """
    >>> [fault.value for fault in plate_faults(Motor(22e3, 2950, rated_frequency=60))]
    ['speed']
    """
    if motor.rated_speed and motor.phases != "dc":
        synchronous = 120 * motor.rated_frequency / (pole_count(motor) or 2)
        is_small = (motor.rated_power or 0.0) < _SMALL_MOTOR
        slip = 1 - motor.rated_speed / synchronous
        if not 0 <= slip <= (_SMALL_MOTOR_SLIP if is_small else _LARGEST_SLIP):
            yield PlateFault.SPEED
    if motor.rated_power and motor.rated_voltage and motor.rated_current:
        supplied = apparent_power(motor.rated_voltage, motor.rated_current, motor.phases)
        if motor.rated_power >= supplied:
            yield PlateFault.POWER_ABOVE_INPUT
        elif motor.rated_power < _LEAST_OUTPUT * supplied:
            yield PlateFault.POWER_BELOW_INPUT
    inputs = [load / efficiency for load, efficiency in sorted(motor.efficiency) if efficiency]
    if inputs != sorted(inputs):
        yield PlateFault.EFFICIENCIES


def is_head_curve(coefficients: Sequence[float]) -> bool:
    """Whether these can be λH = gH/(ω²D²) against λQ, as against metres on m³/s.

    >>> is_head_curve((0.1411, 4.0738, -537.72)), is_head_curve((57, 11.5, -967))
    (True, False)
    """
    peak = _first_peak(coefficients)
    highest = max(coefficients[0], peak[1] if peak else 0.0)
    return coefficients[0] > 0 and highest <= LARGEST_HEAD_COEFFICIENT


def is_efficiency_curve(coefficients: Sequence[float]) -> bool:
    """Whether these can be a fraction against λQ = Q/(ωD³), as against per cent, or m³/h.

    >>> is_efficiency_curve((0.276, 89.06, -4223.4)), is_efficiency_curve((27.6, 8906, -422340))
    (True, False)
    """
    peak = _first_peak(coefficients)
    if peak is None:
        return coefficients[0] <= 1 and max(coefficients) > 0
    return peak[0] <= _LARGEST_FLOW_COEFFICIENT and 0 < peak[1] <= 1


def _first_peak(coefficients: Sequence[float]) -> tuple[float, float] | None:
    curve = np.polynomial.Polynomial(coefficients)
    with np.errstate(all="ignore"):
        try:
            roots = [complex(root) for root in curve.deriv().roots()]
        except np.linalg.LinAlgError:  # coefficients too far apart in size for a float
            return math.inf, math.inf
        level = sorted(root.real for root in roots if not root.imag and root.real > 0)
        return next(((x, float(curve(x))) for x in level if curve.deriv(2)(x) < 0), None)
