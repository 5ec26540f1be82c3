"""Find values that are stated in words, such as “Rotação: 3500 rpm”, around a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from daq.errors import InputError
from daq.i18n import _
from daq.tables.account import Origin
from daq.tables.cells import Cell, bare, is_empty, is_value, known_unit, split_unit, text_of
from daq.tables.headings import Meaning, split_reference, understand, unit_for
from daq.tables.lengths import length_role
from daq.tables.options import GUESS
from daq.tables.table import Table
from daq.tables.vocabulary import (
    BORES,
    GAUGE_HEIGHTS,
    HELD,
    KINDS,
    NOT_READINGS,
    OTHER_LENGTH,
    PROMISED,
    TANK,
    USUAL_UNITS,
    VARIANTS,
    all_words,
    role_name,
)
from daq.units import AmbiguousNumberError, Kind, Unit, format_number, parse_number

_NUMBER = r"[-−+]?[0-9]+(?:[.,][0-9]+| [0-9]{3}(?![0-9]))*"
_ASSIGNMENT = re.compile(
    rf"([^:=;,|]*?)\s*[:=]?\s*(?<![\w.,/-])({_NUMBER})\s*([^\s;,|)]*(?: abs)?)"
)
_INCHES = re.compile(r'(?<![0-9])(?:([0-9]{1,2})[ .-])?([1357])/([248])(?= ?(?:"|in\b|pol))')
# A number in one of these needs no label.
_BY_UNIT = {Kind.SPEED: "speed", Kind.FREQUENCY: "frequency"}
_PLATE = NOT_READINGS | PROMISED | {"motor", "mains", "rede", "red", "cv", "hp", "kw"}
_RANGES: dict[str, tuple[float, float]] = {
    "speed": (100, 40_000),
    "frequency": (1, 500),
    "power_factor": (0.05, 1),
    "density": (400, 3000),
    "temperature": (-30, 200),
    "atmospheric_pressure": (4e4, 1.2e5),
    **dict.fromkeys((*BORES, "lever_arm", OTHER_LENGTH), (0.002, 5)),
    **dict.fromkeys(("gauge_height", *GAUGE_HEIGHTS), (-999, 999)),
}
_FURTHEST_ROW = 60


@dataclass(frozen=True)
class Stated:
    """A value that a role is given, at a row of the sheet."""

    role: str
    number: float
    unit: Unit
    reference: str | None = None
    origin: Origin = "cell"
    place: str = ""
    row: int = -1
    label: str = ""
    is_unsure: bool = False

    @property
    def value(self) -> float:
        return self.unit.to_internal(self.number)

    @property
    def text(self) -> str:
        number = format_number(self.number, digits=6)
        number = number.rstrip("0").rstrip(".,") if re.search("[.,]", number) else number
        return number if self.unit.symbol == "1" else f"{number} {self.unit.symbol}"


def stated_by_option(role: str, text: str, raw: Unit | None) -> Stated:
    match = re.fullmatch(rf"({_NUMBER})\s*(.*)", _with_decimal_inches(text).strip(f" {GUESS}"))
    stated = match and _stated(role, match[1], match[2], raw=raw)
    if not stated:
        cause = _("“{text}” is not a value for “{role}”; write a likely number and its unit")
        cause = cause.format(text=text[:64], role=role_name(role))
        raise InputError(cause, option="set", code="bad_constant")
    return replace(stated, origin="guess" if text.rstrip().endswith(GUESS) else "option")


def stated_in_header(role: str, header: str) -> Stated | None:
    """A value inside another column's header, as the volume in “Time to fill 20 L (s)”."""
    found = (_stated(role, number, unit) for _label, number, unit in _ASSIGNMENT.findall(header))
    return next(filter(None, found), None)


def _with_decimal_inches(text: str) -> str:
    """Write fractions of an inch as decimals.

    >>> _with_decimal_inches('1.1/2" x 3/4 pol')
    '1.5000" x 0.7500 pol'
    """
    return _INCHES.sub(lambda m: f"{int(m[1] or 0) + int(m[2]) / int(m[3]):.4f}", text)


def _stated(role: str, number: Cell, written: str, *, raw: Unit | None = None) -> Stated | None:
    """None unless the unit suits the role, and exactly one reading of the number is likely."""
    try:
        readings = [number if isinstance(number, float) else parse_number(bare(str(number)))]
    except AmbiguousNumberError as doubt:
        readings = [doubt.as_decimal, doubt.as_thousands]
    except InputError:
        return None
    symbol, reference = split_reference(written)
    kind = KINDS.get(role, raw.kind if raw else None)
    symbols = [symbol or USUAL_UNITS.get(role, "")]
    if role == "density" and not symbol:
        symbols = ["kg/m3", "g/cm3"]
    units = [unit for each in symbols if (unit := unit_for(each, kind)) and unit.kind is kind]
    low, high = _RANGES.get(role, (-1e12, 1e12))
    likely = [(n, unit) for n in readings for unit in units if low <= unit.to_internal(n) <= high]
    if not likely or not np.allclose(
        [u.to_internal(n) for n, u in likely], likely[0][1].to_internal(likely[0][0])
    ):
        return None
    return Stated(role, *likely[0], reference)


