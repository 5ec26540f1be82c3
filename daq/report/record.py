"""What happened during and after a test: exclusions, revisions, incidents and notes."""

from collections.abc import Iterable

from daq.i18n import _, ngettext
from daq.report.alarms import is_alarm
from daq.report.description import stated, text_columns
from daq.report.elements import Column, Section, Table
from daq.report.revisions import revisions_table
from daq.results import Point, Results
from daq.stream import Event, EventKind
from daq.stream.wording import describe_event
from daq.study import Study
from daq.units import DisplayUnits

_INCIDENTS = {
    EventKind.FAULT,
    EventKind.PORT_CHANGED,
    EventKind.SHARED_OUTPUT,
    EventKind.ALARM,
    EventKind.STEP_SKIPPED,
    EventKind.READING_CONFIRMED,
    EventKind.CLOCK_JUMP,
    EventKind.RECOVERED,
    EventKind.RESUMED,
}
# Alarms have a section of their own.
# A loose cable can fault thousands of times; the workbook lists them all.
_MOST_INCIDENTS = 40


def events_table(title: str, events: Iterable[Event], units: DisplayUnits) -> Table:
    columns = (Column(_("Time"), "s", 1), *text_columns(_("Event")))
    return Table(title, columns, tuple((e.time, describe_event(e, units)) for e in events))


def record(study: Study, units: DisplayUnits) -> Section:
    results = study.results
    events, point = results.events, Column(_("Point"), decimals=0)
    excluded = tuple((p.number, _reason(results, p)) for p in results.points if p.excluded)
    flagged = tuple((p.number, "; ".join(f)) for p in results.included if (f := study.remarks(p)))
    revisions = revisions_table(results, units)
    incidents = [event for event in events if event.kind in _INCIDENTS and not is_alarm(event)]
    tables = (
        Table(_("Excluded points"), (point, *text_columns(_("Reason"))), excluded),
        Table(_("Flagged points"), (point, *text_columns(_("Flags"))), flagged),
        revisions,
        events_table(_("Incidents"), incidents[:_MOST_INCIDENTS], units),
        Table(
            _("Operator's notes"),
            (Column(_("Time"), "s", 1), *text_columns(_("Note"))),
            tuple(
                (e.time, str(e.data.get("text", ""))) for e in events if e.kind == EventKind.NOTE
            ),
        ),
    )
    notes = [] if excluded else [_("No point was excluded.")]
    if results.header and not revisions.rows:
        notes.append(_("The run has no revisions."))
    if results.header and results.bench.text not in _recorded_benches(results)[-1:]:
        notes.append(_("The results were computed with a bench file other than the run's own."))
    if (more := len(incidents) - _MOST_INCIDENTS) > 0:
        words = ngettext(
            "{count} more incident is in the run file.",
            "{count} more incidents are in the run file.",
            more,
        )
        notes.append(words.format(count=more))
    if remarks := stated(results, "remarks"):
        notes.append(_("Remarks: {text}").format(text=remarks))
    filled = tuple(table for table in tables if table.rows)
    return Section("record", _("Exclusions, revisions and notes"), (), filled, notes=tuple(notes))


def _recorded_benches(results: Results) -> list[str]:
    revised = [e.data["bench"] for e in results.events if e.kind == EventKind.BENCH_REVISED]
    return [results.header.bench, *revised] if results.header else []


def _reason(results: Results, point: Point) -> str:
    for other in () if point.reason else results.points:
        if other.capture and other.capture.replaces == point.number:
            return _("retaken as point {number}").format(number=other.number)
    return point.reason or _("not stated")
