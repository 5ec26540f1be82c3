"""A log's time: dates, clock times or elapsed numbers, as seconds from the first row."""

import datetime as dt
import re
from itertools import pairwise

import numpy as np

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables.cells import NO_YEAR, Cell, is_empty, moment_text, text_of
from daq.tables.choices import several
from daq.tables.columns import Matcher
from daq.tables.dotted_times import read_dotted_times
from daq.tables.headings import Heading
from daq.tables.hours import Hours, by_hour
from daq.tables.questions import missing
from daq.tables.table import Table
from daq.tables.values import Floats, read_numbers

_DATE = re.compile(
    r"([0-9]{1,4})([-/. ])([0-9]{1,2}|[a-z]{3,9})\.?[-/. ]([0-9]{1,4})(?![0-9:])", re.I
)
_CLOCK = re.compile(
    r"([0-9]{1,3})[:h]([0-5][0-9])(?::([0-5][0-9]))?([.,][0-9]+|:[0-9]{3})?\s*(?:([ap])\.?\s?m\.?)?"
    r"([.,]?[0-9]+)?\s*(z|utc|[+-][0-9]{2}(?::?[0-9]{2})?)?",
    re.IGNORECASE,
)
_FROM_ZERO = re.compile(r"00?:[0-5][0-9]")
_MONTH_NAMES = "jan/ene feb/fev mar apr/abr may/mai jun jul aug/ago sep/set oct/out nov dec/dez/dic"
_MONTHS = {n: k for k, names in enumerate(_MONTH_NAMES.split(), 1) for n in names.split("/")}
_DAY = 86400
_SHEET_EPOCH = dt.datetime(1899, 12, 30)
_UNIX_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)


def read_times(matcher: Matcher) -> tuple[Floats, dt.datetime | None, float | None]:
    """Seconds from the first row; its date and time; and its seconds since midnight."""
    table = matcher.table
    dates, times = matcher.candidates("date"), matcher.candidates("time")
    for heading in times:
        read_dotted_times(table, heading, "time")
    if not dates and not times:
        times = [h for h in table.headings[:2] if _has_clock(_first(table, h))][:1]
    clocks = [heading for heading in times if _has_clock(_first(table, heading))]
    dates = dates or [h for h in table.headings[:2] if h not in times]
    dates = [heading for heading in dates if _has_date(_first(table, heading))]
    if not clocks and dates and _has_clock(_first(table, dates[0])):
        clocks = dates[:1]
    if len(clocks or times) > 1:
        raise several(table, "time", clocks or times)
    if not clocks:
        if not times:
            raise missing(matcher, "time")
        return _elapsed(matcher, times[0])
    matcher.used["time"] = clocks
    dated = clocks[0] if _has_date(_first(table, clocks[0])) else next(iter(dates), None)
    if dated not in (None, clocks[0]):
        matcher.used["date"] = dates[:1]
    return _from_clock(matcher, clocks[0], dated)


def _first(table: Table, heading: Heading) -> Cell:
    return next((cell for cell in table.cells(heading) if not is_empty(cell)), "")


def _has_clock(cell: Cell) -> bool:
    return isinstance(cell, dt.date) or bool(re.search("[0-9][:h][0-9]", moment_text(cell)))


def _has_date(cell: Cell) -> bool:
    return bool(_DATE.match(moment_text(cell)))


def _elapsed(matcher: Matcher, heading: Heading) -> tuple[Floats, dt.datetime | None, float | None]:
    table = matcher.table
    values = read_numbers(table, heading, None)
    for position in np.flatnonzero(np.isnan(values)):
        raise _not_a_time(table, heading, int(position))
    stated = heading.meaning.unit or "time" in table.options.units
    for per_second in (1, 1000):
        if 1e9 < values[0] / per_second < 4e9 and (per_second == 1 or not stated):
            matcher.used["time"] = [heading]
            start = _UNIX_EPOCH + dt.timedelta(seconds=values[0] / per_second)
            return (values - values[0]) / per_second, start, None
    if not stated and _are_sheet_days(values):
        matcher.used["time"] = [heading]
        start = _SHEET_EPOCH + dt.timedelta(seconds=round(values[0] * _DAY, 3))
        return np.round((values - values[0]) * _DAY, 3), start, None
    seconds = matcher.take("time", heading).internal
    return seconds - seconds[0], None, None


