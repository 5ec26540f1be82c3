"""Readings that are written once: by the table, over a block of rows, or in the options."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from daq.errors import Notice, Remedy
from daq.i18n import _
from daq.tables.account import Constant, Origin
from daq.tables.cells import text_of
from daq.tables.columns import Column, Matcher
from daq.tables.statements import Stated, stated_around, stated_by_option, stated_in_text
from daq.tables.values import DITTO, Floats
from daq.tables.vocabulary import FACTORS, HELD, role_name
from daq.units import find_unit

_ONE_SETTING = 0.12


def given_constants(matcher: Matcher, roles: Collection[str] | None = None) -> dict[str, Column]:
    """The constants of the options, by default all but the `FACTORS`. Each wins over a column."""
    columns = {}
    for role, text in matcher.table.options.constants.items():
        if role in (set(matcher.roles) - set(FACTORS) if roles is None else roles):
            with matcher.asking():
                stated = stated_by_option(role, text, matcher.raw_units.get(role))
                if stated.origin == "guess":
                    message = _("“{role}” = {value} is a guess")
                    text = message.format(role=role_name(role), value=stated.text)
                    matcher.table.warn("value_guessed", text, Remedy("set", f"{role}=VALUE"))
                columns[role] = constant_column(matcher, stated)
    return columns


def sheet_constants(
    matcher: Matcher, roles: Iterable[str], columns: Mapping[str, Column]
) -> dict[str, Column]:
    """Roles with no column, from labelled cells, titles and labels, or else the sheet's name."""
    table, found = matcher.table, {}
    around = [each for each in stated_around(table) if not each.is_unsure]
    named = list(stated_in_text(table.grid.sheet or "", "sheet", table.grid.sheet or ""))
    for role in roles:
        if role in columns or matcher.is_chosen(role) or matcher.is_in_doubt(role):
            continue
        stated = [each for each in around if each.role == role]
        by_row = _from_labels(matcher, role) or _by_row(matcher, stated)
        if not stated and not by_row:
            by_row = _by_row(matcher, [each for each in named if each.role == role])
        if by_row and not _is_contradicted(role, by_row, columns):
            found[role] = _column_by_rows(matcher, by_row)
    return found


def one_constant(matcher: Matcher, role: str) -> Column | None:
    """A role of `FACTORS`, from the options or else from the sheet."""
    given = given_constants(matcher, [role])
    return (given or sheet_constants(matcher, [role], {})).get(role)


def rated_speed(matcher: Matcher, speed: float) -> Column:
    stated = Stated("speed", speed, find_unit("rpm"), origin="bench")
    message = _("there is no speed reading, so the torque is multiplied by the rated {speed}")
    remedy = Remedy("set", "speed=VALUE")
    matcher.table.warn("rated_speed_assumed", message.format(speed=stated.text), remedy)
    return constant_column(matcher, stated)


def carry_down(matcher: Matcher, role: str, column: Column) -> Column:
    """A merged cell serves its rows. So does a setting written on the first row of each block."""
    table, heading = matcher.table, matcher.used[role][0]
    sources = table.merged(heading)
    origin: Origin = "merged" if sources else "block"
    filled = np.flatnonzero(np.isfinite(column.values))
    lengths = np.diff(filled, append=len(table.rows))
    if not sources and role in HELD and filled.size and filled[0] == 0 and lengths.min() > 2:
        cells = table.cells(heading)
        blank = (k for k, cell in enumerate(cells) if text_of(cell) in ("", *DITTO))
        sources = {k: int(filled[filled.searchsorted(k) - 1]) for k in blank}
    values = column.values.copy()
    for source, group in groupby(sorted(sources), key=lambda position: sources[position]):
        rows = list(group)
        if np.isfinite(number := values[source]):
            values[rows] = number
            place = table.place(heading, source)
            stated = Stated(role, float(number), column.unit, origin=origin, place=place)
            _record(matcher, stated, source, rows[-1])
    return replace(column, values=values)


