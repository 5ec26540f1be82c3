"""A day's demand, hour by hour."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables.cells import Cell, known_unit, text_of
from daq.tables.channels import warn_of_nominal_density
from daq.tables.choices import several
from daq.tables.columns import Matcher
from daq.tables.constants import carry_down, given_constants
from daq.tables.dotted_times import read_dotted_times
from daq.tables.grid import read_bytes
from daq.tables.headings import Heading
from daq.tables.options import NO_OPTIONS, TableOptions
from daq.tables.questions import missing
from daq.tables.reader import TableKind, read_content
from daq.tables.table import Table
from daq.tables.values import Floats, read_numbers
from daq.tables.vocabulary import PRESSURES
from daq.units import Kind

_CLOCK = r"([0-9]{1,3})\s*(?:[:h]\s*([0-5][0-9])?(?::00)?)?\s*(?:h|min)?\s*([ap]m)?"
_HOUR = re.compile(rf"{_CLOCK}(?:\s*(?:-|–|a|às|to)\s*{_CLOCK})?", re.IGNORECASE)
# In hours: a period may be written as ending at 07:59.
_LONGEST_GAP = 1.5 / 60
_PRESSURES = (*PRESSURES, "critical_pressure")
_K_UNIT = re.compile(r"m/\((.+)\)2|(s|h)2/m5")


@dataclass(frozen=True)
class DemandTable:
    """`hours` are where each row starts. Flow in m³/s, head in m, `k` (H = H₀ + k Q²) in s²/m⁵.

    A head or a `k` is NaN in a row that gives none. `pressures` are a booster's, by role, in Pa
    above the atmosphere.
    """

    hours: Floats
    flow: Floats
    head: Floats | None
    k: Floats | None
    lines: list[int]
    warnings: list[Notice]
    options: TableOptions
    pressures: Mapping[str, Floats] = field(default_factory=dict)


def read_demand(path: Path, options: TableOptions = NO_OPTIONS) -> DemandTable:
    return read_content(demand_kind(), read_bytes(path), path, options)[0]


def demand_kind() -> TableKind[DemandTable]:
    return TableKind(lambda _table: ("hour", "flow", "head", "k", *_PRESSURES), _demand)


def _demand(matcher: Matcher) -> DemandTable:
    table = matcher.table
    hours = flow = np.empty(0)
    head = k = None
    with matcher.asking():
        hours = _hours(matcher)
    with matcher.asking():
        flow = _flow(matcher)
    with matcher.asking():
        if column := given_constants(matcher).get("head") or matcher.column("head"):
            column = carry_down(matcher, "head", column) if column.letter else column
            head = warn_of_nominal_density(matcher, "head", column).internal
    with matcher.asking():
        k = _coefficients(matcher)
    pressures = {}
    for role in _PRESSURES:
        with matcher.asking(
            role, blocks=head is None and k is None and role == "critical_pressure"
        ):
            if (found := _gauge_pressure(matcher, role)) is not None:
                pressures[role] = found
    lines, warnings = [row + 1 for row in table.rows], table.warnings
    return DemandTable(hours, flow, head, k, lines, warnings, matcher.options(), pressures)


def _gauge_pressure(matcher: Matcher, role: str) -> Floats | None:
    if not (column := matcher.column(role, gaps=True)):
        return None
    if column.reference == "absolute":
        cause = _("a booster's pressures must be gauge pressures")
        raise InputError(cause, place=matcher.place(role), code="absolute_pressure")
    return -column.internal if column.reference == "vacuum" else column.internal


def _one(matcher: Matcher, role: str, other_name: str) -> Heading:
    found = matcher.candidates(role) or matcher.candidates(other_name)
    if len(found) != 1:
        raise several(matcher.table, role, found) if found else missing(matcher, role)
    return found[0]


def _flow(matcher: Matcher) -> Floats:
    heading = _one(matcher, "flow", "demand")
    flow = warn_of_nominal_density(matcher, "flow", matcher.take("flow", heading)).internal
    cause = _("this point needs a flow of zero or more")
    matcher.table.refuse(heading, ~(flow >= 0), cause, code="no_flow")
    return flow


def _hours(matcher: Matcher) -> Floats:
    table, heading = matcher.table, _one(matcher, "hour", "time")
    matcher.used["hour"] = [heading]
    read_dotted_times(table, heading, "hour")
    clock = [_hour(cell) for cell in table.cells(heading)]
    hours = np.array(clock, dtype=float)
    if np.isnan(hours).any():
        hours = _plain_hours(table, heading, hours)
    unit = known_unit(table.options.units.get("hour", heading.meaning.unit), Kind.TIME)
    if unit and not any(":" in text_of(cell) for cell in table.cells(heading)):
        hours *= unit.factor / 3600
    falls = np.flatnonzero(np.diff(hours) <= 0) + 1
    if len(falls) == 1 and hours[-1] <= hours[0] and hours[falls[0] - 1] - hours[falls[0]] > 12:
        hours[falls[0] :] += 24
    cause = _("each hour must come after the one above it")
    table.refuse(heading, np.diff(hours, prepend=-np.inf) <= 0, cause, code="hours_out_of_order")
    _warn_of_gaps(table, heading, hours)
    return hours


def _warn_of_gaps(table: Table, heading: Heading, hours: Floats) -> None:
    for position, cell in enumerate(table.cells(heading)[:-1]):
        match = _HOUR.fullmatch(text_of(cell))
        if not match or not match[4]:
            continue
        gap = math.remainder(hours[position + 1] - _in_hours(*match.groups()[3:]), 24)
        if abs(gap) > _LONGEST_GAP:
            message = _(
                "{place}: “{text}” is read as lasting until the next row; "
                "give the time between them a row of its own"
            )
            place = table.place(heading, position)
            table.warn("gap_in_demand", message.format(place=place, text=text_of(cell)))
            return


def _plain_hours(table: Table, heading: Heading, clock: Floats) -> Floats:
    if any(re.search("[0-9][:h-]", text_of(cell)) for cell in table.cells(heading)):
        hours = clock
    else:
        hours = read_numbers(table, heading, None)
    cause = _("write the hour like 7, 7.5 or 07:30")
    table.refuse(heading, ~(hours >= 0), cause, code="not_an_hour")
    return hours


def _hour(cell: Cell) -> float | None:
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 3600
    if isinstance(cell, dt.time | dt.datetime):
        return cell.hour + cell.minute / 60
    if not (match := _HOUR.fullmatch(text_of(cell))):
        return None
    return _in_hours(*match.groups()[:3])


def _in_hours(hour: str, minute: str | None, half: str | None) -> float:
    whole = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    return whole + int(minute or 0) / 60


def _coefficients(matcher: Matcher) -> Floats | None:
    if not matcher.candidates("k"):
        return None
    table, heading = matcher.table, _one(matcher, "k", "k")
    matcher.used["k"] = [heading]
    written = table.options.units.get("k", heading.meaning.unit)
    match = _K_UNIT.fullmatch(re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", written)))
    flow_unit = known_unit(match[1] or f"m3/{match[2]}", Kind.FLOW) if match else None
    if flow_unit is None:
        cause = _("K needs its unit, such as s2/m5 or m/(m3/h)2")
        remedies = [Remedy("unit", "k=UNIT")]
        raise InputError(cause, place=table.place(heading), code="unit_missing", remedies=remedies)
    return read_numbers(table, heading, None) / flow_unit.factor**2
