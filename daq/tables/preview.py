"""A table as far as it can be understood, for a person to settle the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from daq.errors import InputError
from daq.tables.cells import text_of
from daq.tables.columns import Matcher
from daq.tables.grid import Grid, load_grids, naming, read_bytes
from daq.tables.logs import log_matcher, match_log
from daq.tables.options import NO_OPTIONS, TableOptions, column_letter
from daq.tables.readings import READING_ROLES, match_readings
from daq.tables.table import find_table
from daq.units import Unit

_SHOWN_ROWS = 200


@dataclass
class Preview:
    """`grid` is the sheet from cell A1 on. `headers` and `stated_units` go by column letter.

    `mapping` gives each role its column letters; `lines` are the rows of values, counted from 1.
    If it is `turned`, the sheet has a quantity in each row: letters then count its rows, and
    `lines` its columns. The table can be read once `problems` is empty.
    """

    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    grid: list[list[str]] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    stated_units: dict[str, str] = field(default_factory=dict)
    turned: bool = False
    lines: list[int] = field(default_factory=list)
    roles: tuple[str, ...] = ()
    mapping: dict[str, str] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def preview_table(
    path: Path,
    options: TableOptions = NO_OPTIONS,
    *,
    raw_units: Mapping[str, Unit] | None = None,
    kind: Literal["readings", "log"] = "readings",
) -> Preview:
    """Never raises for bad input: that goes into `problems`."""
    preview = Preview()
    try:
        with naming(path):
            grids = load_grids(read_bytes(path), str(path), options)
            for grid in grids[:1]:
                _show(preview, grid)
            table = find_table(grids, options)
            _show(preview, next(grid for grid in grids if grid.sheet == table.grid.sheet))
            preview.turned = table.grid.turned
            preview.lines = [row + 1 for row in table.rows]
            for heading in table.headings:
                preview.headers[column_letter(heading.index)] = heading.text
                preview.stated_units[column_letter(heading.index)] = heading.meaning.unit
            if kind == "log":
                matcher = log_matcher(table, raw_units)
                columns = match_log(matcher).columns
            else:
                matcher = Matcher(table, READING_ROLES, raw_units)
                columns = match_readings(matcher).columns
    except InputError as error:
        preview.problems.append(error)
        return preview
    preview.roles = matcher.roles
    for role, headings in matcher.used.items():
        preview.mapping[role] = ",".join(column_letter(heading.index) for heading in headings)
    preview.units = {name: column.unit for name, column in columns.items()}
    preview.problems, preview.warnings = matcher.problems, list(dict.fromkeys(table.warnings))
    return preview


def _show(preview: Preview, grid: Grid) -> None:
    preview.sheets, preview.sheet = grid.sheets, grid.sheet
    preview.grid = [[text_of(cell) for cell in row] for row in grid.rows[:_SHOWN_ROWS]]
