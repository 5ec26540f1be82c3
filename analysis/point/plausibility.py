"""Flag a point whose results contradict physics or the set-up."""

import math
from collections.abc import Iterator, Mapping

from analysis import head, water
from analysis.catalogue import CatalogueCurves
from analysis.flags import Flag
from analysis.inputs import Setup
from analysis.motor import MAINS_WANDER, SlipLine, apparent_power, pole_count, synchronous_speed
from analysis.plate import LARGEST_HEAD_COEFFICIENT
from analysis.point.models import LARGEST_TORQUE_RATIO

#: The efficiencies that cannot be above 1.
BOUNDED_EFFICIENCIES = ("pump_efficiency", "overall_efficiency", "motor_efficiency")
_ATMOSPHERES = (50e3, 110e3)
_FASTEST_WATER = 15.0
_SERVICE_FACTOR = 1.15
# A power factor that still reads 1.00.
_UNITY = 1.005
# Pulleys' diameters give their ratio no better than this.
_RATIO_ERROR = 0.03


def faults(
    values: Mapping[str, float], uncertainties: Mapping[str, float], setup: Setup, is_shut_off: bool
) -> Iterator[Flag]:
    """Every flag that the values earn. An absent value is NaN here, which fails no check."""
    known = _OrNan(values)

    def is_negative(name: str) -> bool:
        return known[name] < -uncertainties.get(name, 0.0)

    # A drive's efficiency is near 1 and rests on the motor's, which is only roughly known.
    drive_gains = known["drive_efficiency"] > 1 + uncertainties.get("drive_efficiency", 0.0)
    checks = {
        Flag.EFFICIENCY_OVER_100: drive_gains
        or any(known[name] > 1 for name in BOUNDED_EFFICIENCIES),
        Flag.NEGATIVE_HEAD: is_negative("head"),
        Flag.NEGATIVE_FLOW: known["flow"] < 0 and not is_shut_off,
        Flag.NEGATIVE_POWER: is_negative("active_power") or is_negative("shaft_power"),
        Flag.POWER_FACTOR_OVER_1: _power_factor_is_over_1(known, setup),
        Flag.MOTOR_OVERLOADED: known["motor_load"] > _SERVICE_FACTOR,
        Flag.IMPLAUSIBLE_FLOW: _flow_is_implausible(known, setup),
        Flag.IMPLAUSIBLE_HEAD: _head_is_implausible(known, setup, is_shut_off),
        Flag.IMPLAUSIBLE_POWER: _power_is_implausible(known, setup, is_shut_off),
    }
    yield from (flag for flag, failed in checks.items() if failed)
    yield from _site_faults(values, setup)
    yield from _speed_faults(known, setup)


class _OrNan(dict[str, float]):
    def __missing__(self, name: str) -> float:
        return math.nan


def _site_faults(values: Mapping[str, float], setup: Setup) -> Iterator[Flag]:
    temperature = values.get("temperature", setup.temperature)
    if temperature is not None and not water.is_liquid(temperature):
        yield Flag.IMPOSSIBLE_TEMPERATURE
    atmosphere = values.get("atmospheric_pressure", setup.atmospheric_pressure)
    if atmosphere is not None and not _ATMOSPHERES[0] <= atmosphere <= _ATMOSPHERES[1]:
        yield Flag.IMPLAUSIBLE_ATMOSPHERE


def _speed_faults(known: _OrNan, setup: Setup) -> Iterator[Flag]:
    plate, speed = setup.motor, known["speed"]
    poles = pole_count(plate)
    frequency = known.get("frequency", math.nan if setup.has_drive else plate.rated_frequency)
    if not poles or not speed > 0:
        return
    slack = MAINS_WANDER if plate.ratio == 1 else _RATIO_ERROR
    if speed * plate.ratio > synchronous_speed(frequency, poles) * (1 + slack):
        yield Flag.SPEED_ABOVE_SYNCHRONOUS
    line = SlipLine.from_motor(plate)
    if line and line.torque_ratio(speed, frequency) > LARGEST_TORQUE_RATIO:
        yield Flag.SLIP_TOO_LARGE


def _power_factor_is_over_1(known: _OrNan, setup: Setup) -> bool:
    apparent = apparent_power(known["voltage"], known["current"], setup.motor.phases)
    return abs(known["power_factor"]) > _UNITY or known["active_power"] > _UNITY * apparent > 0


def _flow_is_implausible(known: _OrNan, setup: Setup) -> bool:
    flow, speed = abs(known["flow"]), known["speed"]
    bores = (setup.taps.suction_bore, setup.taps.discharge_bore)
    if any(head.velocity(flow, bore) > _FASTEST_WATER for bore in bores if bore):
        return True
    curves = CatalogueCurves.from_setup(setup)
    return curves is not None and speed > 0 and flow > 3 * curves.flow_range(speed)[1]


def _head_is_implausible(known: _OrNan, setup: Setup, is_shut_off: bool) -> bool:
    pump, speed, measured = setup.pump, known["speed"], known["head"]
    # A stopped or creeping pump shows only the gauges' offsets.
    if not speed > 100:
        return False
    if pump.impeller:
        tip = pump.impeller * speed * head.RADIANS_PER_SECOND
        if setup.gravity * measured > LARGEST_HEAD_COEFFICIENT * pump.stages * tip * tip:
            return True
    curves = CatalogueCurves.from_setup(setup)
    if curves is None:
        return False
    closed = curves.head(0.0, speed)
    return measured > 3 * closed or (is_shut_off and measured < closed / 3)


def _power_is_implausible(known: _OrNan, setup: Setup, is_shut_off: bool) -> bool:
    rating = setup.motor.rated_power or math.nan
    for name in ("active_power", "shaft_power"):
        power, delivered = known[name], known["hydraulic_power"]
        if power > 5 * rating:
            return True
        if (
            power > 0
            and not is_shut_off
            and (delivered > 5 * power or 0 < delivered < power / 1000)
        ):
            return True
    return False
