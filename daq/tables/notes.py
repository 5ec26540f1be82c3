"""Rows that hold numbers but are no readings: means, totals and notes."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from daq.errors import InputError
from daq.i18n import _, ngettext
from daq.tables.cells import Cell, bare, is_empty, is_value, text_of
from daq.tables.headings import understand
from daq.tables.table import Table
from daq.tables.values import Floats
from daq.tables.vocabulary import HELD, names_setting, names_summary
from daq.units import parse_number

_JUDGED_ROWS = 200
_LAST_ROWS = 4


def note_rows(table: Table) -> dict[int, str]:
    """Among the last rows of a table, those that are not readings, each with its first words."""
    rows, first = table.rows[-_JUDGED_ROWS:], table.headings[0].index
    width = min(table.headings[-1].index + 1 - first, _JUDGED_ROWS)
    lines = [[*table.grid.rows[row][first : first + width], *[""] * width][:width] for row in rows]
    numeric = [k for k in range(width) if sum(is_value(line[k]) for line in lines) * 2 > len(lines)]
    leads = [next((k for k, cell in enumerate(line) if not is_empty(cell)), 0) for line in lines]
    texts = [
        "" if is_value(line[lead]) else text_of(line[lead])
        for line, lead in zip(lines, leads, strict=True)
    ]
    notes, apart = {}, False
    for at, (line, text) in enumerate(zip(lines, texts, strict=True)):
        apart = bool(text) and (apart or (at > 0 and rows[at] > rows[at - 1] + 1))
        if not text:
            continue
        if names_summary(text):
            is_note = leads[at] in numeric or not _is_setting(at, texts, lines, numeric)
        else:
            misfit = any(not is_value(line[k]) for k in numeric if k != leads[at])
            worded = any(
                not (is_value(line[k]) or is_empty(line[k])) for k in numeric if k != leads[at]
            )
            labelled = text[-1] in ":=" or understand(text).role in HELD
            alone = sum(map(is_value, line)) == 1 and len(numeric) > 1
            out_of_place = leads[at] in numeric
            is_note = (apart and (alone or worded or (misfit and out_of_place))) or (
                labelled and (misfit or (out_of_place and leads[at] in _with_roles(table, first)))
            )
        if is_note:
            notes[rows[at]] = text
    return notes


def _with_roles(table: Table, first: int) -> list[int]:
    return [
        h.index - first for h in table.headings if h.meaning.role not in (None, "point", "label")
    ]


def _is_setting(at: int, texts: list[str], lines: list[list[Cell]], numeric: list[int]) -> bool:
    """“Média” names a speed if it labels several rows, or one amid the table that is no mean."""
    if not names_setting(texts[at]):
        return False
    if texts[at] in (*texts[max(at - 1, 0) : at], *texts[at + 1 : at + 2]):
        return True
    above = [[_number(line[k]) for k in numeric] for line in lines[: at + 1]]
    if any(_sums_up(np.array(above[start:])) for start in range(max(at - 40, 0), at - 1)):
        return False
    amid = any(not names_summary(text) for text in texts[at + 1 :])
    return amid or (any(texts[:at]) and all(map(names_setting, texts[:at])))


def _number(cell: Cell) -> float:
    with suppress(InputError):
        return cell if isinstance(cell, float) else parse_number(bare(str(cell)), "either")
    return np.nan


def _sums_up(values: Floats) -> bool:
    """Whether the last row is the mean, the sum or an extreme of those above, in every column."""
    whole = values[:, np.isfinite(values).all(axis=0)]
    above, last = whole[:-1], whole[-1]
    rounding = 0.01 * np.abs(above).max(axis=0, initial=0)
    figures = (np.mean, np.sum, np.max, np.min)
    return last.size > 0 and any((abs(f(above, axis=0) - last) <= rounding).all() for f in figures)


def warn_of_last_rows(table: Table, columns: Sequence[Floats]) -> None:
    """Rows that no label gives away. They stay, as real points could lie there too."""
    rows, values = table.rows, np.array(columns).T
    if not columns:
        return
    for position in range(max(len(rows) - _LAST_ROWS, 3), len(rows)):
        means, sums = [], []
        for above, value in zip(values[:position].T, values[position], strict=True):
            above = above[np.isfinite(above)]
            if np.isfinite(value) and above.size > 2 and (rounding := 0.01 * np.ptp(above)):
                means.append(abs(value - above.mean()) <= rounding)
                sums.append(abs(value - above.sum()) <= rounding)
        if len(means) > 1 and (all(means) or all(sums)):
            message = _("row {row} holds the mean or the sum of the rows above it, yet is read")
            text = message.format(row=rows[position] + 1)
            table.warn("unnamed_summary", text, table.without(rows[position:]))
            break
    filled = np.isfinite(values).sum(axis=1)
    for gap in range(max(len(rows) - _LAST_ROWS, 2), len(rows)):
        above = filled[:gap][filled[:gap] > 0]
        if rows[gap] > rows[gap - 1] + 1 and above.size and 0 < filled[gap:].max() < above.min():
            message = ngettext(
                "row {rows} stands apart under the table and lacks values, yet is read",
                "rows {rows} stand apart under the table and lack values, yet are read",
                len(rows) - gap,
            )
            text = message.format(rows=listed(rows[gap:]))
            table.warn("stray_rows", text, table.without(rows[gap:]))
            break


def listed(rows: Sequence[int]) -> str:
    return ", ".join(str(row + 1) for row in rows[:8]) + ("…" if len(rows) > 8 else "")
