"""Readings that are written once: by the table, over a block of rows, or in the options."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby

import numpy as np

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables.account import Constant, Origin
from daq.tables.cells import Cell, bare, is_empty, is_value, known_unit, split_unit, text_of
from daq.tables.columns import Column, Matcher
from daq.tables.headings import Heading, Meaning, split_reference, understand, unit_for
from daq.tables.options import GUESS
from daq.tables.table import Table
from daq.tables.values import DITTO, Floats
from daq.tables.vocabulary import (
    BORES,
    GAUGE_HEIGHTS,
    HELD,
    KINDS,
    NOT_READINGS,
    OTHER_LENGTH,
    VARIANTS,
    all_words,
    length_role,
    role_name,
)
from daq.units import AmbiguousNumberError, Kind, Unit, find_unit, format_number, parse_number

_NUMBER = r"[-−+]?[0-9]+(?:[.,][0-9]+| [0-9]{3}(?![0-9]))*"
_ASSIGNMENT = re.compile(
    rf"([^:=;,|]*?)\s*[:=]?\s*(?<![\w.,/-])({_NUMBER})\s*([^\s;,|)]*(?: abs)?)"
)
_INCHES = re.compile(r'(?<![0-9])(?:([0-9]{1,2})[ .-])?([1357])/([248])(?= ?(?:"|in\b|pol))')
# These have one unit in practice, so it may go unsaid.
_USUAL_UNITS = {"speed": "rpm", "frequency": "Hz", "set_frequency": "Hz", "voltage": "V"}
_USUAL_UNITS |= {"current": "A", "power_factor": "1", "temperature": "°C"}
# A number in one of these needs no label.
_BY_UNIT = {Kind.SPEED: "speed", Kind.FREQUENCY: "frequency"}
_PLATE = NOT_READINGS | {"motor", "mains", "rede", "red", "cv", "hp", "kw"}
_RANGES: dict[str, tuple[float, float]] = {
    "speed": (100, 40_000),
    "frequency": (1, 500),
    "power_factor": (0.05, 1),
    "density": (400, 3000),
    "temperature": (-30, 200),
    "atmospheric_pressure": (4e4, 1.2e5),
    **dict.fromkeys((*BORES, OTHER_LENGTH), (0.002, 5)),
    **dict.fromkeys(("gauge_height", *GAUGE_HEIGHTS), (-999, 999)),
}
_FURTHEST_ROW = 60
_ONE_SETTING = 0.12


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
        return self.unit.to_inside(self.number)

    @property
    def text(self) -> str:
        number = format_number(self.number, digits=6)
        number = number.rstrip("0").rstrip(".,") if re.search("[.,]", number) else number
        return number if self.unit.symbol == "1" else f"{number} {self.unit.symbol}"


def given_constants(matcher: Matcher) -> dict[str, Column]:
    """The constants of the options. Each wins over a column."""
    columns = {}
    for role, text in matcher.table.options.constants.items():
        with matcher.asking():
            if role in matcher.roles:
                stated = _given(role, text, matcher.raw_units.get(role))
                if stated.origin == "guess":
                    message = _("“{role}” = {value} is a guess")
                    text = message.format(role=role_name(role), value=stated.text)
                    matcher.table.warn("value_guessed", text, Remedy("set", f"{role}=VALUE"))
                columns[role] = constant_column(matcher, [stated] * len(matcher.table.rows))
    return columns


def sheet_constants(
    matcher: Matcher, roles: Iterable[str], columns: Mapping[str, Column]
) -> dict[str, Column]:
    """Roles with no column, from labelled cells, titles and labels, or else the sheet's name."""
    table, found = matcher.table, {}
    around = [each for each in stated_around(table) if not each.is_unsure]
    named = list(_in_text(table.grid.sheet or "", "sheet", table.grid.sheet or ""))
    for role in roles:
        if role in columns or matcher.is_chosen(role) or matcher.is_in_doubt(role):
            continue
        stated = [each for each in around if each.role == role]
        by_row = _from_labels(matcher, role) or _by_row(matcher, stated)
        if not stated and not by_row:
            by_row = _by_row(matcher, [each for each in named if each.role == role])
        if by_row and not _is_contradicted(role, by_row, columns):
            found[role] = constant_column(matcher, by_row)
    return found


