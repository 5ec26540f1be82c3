"""A time log: one row for each moment."""

import datetime as dt
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from daq.errors import InputError
from daq.i18n import _
from daq.tables.columns import Column, Matcher, usual_unit
from daq.tables.doubts import warn_of_phases, warn_of_unused
from daq.tables.grid import load_grids, naming, read_bytes
from daq.tables.headings import Heading, unit_for
from daq.tables.options import NO_OPTIONS, TableOptions, column_letter
from daq.tables.power_log import is_power_log, power_log_columns
from daq.tables.readings import check_discharge, is_needed, is_worked_out
from daq.tables.table import Table, find_table
from daq.tables.timestamps import read_times
from daq.tables.values import Floats, read_numbers
from daq.units import ROLES, Unit, find_unit

_MOST_EXTRAS = 64
# Without a unit these are kept as plain numbers; any other role without one is refused.
_SECONDARY = ("voltage", "current", "frequency", "temperature")


@dataclass(frozen=True)
class Log:
    """`seconds` never fall, and count from the first row.

    `start` is that row's date and time, naive unless the file gives a zone. `time_of_day` is its
    seconds since midnight, known even when the file has no dates. Columns with no role are kept
    under names made from their headers.
    """

    seconds: Floats
    start: dt.datetime | None
    time_of_day: float | None
    columns: Mapping[str, Column]
    suction_reference: str | None
    simulated: bool
    power_log: bool
    warnings: list[str]
    ignored: list[str]
    options: TableOptions


def read_log(
    path: Path, options: TableOptions = NO_OPTIONS, *, raw_units: Mapping[str, Unit] | None = None
) -> Log:
    with naming(path):
        table = find_table(load_grids(read_bytes(path), str(path), options), options)
        matcher = log_matcher(table, raw_units)
        log = match_log(matcher)
        matcher.finish()
        return log


def log_matcher(table: Table, raw_units: Mapping[str, Unit] | None) -> Matcher:
    extras = [_channel_name(h) for h in table.headings[:_MOST_EXTRAS] if not h.meaning.role]
    return Matcher(table, ("time", "date", *ROLES, *extras), raw_units)


def match_log(matcher: Matcher) -> Log:
    """As much as can be read; what cannot is left in `matcher.problems`."""
    table = matcher.table
    power_log = is_power_log(table)
    table.load(table.headings[: 2 if power_log else _MOST_EXTRAS])
    seconds, start, time_of_day = np.zeros(len(table.rows)), None, None
    with matcher.noting():
        seconds, start, time_of_day = read_times(matcher)
        _check_order(matcher, seconds)
    simulated = any(text.lower() in ("yes", "sim") for text in matcher.texts("simulated"))
    columns = power_log_columns(matcher) if power_log else _roles(matcher)
    options = table.options if power_log else matcher.options()
    if not power_log:
        warn_of_unused(matcher, columns)
        warn_of_phases(matcher)
        columns |= _extras(matcher)
    if not columns and not matcher.problems:
        matcher.problems.append(matcher.missing("flow"))
    if seconds[-1] < 0:
        columns = {name: replace(c, values=c.values[::-1]) for name, c in columns.items()}
        start = start and start + dt.timedelta(seconds=seconds[-1])
        time_of_day = None if time_of_day is None else (time_of_day + seconds[-1]) % 86400
        seconds = seconds[::-1] - seconds[-1]
    suction = columns.get("suction_pressure")
    return Log(
        seconds=seconds,
        start=start,
        time_of_day=time_of_day,
        columns=columns,
        suction_reference=suction.reference if suction else None,
        simulated=simulated,
        power_log=power_log,
        warnings=list(dict.fromkeys(table.warnings)),
        ignored=[heading.text or column_letter(heading.index) for heading in matcher.unused()],
        options=options,
    )


def _check_order(matcher: Matcher, seconds: Floats) -> None:
    """Oldest first or newest first, but not both."""
    steps = np.diff(seconds)
    newest_first = (steps < 0).sum() > (steps > 0).sum()
    for position in np.flatnonzero(steps > 0 if newest_first else steps < 0):
        cause = _("the time goes backwards here; choose one stretch of the log with --rows")
        place = matcher.table.place(matcher.used["time"][0], int(position) + 1)
        raise InputError(cause, place=place)
    if (steps == 0).sum() > 0.9 * len(steps) > 0:
        cause = _("the times are too coarse: most rows have the same time as the one above")
        raise InputError(cause, place=matcher.table.place(matcher.used["time"][0], 1))


def _roles(matcher: Matcher) -> dict[str, Column]:
    columns = {}
    for name in dict.fromkeys([*ROLES, *matcher.raw_units, *matcher.table.options.columns]):
        if name in ("time", "date") or _lacks_unit(matcher, name) or is_worked_out(matcher, name):
            continue
        with matcher.noting(needed=is_needed(matcher, name)):
            if column := matcher.column(name, gaps=True):
                columns[name] = column
    with matcher.noting():
        check_discharge(matcher, columns)
    return columns


def _lacks_unit(matcher: Matcher, name: str) -> bool:
    table, found = matcher.table, matcher.candidates(name)
    given = name in table.options.units or name in matcher.raw_units or matcher.is_chosen(name)
    if name not in _SECONDARY or given or not found or any(h.meaning.unit for h in found):
        return False
    message = _(
        "{place}: “{header}” states no unit, so it is only kept as a plain number; "
        "to use it, give --unit {role}={unit}"
    )
    place, unit = table.place(found[0]), usual_unit(ROLES[name])
    table.warnings.append(message.format(place=place, header=found[0].text, role=name, unit=unit))
    return True


def _extras(matcher: Matcher) -> dict[str, Column]:
    table = matcher.table
    columns: dict[str, Column] = {}
    for heading in matcher.unused()[:_MOST_EXTRAS]:
        if heading.meaning.role in ("time", "date", "point") or not table.has_values(heading):
            continue
        name = _channel_name(heading)
        if name in (*ROLES, *matcher.raw_units, *matcher.used):
            name += f"_column_{column_letter(heading.index).lower()}"
        with matcher.noting(needed=name in table.options.units):
            if name in table.options.units:
                columns[name] = matcher.take(name, heading, gaps=True)
                continue
            unit = unit_for(heading.meaning.unit, None)
            values = read_numbers(table, heading, unit, gaps=True)
            letter = column_letter(heading.index)
            columns[name] = Column(heading.text, letter, unit or find_unit("1"), values)
            matcher.used[name] = [heading]
    return columns


def _channel_name(heading: Heading) -> str:
    text = re.sub(r"[(\[（].*", "", heading.text)
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    name = "_".join(re.findall("[a-z0-9]+", plain))[:40]
    return name if name[:1].isalpha() else f"column_{column_letter(heading.index).lower()}"
