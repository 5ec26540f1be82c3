"""The captured points of a run, rebuilt from its events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from daq.stream.records import Event, EventKind

#: In a correction, this number stands for the typed zeros. Points start at 1.
ZEROS = 0
#: The `code` of a point that was made from a stretch of a finished run.
MADE_AFTERWARDS = "afterwards"


@dataclass(frozen=True)
class Capture:
    """A time window, start ≤ time < end, and the readings typed for it in their raw units.

    A typed reading that was left blank is None. `originals` are what corrected ones first were.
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
    originals: Mapping[str, float | None] = field(default_factory=dict)
    always_fitted: bool = False

    def to_event(self, time: float) -> Event:
        data = {key: getattr(self, key) for key in _RECORDED}
        data |= {"typed": dict(self.typed), "unsteady": list(self.unsteady)}
        return Event(time, EventKind.POINT, data)


_RECORDED = (
    *("number", "start", "end", "typed", "step", "label"),
    *("frequency", "speed", "flow", "npsh", "unsteady", "untouched", "replaces"),
)


def is_made_afterwards(event: Event) -> bool:
    return event.kind == EventKind.POINT and event.data.get("code") == MADE_AFTERWARDS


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
            change(data["number"], excluded=True, reason=data["reason"], always_fitted=False)
        elif event.kind == EventKind.POINT_INCLUDED:
            change(data["number"], excluded=False, reason="")
        elif event.kind == EventKind.POINT_ALWAYS_FITTED:
            change(data["number"], always_fitted=not data.get("undo"))
        elif event.kind == EventKind.POINT_MOVED:
            unsteady = tuple(data.get("unsteady", ()))
            change(data["number"], start=data["start"], end=data["end"], unsteady=unsteady)
        elif event.kind == EventKind.READING_CORRECTED:
            for each in data["changes"]:
                if each["number"] in captures:
                    captures[each["number"]] = _corrected(captures[each["number"]], each)
    return list(captures.values())


@dataclass(frozen=True)
class TypedZeros:
    """The raw readings typed at one zeroing, which may be none."""

    time: float
    typed: Mapping[str, float | None]
    originals: Mapping[str, float | None] = field(default_factory=dict)


def typed_zeros(events: Iterable[Event]) -> list[TypedZeros]:
    """Each zeroing that was not skipped, with later corrections applied."""
    zeros: dict[float, TypedZeros] = {}
    for event in events:
        data = event.data
        if event.kind == EventKind.ZERO and not data.get("skipped"):
            typed = {name: raw for name, raw in data["typed"].items() if name in data["channels"]}
            zeros[event.time] = TypedZeros(event.time, typed)
        elif event.kind == EventKind.READING_CORRECTED:
            for each in data["changes"]:
                if each.get("zero") in zeros:
                    zeros[each["zero"]] = _corrected(zeros[each["zero"]], each)
    return list(zeros.values())


_Row = TypeVar("_Row", Capture, TypedZeros)


def _corrected(row: _Row, change: Mapping[str, Any]) -> _Row:
    name, new = change["channel"], change["new"]
    originals = {name: row.typed.get(name), **row.originals}
    if originals[name] == new:
        del originals[name]
    return replace(row, typed={**row.typed, name: new}, originals=originals)