def _are_sheet_days(values: Floats) -> bool:
    """A spreadsheet's own numbers for dates in this century, a few minutes apart at most."""
    step = float(np.median(np.diff(values))) if len(values) > 1 else 0.0
    return 36526 < float(values[0]) < 73050 and 0 < step < 0.005


def _from_clock(
    matcher: Matcher, clock: Heading, dated: Heading | None
) -> tuple[Floats, dt.datetime | None, float | None]:
    table = matcher.table
    hours = by_hour(table.cells(clock), has_hours=not _in_minutes(table, clock))
    read = [_clock(table, clock, position, cell) for position, cell in hours.cells.items()]
    seconds = hours.spread([second - (offset or 0) for second, offset in read]) + hours.past
    first, offset = _clock(table, clock, 0, table.cells(clock)[0])
    midnights = np.concatenate([[0], np.cumsum(np.diff(seconds) < -_DAY / 2)])
    if dated is None:
        _check_not_elapsed(table, clock)
        seconds += _DAY * midnights
        return seconds - seconds[0], None, first
    dates = hours if dated == clock else by_hour(table.cells(dated))
    days, is_known = _days(matcher, dated, dates)
    zone = None if offset is None else dt.timezone(dt.timedelta(seconds=offset))
    start = dt.datetime.combine(days[0], dt.time(), zone) + dt.timedelta(seconds=first)
    whole_days = dates.spread([(day - days[0]).days for day in days])
    # A row with no date has that of the last row with one, or the next if midnight has passed.
    written = dates.spread([not is_empty(cell) for cell in dates.cells.values()])
    whole_days += midnights - np.maximum.accumulate(np.where(written, midnights, 0))
    return seconds - seconds[0] + whole_days * _DAY, start if is_known else None, first


def _check_not_elapsed(table: Table, clock: Heading) -> None:
    """“00:05” at the top of a log is more likely five seconds than five past midnight."""
    text = moment_text(table.cells(clock)[0])
    if _FROM_ZERO.fullmatch(text) and not (_in_minutes(table, clock) or "h" in _unit(table, clock)):
        raise InputError(
            _("“{text}” could be minutes and seconds, or hours and minutes").format(text=text),
            place=table.place(clock, 0),
            code="minutes_or_hours",
            remedies=[Remedy("unit", "time=mm:ss"), Remedy("unit", "time=hh:mm")],
        )


def _clock(table: Table, heading: Heading, position: int, cell: Cell) -> tuple[float, int | None]:
    """Seconds since midnight, and the offset from UTC if one is written."""
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds(), None
    if isinstance(cell, dt.time | dt.datetime):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6, None
    text = moment_text(cell)
    if date := _DATE.match(text):
        text = text[date.end() :].lstrip(",T ") or "0:00"
    match = _CLOCK.fullmatch(text)
    if not match or (match[6] and not match[5]) or (match[5] and int(match[1]) > 12):
        raise _not_a_time(table, heading, position)
    first, second, third, fraction, half, late_fraction, zone = match.groups()
    if third is None and not half and (fraction or _in_minutes(table, heading)):
        first, second, third = "0", first, second
    hour = int(first) % 12 + 12 * (half.lower() == "p") if half else int(first)
    part = float("0." + (fraction or late_fraction or "0").lstrip(".,:"))
    return hour * 3600 + int(second) * 60 + int(third or 0) + part, _offset(zone)


def _unit(table: Table, heading: Heading) -> str:
    return table.options.units.get("time", heading.meaning.unit).lower()


def _in_minutes(table: Table, heading: Heading) -> bool:
    return _unit(table, heading) in ("mm:ss", "min:s", "m:s", "min:seg", "min:sec", "s")


def _offset(zone: str | None) -> int | None:
    if zone is None or zone.isalpha():
        return None if zone is None else 0
    digits = zone[1:].replace(":", "")
    return int(f"{zone[0]}1") * (int(digits[:2]) % 24 * 3600 + int(digits[2:] or 0) % 60 * 60)


def _not_a_time(table: Table, heading: Heading, position: int) -> InputError:
    cause = _("“{text}” is not a date or a time")
    text = text_of(table.cells(heading)[position])[:40]
    place, remedies = table.place(heading, position), [table.without([table.rows[position]])]
    return InputError(
        cause.format(text=text),
        place=place,
        code="not_a_time",
        remedies=remedies if position else [],
    )


