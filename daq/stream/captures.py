"""The captured points of a run, folded from its events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from daq.stream.records import Event, EventKind


@dataclass(frozen=True)
class Capture:
    """A time window, start ≤ time < end, and the readings typed for it in their raw units.

    A typed reading that was left blank is None.
    Numbers start at 1 and are never reused. A retake excludes the point that it `replaces`.
    `frequency`, `speed` and `flow` are the step's targets, not readings.
    """

    number: int
    start: float
    end: float
    typed: Mapping[str, float | None] = field(default_factory=dict)
    step: int | None = None
    label: str = ""
    frequency: float | None = None
    speed: float | None = None
    flow: float | None = None
    npsh: float | None = None
    unsteady: tuple[str, ...] = ()
    untouched: bool = False
    replaces: int | None = None
    excluded: bool = False
    reason: str = ""

    def to_event(self, time: float) -> Event:
        data = {key: getattr(self, key) for key in _RECORDED}
        data |= {"typed": dict(self.typed), "unsteady": list(self.unsteady)}
        return Event(time, EventKind.POINT, data)


_RECORDED = (
    *("number", "start", "end", "typed", "step", "label"),
    *("frequency", "speed", "flow", "npsh", "unsteady", "untouched", "replaces"),
)


def captures_from(events: Iterable[Event]) -> list[Capture]:
    """Every point, excluded ones too, with later revisions applied."""
    captures: dict[int, Capture] = {}

    def change(number: int | None, **fields: Any) -> None:
        if number is not None and number in captures:
            captures[number] = replace(captures[number], **fields)

    for event in events:
        data = event.data
        if event.kind == EventKind.POINT:
            fields = {key: data[key] for key in _RECORDED if key in data}
            capture = replace(Capture(**fields), unsteady=tuple(data.get("unsteady", ())))
            captures[capture.number] = capture
            change(capture.replaces, excluded=True)
        elif event.kind == EventKind.POINT_EXCLUDED:
            change(data["number"], excluded=True, reason=data["reason"])
        elif event.kind == EventKind.POINT_INCLUDED:
            change(data["number"], excluded=False, reason="")
        elif event.kind == EventKind.POINT_MOVED:
            unsteady = tuple(data.get("unsteady", ()))
            change(data["number"], start=data["start"], end=data["end"], unsteady=unsteady)
    return list(captures.values())
