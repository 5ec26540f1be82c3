"""A column's numbers. Whether “1.750” has a decimal point is settled by the cells around it."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from daq.errors import InputError, Remedy
from daq.i18n import _, ngettext
from daq.tables.cells import Cell, bare, is_empty, known_unit, split_unit, text_of
from daq.tables.headings import Heading
from daq.tables.shapes import Alike, as_texts, by_shape, whole_numbers
from daq.tables.table import Table
from daq.units import AmbiguousNumberError, Unit, parse_number
from daq.units.numbers import ALWAYS_DECIMAL

Floats = NDArray[np.float64]
Mark = Literal[".", ","]

#: Marks for “the same as above”.
DITTO = ('"', "〃", "idem")
_MOST_ERRORS = 20
_EXACT_DIGITS = 15
# The shapes that are converted in blocks, and among them those like “1.750”.
_PLAIN = re.compile(rb" *[+-]?(?:0+|0*([.,])0+)(?:[eE][+-]?0{1,2})? *")
_THREE_PLACES = re.compile(rb" *[+-]?(0{1,3})[.,]000 *")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DECIMAL = re.compile(r"[+-]?[0-9., ]*?([.,])[0-9]+(?:[eE][+-]?[0-9]+)?")
_STOPWATCH = re.compile(r"([0-9]{1,2}):([0-5][0-9](?:[.,][0-9]{1,3})?)")
_SHEET_ERROR = re.compile(r"#[A-ZÚ/0]{3,8}[!?]")
# No bench reads a thousand of these; none reads only a few of those.
_SMALL_UNITS = (ALWAYS_DECIMAL | {"Hz"}) - {"1"}
# A few do reach a thousand of these, but by way of the hundreds.
_MODEST_UNITS = {"m", "L/s", "kW", "cv", "hp", "A"}
_LARGE_UNITS = {"rpm": 100, "W": 10, "L/h": 20, "Pa": 100}


def read_numbers(
    table: Table, heading: Heading, unit: Unit | None, *, gaps: bool = False
) -> Floats:
    """NaN for an empty cell. With `gaps`, also for a word, such as a logger's “OVER”."""
    cells, decimal = table.cells(heading), table.options.decimal
    found = _Numbers(cells, unit, None if not decimal else "," if decimal == "," else ".", gaps)
    for alike in by_shape(cells):
        if not found.read_plain(alike):
            found.read_singly(alike)
    if found.errors:
        first, rows = min(found.errors), [table.rows[k] for k in sorted(found.errors)]
        cause, place = found.errors[first].cause, table.place(heading, first)
        raise InputError(cause, place=place, code="not_a_number", remedies=[table.without(rows)])
    if (unread := np.flatnonzero(found.unread)).size:
        message = ngettext(
            "{place}: “{text}” is not a number, so the cell is left empty",
            "{place}: “{text}” is not a number; {count} such cells are left empty",
            unread.size,
        )
        place, text = table.place(heading, int(unread[0])), text_of(cells[unread[0]])[:40]
        table.warn("cells_left_empty", message.format(place=place, text=text, count=unread.size))
    if found.doubtful.any():
        _settle(table, heading, unit, found)
    return found.values


