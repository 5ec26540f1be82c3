"""The alarms of a run, which a reader must see before its results."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from daq.i18n import _, ngettext
from daq.report.elements import Column, Section, Table
from daq.results import Results
from daq.stream import Event, EventKind
from daq.stream.wording import describe_event
from daq.units import DisplayUnits

_PLANNED_STOPS = ("operator", "finished")


def is_alarm(event: Event) -> bool:
    """Whether this is an alarm, or a stop of the drive that was not planned or not confirmed."""
    code = event.data.get("code")
    if event.kind == EventKind.DRIVE:
        unplanned = code == "stopping" and event.data.get("why") not in _PLANNED_STOPS
        return unplanned or code == "unconfirmed"
    # A disk that is nearly full has harmed nothing yet.
    return event.kind == EventKind.ALARM and code != "disk_low"


def alarms_section(results: Results, units: DisplayUnits) -> Section | None:
    """A row for each different alarm, so that one that repeats hides no other. None if none."""
    alarms = [(describe_event(e, units), e.time) for e in results.events if is_alarm(e)]
    if not alarms:
        return None
    counts = Counter(words for words, _time in alarms)
    first, last = dict(reversed(alarms)), dict(alarms)
    columns = (
        Column(_("Event"), numeric=False),
        Column(_("Occurrences"), decimals=0),
        Column(_("First at"), "s", 1),
        Column(_("Last at"), "s", 1),
    )
    rows = tuple((words, count, first[words], last[words]) for words, count in counts.items())
    note = ngettext(
        "Check whether this alarm affects the results.",
        "Check whether these alarms affect the results.",
        len(rows),
    )
    return Section(
        "alarms", _("Alarms"), tables=(Table(_("Alarms"), columns, rows),), notes=(note,)
    )


def alarms_of_tests(tests: Sequence[Results], units: DisplayUnits) -> list[Section]:
    """A section for each test that had alarms. Tests in two folders may share a name."""
    return [
        replace(section, title=f"{section.title}: {test.name}")
        for test in {test.source or id(test): test for test in tests}.values()
        if (section := alarms_section(test, units))
    ]
