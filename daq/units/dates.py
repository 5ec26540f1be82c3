"""Dates as people write them in the current language."""

from datetime import date, datetime

from daq.i18n import language

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def format_date(day: date) -> str:
    """Day first. English names the month, because its readers disagree on what 03/04 is.

    >>> format_date(date(2026, 4, 3)), format_date(datetime(2026, 4, 3, 9, 5))
    ('3 Apr 2026', '3 Apr 2026 09:05')
    """
    text = f"{day.day:02}/{day.month:02}/{day.year}"
    if language() == "en":
        text = f"{day.day} {_MONTHS[day.month - 1]} {day.year}"
    return f"{text} {day:%H:%M}" if isinstance(day, datetime) else text


def date_in_digits(moment: datetime, *, hour: bool = False) -> str:
    """For lists, which are searched by it: 2026-04-03 in English, 03/04/2026 in Portuguese."""
    day = "%Y-%m-%d" if language() == "en" else "%d/%m/%Y"
    return moment.strftime(f"{day} %H:%M" if hour else day)


def format_stamp(stamp: object) -> str:
    """An event's ISO 8601 time stamp, by the clock of the place where it was made."""
    try:
        return format_date(datetime.fromisoformat(str(stamp)))
    except ValueError:
        return str(stamp or "")
