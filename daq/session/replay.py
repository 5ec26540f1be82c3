"""A recorded run, seen at any moment as it was seen live, with its revisions applied."""

from bisect import bisect_right
from copy import copy
from pathlib import Path
from typing import Self

import numpy as np

from daq.plan import parse_plan
from daq.procedure.progress import Progress
from daq.results import run_results
from daq.results.loading import run_measurer
from daq.runs import Run, open_run
from daq.session.free import is_free
from daq.session.view import View, with_faults
from daq.stream import EventKind, Series
from daq.stream.captures import is_made_afterwards

_RECENT_EVENTS = 200
_ALARM_SHOWN = 10.0


class Replay:
    """Holds the file open: close it before revising the run.

    With `points` false it opens at once, and shows none until `compute_points`.
    """

    def __init__(self, path: Path | str, *, points: bool = True) -> None:
        self._run = run = open_run(Path(path))
        try:
            self.results = run_results(run if points else _without_points(run))
            self._measurer = run_measurer(run, self.results.bench)
            #: Free mode may have watched for hours before it began to record.
            self.start = run.first_time if is_free(run.header) else 0.0
            self.plan = parse_plan(run.header.plan, file=path) if run.header.plan else None
        except BaseException:
            run.close()
            raise
        self.path, self.duration, self.bench = run.path, run.duration, self.results.bench
        self.simulated = run.header.simulated
        self._events = sorted(run.events, key=lambda event: event.time)
        self._captured = {
            event.data["number"]: event.data["end"] if is_made_afterwards(event) else event.time
            for event in run.events
            if event.kind == EventKind.POINT
        }
        self.view = self.seek(0.0)
        #: Those with a stream of samples, which in an imported log the bench may not name.
        self.channels = [name for name in self.view.live.channels if name in run.header.channels]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        self._run.close()

    @property
    def point_count(self) -> int:
        """Computed or not."""
        return len(self._captured)

    def compute_points(self) -> None:
        """Another thread may seek meanwhile."""
        self.results = run_results(self._run)

    def series(self, channel: str, start: float, end: float) -> Series:
        """Samples with the revised calibration and the zeros applied."""
        return self._measurer.series(channel, self._run, start, end)

    def overview(self, channel: str, bins: int = 1000) -> Series:
        """The whole run thinned to each bin's lowest and highest value, as recorded."""
        time, low, high = self._run.envelope(channel, self.start, self.duration + 1, bins)
        value = np.column_stack([low, high]).ravel()
        return Series(time.repeat(2), value, value, np.isnan(value).astype(np.uint8))

    def captured_at(self, number: int) -> float:
        """When a point was completed, which is after its window if readings were typed."""
        return self._captured[number]

    def seek(self, time: float) -> View:
        time = min(max(time, self.start), self.duration)
        past = self._events[: bisect_right(self._events, time, key=lambda event: event.time)]
        progress, step = Progress(self.plan.steps if self.plan else ()), None
        for event in past:
            progress.apply(event)
            if event.kind == EventKind.STEP:
                step = progress.steps[event.data["step"]].step
        frequency = step.frequency if step else None
        recent = tuple(past[-_RECENT_EVENTS:])
        self.view = View(
            time=time,
            live=self._measurer.live(
                self._run, time, frequency=frequency, typed=progress.typed_once
            ),
            points=tuple(p for p in self.results.points if self._captured[p.number] <= time),
            steps=progress.steps,
            faults=with_faults({}, past),
            alarms=tuple(
                e for e in recent if e.kind == EventKind.ALARM and time - e.time < _ALARM_SHOWN
            ),
            events=recent,
            event_count=len(past),
            saved_up_to=self.duration,
        )
        return self.view


def _without_points(run: Run) -> Run:
    bare = copy(run)
    bare.events = [event for event in run.events if event.kind != EventKind.POINT]
    return bare
