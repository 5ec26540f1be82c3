"""Parse the readings that the operator types, and query unlikely ones."""

import math
import re
from collections.abc import Mapping

from daq.bench import Bench, Channel
from daq.bench.dials import dial_name
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.plan import Step
from daq.procedure.zeroing import check_zero
from daq.stream.captures import ZEROS
from daq.units import AmbiguousNumberError, DisplayUnits, format_number
from daq.units.numbers import parse_number_in

# Readings in these run to thousands, so a wrong plate must not make “3.500” three and a half.
_LARGE_UNITS = {"rpm", "W", "L/h", "Pa"}
_MINUTES = re.compile(r"([0-9]{1,3}):([0-5][0-9](?:[.,][0-9]+)?)")
_ATMOSPHERE = (50e3, 110e3)
_RANGES = {
    "atmospheric_pressure": _ATMOSPHERE,
    "suction_pressure": (-101e3, 2.5e6),
    "discharge_pressure": (-101e3, 10e6),
    "temperature": (0.0, 100.0),
    "power_factor": (0.0, 1.0),
    "frequency": (0.0, 400.0),
    "speed": (60.0, 12_000.0),
    "voltage": (10.0, 15e3),
    "flow": (0.0, math.inf),
    "head": (0.0, 2000.0),
    "current": (0.0, math.inf),
    "torque": (0.0, math.inf),
    "active_power": (0.0, math.inf),
    "shaft_power": (0.0, math.inf),
}


def parse_typed(channel: Channel, text: str, bench: Bench | None = None) -> float | None:
    """The raw reading, or None for a blank. Comma and point mean the same in every language.

    “12.000” could be twelve or twelve thousand. It raises `AmbiguousNumberError` unless the unit,
    the channel or the `bench`'s plates rule out the thousands.
    """
    if not text.strip():
        return None
    if channel.raw_unit.symbol == "s" and (watch := _MINUTES.fullmatch(text.strip())):
        return round(60 * int(watch[1]) + float(watch[2].replace(",", ".")), 6)
    try:
        raw = parse_number_in(text, channel.raw_unit.symbol)
    except AmbiguousNumberError as doubt:
        if not _is_decimal(doubt, channel, bench):
            raise
        raw = doubt.as_decimal
    if not math.isfinite(channel.value_of(raw)):
        raise InputError(
            _("{text} is outside this channel's calibration").format(text=text.strip()),
            code="outside_calibration",
        )
    return raw


def query_typed(bench: Bench, channel: Channel, raw: float, step: Step | None) -> str | None:
    """A question for the operator if the reading is implausible. `step` is None when zeroing."""
    value = channel.value_of(raw)
    low, high = _plausible(bench, channel, step)
    if low <= value <= high:
        return None
    units = DisplayUnits({channel.name: channel.unit.symbol})
    question = _("{typed} is under the {limit} expected. Is it right?")
    if value > high:
        question = _("{typed} is over the {limit} expected. Is it right?")
    typed = units.text(channel.name, value)
    if channel.calibration:
        typed = f"{format_number(raw)} {channel.raw_unit.symbol} = {typed}"
    return question.format(
        typed=typed, limit=units.text(channel.name, high if value > high else low)
    )


def query_corrected(bench: Bench, readings: Mapping[tuple[int, str], float | None]) -> list[str]:
    """The questions about implausible readings, which are keyed by point number and channel.

    A zero that would have been refused when it was taken is refused here too.
    """
    questions: list[str] = []
    for (number, name), raw in readings.items():
        channel = bench.channels[name]
        if raw is not None and number == ZEROS:
            check_zero(bench, channel, channel.value_of(raw))
        elif raw is not None and (question := query_typed(bench, channel, raw, Step())):
            point = _("Point {number}").format(number=number)
            cause = f"{point}, {dial_name(channel)}: {question}"
            questions.append(Notice(cause, code="implausible_reading"))
    return questions


def _is_decimal(doubt: AmbiguousNumberError, channel: Channel, bench: Bench | None) -> bool:
    """Whether the mark can only be decimal. It is never guessed to be a grouping mark."""
    small, large = channel.value_of(doubt.as_decimal), channel.value_of(doubt.as_thousands)
    if not math.isfinite(small):
        return False
    shows_thousandths = 0 < channel.resolution < 0.01 or channel.raw_unit.symbol == "s"
    if shows_thousandths or not math.isfinite(large):
        return True
    if bench is None or channel.raw_unit.symbol in _LARGE_UNITS:
        return False
    low, high = _plausible(bench, channel, Step())
    # A reading a little out of bounds is still a reading, to be queried as such.
    return low <= small <= high and not min(low, 2 * low) <= large <= 2 * high


def _plausible(bench: Bench, channel: Channel, step: Step | None) -> tuple[float, float]:
    ranges = [_RANGES.get(channel.name, (-math.inf, math.inf))]
    if bench.reads_absolute(channel.name):
        ranges.append(_ATMOSPHERE if step is None else (2e3, math.inf))
    if channel.scale:
        ranges.append((-channel.scale, 1.05 * channel.scale))
    if step is not None:
        ranges += _by_plates(bench, channel.name) + _by_targets(step, channel.name)
    elif channel.zeroing:
        return ranges[-1] if bench.reads_absolute(channel.name) else (-math.inf, math.inf)
    return max(low for low, _high in ranges), min(high for _low, high in ranges)


def _by_plates(bench: Bench, name: str) -> list[tuple[float, float]]:
    motor, pump = bench.sections.motor, bench.sections.pump
    least = 0.001 if bench.setup.has_drive else 0.05
    rated, low, high = {
        "speed": (bench.setup.motor.driven_speed or pump.rated_speed, 0.1, 1.25),
        "voltage": (motor.rated_voltage, 0.1, 1.25),
        "current": (motor.rated_current, least, 2.0),
        "active_power": (motor.rated_power, least, 2.5),
        "shaft_power": (motor.rated_power, least, 2.0),
        "flow": (pump.rated_flow, 0.0, 3.0),
        "head": (pump.rated_head, 0.0, 4.0),
        "discharge_pressure": (pump.rated_head and pump.rated_head * 9810, -1.0, 4.0),
    }.get(name, (None, 0.0, 0.0))
    return [(low * rated, high * rated)] if rated else []


def _by_targets(step: Step, name: str) -> list[tuple[float, float]]:
    target = {"flow": step.flow, "speed": step.speed, "frequency": step.frequency}.get(name)
    if target is None:
        return []
    margin = 0.2 * target + 2 * step.flow_tolerance if name == "flow" else 0.03 * target
    return [(target - margin, target + margin)]
