"""The one table that is to be read, among a file's sheets and blocks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from daq.errors import InputError
from daq.i18n import _
from daq.tables.blocks import Block, find_blocks
from daq.tables.cells import Cell, is_empty, is_value, text_of
from daq.tables.grid import Grid
from daq.tables.headings import Heading, Meaning
from daq.tables.options import TableOptions, chosen_cells, chosen_rows, column_letter
from daq.tables.vocabulary import names_summary

_SAMPLED_ROWS = 200
_LARGEST_TURNED = 200


@dataclass
class Table:
    grid: Grid
    block: Block
    options: TableOptions
    warnings: list[str] = field(default_factory=list)
    _columns: dict[int, list[Cell]] = field(default_factory=dict)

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

    def load(self, headings: Iterable[Heading]) -> None:
        """Fetch several columns in one pass over the rows."""
        wanted: dict[int, list[Cell]] = {h.index: [] for h in headings}
        wanted = {index: cells for index, cells in wanted.items() if index not in self._columns}
        for row in self.rows if wanted else ():
            cells = self.grid.rows[row]
            for index, column in wanted.items():
                column.append(cells[index] if index < len(cells) else "")
        self._columns |= wanted

    def cells(self, heading: Heading) -> list[Cell]:
        self.load([heading])
        return self._columns[heading.index]

    def has_values(self, heading: Heading) -> bool:
        return any(map(is_value, self.cells(heading)))

    def place(self, heading: Heading, position: int | None = None) -> str:
        """The header's cell, or that of the value at `position`."""
        row = heading.row if position is None else self.rows[position]
        return self.grid.place(row, heading.index)

    def describe(self, heading: Heading) -> str:
        return f"“{heading.text}” ({column_letter(heading.index)})"


def find_table(grids: list[Grid], options: TableOptions) -> Table:
    found = [(grid, block) for grid in grids for block in _blocks(grid, options)]
    if max((_score(*pair, options) for pair in found), default=0) < 2:
        turned = [grid.turn() for grid in grids if _could_turn(grid, options)]
        across = [(grid, block) for grid in turned for block in _blocks(grid, options)]
        found = [pair for pair in across if _score(*pair, options) >= 2] or found
    found = [pair for pair in found if _is_our_points(pair[1])] or found
    if not found:
        raise InputError(_("no rows of numbers were found"))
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
    _drop_summaries(table)
    _check_widths(table)
    _warn_of_the_rest(table, [other for sheet, other in found if sheet is grid])
    return table


def _is_our_points(block: Block) -> bool:
    """In a workbook that pumpbench wrote, the other sheets hold results of this one."""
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
    everything = range(len(grid.rows))
    if not (options.rows or options.cells):
        return find_blocks(grid, everything, columns)
    spans = chosen_rows(options.rows) if options.rows else [span]
    chosen = [row for row in everything if row in span and any(row in part for part in spans)]
    blocks = find_blocks(grid, chosen, columns)
    if blocks and any(heading.meaning.words for heading in blocks[0].headings):
        return blocks
    kept = set(chosen)
    blocks = [_only(block, kept) for block in find_blocks(grid, everything, columns)]
    return [block for block in blocks if block.rows]


def _only(block: Block, kept: set[int]) -> Block:
    pairs = list(zip(block.rows, block.sections, strict=True))
    return replace(
        block,
        rows=[row for row, _section in pairs if row in kept],
        sections=[section for row, section in pairs if row in kept],
        wordy_rows=[row for row in block.wordy_rows if row in kept],
        repeated_headers=[row for row in block.repeated_headers if row in kept],
    )


def _named(block: Block, options: TableOptions) -> int:
    names = {name.casefold() for heading in block.headings for name in heading.names}
    return sum(header.casefold() in names for header in options.columns.values())


def _score(grid: Grid, block: Block, options: TableOptions) -> int:
    """How many recognised columns have values under them."""
    rows = [grid.rows[row] for row in block.rows[:20]]
    filled = {index for cells in rows for index, c in enumerate(cells[:200]) if is_value(c)}
    known = sum(h.meaning.role is not None and h.index in filled for h in block.headings)
    return known + _named(block, options)


