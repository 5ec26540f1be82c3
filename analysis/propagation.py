"""First-order propagation of uncertainty, through the `uncertainties` package.

Formulas are written for floats. Given the numbers made here, the same formulas also carry each
input's sensitivity, so an input that enters a result twice is counted once.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from uncertainties import UFloat
from uncertainties.core import Variable

from analysis.coverage import Component, expand
from analysis.measurement import Measurement

#: A float, or a number that carries its sensitivities.
Uncertain: TypeAlias = Any

_PRESSURES = frozenset({"suction_pressure", "discharge_pressure", "atmospheric_pressure"})


class _Source(NamedTuple):
    name: str
    degrees_of_freedom: float = math.inf
    rectangular: bool = True
    # A tolerance of the set-up widens an uncertainty, but is not one by itself.
    is_reading: bool = True
    is_stated: bool = True
    is_assumed: bool = False


class Spread(NamedTuple):
    """A 95 % half-width, each input's share of its variance, and inputs with no accuracy."""

    expanded: float
    shares: dict[str, float]
    unstated: frozenset[str]


def nominal(number: Uncertain) -> float:
    return float(number.nominal_value if isinstance(number, UFloat) else number)


def within(name: str, value: float, limit: float, *, is_reading: bool = True) -> Uncertain:
    """A figure known to ± `limit`."""
    if not limit:
        return value
    return Variable(value, abs(limit) / math.sqrt(3), _Source(name, is_reading=is_reading))


def assumed_error(name: str) -> Uncertain:
    """Zero, with ±1 at the ends of an assumed input's range. A 95 % interval holds all of that."""
    source = _Source(name, is_reading=False, is_assumed=True)
    return Variable(0.0, 1 / 0.95 / math.sqrt(3), source)


def assumed_shifts(number: Uncertain) -> list[tuple[str, float]]:
    """Each assumed input that moves a result, and by how much at the end of its range."""
    if not isinstance(number, UFloat):
        return []
    # What cancels, as density does in ρgQ·Δp/ρg, leaves only rounding.
    least = 1e-9 * abs(number.nominal_value)
    return [
        (variable.tag.name, abs(slope))
        for variable, slope in number.derivatives.items()
        if variable.tag.is_assumed and least < abs(slope) < math.inf
    ]


def unstated(name: str, value: float) -> Uncertain:
    """A figure of unknown accuracy, which makes partial every uncertainty that it enters."""
    return Variable(value, 0.0, _Source(name, is_stated=False))


def uncertain_readings(readings: Mapping[str, Measurement]) -> dict[str, Uncertain]:
    """Each reading as its value plus its errors: instrument, resolution and scatter."""
    sensors: dict[str, list[str]] = {}
    for name in sorted(_PRESSURES & readings.keys()):
        if readings[name].instrument:
            sensors.setdefault(readings[name].instrument, []).append(name)
    shared: dict[str, Uncertain] = {}
    for names in sensors.values():
        if len(names) > 1:
            # The budget names the sensor after the tap that it reads, not after the atmosphere.
            gain, offset = (Variable(0.0, 1.0, _Source(names[-1])) for _ in range(2))
            shared |= {name: _shared_error(readings[name], gain, offset) for name in names}
    return {name: _with_errors(name, each, shared.get(name)) for name, each in readings.items()}


def _shared_error(reading: Measurement, gain: Uncertain, offset: Uncertain) -> Uncertain | None:
    by_gain, by_offset = reading.accuracy.of_reading * reading.value, reading.accuracy.absolute
    if not (by_gain or by_offset):
        return None
    scale = reading.instrument_uncertainty / math.hypot(by_gain, by_offset)
    return scale * by_gain * gain + scale * by_offset * offset


def _with_errors(name: str, reading: Measurement, shared: Uncertain | None) -> Uncertain:
    if shared is None:
        source = _Source(name, is_stated=reading.accuracy.is_stated)
        number = Variable(reading.value, reading.instrument_uncertainty, source)
    else:
        number = reading.value + shared
    if rounding := reading.resolution_uncertainty:
        number += Variable(0.0, rounding, _Source(name))
    if reading.scatter_uncertainty:
        source = _Source(name, reading.degrees_of_freedom, rectangular=False)
        number += Variable(0.0, reading.scatter_uncertainty, source)
    return number


def through(function: Callable[..., float], *arguments: Uncertain) -> Uncertain:
    """Call a function of plain floats, finding its sensitivities by a small step in each."""
    values = [nominal(argument) for argument in arguments]
    result = centre = float(function(*values))
    for index, (argument, value) in enumerate(zip(arguments, values, strict=True)):
        if isinstance(argument, UFloat):
            step = 1e-6 * (abs(value) or 1.0)
            moved = function(*values[:index], value + step, *values[index + 1 :])
            result = result + float(moved - centre) / step * (argument - value)
    return result


def spread(number: Uncertain) -> Spread | None:
    """The uncertainty of a result; None if no reading behind it has an accuracy or scatter."""
    if not isinstance(number, UFloat):
        return None
    components: list[Component] = []
    variances: dict[str, float] = {}
    unknown: set[str] = set()
    is_measured = False
    for variable, slope in number.derivatives.items():
        source: _Source = variable.tag
        if slope and not source.is_stated:
            unknown.add(source.name)
        standard = abs(slope * variable.std_dev)
        if source.is_assumed and standard < 1e-9 * abs(number.nominal_value):
            continue
        if variance := standard * standard:
            is_measured |= source.is_reading
            components.append(Component(standard, source.degrees_of_freedom, source.rectangular))
            variances[source.name] = variances.get(source.name, 0.0) + variance
    total = sum(variances.values())
    if not is_measured or not math.isfinite(total):
        return None
    largest_first = sorted(variances.items(), key=lambda item: -item[1])
    shares = {name: variance / total for name, variance in largest_first}
    return Spread(expand(components), shares, frozenset(unknown))
