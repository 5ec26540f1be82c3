"""Select the table to read among a file's sheets and blocks."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables.aligned import Misaligned
from daq.tables.blocks import Block, find_blocks
from daq.tables.cells import Cell, is_empty, is_value, text_of
from daq.tables.grid import Grid
from daq.tables.headings import Heading, Meaning
from daq.tables.limits import MAX_COLUMNS, MAX_READINGS
from daq.tables.lines import Lines, Positions, TextColumn
from daq.tables.notes import listed, note_rows
from daq.tables.options import TableOptions, chosen_cells, chosen_rows, column_letter
from daq.tables.shapes import by_shape

_SAMPLED_ROWS = 200
_LARGEST_TURNED = 200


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

    def warn(self, code: str, message: str, *remedies: Remedy, at: Heading | None = None) -> None:
        text = f"{self.place(at)}: {message}" if at else message
        self.note(Notice(text, code=code, remedies=remedies))

    def note(self, warning: Notice) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Try a column out, without its warnings."""
        count = len(self.warnings)
        try:
            yield
        finally:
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


def find_table(grids: list[Grid], options: TableOptions) -> Table:
    found = [(grid, block) for grid in grids for block in _blocks(grid, options)]
    if max((_score(*pair, options) for pair in found), default=0) < 2:
        turned = [grid.turn() for grid in grids if _could_turn(grid, options)]
        across = [(grid, block) for grid in turned for block in _blocks(grid, options)]
        found = [pair for pair in across if _score(*pair, options) >= 2] or found
    found = [pair for pair in found if is_our_points(pair[1])] or found
    if not found:
        raise no_rows()
    scores = [_score(*pair, options) for pair in found]
    likely = [p for p, score in zip(found, scores, strict=True) if score >= min(max(scores), 2)]
    if max(scores) < 2:
        likely = [max(likely, key=lambda pair: len(pair[1].rows))]
    if options.columns:
        named = [_named(block, options) for _grid, block in likely]
        likely = [pair for pair, count in zip(likely, named, strict=True) if count == max(named)]
    likely = [pair for pair in likely if _has_flow(pair[1])] or likely
    _refuse_several(likely)
    grid, block = likely[0]
    table = Table(grid, block, options)
    _add_unnamed_columns(table)
    _drop_notes(table)
    _check_widths(table)
    _find_neighbours(table)
    _warn_of_the_rest(table, [other for sheet, other in found if sheet is grid])
    return table


def no_rows() -> InputError:
    return InputError(_("no rows of numbers were found"), code="no_rows")


def is_our_points(block: Block) -> bool:
    """Whether pumpbench exported it. In a workbook, the other sheets hold results of this one."""
    return {"point", "excluded", "simulated"} <= {h.meaning.role for h in block.headings}


def _has_flow(block: Block) -> bool:
    return any(
        heading.meaning.role in ("flow", "volume", "deflection") for heading in block.headings
    )


def _could_turn(grid: Grid, options: TableOptions) -> bool:
    return len(grid.rows) <= _LARGEST_TURNED and not (options.rows or options.cells)


def _blocks(grid: Grid, options: TableOptions) -> list[Block]:
    """The tables in the chosen rows. If those hold only values, the header is above them."""
    span, columns = chosen_cells(options.cells)
    everything = [range(len(grid.rows))]
    if not (options.rows or options.cells):
        return find_blocks(grid, everything, columns)
    chosen = np.zeros(len(grid.rows), bool)
    for part in chosen_rows(options.rows) if options.rows else [span]:
        chosen[max(part.start, span.start) : min(part.stop, span.stop)] = True
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    blocks = find_blocks(grid, [range(*pair) for pair in edges], columns)
    if blocks and any(heading.meaning.words for heading in blocks[0].headings):
        return blocks
    blocks = [_only(block, chosen) for block in find_blocks(grid, everything, columns)]
    return [block for block in blocks if block.rows]


def _only(block: Block, kept: NDArray[np.bool_]) -> Block:
    """`kept` says of each row of the sheet whether it stays."""
    stays = kept[block.rows].tolist()
    return replace(
        block,
        rows=list(compress(block.rows, stays)),
        sections=list(compress(block.sections, stays)),
        wordy_rows=[row for row in block.wordy_rows if kept[row]],
        repeated_headers=[row for row in block.repeated_headers if kept[row]],
    )


def _named(block: Block, options: TableOptions) -> int:
    names = {name.casefold() for heading in block.headings for name in heading.names}
    return sum(header.casefold() in names for header in options.columns.values())


def _score(grid: Grid, block: Block, options: TableOptions) -> int:
    """How many different roles have values under their headers."""
    rows = [grid.rows[row] for row in block.rows[:20]]
    filled = {index for cells in rows for index, c in enumerate(cells[:200]) if is_value(c)}
    known = len({h.meaning.role for h in block.headings if h.index in filled} - {None})
    return known + _named(block, options)


def _span(block: Block) -> str:
    return f"{block.top + 1}-{block.rows[-1] + 1}"


