"""The instruments' calibration dates, and which of them had run out on a given day."""

from datetime import date

from daq.bench.loading import Bench
from daq.errors import Notice
from daq.i18n import _
from daq.units import quantity_name
from daq.units.dates import format_date


def overdue_calibrations(bench: Bench, day: date | None = None) -> dict[str, Notice]:
    """A warning for each channel whose calibration had run out on `day`; by default, today.

    One with a date and no due date is doubted after 12 months, and its warning says so.
    """
    day, found = day or date.today(), {}
    for name, keys in bench.sections.channels.items():
        done, due = keys.calibration_date, keys.calibration_due
        if due and due < day:
            words, when = _("{name}: calibration overdue on {day}; it was due on {date}"), due
        elif done and not due and (done.year + 1, done.month, done.day) < day.timetuple()[:3]:
            words = _(
                "{name}: calibration may be overdue on {day}; it dates from {date}, over 12 months "
                "before, and has no due date"
            )
            when = done
        else:
            continue
        cause = words.format(name=quantity_name(name), day=format_date(day), date=format_date(when))
        found[name] = Notice(cause, code="calibration_overdue")
    return found
