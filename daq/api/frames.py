"""A pandas DataFrame, read as the sheet of a workbook would be."""

import datetime as dt
import sys
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeGuard, TypeVar

import numpy as np

from daq.bench import Bench, parse_bench
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.results import Results
from daq.results.table_points import bench_facts, readings_results
from daq.tables import Account, TableOptions
from daq.tables.account import OpenQuestions
from daq.tables.cells import Cell
from daq.tables.grid import Grid, naming
from daq.tables.reader import TableKind, read_grids
from daq.tables.readings import readings_kind
from daq.units import Unit, quantity_name

if TYPE_CHECKING:
    from pandas import DataFrame

Content = TypeVar("Content")
_NAME = "DataFrame"


def is_frame(value: object) -> "TypeGuard[DataFrame]":
    """Asks without loading pandas, which a program that has a DataFrame has done already."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def frame_results(frame: "DataFrame", bench: Bench | None, options: TableOptions) -> Results:
    """The points of a DataFrame of readings."""
    notices: list[Notice] = []
    if about := frame.attrs.get("pumpbench"):
        frame, notices = _own_readings(frame, about, has_bench=bench is not None)
    bench = bench or parse_bench("")
    kind = readings_kind(bench_facts(bench))
    # The values of our own frame are calibrated already, and in no instrument's raw unit.
    table, account = read_frame(kind, frame, options, None if about else bench.stated_units)
    table.warnings.extend(notices)
    with naming(_NAME):
        return readings_results(
            replace(table, account=account), bench, None, calibrated=bool(about)
        )


def read_frame(
    kind: TableKind[Content],
    frame: "DataFrame",
    options: TableOptions,
    raw_units: Mapping[str, Unit] | None = None,
) -> tuple[Content, Account]:
    """Raises `OpenQuestions` if a doubt blocks the result. Row 1 is that of the headers."""
    with naming(_NAME):
        if frame.empty:
            raise InputError(_("the table has no rows"), code="empty_file")
        found = read_grids(kind, [_grid(frame)], options, raw_units)
        if found.problems or found.content is None:
            raise OpenQuestions(found.problems[0], found.account)
    return found.content, found.account


def _grid(frame: "DataFrame") -> Grid:
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    levels = range(frame.columns.nlevels)
    headers = [[_header(name) for name in frame.columns.get_level_values(at)] for at in levels]
    values = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
    return Grid([*headers, *([_cell(value) for value in row] for row in values)])


def _header(name: object) -> Cell:
    """A column that pandas named for want of a header has none."""
    return "" if str(name).startswith("Unnamed: ") else str(name)


def _cell(value: object) -> Cell:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real):
        return float(value)
    return value if isinstance(value, dt.time | dt.date | dt.timedelta) else str(value)


def _own_readings(
    frame: "DataFrame", about: Mapping[str, Any], *, has_bench: bool
) -> tuple["DataFrame", list[Notice]]:
    """The columns of `Results.frame` that were read, with their units in their headers.

    A computed column read back would pass for a measured one. Head is the exception, where there
    is no bench or no pressure to compute it from.
    """
    units, wanted = about["units"], {*about["read"], "frequency"}
    if not (has_bench and "discharge_pressure" in frame):
        wanted.add("head")
    computed = [name for name in frame if name in units and name not in wanted]
    ours = [name for name in frame if name == "flags" or str(name).removeprefix("u_") in units]
    headers = {name: f"{name} ({units[name]})" for name in wanted & units.keys()}
    kept = frame.drop(columns=[name for name in ours if name not in wanted])
    # The points' numbers are no reading, in the index or in a column.
    kept = kept.reset_index(drop=kept.index.name in (None, "point"))
    kept = kept.drop(columns="point", errors="ignore")
    kept = kept.rename(columns=headers).assign(simulated=about["simulated"])
    if not computed:
        return kept, []
    words = _("these columns were computed, not read, and are not taken as readings: {names}")
    names = ", ".join(quantity_name(str(name)) for name in computed)
    return kept, [Notice(words.format(names=names), code="computed_columns")]