def _refuse_several(found: list[tuple[Grid, Block]]) -> None:
    sheets = list(dict.fromkeys(str(grid.sheet) for grid, _block in found))
    if len(sheets) > 1:
        cause = _("several sheets hold tables ({known})").format(known=", ".join(sheets))
        raise InputError(cause, code="several_sheets", remedies=[Remedy("sheet", sheets[0])])
    if len(found) > 1:
        spans = [_span(block) for _grid, block in found[:10]]
        cause = _("there are several tables, in rows {known}")
        grid, second = found[1]
        place = grid.place(second.top, second.headings[0].index)
        remedies = [Remedy("rows", spans[0])]
        cause = cause.format(known=", ".join(spans))
        raise InputError(cause, place=place, code="several_tables", remedies=remedies)


def _add_unnamed_columns(table: Table) -> None:
    """A column with no header can still be chosen by its letter."""
    columns = chosen_cells(table.options.cells)[1]
    named = {heading.index for heading in table.headings}
    filled = {
        index
        for cells in table.sample
        for index, cell in enumerate(cells)
        if index not in named and index in columns and not is_empty(cell)
    }
    row = table.headings[0].row if table.headings else table.block.top
    table.headings.extend(Heading(index, row, (), Meaning()) for index in filled)
    table.headings.sort(key=lambda heading: heading.index)


def _drop_notes(table: Table) -> None:
    block, notes = table.block, note_rows(table)
    for row, text in notes.items():
        message = _("row {row} (“{text}”) is a note or a summary, and was not read")
        table.warn("note_row", message.format(row=row + 1, text=text[:40]))
    if notes:
        table.block = _only(block, ~np.isin(np.arange(len(table.grid.rows)), list(notes)))
    if not table.rows:
        raise no_rows()


def _check_widths(table: Table) -> None:
    """In text, a stray or missing separator shifts every later value into the wrong column."""
    grid, named = table.grid, [heading for heading in table.headings if heading.names]
    if not grid.separator or grid.turned or table.options.cells:
        return
    last = named[-1].index if named else -1
    width = max(len(grid.rows[named[0].row]), last + 1) if named else MAX_COLUMNS
    rows, lines = table.row_array, grid.rows
    if isinstance(lines, Lines):
        widths, suspects = lines.widths[rows], lines.spill(rows, width).tolist()
    else:
        widths, suspects = np.array([len(lines[row]) for row in table.rows]), table.rows
    for row in suspects:
        cells = grid.rows[row]
        if isinstance(cells, Misaligned):
            cause = _("the values do not line up with the columns; write -- in each empty cell")
            place, remedies = _("row {row}").format(row=row + 1), [table.without([row])]
            raise InputError(cause, place=place, code="misaligned_row", remedies=remedies)
        if any(map(is_value, cells[width:])):
            cause = _("this row has more values than there are headers; check its separators")
            if grid.separator == ",":
                cause += _(", and save numbers that have a decimal comma with semicolons between")
            remedies = [] if grid.separator == "," else [table.without([row])]
            raise InputError(
                cause, place=grid.place(row, width), code="long_row", remedies=remedies
            )
    # An empty last column, such as one for comments, is often left without its separator.
    filled = [h.index for h in named if h.meaning.role or not table.is_blank(h)]
    short = rows[widths <= max(filled, default=-1)][:9].tolist()
    long = rows[(widths > width) & (grid.separator == ",")].tolist()
    # A logger that ends every row with a comma shifts nothing.
    if 0 < len(long) < len(table.rows):
        message = _("rows with a comma too many, where a decimal comma would shift values: {rows}")
        table.warn("extra_comma", message.format(rows=listed(long)))
    if short:
        message = _("rows with fewer cells than headers, whose last columns are left empty: {rows}")
        table.warn("short_rows", message.format(rows=listed(short)))


def _find_neighbours(table: Table) -> None:
    """Which rows hold tables of readings, so that what lies between them can be read as notes."""
    grid, block, options = table.grid, table.block, table.options
    if len(grid.rows) > 2 * MAX_READINGS:
        table.rows_of_tables = range(block.top, block.rows[-1] + 1)
        return
    rows = {*block.rows, *(heading.row for heading in block.headings)}
    for other in find_blocks(grid, [range(len(grid.rows))], range(MAX_COLUMNS)):
        if other.headings and (_has_flow(other) or block.rows[0] in other.rows):
            rows |= set(other.rows) - note_rows(Table(grid, other, options)).keys()
    table.rows_of_tables = rows
    table.is_last = max(rows) == block.rows[-1]


def _warn_of_the_rest(table: Table, blocks: list[Block]) -> None:
    block = table.block
    if block.wordy_rows:
        message = _("rows with no numbers were not read: {rows}")
        table.warn("rows_of_words", message.format(rows=listed(block.wordy_rows)))
    if block.repeated_headers:
        message = _("the header repeats in row {rows}; all is read as one table")
        table.warn(
            "repeated_header", message.format(rows=listed(block.repeated_headers)), Remedy("rows")
        )
    later = [_span(other) for other in blocks if other.top > block.top]
    if later:
        message = _("rows {rows} look like another table and were not read")
        table.warn(
            "other_table", message.format(rows=", ".join(later[:8])), Remedy("rows", later[0])
        )
    for other in blocks:
        if other.top < block.top:
            block.titles += [" ".join(map(text_of, table.grid.rows[r])) for r in other.rows[:20]]
