"""What a user may say about a table that it does not say itself."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from daq import arguments
from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables.limits import MAX_COLUMNS, MAX_ROWS

#: What leaves a role unread, in place of a header.
UNREAD = ("", "-", "none", "nenhuma")
#: Ends a unit or a constant that is only a guess. It is used, with a warning.
GUESS = "?"
#: The options that hold a value for each role.
BY_ROLE = ("columns", "units", "constants")
_FIELDS = {"column": "columns", "unit": "units", "set": "constants"}
_FIELDS |= {"range": "cells", "date-order": "date_order"}
_SPAN = re.compile(r"([0-9]{0,9})\s*(-|–|:|\.\.)?\s*([0-9]{0,9})")
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{0,9}):([A-Z]{1,3})([0-9]{0,9})")
_DECIMALS = {".": ".", "point": ".", "dot": ".", "ponto": "."}
_DECIMALS |= {",": ",", "comma": ",", "vírgula": ",", "virgula": ","}
_DATE_ORDERS = {"dmy": "dmy", "dma": "dmy", "mdy": "mdy", "mda": "mdy", "ymd": "ymd", "amd": "ymd"}


@dataclass(frozen=True)
class TableOptions:
    """What a table does not say itself.

    Attributes:
        sheet: The name of a workbook's sheet.
        rows: The rows to read, such as "5-12" or "5-9,14-".
        cells: The range to read, such as "B3:H20".
        columns: The header or the column letter of each role. "" or "none" leaves a role unread.
        units: The unit of each role, such as {"flow": "m3/h"}.
        decimal: The decimal mark, "." or ",".
        encoding: That of a text file, such as "cp1252".
        date_order: "dmy", "mdy" or "ymd".
        constants: One value of a role for every row, with its unit, such as {"speed": "2880 rpm"}.

    >>> TableOptions(units={"flow": "m3/h"}, decimal="comma").decimal
    ','
    """

    sheet: str | None = None
    rows: str | None = None
    cells: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    constants: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("sheet", "rows", "cells", "decimal", "encoding", "date_order"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _text(value, name))
        for name in BY_ROLE:
            given = getattr(self, name) or {}
            if not isinstance(given, Mapping):
                raise arguments.wrong_type(given, "dict", name)
            texts = {
                role: _text("" if text is None else text, name) for role, text in given.items()
            }
            object.__setattr__(self, name, texts)
        object.__setattr__(self, "decimal", _choice(self.decimal, _DECIMALS, "decimal"))
        order = _choice(self.date_order, _DATE_ORDERS, "date-order")
        object.__setattr__(self, "date_order", order)

    def over(self, saved: "TableOptions") -> "TableOptions":
        """These options, with `saved` ones filling what they leave unsaid."""
        said = {name: value for name, value in vars(self).items() if value}
        merged = {name: getattr(saved, name) | getattr(self, name) for name in BY_ROLE}
        return replace(saved, **(said | merged))

    def answered(self, answers: Iterable[Remedy]) -> "TableOptions":
        """These options, with the answers of a table's account added."""
        options = self
        for answer in answers:
            name = _FIELDS.get(answer.name, answer.name)
            role, _equals, value = answer.value.partition("=")
            given: dict[str, Any] = {name: {role: value} if name in BY_ROLE else answer.value}
            options = TableOptions(**given).over(options)
        return options


def column_letter(index: int) -> str:
    """
    >>> column_letter(0), column_letter(26)
    ('A', 'AA')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def chosen_rows(text: str) -> list[range]:
    """The rows that a text like "5-9,14-" names, counted from 0."""
    spans = []
    for part in re.split("[,;]", text):
        match = _SPAN.fullmatch(part.strip())
        span = range(0)
        if match and (match[1] or match[3]) and (match[2] or not match[3]):
            last = match[3] or (MAX_ROWS if match[2] else match[1])
            span = range(int(match[1] or 1) - 1, int(last))
        if not span or span.start < 0:
            cause = _("“{text}” names no rows; write them like 5-12").format(text=text)
            raise InputError(cause, option="rows", code="bad_rows")
        spans.append(span)
    return spans


def chosen_cells(text: str | None) -> tuple[range, range]:
    """The rows and the columns that a text like "B3:H20" names, counted from 0."""
    if not text:
        return range(MAX_ROWS), range(MAX_COLUMNS)
    if match := _RANGE.fullmatch(re.sub(r"[\s$]", "", text.upper())):
        rows = range(int(match[2] or 1) - 1, int(match[4] or MAX_ROWS))
        columns = range(column_index(match[1]), column_index(match[3]) + 1)
        if rows and columns and rows.start >= 0:
            return rows, columns
    cause = _("“{text}” is not a range of cells; write it like B3:H20").format(text=text)
    raise InputError(cause, option="range", code="bad_range")


def _text(value: object, name: str) -> str:
    """Text, for which a whole number may stand. A quantity must be written with its unit."""
    if isinstance(value, int) and not isinstance(value, bool) and name != "constants":
        return str(value)
    return arguments.instance(value, str, name)


def _choice(text: str | None, choices: Mapping[str, str], option: str) -> str | None:
    if not text:
        return None
    if text.lower() not in choices:
        known = " ".join(f"“{choice}”" for choice in dict.fromkeys(choices.values()))
        cause = _("“{text}” is not one of {known}").format(text=text, known=known)
        raise InputError(cause, option=option, code="invalid_choice")
    return choices[text.lower()]


NO_OPTIONS = TableOptions()