def _days(matcher: Matcher, heading: Heading, dates: Hours) -> tuple[list[dt.date], bool]:
    """The day of each of `dates.cells`, and whether more is known than the days between them.

    Day first or month first is whichever makes every date real, or else the shorter log.
    """
    table = matcher.table
    written: list[tuple[str, ...]] = []
    for position, cell in dates.cells.items():
        match = _DATE.match(moment_text(cell))
        if not match and not (written and is_empty(cell)):
            raise _not_a_time(table, heading, position)
        written.append(match.groups() if match else written[-1])
    orders = [table.options.date_order] if table.options.date_order else ["dmy", "mdy"]
    if written[0][1] == "." and not table.options.date_order:
        orders = ["dmy"]
    if not table.options.date_order and _years_come_first(written):
        orders = ["ymd"]
    readings = [{parts: _date(parts, order) for parts in set(written)} for order in orders]
    whole = [reading for reading in readings if all(reading.values())]
    placed = list(zip(dates.cells, written, strict=True))
    if not whole:
        position = max(next(k for k, p in placed if not r[p]) for r in readings)
        raise _not_a_time(table, heading, position)
    has_year = written[0][3] != NO_YEAR
    choices = [[day for parts in written if (day := reading[parts])] for reading in whole]
    choices = choices if has_year else [_over_new_year(days) for days in choices]
    lengths = [max(days) - min(days) for days in choices]
    days = choices[lengths.index(min(lengths))]
    if choices[0] != choices[-1] and (has_year or lengths[0] != lengths[-1]):
        position = next(k for k, p in placed if whole[0][p] != whole[-1][p])
        message = _("{place}: “{text}” could start with the day or the month")
        text = text_of(table.cells(heading)[position])
        orders = ["dmy", "mdy"] if days is choices[0] else ["mdy", "dmy"]
        remedies = [Remedy("date-order", order) for order in orders]
        text = message.format(place=table.place(heading, position), text=text)
        matcher.ask(Notice(text, code="date_order", remedies=remedies))
        return days, has_year and lengths[0] != lengths[-1]
    if not table.options.date_order and len(set(days)) == 1:
        _warn_of_short_year(table, heading, written[0], days[0])
    return days, has_year


def _over_new_year(days: list[dt.date]) -> list[dt.date]:
    """Dates with no year were all put in one leap year. Mend where that shows."""
    leap_day, shift, mended = dt.date(2000, 2, 29), 0, days[:1]
    for before, day in pairwise(days):
        shift += 366 * ((day - before).days < -300) - (before < leap_day < day)
        mended.append(day + dt.timedelta(days=shift))
    return mended


def _warn_of_short_year(
    table: Table, heading: Heading, parts: tuple[str, ...], day: dt.date
) -> None:
    _first, _mark, middle, last = parts
    if len(last) == 2 and middle.isdigit() and (other := _date(parts, "ymd")) not in (None, day):
        message = _("{place}: the date is read as {day}, but could be {other}")
        text = message.format(place=table.place(heading, 0), day=day, other=other)
        table.warn("short_year", text, Remedy("date-order", "ymd"))


def _years_come_first(written: list[tuple[str, ...]]) -> bool:
    """No log leaps a year at midnight, so in “25/03/14, 25/03/15” the last figure is the day."""
    pairs = pairwise(parts for parts in written if len(parts[3]) == 2)
    return any(a[:3] == b[:3] and a[3] != b[3] for a, b in pairs)


def _date(parts: tuple[str, ...], order: str) -> dt.date | None:
    first, _mark, middle, last = parts
    if last == NO_YEAR:
        last, order = "2000", order.replace("ymd", "mdy")
    if len(first) == 4:
        order = "ymd"
    elif middle.isalpha() and order == "mdy":
        order = "dmy"
    number = _MONTHS.get(middle[:3].lower(), 0) if middle.isalpha() else int(middle)
    fields = dict(zip(order, (int(first), number, int(last)), strict=True))
    try:
        return dt.date(fields["y"] + 2000 * (fields["y"] < 100), fields["m"], fields["d"])
    except ValueError:
        return None
