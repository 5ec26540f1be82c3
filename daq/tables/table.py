"""The table that is being read: its cells by column, their places, and its warnings."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables.blocks import Block
from daq.tables.cells import Cell, is_empty, is_value, text_of
from daq.tables.grid import Grid
from daq.tables.headings import Heading
from daq.tables.lines import Lines, Positions, TextColumn
from daq.tables.options import TableOptions, column_letter
from daq.tables.shapes import by_shape

_SAMPLED_ROWS = 200


@dataclass
class Table:
    """`rows_of_tables` are the header and value rows of all the sheet's tables.

    If tables that stand side by side were joined, `rows` repeat for each. `sides` then gives a
    column of the first one, by its index, that column in every one.
    """

    grid: Grid
    block: Block
    options: TableOptions
    warnings: list[Notice] = field(default_factory=list)
    is_last: bool = True
    rows_of_tables: Collection[int] = ()
    sides: dict[int, list[Heading]] = field(default_factory=dict)
    _columns: dict[int, Sequence[Cell]] = field(default_factory=dict)

    @property
    def headings(self) -> list[Heading]:
        return self.block.headings

    @property
    def rows(self) -> list[int]:
        return self.block.rows

    @cached_property
    def sample(self) -> list[Sequence[Cell]]:
        step = max(len(self.rows) // _SAMPLED_ROWS, 1)
        return [self.grid.rows[row] for row in self.rows[::step]]

    @cached_property
    def _first_rows(self) -> list[Sequence[Cell]]:
        return [self.grid.rows[row] for row in self.rows[:50]]

    @cached_property
    def row_array(self) -> Positions:
        return np.array(self.rows, np.intp)

    def cells(self, heading: Heading) -> Sequence[Cell]:
        lines = self.grid.rows
        if heading.index not in self._columns:
            self._columns[heading.index] = (
                TextColumn(lines, self.row_array, heading.index)
                if isinstance(lines, Lines)
                else [_cell(lines[row], heading) for row in self.rows]
            )
        return self._columns[heading.index]

    def rewrite(self, heading: Heading, cells: list[Cell]) -> None:
        self._columns[heading.index] = cells

    def first_cells(self, heading: Heading, count: int) -> list[Cell]:
        return [_cell(cells, heading) for cells in self._first_rows[:count]]

    def has_values(self, heading: Heading) -> bool:
        if any(is_value(_cell(cells, heading)) for cells in self.sample):
            return True
        column = self.cells(heading)
        groups = (alike for alike in by_shape(column) if not alike.is_one_text)
        return any(is_value(column[k]) for alike in groups for k in alike.deciding())

    def has_figures(self, heading: Heading) -> bool:
        """Whether numbers are meant, even if none can be read."""
        cells = map(text_of, self.first_cells(heading, 50))
        return any(re.match(r"\W*\d", text) for text in cells) or self.has_values(heading)

    def is_blank(self, heading: Heading) -> bool:
        return all(is_empty(_cell(cells, heading)) for cells in self.sample)

    def merged(self, heading: Heading) -> dict[int, int]:
        """For each position that a merged cell covers, the position that holds its value."""
        spans = [(a, b) for column, a, b in self.grid.merges if column == heading.index]
        positions = {row: k for k, row in enumerate(self.rows)} if spans else {}
        return {
            positions[row]: positions[first]
            for first, last in spans
            for row in range(first + 1, min(last, self.rows[-1]) + 1)
            if first in positions and row in positions
        }

    def refuse(self, heading: Heading, bad: NDArray[np.bool_], cause: str, *, code: str) -> None:
        """Raise an error at the first of a column's cells that is `bad`, if there is one."""
        if bad.any():
            raise InputError(cause, place=self.place(heading, int(bad.argmax())), code=code)

    def warn(self, code: str, message: str, *remedies: Remedy, at: Heading | None = None) -> None:
        text = f"{self.place(at)}: {message}" if at else message
        self.note(Notice(text, code=code, remedies=remedies))

    def note(self, warning: Notice) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    @contextmanager
    def trying(self) -> Iterator[None]:
        """Try a column out, without its warnings or its errors."""
        count = len(self.warnings)
        with suppress(InputError):
            yield
        del self.warnings[count:]

    def without(self, rows: Collection[int]) -> Remedy:
        """The option that reads this table less some of its rows."""
        spans, start = [], self.rows[0]
        for row in (*sorted(rows), self.rows[-1] + 1):
            spans += [f"{start + 1}-{row}"] if row > start else []
            start = row + 1
        if spans and self.rows[-1] not in rows and self.rows[-1] >= len(self.grid.rows) - 2:
            spans[-1] = spans[-1].partition("-")[0] + "-"
        return Remedy("rows", ",".join(spans) if len(spans) < 9 and not self.grid.turned else "")

    def place(self, heading: Heading, position: int | None = None) -> str:
        """The header's cell, or that of the value at `position`."""
        row = heading.row if position is None else self.rows[position]
        if position is not None and (sides := self.sides.get(heading.index)):
            heading = sides[position * len(sides) // len(self.rows)]
        return self.grid.place(row, heading.index)

    def describe(self, heading: Heading) -> str:
        letter = column_letter(heading.index)
        if heading.text:
            return f"“{heading.text}” ({letter})"
        values = "; ".join(text_of(cell)[:20] for cell in self.first_cells(heading, 3))
        return _("column {letter} ({values}…)").format(letter=letter, values=values)


def _cell(cells: Sequence[Cell], heading: Heading) -> Cell:
    return cells[heading.index] if heading.index < len(cells) else ""


def no_rows() -> InputError:
    return InputError(_("no rows of numbers were found"), code="no_rows")


def is_our_points(block: Block) -> bool:
    """Whether pumpbench exported it. In a workbook, the other sheets hold results of this one."""
    return {"point", "excluded", "simulated"} <= {h.meaning.role for h in block.headings}
