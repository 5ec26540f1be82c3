"""First-order propagation of uncertainty.

Formulas are written for floats. Given the numbers made here, the same formulas also carry each
input's sensitivity, so an input that enters a result twice is counted once.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from analysis.coverage import coverage_factor
from analysis.linearized import Linearized
from analysis.measurement import Measurement

#: A float, or a number that carries its sensitivities.
Uncertain: TypeAlias = Any

_PRESSURES = frozenset({"suction_pressure", "discharge_pressure", "atmospheric_pressure"})


@dataclass(eq=False, slots=True)
class _Source:
    """One independent error, with its standard uncertainty. Two of one name are still two."""

    name: str
    standard: float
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
    return number.value if isinstance(number, Linearized) else float(number)


def _variable(value: float, source: _Source) -> Uncertain:
    return Linearized(float(value), {source: 1.0})


def within(name: str, value: float, limit: float, *, is_reading: bool = True) -> Uncertain:
    """A figure known to ± `limit`."""
    if not limit:
        return value
    return _variable(value, _Source(name, abs(limit) / math.sqrt(3), is_reading=is_reading))


def assumed_error(name: str) -> Uncertain:
    """Zero, with ±1 at the ends of an assumed input's range. A 95 % interval holds all of that."""
    standard = 1 / 0.95 / math.sqrt(3)
    return _variable(0.0, _Source(name, standard, is_reading=False, is_assumed=True))


def assumed_shifts(number: Uncertain) -> list[tuple[str, float]]:
    """Each assumed input that moves a result, and by how much at the end of its range."""
    if not isinstance(number, Linearized):
        return []
    # What cancels, as density does in ρgQ·Δp/ρg, leaves only rounding.
    least = 1e-9 * abs(number.value)
    return [
        (source.name, abs(slope))
        for source, slope in number.slopes.items()
        if source.is_assumed and least < abs(slope) < math.inf
    ]


def unstated(name: str, value: float) -> Uncertain:
    """A figure of unknown accuracy, which makes partial every uncertainty that it enters."""
    return _variable(value, _Source(name, 0.0, is_stated=False))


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
            gain, offset = (_variable(0.0, _Source(names[-1], 1.0)) for _ in range(2))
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
        source = _Source(name, reading.instrument_uncertainty, is_stated=reading.accuracy.is_stated)
        number = _variable(reading.value, source)
    else:
        number = reading.value + shared
    if rounding := reading.resolution_uncertainty:
        number += _variable(0.0, _Source(name, rounding))
    if scatter := reading.scatter_uncertainty:
        source = _Source(name, scatter, reading.degrees_of_freedom, rectangular=False)
        number += _variable(0.0, source)
    return number


def through(function: Callable[..., float], *arguments: Uncertain) -> Uncertain:
    """Call a function of plain floats, finding its sensitivities by a small step in each."""
    values = [nominal(argument) for argument in arguments]
    centre = float(function(*values))
    result: Uncertain = centre
    for index, (argument, value) in enumerate(zip(arguments, values, strict=True)):
        if isinstance(argument, Linearized):
            step = 1e-6 * (abs(value) or 1.0)
            moved = function(*values[:index], value + step, *values[index + 1 :])
            result = result + argument.chained(0.0, float(moved - centre) / step)
    return result


def spread(number: Uncertain) -> Spread | None:
    """The uncertainty of a result; None if no reading behind it has an accuracy or scatter."""
    if not isinstance(number, Linearized):
        return None
    variances: dict[str, float] = {}
    unknown: list[str] = []
    is_measured, least = False, 1e-9 * abs(number.value)
    total = by_freedom = largest_limit = 0.0
    for source, slope in number.slopes.items():
        if slope and not source.is_stated:
            unknown.append(source.name)
        standard = slope * source.standard
        variance = standard * standard
        if not variance or (source.is_assumed and abs(standard) < least):
            continue
        is_measured |= source.is_reading
        variances[source.name] = variances.get(source.name, 0.0) + variance
        total += variance
        if not source.rectangular:
            by_freedom += variance * variance / source.degrees_of_freedom
        elif variance > largest_limit:
            largest_limit = variance
    if not is_measured or not math.isfinite(total + by_freedom):
        return None
    largest_first = sorted(variances.items(), key=itemgetter(1), reverse=True)
    shares = {name: variance / total for name, variance in largest_first}
    factor = coverage_factor(by_freedom / total / total, largest_limit / total)
    return Spread(factor * math.sqrt(total), shares, _names(*unknown))


def without_accuracy(number: Uncertain) -> frozenset[str]:
    """The readings behind a result that have no stated accuracy."""
    slopes = number.slopes.items() if isinstance(number, Linearized) else ()
    return _names(*[source.name for source, slope in slopes if slope and not source.is_stated])


@lru_cache(maxsize=256)
def _names(*names: str) -> frozenset[str]:
    """Every point of a table has the same few sets, so they are shared."""
    return frozenset(names)
