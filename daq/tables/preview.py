"""Preview a table: the columns understood so far, and the questions left for the user."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from daq.errors import InputError, Notice
from daq.tables.account import Account
from daq.tables.cells import text_of
from daq.tables.grid import Grid, load_grids, read_bytes
from daq.tables.logs import LOG
from daq.tables.options import NO_OPTIONS, TableOptions, column_letter
from daq.tables.reader import TableKind, read_grids
from daq.tables.readings import NO_BENCH, BenchFacts, readings_kind
from daq.units import Unit

_SHOWN_ROWS = 200


@dataclass
class Preview:
    """`grid` is the sheet from cell A1 on, and `account` says what became of each column.

    `mapping` gives each role its column letters; `lines` are the rows of values, counted from 1.
    If it is `turned`, the sheet has a quantity in each row: letters then count its rows, and
    `lines` its columns. The table can be read once `problems` is empty.
    """

    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    grid: list[list[str]] = field(default_factory=list)
    turned: bool = False
    lines: list[int] = field(default_factory=list)
    roles: tuple[str, ...] = ()
    mapping: dict[str, str] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    problems: list[InputError] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def preview_table(
    path: Path,
    options: TableOptions = NO_OPTIONS,
    *,
    raw_units: Mapping[str, Unit] | None = None,
    bench: BenchFacts = NO_BENCH,
    kind: Literal["readings", "log"] = "readings",
) -> Preview:
    """Never raises for bad input: that goes into `problems`."""
    preview = Preview()
    try:
        grids = load_grids(read_bytes(path), str(path), options)
    except InputError as error:
        preview.problems.append(error.at(file=path))
        return preview
    table_kind: TableKind[Any] = LOG if kind == "log" else readings_kind(bench)
    found = read_grids(table_kind, grids, options, raw_units)
    preview.account, preview.problems = found.account, found.problems
    if found.matcher is None:
        for grid in grids[:1]:
            _show(preview, grid)
        return preview
    table = found.matcher.table
    _show(preview, next(grid for grid in grids if grid.sheet == table.grid.sheet))
    preview.turned = table.grid.turned
    preview.lines = [row + 1 for row in table.rows]
    preview.roles = found.matcher.roles
    for role, headings in found.matcher.used.items():
        preview.mapping[role] = ",".join(column_letter(heading.index) for heading in headings)
    preview.warnings = table.warnings
    return preview


def _show(preview: Preview, grid: Grid) -> None:
    preview.sheets, preview.sheet = grid.sheets, grid.sheet
    preview.grid = [[text_of(cell) for cell in row] for row in grid.rows[:_SHOWN_ROWS]]
