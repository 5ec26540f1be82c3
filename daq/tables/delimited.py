"""Text to rows of cells: finding the separator, and splitting on it."""

import csv
import io
import re
from collections.abc import Sequence
from typing import overload

from daq.errors import InputError
from daq.i18n import _
from daq.tables.aligned import split_aligned
from daq.tables.cells import is_value
from daq.tables.limits import MAX_COLUMNS, check_extent

_SEPARATORS = ("\t", ";", "|", ",", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=\n)', re.IGNORECASE)
_SAMPLED_LINES = 60
_SAMPLED_CHARACTERS = 1000
# A later separator must do clearly better, because a title may hold any of them.
_MARGIN = 1.25


class _Lines(Sequence[list[str]]):
    """Rows split on demand: a Power Log's millions of cells would not fit in memory at once."""

    def __init__(self, lines: list[str], separator: str) -> None:
        self._lines = lines
        self._separator = separator

    def __len__(self) -> int:
        return len(self._lines)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> "_Lines": ...
    def __getitem__(self, index: int | slice) -> "list[str] | _Lines":
        if isinstance(index, slice):
            return _Lines(self._lines[index], self._separator)
        return self._lines[index].split(self._separator)


def split_text(text: str) -> tuple[Sequence[list[str]], str]:
    """The rows, and the separator; a space stands for aligned text."""
    check_extent(text.count("\n"), 0)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    lines = text.split("\n")
    separator = declared[1] if declared else _find_separator(lines)
    if separator == " ":
        check_extent(0, max(len(line.split(maxsplit=MAX_COLUMNS)) for line in lines))
        return split_aligned(lines), separator
    check_extent(0, max(line.count(separator) for line in lines) + 1)
    if '"' not in text:
        return _Lines(lines, separator), separator
    return _quoted_rows(text, separator), separator


def _quoted_rows(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    # A quote that never closes swallows this last line, and so shows itself.
    source = io.StringIO(text + "\n\n")
    try:
        rows.extend(csv.reader(source, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise _open_quote(len(rows) + 1) from error
    if rows[-1]:
        raise _open_quote(len(rows))
    for number, row in enumerate(rows, 1):
        inner_lines = (line for cell in row if "\n" in cell for line in cell.split("\n")[1:])
        if any(sum(map(is_value, line.split(separator))) > 2 for line in inner_lines):
            raise _open_quote(number)
    return rows


def _open_quote(row: int) -> InputError:
    place = _("row {row}").format(row=row)
    return InputError(
        _("a quotation mark opens here and does not close"), place=place, code="open_quote"
    )


def _find_separator(lines: list[str]) -> str:
    filled = [line for line in lines if line.strip()]
    sample = filled[:: max(len(filled) // _SAMPLED_LINES, 1)]
    sample = [line[:_SAMPLED_CHARACTERS] for line in sample]
    scores = {separator: _digits_set_apart(sample, separator) for separator in _SEPARATORS}
    if scores[";"] and all(";" in line for line in sample[len(sample) // 2 :]):
        del scores[" "]  # words such as “6h às 12h” hold more digits than the values beside them
    best = max(_SEPARATORS[:-1], key=lambda mark: any(mark in line for line in sample))
    for separator, score in scores.items():
        if score > scores[best] * _MARGIN:
            best = separator
    return best


def _digits_set_apart(lines: list[str], separator: str) -> int:
    """How many digits land in cells that are values: the right separator leaves none joined."""
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    values = (cell for row in rows if len(row) > 1 for cell in row if is_value(cell))
    return sum(character.isdigit() for cell in values for character in cell)
