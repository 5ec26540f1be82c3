"""Every change made to a run after a point was taken, with its old and new values."""

from collections.abc import Iterator

from daq.bench.dials import dial_name
from daq.i18n import _
from daq.report.bench_labels import bench_changes, channel_label
from daq.report.description import text_columns
from daq.report.elements import Cell, Table
from daq.results import Results
from daq.stream import Event, EventKind
from daq.stream.captures import ZEROS, is_made_afterwards
from daq.stream.wording import describe_event, typed_text
from daq.units import DisplayUnits, format_number, quantity_name
from daq.units.dates import format_stamp

#: What changed, its old value and its new one.
_Change = tuple[str, str | None, str | None]


def revisions_table(results: Results, units: DisplayUnits) -> Table:
    names = _("Date"), _("Revision"), _("Old value"), _("New value"), _("Reason")
    return Table(_("Revisions"), text_columns(*names), tuple(revision_rows(results, units)))


def revision_rows(results: Results, units: DisplayUnits) -> list[tuple[Cell, ...]]:
    """A row for each value that changed, oldest first."""
    history = _History(results, units)
    return [
        (format_stamp(event.data.get("wall_time")) or None, *change, _reason(event))
        for event in results.events
        for change in history.changes(event)
    ]


def _reason(event: Event) -> str | None:
    return _("correction undone") if event.data.get("undo") else event.data.get("reason") or None


class _History:
    """Remembers the bench and each point's window, which an event gives only the new value of."""

    def __init__(self, results: Results, units: DisplayUnits) -> None:
        self._results, self._units = results, units
        self._bench = results.header.bench if results.header else ""
        self._windows: dict[int, str] = {}

    def changes(self, event: Event) -> Iterator[_Change]:
        data = event.data
        point = _("Point {number}").format(number=data.get("number"))
        match event.kind:
            case EventKind.POINT | EventKind.POINT_MOVED:
                window = f"{format_number(data['start'], 1)}–{format_number(data['end'], 1)} s"
                if event.kind == EventKind.POINT_MOVED:
                    yield point, self._windows.get(data["number"]), window
                elif is_made_afterwards(event):
                    yield describe_event(event, self._units), None, window
                self._windows[data["number"]] = window
            case EventKind.POINT_EXCLUDED:
                yield point, _("in use"), _("excluded")
            case EventKind.POINT_INCLUDED:
                yield point, _("excluded"), _("in use")
            case EventKind.POINT_ALWAYS_FITTED:
                old, new = _("fitted if sound"), _("always fitted")
                yield (point, new, old) if data.get("undo") else (point, old, new)
            case EventKind.READING_CORRECTED:
                for each in data["changes"]:
                    old, new = (typed_text(each[key], each["unit"]) for key in ("old", "new"))
                    yield self._reading(each["number"], each["channel"]), old, new
            case EventKind.BENCH_REVISED:
                found = list(bench_changes(self._bench, data["bench"]))
                self._bench = data["bench"]
                yield from found or [(_("Bench revised, with no value changed"), None, None)]
            case EventKind.LOG_MERGED:
                words = describe_event(event, self._units)
                yield f"{words}: {', '.join(map(channel_label, data['channels']))}", None, None

    def _reading(self, number: int, name: str) -> str:
        channel = self._results.bench.channels.get(name)
        where = _("Zero") if number == ZEROS else _("Point {number}").format(number=number)
        return f"{where}: {dial_name(channel) if channel else quantity_name(name)}"
