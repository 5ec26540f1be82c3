"""Which steps are done, rebuilt from the events so that a run can be resumed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from daq.plan import Step
from daq.stream import Capture, Event, EventKind, captures_from

_END_OF_TYPING = (EventKind.POINT, EventKind.STEP_SKIPPED, EventKind.TYPED_DROPPED)


class StepStatus(StrEnum):
    PENDING = "pending"
    DONE = "done"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class StepState:
    step: Step
    status: StepStatus = StepStatus.PENDING
    point: int | None = None
    added: bool = False


class Progress:
    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = tuple(StepState(step) for step in steps)
        self.zeroed = False
        #: The latest typed readings that are asked for only once, by channel.
        self.typed_once: dict[str, float | None] = {}
        #: The step under way; None while zeroing.
        self.current: int | None = None
        #: Readings typed for a capture that was never completed, by step and then by channel.
        self.unfinished: dict[int | None, dict[str, float]] = {}
        self._point_events: list[Event] = []

    @property
    def captures(self) -> list[Capture]:
        return captures_from(self._point_events)

    def apply(self, event: Event) -> None:
        data = event.data
        self._follow_typing(event)
        if event.kind == EventKind.ZERO:
            self.zeroed = True
        elif event.kind == EventKind.TYPED and data.get("once"):
            self.typed_once[data["channel"]] = data["raw"]
        elif event.kind == EventKind.STEP_ADDED:
            self.steps += (StepState(Step(**data["targets"]), added=True),)
        elif event.kind == EventKind.STEP_SKIPPED:
            self._mark(data["step"], StepStatus.SKIPPED, None)
        elif event.kind == EventKind.READING_CORRECTED:
            self._point_events.append(event)
            for change in data["changes"]:
                name = change["channel"]
                if change.get("once") and self.typed_once.get(name) == change["old"]:
                    self.typed_once[name] = change["new"]
        elif event.kind == EventKind.ROWS_PASTED and data.get("undo"):
            for index, state in enumerate(self.steps):
                if state.point in data["numbers"]:
                    status = StepStatus.SKIPPED if state.added else StepStatus.PENDING
                    self._mark(index, status, None)
        elif event.kind.startswith(EventKind.POINT):
            self._point_events.append(event)
            if event.kind == EventKind.POINT and data.get("step") is not None:
                self._mark(data["step"], StepStatus.DONE, data["number"])

    def next_step(self) -> int | None:
        """Added steps come before the plan's."""
        pending = [i for i, state in enumerate(self.steps) if state.status is StepStatus.PENDING]
        return min(pending, key=lambda i: not self.steps[i].added, default=None)

    def _follow_typing(self, event: Event) -> None:
        data = event.data
        if event.kind == EventKind.STEP:
            if self.current not in (None, data["step"]):
                self.unfinished.pop(self.current, None)
            self.current = data["step"]
        elif event.kind == EventKind.RESUMED:
            self.current = None
        elif event.kind == EventKind.TYPED and not data.get("once"):
            readings = self.unfinished.setdefault(self.current, {})
            readings.pop(data["channel"], None)
            if data["raw"] is not None:
                readings[data["channel"]] = data["raw"]
        elif event.kind == EventKind.ZERO:
            self.unfinished.pop(self.current, None)
        elif event.kind in _END_OF_TYPING:
            self.unfinished.pop(data.get("step"), None)

    def _mark(self, index: int, status: StepStatus, point: int | None) -> None:
        marked = replace(self.steps[index], status=status, point=point)
        self.steps = (*self.steps[:index], marked, *self.steps[index + 1 :])