def _span(block: Block) -> str:
    return f"{block.top + 1}-{block.rows[-1] + 1}"


def _refuse_several(found: list[tuple[Grid, Block]]) -> None:
    sheets = list(dict.fromkeys(str(grid.sheet) for grid, _block in found))
    if len(sheets) > 1:
        cause = _("several sheets hold tables ({known}); choose one with --sheet")
        raise InputError(cause.format(known=", ".join(sheets)))
    if len(found) > 1:
        spans = [_span(block) for _grid, block in found[:10]]
        cause = _("there are several tables, in rows {known}; choose one, as in --rows {first}")
        grid, second = found[1]
        place = grid.place(second.top, second.headings[0].index)
        raise InputError(cause.format(known=", ".join(spans), first=spans[0]), place=place)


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


def _drop_summaries(table: Table) -> None:
    """A row headed “Mean”, or a constant noted under the table, is not a reading."""
    block, first = table.block, table.headings[0]
    labelled = first.meaning.role == "label"
    dropped, apart = set(), False
    for position in range(max(len(block.rows) - _SAMPLED_ROWS, 0), len(block.rows)):
        row = block.rows[position]
        cells = table.grid.rows[row][first.index : table.headings[-1].index + 1][:_SAMPLED_ROWS]
        lead = next((cell for cell in cells if not is_empty(cell)), 0.0)
        if is_value(lead):
            apart = False
            continue
        apart = apart or (position > 0 and row > block.rows[position - 1] + 1)
        text, values = text_of(lead), sum(map(is_value, cells))
        if names_summary(text, extremes=not labelled) or (apart and values == 1):
            message = _("row {row} (“{text}”) is a note or a summary, and was not read")
            table.warnings.append(message.format(row=row + 1, text=text[:40]))
            dropped.add(row)
    table.block = _only(block, {*block.rows, *block.wordy_rows, *block.repeated_headers} - dropped)
    if not table.rows:
        raise InputError(_("no rows of numbers were found"))


def _check_widths(table: Table) -> None:
    """In text, a stray or missing separator shifts every later value into the wrong column."""
    grid, named = table.grid, [heading for heading in table.headings if heading.names]
    if not grid.separator or grid.turned or not named or table.options.cells:
        return
    width = max(len(grid.rows[named[0].row]), named[-1].index + 1)
    short, long = [], []
    for row in table.rows:
        cells = grid.rows[row]
        if any(map(is_value, cells[width:])):
            cause = _("this row has more values than there are headers; check its separators")
            if grid.separator == ",":
                cause += _(", and save numbers that have a decimal comma with semicolons between")
            raise InputError(cause, place=grid.place(row, width))
        if len(cells) <= named[-1].index:
            short.append(row)
        elif len(cells) > width and grid.separator == ",":
            long.append(row)
    # A logger that ends every row with a comma shifts nothing.
    if 0 < len(long) < len(table.rows):
        message = _("rows with a comma too many, where a decimal comma would shift values: {rows}")
        table.warnings.append(message.format(rows=listed(long)))
    if short:
        message = _("rows with fewer cells than headers, whose last columns are left empty: {rows}")
        table.warnings.append(message.format(rows=listed(short)))


def listed(rows: Sequence[int]) -> str:
    return ", ".join(str(row + 1) for row in rows[:8]) + ("…" if len(rows) > 8 else "")


def _warn_of_the_rest(table: Table, blocks: list[Block]) -> None:
    block = table.block
    if block.wordy_rows:
        message = _("rows with no numbers were not read: {rows}")
        table.warnings.append(message.format(rows=listed(block.wordy_rows)))
    if block.repeated_headers:
        message = _("the header repeats in row {rows}; all is read as one table (see --rows)")
        table.warnings.append(message.format(rows=listed(block.repeated_headers)))
    later = [_span(other) for other in blocks if other.top > block.top]
    if later:
        message = _("rows {rows} look like another table and were not read")
        table.warnings.append(message.format(rows=", ".join(later[:8])))
    for other in blocks:
        if other.top < block.top:
            block.titles += [" ".join(map(text_of, table.grid.rows[r])) for r in other.rows[:20]]
