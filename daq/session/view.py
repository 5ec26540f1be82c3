"""One moment of a test, as a screen shows it. It never changes, so any thread may hold it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from daq.procedure import Prompt, StepState
from daq.results import Live, Point
from daq.results.outliers import SuspectReading
from daq.runs import Trouble
from daq.session.drive_control import DriveState
from daq.stream import Event, EventKind


@dataclass(frozen=True)
class View:
    """`prompt` is None with no plan, and in replay. `describe_event` words alarms and faults."""

    time: float
    live: Live
    points: tuple[Point, ...] = ()
    steps: tuple[StepState, ...] = ()
    prompt: Prompt | None = None
    #: For each channel that has no good reading, the event that says why.
    faults: Mapping[str, Event] = field(default_factory=dict)
    #: The conditions that hold now, the gravest first.
    alarms: tuple[Event, ...] = ()
    #: The latest events, oldest first, and how many there have been in all.
    events: tuple[Event, ...] = ()
    event_count: int = 0
    saved_up_to: float = 0.0
    drive: DriveState = DriveState.GUIDE_ONLY
    #: Readings off the curve that the operator has yet to correct or confirm, newest first.
    queries: tuple[SuspectReading, ...] = ()

    @property
    def saving_fails(self) -> bool:
        """Whether the run's file is falling behind. `saved_up_to` alone lags when all is typed."""
        codes = {alarm.data.get("code") for alarm in self.alarms}
        return any(trouble in codes for trouble in Trouble if trouble is not Trouble.DISK_LOW)


def with_faults(faults: Mapping[str, Event], events: Iterable[Event]) -> dict[str, Event]:
    """The faults that stand after `events`."""
    standing = dict(faults)
    for event in events:
        if event.kind == EventKind.FAULT:
            standing[event.data["channel"]] = event
        elif event.kind == EventKind.RESTORED:
            standing.pop(event.data["channel"], None)
        elif event.kind == EventKind.RESUMED:
            standing.clear()
    return standing
