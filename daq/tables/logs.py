"""A time log: one row for each moment."""

import datetime as dt
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables import channels
from daq.tables.account import Account
from daq.tables.cells import text_of
from daq.tables.columns import Column, Matcher, plain_column
from daq.tables.constants import given_constants
from daq.tables.grid import read_bytes
from daq.tables.headings import Heading, understand
from daq.tables.lines import Progress, unwatched
from daq.tables.options import NO_OPTIONS, TableOptions, column_letter
from daq.tables.power import settle_power
from daq.tables.power_log import is_power_log, power_log_columns
from daq.tables.questions import ask_for_head, infer_head, missing
from daq.tables.reader import TableKind, read_content
from daq.tables.table import Table
from daq.tables.timestamps import read_times
from daq.tables.values import Floats
from daq.tables.vocabulary import MEASURED, PRESSURES
from daq.units import RESULTS, Unit

_MOST_EXTRAS = 64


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
    warnings: list[Notice]
    ignored: list[str]
    options: TableOptions
    account: Account = field(default_factory=Account)


def read_log(
    path: Path,
    options: TableOptions = NO_OPTIONS,
    *,
    raw_units: Mapping[str, Unit] | None = None,
    progress: Progress = unwatched,
) -> Log:
    log, account = read_content(LOG, read_bytes(path), path, options, raw_units, progress)
    return replace(log, account=account)


def _roles(table: Table) -> tuple[str, ...]:
    extras = [_channel_name(h) for h in table.headings[:_MOST_EXTRAS] if not h.meaning.role]
    return ("time", "date", *MEASURED, *extras)


def _log(matcher: Matcher) -> Log:
    table = matcher.table
    _refuse_one_tag_a_row(table)
    power_log = is_power_log(table)
    seconds, start, time_of_day = np.zeros(len(table.rows)), None, None
    with matcher.asking():
        seconds, start, time_of_day = read_times(matcher)
        _check_order(matcher, seconds)
    simulated = any(text.lower() in ("yes", "sim") for text in set(matcher.texts("simulated")))
    columns = power_log_columns(matcher) if power_log else _channels(matcher)
    columns |= given_constants(matcher)
    options = table.options if power_log else matcher.options()
    if not power_log:
        columns |= _extras(matcher)
    if not columns and not matcher.problems:
        raise missing(matcher, "flow")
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
        warnings=table.warnings,
        ignored=matcher.ignored(),
        options=options,
    )


def _refuse_one_tag_a_row(table: Table) -> None:
    """A historian may list every quantity in one column, with its name in another."""
    if any(heading.meaning.role in MEASURED for heading in table.headings) or table.options.columns:
        return
    for heading in table.headings[:_MOST_EXTRAS]:
        cells = (row[heading.index] for row in table.sample if heading.index < len(row))
        names = {text_of(cell) for cell in (*table.first_cells(heading, 50), *cells)}
        if len({understand(name).role for name in names} & set(MEASURED)) > 1:
            cause = _(
                "{column} names a different quantity in each row; "
                "export the log with one column for each quantity"
            )
            text = cause.format(column=table.describe(heading))
            raise InputError(text, place=table.place(heading), code="one_tag_a_row")


def _check_order(matcher: Matcher, seconds: Floats) -> None:
    """Oldest first or newest first, but not both."""
    steps = np.diff(seconds)
    newest_first = (steps < 0).sum() > (steps > 0).sum()
    for position in np.flatnonzero(steps > 0 if newest_first else steps < 0):
        cause = _("the time goes backwards here")
        place = matcher.place("time", int(position) + 1)
        rows = matcher.table.rows
        longer = rows[: position + 1] if position > len(rows) / 2 else rows[position + 1 :]
        remedy = Remedy("rows", f"{longer[0] + 1}-{longer[-1] + 1}")
        raise InputError(cause, place=place, code="time_goes_back", remedies=[remedy])
    if (steps == 0).sum() > 0.9 * len(steps) > 0:
        cause = _("the times are too coarse: most rows have the same time as the one above")
        raise InputError(cause, place=matcher.place("time", 1), code="coarse_times")


def _channels(matcher: Matcher) -> dict[str, Column]:
    roles = (*MEASURED, *matcher.raw_units, *matcher.table.options.columns)
    roles = tuple(role for role in roles if role not in ("time", "date"))
    columns = channels.read_channels(matcher, roles, is_log=True)
    channels.drop_dead(matcher, columns, by_row=False)
    infer_head(matcher, columns)
    settle_power(matcher, columns)
    channels.warn_of_phases(matcher)
    is_hydraulic = not columns.keys().isdisjoint(("head", *PRESSURES))
    if is_hydraulic and "flow" not in matcher.used and not matcher.is_chosen("flow"):
        # A log may well have no flow, so no column is guessed for it.
        error = missing(matcher, "flow")
        remedies = dict.fromkeys([Remedy("column", "flow=HEADER"), *error.remedies])
        matcher.ask(Notice(error.cause, code=error.code, remedies=remedies))
    if "flow" in columns:
        ask_for_head(matcher, columns)
    return columns


def _extras(matcher: Matcher) -> dict[str, Column]:
    """Every other column of numbers, kept as a channel that has no role."""
    table = matcher.table
    columns: dict[str, Column] = {}
    for heading in matcher.unused()[:_MOST_EXTRAS]:
        if heading.meaning.role in ("time", "date", "point") or not table.has_values(heading):
            continue
        name = _channel_name(heading)
        if name in (*MEASURED, *RESULTS, *matcher.raw_units, *matcher.used):
            name += f"_column_{column_letter(heading.index).lower()}"
        with matcher.asking(name, blocks=name in table.options.units):
            if name in table.options.units:
                columns[name] = matcher.take(name, heading, gaps=True)
            else:
                columns[name] = plain_column(table, heading)
                matcher.used[name] = [heading]
    return columns


def _channel_name(heading: Heading) -> str:
    text = re.sub(r"[(\[（].*", "", heading.text)
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    name = "_".join(re.findall("[a-z0-9]+", plain))[:40]
    return name if name[:1].isalpha() else f"column_{column_letter(heading.index).lower()}"


LOG = TableKind(_roles, _log)
