"""Edits to a data sheet: corrected readings, excluded points, and undo.

An edit looks at a run's events and gives the events to add. `Session.revise` applies one during
the test, and `revisions.revise_run` afterwards, so both follow the same rules.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from daq.bench import Bench, Channel
from daq.errors import InputError
from daq.i18n import _
from daq.stream import Capture, Event, EventKind, captures_from
from daq.stream.captures import ZEROS, typed_zeros
from daq.units import quantity_name
from daq.units.numbers import write_number

Revision = tuple[EventKind, dict[str, Any]]
Edit = Callable[[Sequence[Event], Bench], list[Revision]]
#: Raw readings, by point number (or `ZEROS`) and channel. None is a blank.
Readings = Mapping[tuple[int, str], float | None]

_UNDOABLE = (EventKind.READING_CORRECTED, EventKind.ROWS_PASTED)


def correction(readings: Readings, reason: str = "") -> Edit:
    """Give typed readings new values, as one revision. Those that do not change are passed over."""

    def edit(events: Sequence[Event], bench: Bench) -> list[Revision]:
        captures = {capture.number: capture for capture in captures_from(events)}
        changes = {}
        for (number, name), raw in readings.items():
            channel = _typed_channel(bench, name)
            new = _checked(channel, raw)
            if number == ZEROS:
                found = [_zero_change(events, channel)]
            else:
                found = _point_changes(captures, number, channel)
            for change in found:
                if change["old"] != new:
                    unit = channel.raw_unit.symbol
                    changes[change["number"], name] = change | {"new": new, "unit": unit}
        data = {"changes": list(changes.values()), "reason": reason.strip()}
        return [(EventKind.READING_CORRECTED, data)] if changes else []

    return edit


def exclusion(numbers: Iterable[int], reason: str = "", *, excluded: bool = True) -> Edit:
    """Leave points out of every fit and verdict, which needs a reason, or take them back."""
    chosen = tuple(numbers)

    def edit(events: Sequence[Event], _bench: Bench) -> list[Revision]:
        if not {capture.number for capture in captures_from(events)}.issuperset(chosen):
            raise _no_such_point()
        if excluded and not reason.strip():
            raise InputError(_("give a reason"), code="reason_missing")
        kind = EventKind.POINT_EXCLUDED if excluded else EventKind.POINT_INCLUDED
        return [(kind, {"number": number, "reason": reason.strip()}) for number in chosen]

    return edit


def always_fit(numbers: Iterable[int], *, fitted: bool = True) -> Edit:
    """Fit points that would be left out automatically, or leave that to the program again."""
    chosen = tuple(numbers)

    def edit(events: Sequence[Event], _bench: Bench) -> list[Revision]:
        if not {capture.number for capture in captures_from(events)}.issuperset(chosen):
            raise _no_such_point()
        data = {} if fitted else {"undo": True}
        return [(EventKind.POINT_ALWAYS_FITTED, {"number": n, **data}) for n in chosen]

    return edit


def undo(events: Sequence[Event], _bench: Bench) -> list[Revision]:
    """The edit that takes back the last correction or paste. Both stay in the run."""
    if (last := last_undoable(events)) is None:
        raise InputError(_("there is nothing to undo"), code="nothing_to_undo")
    if last.kind == EventKind.ROWS_PASTED:
        numbers, reason = last.data["numbers"], _("paste undone")
        excluded = [(EventKind.POINT_EXCLUDED, {"number": n, "reason": reason}) for n in numbers]
        return [*excluded, (EventKind.ROWS_PASTED, {"numbers": numbers, "undo": True})]
    changes = [each | {"old": each["new"], "new": each["old"]} for each in last.data["changes"]]
    return [(EventKind.READING_CORRECTED, {"changes": changes, "undo": True})]


def last_undoable(events: Iterable[Event]) -> Event | None:
    standing: list[Event] = []
    for event in events:
        if event.kind in _UNDOABLE:
            standing = standing[:-1] if event.data.get("undo") else [*standing, event]
    return standing[-1] if standing else None


def stamped(revisions: Iterable[Revision], time: float) -> list[Event]:
    """The revisions as events at this time of the run, with today's date."""
    stamp = datetime.now().astimezone().isoformat(timespec="seconds")
    return [Event(time, kind, {**data, "wall_time": stamp}) for kind, data in revisions]


def _typed_channel(bench: Bench, name: str) -> Channel:
    channel = bench.channels.get(name)
    if channel is None or not channel.typed:
        cause = _("“{name}” is not a typed reading, and only those can be corrected")
        raise InputError(cause.format(name=name), code="not_typed")
    return channel


def _checked(channel: Channel, raw: float | None) -> float | None:
    if raw is not None and not (math.isfinite(raw) and math.isfinite(channel.value_of(raw))):
        cause = _("{text} is outside this channel's calibration")
        raise InputError(cause.format(text=write_number(raw)), code="outside_calibration")
    return None if raw is None else float(raw)


def _point_changes(
    captures: Mapping[int, Capture], number: int, channel: Channel
) -> list[dict[str, Any]]:
    """A reading that was asked for once, as a barometer's is, changes wherever it was used."""
    if number not in captures:
        raise _no_such_point()
    name = channel.name
    old = captures[number].typed.get(name)
    if not channel.ask_once:
        return [{"number": number, "channel": name, "old": old}]
    sharing = (n for n, capture in captures.items() if capture.typed.get(name) == old)
    return [{"number": n, "channel": name, "old": old, "once": True} for n in sharing]


def _zero_change(events: Sequence[Event], channel: Channel) -> dict[str, Any]:
    zeros = typed_zeros(events)
    if not zeros or channel.name not in zeros[-1].typed:
        cause = _("no zero was typed for {name}").format(name=quantity_name(channel.name))
        raise InputError(cause, code="no_zero")
    old = zeros[-1].typed[channel.name]
    return {"number": ZEROS, "zero": zeros[-1].time, "channel": channel.name, "old": old}


def _no_such_point() -> InputError:
    return InputError(_("there is no such point"), code="unknown_point")
