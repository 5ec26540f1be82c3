"""Delimited text, kept as bytes with an index of its cells. A cell becomes a string on demand."""

from collections.abc import Callable, Sequence
from typing import overload

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Positions = NDArray[np.intp]
#: Cells as UTF-8, one to a row, padded with zeros.
Characters = NDArray[np.uint8]
#: Told the share of the work that is done, from 0 to 1. It may raise, to cancel.
Progress = Callable[[float], None]

#: Parts the cells of a line. No decoded text holds it, nor the mark for a line break in a cell.
SEPARATOR, INNER_BREAK = "\0", "\r"
#: No number or time is longer. Such a cell is given as `NOT_PLAIN`, to be read by itself.
WIDEST = 64
NOT_PLAIN = b"?0"
_BLOCK_BYTES = 1 << 20
_BLOCK_LINES = 1 << 14
_IN_NUMBERS = b"0123456789+-.,eE "


def unwatched(_done: float) -> None:
    """The `Progress` of a caller that shows none."""


class Lines(Sequence[list[str]]):
    """The rows of a text whose cells are parted by `SEPARATOR`.

    `progress` is told the share of the cells that have been handed out in blocks.
    """

    def __init__(self, parts: Sequence[bytes], progress: Progress = unwatched) -> None:
        self._text = b"".join([b"\n", *parts, b"\n", b" " * WIDEST])
        self._bytes = np.frombuffer(self._text, np.uint8)
        marks, firsts, count = [], [], 0
        for start in range(0, len(self._text), _BLOCK_BYTES):
            block = self._bytes[start : start + _BLOCK_BYTES]
            found = np.flatnonzero((block == 0) | (block == 10))
            firsts.append(np.flatnonzero(block[found]) + count)
            marks.append(found.astype(np.int32) + start)
            count += found.size
        # A cell lies between two marks. `_firsts` counts the cells before each line.
        self._marks, self._firsts = np.concatenate(marks), np.concatenate(firsts)
        self.widths = np.diff(self._firsts)
        self._progress, self._handed_out = progress, 0

    def __len__(self) -> int:
        return len(self.widths)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[str]]: ...
    def __getitem__(self, index: int | slice) -> list[str] | list[list[str]]:
        rows = range(len(self))[index]
        if isinstance(rows, range):
            return [self[row] for row in rows]
        return self._between(self._firsts[rows], self._firsts[rows + 1]).split(SEPARATOR)

    def cell(self, row: int, column: int) -> str:
        first = self._firsts[row] + column
        return self._between(first, first + 1) if column < self.widths[row] else ""

    def characters(self, rows: Positions, column: int) -> Characters:
        """One column of some rows."""
        there = column < self.widths[rows]
        cells = np.where(there, self._firsts[rows] + column, 0)
        starts = self._marks[cells] + 1
        lengths = np.where(there, self._marks[cells + 1] - starts, 0)
        too_long = lengths > WIDEST
        lengths[too_long] = 0
        width = max(int(lengths.max()), len(NOT_PLAIN))
        found = sliding_window_view(self._bytes, width)[starts]
        found *= np.tri(width + 1, width, -1, np.uint8).take(lengths, axis=0)
        found[too_long, : len(NOT_PLAIN)] = list(NOT_PLAIN)
        self._handed_out += len(rows)
        self._progress(min(self._handed_out / len(self._marks), 1))
        return found

    def spill(self, rows: Positions, width: int) -> Positions:
        """Those of `rows` that hold anything after their first `width` cells."""
        rows = rows[self.widths[rows] > width]
        rest = self._marks[self._firsts[rows + 1]] - self._marks[self._firsts[rows] + width]
        return rows[rest > self.widths[rows] - width]

    def changes(self) -> Positions:
        """The rows that differ from the one above in more than their numbers.

        Rows with the same words and separators are all rows of values, if the first one is.
        """
        starts, found = self._marks[self._firsts], []
        for row in range(0, len(self), _BLOCK_LINES):
            edges = starts[row : row + _BLOCK_LINES + 1]
            text = self._text[edges[0] + 1 : edges[-1]]
            words = np.array(text.translate(None, _IN_NUMBERS).split(b"\n"), object)
            is_digit = self._bytes[edges[0] : edges[-1]] - np.uint8(ord("0")) < 10
            has_digits = np.logical_or.reduceat(is_digit, edges[:-1] - edges[0])
            alike = (words[1:] == words[:-1]) & has_digits[1:]
            found += [np.array([row]), row + 1 + np.flatnonzero(~alike)]
        return np.concatenate(found)

    def _between(self, first: int, last: int) -> str:
        text = self._text[self._marks[first] + 1 : self._marks[last]]
        return text.decode(errors="replace").replace(INNER_BREAK, "\n")


class TextColumn(Sequence[str]):
    """One column of some of the lines."""

    def __init__(self, lines: Lines, rows: Positions, column: int) -> None:
        self._lines, self._rows, self._column = lines, rows, column

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> "TextColumn": ...
    def __getitem__(self, index: int | slice) -> "str | TextColumn":
        if isinstance(index, slice):
            return TextColumn(self._lines, self._rows[index], self._column)
        return self._lines.cell(self._rows[index], self._column)

    def characters(self) -> Characters:
        return self._lines.characters(self._rows, self._column)
