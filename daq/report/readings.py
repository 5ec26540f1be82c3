"""The readings as they were taken: typed from a dial, written in a table, or averaged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from daq.bench import Channel
from daq.bench.dials import dial_name
from daq.errors import code_of
from daq.i18n import _
from daq.report.bench_labels import channel_label
from daq.report.elements import Cell, Column, Section, Table
from daq.report.points_table import column_unit, mark_notes, marked_number, symbol_of
from daq.results import Point, Results
from daq.results.exported import AS_EXPORTED
from daq.stream.captures import typed_zeros
from daq.study import Study
from daq.study.messages import label_words
from daq.units import DisplayUnits, Unit, format_number, internal_unit

_MOST_DECIMALS = 9


@dataclass(frozen=True)
class Taken:
    """One reading in its instrument's unit.

    `channel` is the one whose calibration and zero apply to it, and `zero` all that is subtracted,
    in internal units. One that is not `exact` is a mean, or was converted to this unit.
    """

    value: float
    unit: Unit
    channel: Channel | None = None
    zero: float = 0.0
    exact: bool = True


def taken(results: Results, point: Point, name: str, units: DisplayUnits) -> Taken | None:
    """What the instrument showed at this point; None if it gave nothing."""
    channel, reading = results.bench.channels.get(name), point.readings.get(name)
    offset = point.zero_offsets.get(name, 0.0)
    if column := results.columns.get(name):
        raw = float(column.values[point.number - 1])
        if not math.isfinite(raw):
            return None
        if channel and not (reading and _same(column.unit.to_internal(raw), reading.value)):
            return Taken(raw, column.unit, channel, channel.zero)
        return Taken(raw, column.unit)
    typed = point.capture.typed.get(name) if point.capture else None
    if channel and typed is not None:
        value = channel.value_of(typed) - offset
        # Otherwise a merged log has taken the place of what was typed.
        if reading is None or _same(value, reading.value):
            return Taken(typed, channel.raw_unit, channel, channel.zero + offset)
    if reading is None:
        return None
    if channel and channel.live and channel.calibration:
        raw = channel.raw_for(reading.value + offset)
        if math.isfinite(raw):
            return Taken(raw, channel.raw_unit, channel, channel.zero + offset, exact=False)
    zero = channel.zero + offset if channel and channel.live else 0.0
    unit = own_unit(channel, units) if channel else units.unit(name)
    return Taken(unit.from_internal(reading.value + zero), unit, zero=zero, exact=False)


def own_unit(channel: Channel, units: DisplayUnits) -> Unit:
    """That of the instrument's display; the one on show if all that is known is an internal one."""
    shown = units.unit(channel.name)
    is_internal = channel.unit.symbol == internal_unit(channel.kind).symbol
    is_unknown = is_internal and (channel.calibration or not channel.states_unit)
    return shown if is_unknown and shown.kind is channel.kind else channel.unit


def reading_label(results: Results, name: str, reading: Taken) -> tuple[str, str]:
    """What was read and its unit: for a tank and a stopwatch, a time in seconds."""
    if reading.channel and reading.channel.calibration:
        return dial_name(reading.channel), symbol_of(reading.unit)
    own = DisplayUnits({name: reading.unit.symbol})
    is_suction = name == "suction_pressure"
    return channel_label(name), (
        column_unit(results, own, name) if is_suction else symbol_of(reading.unit)
    )


def decimals_of(readings: Sequence[Taken]) -> int:
    """Those of the dial, or as many as were typed. A mean gets five figures of the largest."""
    values = [each.value for each in readings]
    largest = max(map(abs, values)) or 1.0
    enough = 7 if all(each.exact for each in readings) else 5
    most = min(max(enough - 1 - math.floor(math.log10(largest)), 0), _MOST_DECIMALS)
    if enough == 5:
        return most
    first = readings[0]
    if first.channel and first.unit == first.channel.raw_unit:
        values.append(first.channel.resolution)
    exact = (n for n in range(most) if all(math.isclose(round(v, n), v) for v in values))
    return next(exact, most)


def readings_section(study: Study, units: DisplayUnits) -> Section | None:
    """None for a test with no points, and for a table of results that were computed earlier."""
    results = study.results
    if not results.points or AS_EXPORTED in map(code_of, results.warnings):
        return None
    zeros = [each.typed for each in typed_zeros(results.events) if each.typed]
    columns = [Column(_("Point"))]
    cells: list[list[Cell]] = [[_("Zero")] * len(zeros)]
    cells[0] += [marked_number(study, point) for point in results.points]
    if any(point.label for point in results.points):
        columns.append(Column(_("Label"), numeric=False))
        cells.append([*[""] * len(zeros), *(label_words(point.label) for point in results.points)])
    notes, constants = [], []
    read = (name for point in results.points for name in point.readings)
    for name in dict.fromkeys([*(results.columns or results.bench.channels), *read]):
        each = [taken(results, point, name, units) for point in results.points]
        if not (given := [reading for reading in each if reading]):
            continue
        label, symbol = reading_label(results, name, given[0])
        at_zero = [zero.get(name) for zero in zeros]
        dial = [Taken(zero, given[0].unit) for zero in at_zero if zero is not None]
        places = decimals_of([*given, *dial])
        texts = [
            _cell(*pair, name, given[0].unit, places)
            for pair in zip(results.points, each, strict=True)
        ]
        if len(texts) > 2 and len(set(texts)) == 1 and _is_held(results, name):
            constants.append(f"{label} {texts[0]} {symbol}".rstrip())
            continue
        columns.append(Column(label, symbol))
        cells.append([*(format_number(zero, places) for zero in at_zero), *texts])
    if constants:
        notes.append(_("At every point: {readings}.").format(readings="; ".join(constants)))
    notes += [*_how_taken(results), *mark_notes(study, ())]
    if any(point.capture and point.capture.originals for point in results.points):
        notes.append(_("† Corrected afterwards: the old value is under “Revisions”."))
    title = _("Readings as taken")
    table = Table(title, tuple(columns), tuple(zip(*cells, strict=True)))
    return Section("readings", title, tables=(table,), notes=tuple(notes))


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)


def _cell(point: Point, reading: Taken | None, name: str, unit: Unit, places: int) -> str:
    is_corrected = point.capture is not None and name in point.capture.originals
    text = format_number(reading.value if reading else None, places)
    # Only where a merged log stands in for some of a dial's readings.
    other = f" {reading.unit.symbol}" if reading and reading.unit != unit else ""
    return "† " * is_corrected + text + other


def _is_held(results: Results, name: str) -> bool:
    """Whether it is read once for the whole test, and needs no column."""
    if column := results.columns.get(name):
        return not column.letter
    channel = results.bench.channels.get(name)
    return channel is None or channel.ask_once


def _how_taken(results: Results) -> list[str]:
    windows = [p.capture.end - p.capture.start for p in results.points if p.capture]
    notes = [_("Each is in its instrument's unit, before any calibration or zero.")]
    if windows and any(r.count > 1 for p in results.points for r in p.readings.values()):
        span = "–".join(dict.fromkeys(format_number(w, 0) for w in (min(windows), max(windows))))
        words = _("Each live reading is the mean of the valid samples in a window of {seconds} s.")
        notes.append(words.format(seconds=span))
    return notes
