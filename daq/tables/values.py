"""A column's numbers. Whether “1.750” has a decimal point is settled by the cells around it."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables.cells import Cell, bare, is_empty, known_unit, split_unit, text_of
from daq.tables.headings import Heading
from daq.tables.table import Table
from daq.units import AmbiguousNumberError, Unit, parse_number

Floats = NDArray[np.float64]
Mark = Literal[".", ","]

#: Marks for “the same as above”.
DITTO = ('"', "〃", "idem")
_MOST_ERRORS = 20
_SIMPLE = re.compile(r"-?[0-9]{0,15}[.,]?[0-9]{1,20}")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DECIMAL = re.compile(r"[+-]?[0-9., ]*?([.,])[0-9]+(?:[eE][+-]?[0-9]+)?")
_STOPWATCH = re.compile(r"([0-9]{1,2}):([0-5][0-9](?:[.,][0-9]{1,3})?)")
_SHEET_ERROR = re.compile(r"#[A-ZÚ/0]{3,8}[!?]")
# No bench reads a thousand of these; none reads only a few of those.
_SMALL_UNITS = {"bar", "MPa", "atm", "kgf/cm²", "mca", "m³/s", "%", "°C", "mA", "kV", "Hz"}
# A few do reach a thousand of these, but by way of the hundreds.
_MODEST_UNITS = {"m", "L/s", "kW", "cv", "hp", "A"}
_LARGE_UNITS = {"rpm": 100, "W": 10, "L/h": 20, "Pa": 100}


def read_numbers(
    table: Table, heading: Heading, unit: Unit | None, *, gaps: bool = False
) -> Floats:
    """NaN for an empty cell. With `gaps`, also for a word, such as a logger's “OVER”."""
    cells = table.cells(heading)
    values = np.full(len(cells), np.nan)
    chosen: Mark | None = None
    if table.options.decimal:
        chosen = "," if table.options.decimal == "," else "."
    doubtful: dict[int, AmbiguousNumberError] = {}
    unread = []
    errors: dict[int, InputError] = {}
    for position, cell in enumerate(cells):
        try:
            values[position] = _number(cell, unit, chosen)
        except AmbiguousNumberError as doubt:
            doubtful[position] = doubt
        except InputError as error:
            text = text_of(cell)
            if _SHEET_ERROR.fullmatch(text) or (gaps and not re.search("[0-9]", text)):
                unread.append(position)
            elif len(errors) < _MOST_ERRORS:
                errors[position] = error
            else:
                break
    for position, problem in errors.items():
        remedies = [table.without([table.rows[each] for each in errors])]
        place = table.place(heading, position)
        raise InputError(problem.cause, place=place, code="not_a_number", remedies=remedies)
    unread = [position for position in unread if text_of(cells[position]) not in DITTO]
    if unread:
        message = _("{place}: “{text}” is not a number; {count} such cells are left empty")
        place, text = table.place(heading, unread[0]), text_of(cells[unread[0]])[:40]
        table.warn("cells_left_empty", message.format(place=place, text=text, count=len(unread)))
    if doubtful:
        _settle(table, heading, unit, values, doubtful)
    return values


def rough_numbers(table: Table, heading: Heading) -> list[float]:
    """A sample of a column's numbers, good enough for a guess."""
    numbers = []
    for cell in (cells[heading.index] for cells in table.sample if heading.index < len(cells)):
        with suppress(InputError):
            try:
                numbers.append(_number(cell, None, None))
            except AmbiguousNumberError as doubt:
                numbers.append(doubt.as_decimal)
    return [number for number in numbers if math.isfinite(number)]


def _number(cell: Cell, unit: Unit | None, mark: Mark | None) -> float:
    if isinstance(cell, float | int) and not isinstance(cell, bool) and math.isfinite(cell):
        return cell
    if not isinstance(cell, str):
        raise InputError(
            _("“{text}” is not a number").format(text=text_of(cell)), code="not_a_number"
        )
    if mark is None and _SIMPLE.fullmatch(cell) and cell[-4:-3] not in (".", ","):
        return float(cell.replace(",", "."))
    if is_empty(cell):
        return math.nan
    if unit and unit.symbol == "s" and (watch := _STOPWATCH.fullmatch(bare(cell))):
        return 60 * int(watch[1]) + float(watch[2].replace(",", "."))
    text, written = split_unit(bare(cell))
    if written and unit is not None and known_unit(written, unit.kind) != unit:
        cause = _("“{text}” is not in the column's unit, {unit}")
        raise InputError(
            cause.format(text=text_of(cell), unit=unit.symbol), code="other_unit_in_cell"
        )
    return parse_number(_tidy(text), mark)


def _tidy(text: str) -> str:
    return re.sub(r"^[-−–]\s?", "-", re.sub("['’]", " ", text))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove."""
    marks = set()
    for cell in cells:
        text = _tidy(split_unit(bare(cell))[0]) if isinstance(cell, str) else ""
        if len(text) < 40 and (match := _DECIMAL.fullmatch(text)):
            if text.count(match[1]) == 1 and not _AMBIGUOUS.fullmatch(text):
                marks.add(match[1])
            elif text.count(match[1]) > 1 and re.fullmatch(r"-?\d{1,3}([.,]\d{3})+", text):
                marks.add("," if match[1] == "." else ".")
    return marks


def _settle(
    table: Table,
    heading: Heading,
    unit: Unit | None,
    values: Floats,
    doubtful: dict[int, AmbiguousNumberError],
) -> None:
    cells = table.cells(heading)
    symbol = unit.symbol if unit else ""
    own = decimal_marks(cells)
    marks = own or decimal_marks(cell for row in table.sample for cell in row[:100])
    sure = np.abs(values[np.isfinite(values) & (values != 0)])
    largest = max(abs(doubt.as_decimal) for doubt in doubtful.values())
    # “500; 750; 1.000” counts up, whatever the other columns do.
    counts_up = not own and sure.size > 0 and sure.min() >= 100 and largest < 10
    too_small = counts_up or (largest < _LARGE_UNITS.get(symbol, 0) and not (sure < 100).any())
    too_large = symbol in _SMALL_UNITS or (
        symbol in _MODEST_UNITS and not own and not (sure >= 100).any()
    )
    for position, doubt in doubtful.items():
        mark = "," if "," in split_unit(bare(str(cells[position])))[0] else "."
        if not marks:
            decimal = symbol in _SMALL_UNITS or mark + table.grid.separator in (".,", ",;")
            settled = decimal and not too_small
        else:
            decimal = mark in marks
            settled = len(marks) == 1 and not (too_small if decimal else too_large)
        if not settled:
            likely_decimal = not too_small and (too_large or decimal)
            names = ("comma", "point") if likely_decimal == (mark == ",") else ("point", "comma")
            raise InputError(
                doubt.cause,
                place=table.place(heading, position),
                code="ambiguous_number",
                remedies=[Remedy("decimal", name) for name in names],
            )
        values[position] = doubt.as_decimal if decimal else doubt.as_thousands