def header_constant(matcher: Matcher, role: str, heading: Heading) -> Column | None:
    """A value inside another column's header, as the volume in “Time to fill 20 L (s)”."""
    for _label, number, unit in _ASSIGNMENT.findall(heading.text):
        if stated := _stated(role, number, unit):
            stated = replace(stated, place=matcher.table.place(heading))
            return constant_column(matcher, [stated] * len(matcher.table.rows))
    return None


def rated_speed(matcher: Matcher, speed: float) -> Column:
    stated = Stated("speed", speed, find_unit("rpm"), origin="bench")
    message = _("there is no speed reading, so the torque is multiplied by the rated {speed}")
    remedy = Remedy("set", "speed=VALUE")
    matcher.table.warn("rated_speed_assumed", message.format(speed=stated.text), remedy)
    return constant_column(matcher, [stated] * len(matcher.table.rows))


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


def _given(role: str, text: str, raw: Unit | None) -> Stated:
    match = re.fullmatch(rf"({_NUMBER})\s*(.*)", _with_decimal_inches(text).strip(f" {GUESS}"))
    stated = match and _stated(role, match[1], match[2], raw=raw)
    if not stated:
        cause = _("“{text}” is not a value for “{role}”; write a likely number and its unit")
        cause = cause.format(text=text[:64], role=role_name(role))
        raise InputError(cause, option="set", code="bad_constant")
    return replace(stated, origin="guess" if text.rstrip().endswith(GUESS) else "option")


def _with_decimal_inches(text: str) -> str:
    """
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
    symbols = [symbol or _USUAL_UNITS.get(role, "")]
    if role == "density" and not symbol:
        symbols = ["kg/m3", "g/cm3"]
    units = [unit for each in symbols if (unit := unit_for(each, kind)) and unit.kind is kind]
    low, high = _RANGES.get(role, (-1e12, 1e12))
    likely = [(n, unit) for n in readings for unit in units if low <= unit.to_inside(n) <= high]
    if not likely or not np.allclose(
        [u.to_inside(n) for n, u in likely], likely[0][1].to_inside(likely[0][0])
    ):
        return None
    return Stated(role, *likely[0], reference)


def _labelled(label: str, number: Cell, unit: str) -> Stated | None:
    label = label.strip(" :=#")
    meaning = understand(label) if not unit else understand(label, unit)
    if stated := _length(label, number, meaning):
        return stated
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
    elif known_unit(meaning.unit, Kind.LENGTH) and (
        role or not (meaning.role in HELD or all_words(label) & VARIANTS)
    ):
        stated = _stated(role or OTHER_LENGTH, number, meaning.unit)
    else:
        return None
    # Whole quarters of an inch are a pipe's nominal size.
    if stated and role in BORES and stated.unit.symbol == "in" and stated.number % 0.25 == 0:
        is_unsure = True
    return stated and replace(stated, label=label[:60], is_unsure=is_unsure)


def _in_text(text: str, origin: Origin, place: str) -> Iterator[Stated]:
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
    return list(_in_text(text, "cell", place))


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
                stated = _in_text(text, "cell", place or table.place(heading, position))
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
    return any(_varies(columns[other].inside) for other in others.get(role, ()) if other in columns)


def _varies(values: Floats) -> bool:
    known = values[values > 0]
    return bool(known.size and np.ptp(known) > _ONE_SETTING * known.max())


def constant_column(matcher: Matcher, by_row: Sequence[Stated | None]) -> Column:
    """A column made of what is stated for each row. The account lists each value."""
    first = next(filter(None, by_row))
    values, position = np.full(len(by_row), np.nan), 0
    for stated, group in groupby(by_row):
        length = len(list(group))
        if stated:
            values[position : position + length] = first.unit.from_inside(stated.value)
            _record(matcher, stated, position, position + length - 1)
        position += length
    return Column(role_name(first.role), "", first.unit, values, first.reference)


def _record(matcher: Matcher, stated: Stated, first: int, last: int) -> None:
    lines = matcher.table.rows[first] + 1, matcher.table.rows[last] + 1
    constant = Constant(stated.role, stated.value, stated.text, stated.origin, stated.place, lines)
    matcher.constants.append(constant)