class _Numbers:
    """A column as it is being read. A number like “1.750” is taken as a decimal for now."""

    def __init__(
        self, cells: Sequence[Cell], unit: Unit | None, mark: Mark | None, gaps: bool
    ) -> None:
        self.values = np.full(len(cells), np.nan)
        #: For each such number, the code of its mark; else 0.
        self.doubtful = np.zeros(len(cells), np.uint8)
        #: The decimal marks that the other numbers prove.
        self.marks: set[str] = set()
        self.unread = np.zeros(len(cells), bool)
        self.errors: dict[int, InputError] = {}
        self._cells, self._mark, self._gaps = cells, mark, gaps
        self._number = lru_cache(maxsize=1 << 16, typed=True)(
            partial(_number, unit=unit, mark=mark)
        )

    def read_plain(self, alike: Alike) -> bool:
        """Convert the cells all at once, if their shape is a plain number's."""
        match = _PLAIN.fullmatch(alike.shape)
        mark = match[1].decode() if match and match[1] else ""
        if not match or (mark and self._mark not in (None, mark)):
            return False
        characters, doubtful = alike.characters, np.zeros(len(alike.positions), bool)
        if mark:
            if not self._mark and (three := _THREE_PLACES.fullmatch(alike.shape)):
                doubtful = characters[:, three.start(1)] != ord("0")
                self.doubtful[alike.positions[doubtful]] = ord(mark)
            self.marks |= set() if doubtful.all() else {mark}
        self.values[alike.positions] = _converted(alike, match.start(1))
        return True

    def read_singly(self, alike: Alike) -> None:
        """Words, empty cells, and numbers with units or thousands marks."""
        for positions in [alike.positions] if alike.is_one_text else alike.positions[:, None]:
            if len(self.errors) >= _MOST_ERRORS and positions[0] > max(self.errors):
                return
            cell = self._cells[positions[0]]
            try:
                self.values[positions] = self._number(cell)
                self.marks |= decimal_marks([cell])
            except AmbiguousNumberError as doubt:
                self.values[positions] = doubt.as_decimal
                self.doubtful[positions] = ord(
                    "," if "," in split_unit(bare(str(cell)))[0] else "."
                )
            except InputError as error:
                text = text_of(cell)
                if _SHEET_ERROR.fullmatch(text) or (self._gaps and not re.search("[0-9]", text)):
                    self.unread[positions] = text not in DITTO
                else:
                    self.errors |= dict.fromkeys(positions[:_MOST_ERRORS].tolist(), error)


def _converted(alike: Alike, mark: int) -> Floats:
    """Plain numbers, rounded as `float` rounds them. `mark` is its place, or -1 with none."""
    shape, characters = alike.shape, alike.characters
    digits = [place for place, character in enumerate(shape) if character == ord("0")]
    if len(digits) <= _EXACT_DIGITS and b"e" not in shape.lower():
        scale = 10.0 ** (shape.count(b"0", mark) if mark >= 0 else 0)
        return whole_numbers(characters, digits) / (-scale if b"-" in shape else scale)
    characters[characters == ord(",")] = ord(".")
    return as_texts(characters).astype(float)


def as_fractions(values: Floats) -> Floats:
    """Efficiencies. None peaks below 1 % or above 100 %, so they tell if they are percentages."""
    return values / (100 if (values > 1).any() else 1)


def last_filled(is_filled: ArrayLike) -> NDArray[np.intp]:
    """For each row, the nearest filled one at or above it; the first if there is none."""
    return np.maximum.accumulate(np.where(is_filled, np.arange(np.size(is_filled)), 0))


def relative_range(numbers: list[float]) -> float:
    """The span of the numbers, as a share of the largest."""
    return (max(numbers) - min(numbers)) / (max(map(abs, numbers)) or 1) if numbers else 0.0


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


def _settle(table: Table, heading: Heading, unit: Unit | None, found: _Numbers) -> None:
    """Decide the numbers like “1.750”, or ask."""
    values, own, symbol = found.values, found.marks, unit.symbol if unit else ""
    marks = own or decimal_marks(cell for row in table.sample for cell in row[:100])
    sure = np.abs(values[np.isfinite(values) & (values != 0) & (found.doubtful == 0)])
    largest = np.abs(values[found.doubtful > 0]).max()
    # “500; 750; 1.000” counts up, whatever the other columns do.
    counts_up = not own and sure.size > 0 and sure.min() >= 100 and largest < 10
    too_small = counts_up or (largest < _LARGE_UNITS.get(symbol, 0) and not (sure < 100).any())
    too_large = symbol in _SMALL_UNITS or (
        symbol in _MODEST_UNITS and not own and not (sure >= 100).any()
    )
    for mark in ",.":
        positions = np.flatnonzero(found.doubtful == ord(mark))
        if not positions.size:
            continue
        if not marks:
            decimal = symbol in _SMALL_UNITS or mark + table.grid.separator in (".,", ",;")
            settled = decimal and not too_small
        else:
            decimal = mark in marks
            settled = len(marks) == 1 and not (too_small if decimal else too_large)
        if not settled:
            likely_decimal = not too_small and (too_large or decimal)
            names = ("comma", "point") if likely_decimal == (mark == ",") else ("point", "comma")
            first = int(positions[0])
            text = _tidy(split_unit(bare(str(table.cells(heading)[first])))[0])
            raise InputError(
                AmbiguousNumberError(text, values[first], 1000 * values[first]).cause,
                place=table.place(heading, first),
                code="ambiguous_number",
                remedies=[Remedy("decimal", name) for name in names],
            )
        if not decimal:
            values[positions] = np.round(1000 * values[positions])