def _from_labels(matcher: Matcher, role: str) -> list[Stated | None]:
    """A label such as “50 Hz” on every row, or over each of the tables that stand side by side."""
    table = matcher.table
    labels = [(h, table.cells(h)) for h in matcher.used.get("label", ())]
    labels += [(found[0], table.block.sections) for found in list(table.sides.values())[:1]]
    for heading, cells in labels:
        found: dict[str, Stated | None] = {}
        by_row: list[Stated | None] = []
        for position, text in enumerate(map(text_of, cells)):
            if text and text not in found:
                place = f"“{text}”" if heading.index in table.sides else ""
                stated = stated_in_text(text, "cell", place or table.place(heading, position))
                found[text] = next((each for each in stated if each.role == role), None)
            by_row.append(found.get(text) if text or not by_row else by_row[-1])
        if all(by_row):
            return by_row
    return []


def _by_row(matcher: Matcher, stated: list[Stated]) -> list[Stated | None]:
    """Each row takes the last value stated above it. One stated below serves if it stands alone."""
    table = matcher.table
    above = [each for each in stated if each.row < table.rows[-1]]
    if not above:
        stated = [replace(each, row=-1) for each in stated]
    values = sorted(table.rows_of_tables)
    by_gap: dict[int, list[Stated]] = {}
    for each in above or stated:
        by_gap.setdefault(int(np.searchsorted(values, each.row)), []).append(each)
    gaps = sorted(by_gap)
    last = np.searchsorted(gaps, np.searchsorted(values, table.rows), "right") - 1
    groups = [by_gap[gaps[k]] if k >= 0 else [] for k in last]
    for group in groups:
        if len({round(each.value, 6) for each in group}) > 1:
            message = _("“{role}” is stated more than once, and is not used: {values}")
            texts = "; ".join(f"{each.text}, {each.place}" for each in group[:4])
            text = message.format(role=role_name(group[0].role), values=texts)
            remedy = Remedy("set", f"{group[0].role}=VALUE")
            matcher.ask(Notice(text, code="several_constants", remedies=[remedy]))
            return []
    return [group[-1] if group else None for group in groups] if any(groups) else []


def _is_contradicted(
    role: str, by_row: Sequence[Stated | None], columns: Mapping[str, Column]
) -> bool:
    """One value for rows that were run at several settings is the mains' or the plate's."""
    others = {"speed": ("frequency", "set_frequency"), "frequency": ("speed",)}
    others["voltage"] = ("speed", "frequency", "set_frequency")
    if len({each.value for each in by_row if each}) > 1:
        return False
    return any(
        _varies(columns[other].internal) for other in others.get(role, ()) if other in columns
    )


def _varies(values: Floats) -> bool:
    known = values[values > 0]
    return bool(known.size and np.ptp(known) > _ONE_SETTING * known.max())


def constant_column(matcher: Matcher, stated: Stated) -> Column:
    """A column with one value in every row. The account lists it."""
    return _column_by_rows(matcher, [stated] * len(matcher.table.rows))


def _column_by_rows(matcher: Matcher, by_row: Sequence[Stated | None]) -> Column:
    first = next(filter(None, by_row))
    values, position = np.full(len(by_row), np.nan), 0
    for stated, group in groupby(by_row):
        length = len(list(group))
        if stated:
            values[position : position + length] = first.unit.from_internal(stated.value)
            _record(matcher, stated, position, position + length - 1)
        position += length
    return Column(role_name(first.role), "", first.unit, values, first.reference)


def _record(matcher: Matcher, stated: Stated, first: int, last: int) -> None:
    lines = matcher.table.rows[first] + 1, matcher.table.rows[last] + 1
    constant = Constant(stated.role, stated.value, stated.text, stated.origin, stated.place, lines)
    matcher.constants.append(constant)
