"""Select the table to read among a file's sheets and blocks."""

from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables.aligned import Misaligned
from daq.tables.blocks import Block, find_blocks
from daq.tables.cells import is_empty, is_value, text_of
from daq.tables.grid import Grid
from daq.tables.headings import Heading, Meaning
from daq.tables.limits import MAX_COLUMNS, MAX_READINGS
from daq.tables.lines import Lines
from daq.tables.notes import listed, note_rows
from daq.tables.options import TableOptions, chosen_cells, chosen_rows
from daq.tables.table import Table, is_our_points, no_rows

_LARGEST_TURNED = 200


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