def _labelled(label: str, number: Cell, unit: str) -> Stated | None:
    label = label.strip(" :=#")
    meaning = understand(label, unit)
    if stated := _length(label, number, meaning):
        return stated
    if meaning.words & TANK and meaning.unit_of(Kind.AREA):
        stated = _stated("tank_area", number, meaning.unit)
        return stated and replace(stated, label=label[:60])
    if meaning.role not in HELD or (meaning.loose and all_words(label) & _PLATE):
        return None
    stated = _stated(meaning.role, number, meaning.unit)
    return stated and replace(stated, reference=stated.reference or meaning.reference)


def _length(label: str, number: Cell, meaning: Meaning) -> Stated | None:
    """A bore or a gauge's height; or else any length that is short enough to be one."""
    role, is_unsure = length_role(label)
    if role and not is_unsure and not meaning.unit:
        stated = _stated(role, number, "m") or _stated(role, number, "mm")
        is_unsure = True
    elif meaning.unit_of(Kind.LENGTH) and (
        role or not (meaning.role in HELD or all_words(label) & VARIANTS)
    ):
        stated = _stated(role or OTHER_LENGTH, number, meaning.unit)
    else:
        return None
    # Whole quarters of an inch are a pipe's nominal size.
    if stated and role in BORES and stated.unit.symbol == "in" and stated.number % 0.25 == 0:
        is_unsure = True
    return stated and replace(stated, label=label[:60], is_unsure=is_unsure)


def stated_in_text(text: str, origin: Origin, place: str) -> Iterator[Stated]:
    """“Rotação: 3500 rpm; T = 25 °C”, or a speed or a frequency anywhere in a title."""
    text = _with_decimal_inches(text.replace("_", " ")[:300])
    is_plate = all_words(text) & _PLATE
    for label, number, unit in _ASSIGNMENT.findall(text):
        unit = unit.rstrip(".") if known_unit(split_reference(unit.rstrip("."))[0]) else ""
        known = known_unit(unit)
        stated = _labelled(label, number, unit) if label.strip() else None
        if stated and is_plate and not (stated.label or understand(label.strip()).role):
            stated = None
        if not stated and known and known.kind in _BY_UNIT and not is_plate:
            stated = _stated(_BY_UNIT[known.kind], number, unit)
        if stated:
            yield replace(stated, origin=origin, place=place)


def stated_around(table: Table) -> Iterator[Stated]:
    """What the rows above, among and below the table state, and the cells beside it."""
    grid, rows = table.grid, table.rows
    if grid.turned:
        # A title of the sheet has become a header with no values.
        for heading in filter(table.is_blank, table.headings):
            yield from stated_in_text(heading.text, "cell", table.place(heading))
        return
    end = rows[-1] + (_FURTHEST_ROW if table.is_last else 0)
    # A panel of constants beside the table starts after an empty or an unnamed column.
    named = {heading.index for heading in table.headings if heading.names}
    last = max((heading.index for heading in table.headings if heading.meaning.role), default=200)
    beside = next(index for index in count(last + 1) if index not in named)
    for row in range(max(rows[0] - 10 * _FURTHEST_ROW, 0), min(end + 1, len(grid.rows))):
        cells = grid.rows[row][:200]
        start = beside if row in table.rows_of_tables else 0
        filled = [(k, cell) for k, cell in enumerate(cells) if k >= start and not is_empty(cell)]
        under = grid.rows[row + 1] if row + 1 < len(grid.rows) else []
        for at, (index, cell) in enumerate(filled):
            after = [each for _index, each in filled[at + 1 : at + 3]]
            if not any(is_value(each) for _index, each in filled) and index < len(under):
                after = [] if row + 1 in table.rows_of_tables else [under[index]]
            labelled = at > 0 and not is_value(filled[at - 1][1]) and is_value(cell)
            if isinstance(cell, str) and not labelled:
                place = grid.place(row, index)
                for stated in _in_cells(text_of(cell), after, place):
                    yield replace(stated, place=place, row=-1 if start else row)


def _in_cells(text: str, after: Sequence[Cell], place: str) -> list[Stated]:
    """A label with its value in the next cell, and perhaps its unit in the one after; or a text."""
    after = [_with_decimal_inches(cell) if isinstance(cell, str) else cell for cell in after]
    words = [text_of(cell) for cell in after]
    if len(after) == 2 and known_unit(words[0].strip("()[]")) and is_value(after[1]):
        after, words = after[::-1], words[::-1]
    if after and is_value(after[0]) and not is_value(text):
        number, unit = split_unit(bare(after[0])) if isinstance(after[0], str) else (after[0], "")
        if not unit and len(words) == 2 and known_unit(split_reference(words[1].strip("()[]"))[0]):
            unit = words[1].strip("()[]")
        if stated := _labelled(text, number, unit):
            return [stated]
    return list(stated_in_text(text, "cell", place))
