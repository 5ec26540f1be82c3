"""The columns that the options name: by header, or else by letter."""

import difflib
import re
from collections.abc import Sequence

from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables.cells import text_of
from daq.tables.headings import Heading, understand
from daq.tables.options import UNREAD, column_index, column_letter
from daq.tables.table import Table
from daq.tables.vocabulary import role_name

_MOST_LISTED = 40


def chosen_columns(table: Table, role: str, wanted: str) -> list[Heading]:
    wanted = wanted.strip()
    if wanted.lower() in UNREAD:
        return []
    found = _named(table, wanted)
    if len(found) > 1:
        raise several(table, role, found)
    if not found and re.fullmatch("[A-Za-z]{1,3}", wanted):
        found = [h for h in table.headings if h.index == column_index(wanted)]
    if not found and "," in wanted:
        return [h for part in wanted.split(",") for h in chosen_columns(table, role, part)]
    if not found:
        known = ", ".join(map(table.describe, table.headings[:_MOST_LISTED]))
        known += "…" * (len(table.headings) > _MOST_LISTED)
        cause = _("there is no column “{name}”. There are: {known}")
        raise InputError(
            cause.format(name=wanted, known=known), option="column", code="no_such_column"
        )
    return found


def choose(table: Table, role: str, heading: Heading) -> Remedy:
    """The option that gives a column this role. By letter, unless a header is spelled like it."""
    letter = column_letter(heading.index)
    misleads = _named(table, letter) not in ([], [heading])
    return Remedy("column", f"{role}={name_of(table, heading) if misleads else letter}")


def leave_unread(role: str) -> Remedy:
    return Remedy("column", f"{role}=none")


def name_of(table: Table, heading: Heading) -> str:
    """By header if that is unique, so that it also serves a table with its columns moved."""
    return (
        heading.text if _named(table, heading.text) == [heading] else column_letter(heading.index)
    )


def several(table: Table, role: str, found: Sequence[Heading]) -> InputError:
    cause = _("{columns} could each be “{role}”, and they disagree")
    columns = ", ".join(map(table.describe, found[:6]))
    return InputError(
        cause.format(columns=columns, role=role_name(role)),
        place=table.place(found[1]),
        code="several_columns",
        remedies=[
            *_left_table(table, found),
            *(added_up(found) if role == "active_power" else ()),
            *(choose(table, role, heading) for heading in found[:3]),
        ],
    )


def added_up(powers: Sequence[Heading]) -> list[Remedy]:
    """The option that adds two wattmeters or three phases, if only a subscript tells them apart."""
    names = {frozenset(word for word in h.meaning.words if len(word) > 1) for h in powers}
    if len(names) > 1 or len(powers) > 3 or len({h.meaning.words for h in powers}) < len(powers):
        return []
    return [Remedy("column", "active_power=" + ",".join(column_letter(h.index) for h in powers))]


def _left_table(table: Table, rivals: Sequence[Heading]) -> list[Remedy]:
    """If the rivals come from tables that stand side by side, the range of the first."""
    texts = {heading.index: heading.text for heading in table.headings if heading.names}
    start, width = min(texts, default=0), rivals[1].index - rivals[0].index
    repeats = all(texts.get(k) == texts.get(k + width) for k in range(start, start + width))
    if width < 2 or not repeats or not texts or table.grid.turned:
        return []
    return [Remedy("range", f"{column_letter(start)}:{column_letter(start + width - 1)}")]


def check_role(name: str, known: Sequence[str], option: str) -> None:
    if name not in known:
        cause = _("“{name}” is not one of: {known}").format(name=name, known=", ".join(known))
        for near in difflib.get_close_matches(name, known, n=1):
            cause += _("; did you mean “{name}”?").format(name=near)
        raise InputError(cause, option=option, code="unknown_role")


def _named(table: Table, wanted: str) -> list[Heading]:
    """Columns with this header: exactly, or but for case, or but for the unit and accents."""
    text, headings = text_of(wanted), table.headings
    words = understand(text)
    return (
        [h for h in headings if text in h.names]
        or [h for h in headings if text.casefold() in map(str.casefold, h.names)]
        or [h for h in headings if text and text in map(without_unit, h.names)]
        or [
            h
            for h in headings
            if len(text) > 3
            and h.meaning.words == words.words != frozenset()
            and words.unit in ("", h.meaning.unit)
        ]
    )


def without_unit(header: str) -> str:
    return re.split(r"\s*[(\[]", header)[0]
