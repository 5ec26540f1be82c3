"""The data sheet: each point's readings as they were taken, and the corrections made to them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from daq.bench import Channel
from daq.bench.dials import dial_name
from daq.i18n import _
from daq.report.elements import Cell, Column, Table
from daq.report.live_charts import curve_quantities
from daq.report.points_table import column_unit, symbol_of
from daq.results import Point, Results
from daq.results.wording import point_faults
from daq.stream import EventKind
from daq.stream.captures import ZEROS, typed_zeros
from daq.stream.wording import typed_text
from daq.units import DisplayUnits, quantity_name

_MOST_DECIMALS = 9


@dataclass(frozen=True)
class SheetRow:
    """A point, or the typed zeros. `number` is None for zeros that later ones have replaced.

    `typed` are the raw readings as they stand; `originals`, what the corrected ones first were.
    """

    number: int | None
    typed: Mapping[str, float | None]
    originals: Mapping[str, float | None]
    excluded: bool = False


@dataclass(frozen=True)
class DataSheet:
    """The table's first column names the row. One for each of `dials` follows, then the rest."""

    table: Table
    dials: tuple[Channel, ...]
    rows: tuple[SheetRow, ...]


def data_sheet(results: Results, units: DisplayUnits, *, live: bool = False) -> DataSheet:
    """A run's typed readings in their dials' own units, with the main results beside them.

    `live` adds the connected instruments' means, zeroed, each in its channel's unit.
    """
    bench, units = results.bench, results.display(units)
    dials = tuple(bench.typed_channels)
    points = [point for point in results.points if point.capture]
    rows = [*_zero_rows(results), *map(_point_row, points)]
    blank: list[Cell] = [None] * (len(rows) - len(points))
    names: list[Cell] = [_("Zero")] * len(blank)
    filled = [(Column(_("Point"), decimals=0), [*names, *(point.number for point in points)])]
    for channel in dials:
        cells = [row.typed.get(channel.name) for row in rows]
        own = DisplayUnits({channel.name: channel.unit.symbol})
        symbol = symbol_of(channel.raw_unit)
        if not channel.calibration:
            symbol = column_unit(results, own, channel.name)
        filled.append(
            (Column(dial_name(channel), symbol, _dial_decimals(channel, cells)), [*cells])
        )
    shown = {channel.name for channel in dials if not channel.calibration}
    for channel in bench.live_channels if live else ():
        own = DisplayUnits({channel.name: channel.unit.symbol})
        shown.add(channel.name)
        heading, values = _measured(results, points, channel.name, own)
        filled.append((heading, [*blank, *values]))
    head, efficiency, power = curve_quantities(bench)
    for name in ("flow", head, power, efficiency):
        heading, values = _measured(results, points, name, units)
        if name not in shown and (name in ("flow", head) or any(values)):
            filled.append((heading, [*blank, *values]))
    remarks = [*[""] * len(blank), *map(_remarks, points)]
    filled.append((Column(_("Remarks"), numeric=False), [*remarks]))
    columns, by_column = zip(*filled, strict=True)
    table = Table(_("Data sheet"), columns, tuple(zip(*by_column, strict=True)))
    return DataSheet(table, dials, tuple(rows))


def corrections_table(results: Results) -> Table:
    """Every change to a typed reading, oldest first, with its old and new values."""
    rows: list[tuple[Cell, ...]] = []
    for event in results.events:
        data = event.data
        for change in data["changes"] if event.kind == EventKind.READING_CORRECTED else ():
            channel = results.bench.channels.get(change["channel"])
            rows.append(
                (
                    str(data.get("wall_time", ""))[:16].replace("T", " "),
                    _("Zero") if change["number"] == ZEROS else str(change["number"]),
                    dial_name(channel) if channel else quantity_name(change["channel"]),
                    typed_text(change["old"], change["unit"]),
                    typed_text(change["new"], change["unit"]),
                    _("correction undone") if data.get("undo") else data.get("reason", ""),
                )
            )
    titles = (_("Date"), _("Point"), _("Reading"), _("Old value"), _("New value"), _("Reason"))
    columns = tuple(Column(title, numeric=False) for title in titles)
    return Table(_("Corrected readings"), columns, tuple(rows))


def _zero_rows(results: Results) -> Iterator[SheetRow]:
    zeros = typed_zeros(results.events)
    for each in zeros:
        if each.typed:
            yield SheetRow(ZEROS if each is zeros[-1] else None, each.typed, each.originals)


def _point_row(point: Point) -> SheetRow:
    assert point.capture
    return SheetRow(point.number, point.capture.typed, point.capture.originals, point.excluded)


def _measured(
    results: Results, points: Sequence[Point], name: str, units: DisplayUnits
) -> tuple[Column, list[float | None]]:
    """To four figures of the largest value, or three for a percentage."""
    unit = units.unit(name)
    internal = (point.value(name) for point in points)
    values = [None if value is None else float(unit.from_internal(value)) for value in internal]
    largest = max((abs(value) for value in values if value and math.isfinite(value)), default=1.0)
    places = (2 if unit.symbol == "%" else 3) - math.floor(math.log10(largest))
    places = min(max(places, 0), _MOST_DECIMALS)
    return Column(quantity_name(name), column_unit(results, units, name), places), values


def _dial_decimals(channel: Channel, readings: Sequence[float | None]) -> int:
    """The display's own, or more if more were typed: a reading is never rounded."""
    figures = [each for each in (channel.resolution, *readings) if each]
    exact = (
        places
        for places in range(_MOST_DECIMALS)
        if all(math.isclose(round(each, places), each) for each in figures)
    )
    return next(exact, _MOST_DECIMALS)


def _remarks(point: Point) -> str:
    words = point_faults(point)
    if point.capture and point.capture.originals:
        words.insert(0, _("corrected"))
    if point.excluded:
        words.insert(0, _("excluded") + (f" ({point.reason})" if point.reason else ""))
    return ", ".join(words)
