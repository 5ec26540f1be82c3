"""Corrections to a finished run. Each is an event with its reason; no sample is changed."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from daq.bench import parse_bench
from daq.errors import InputError
from daq.i18n import _
from daq.plan import parse_plan
from daq.results import edits
from daq.results.loading import raw_units_of, run_bench, run_measurer, run_results
from daq.results.measurer import Measurer
from daq.results.points import PointFlag
from daq.results.settling import Settling
from daq.runs import Run, amend_run, open_run
from daq.stream import Capture, Event, EventKind, captures_from
from daq.stream.captures import MADE_AFTERWARDS

_ANY_PLAN = "[[sweeps]]\npositions = 1"


def correct_reading(
    path: Path | str, number: int, channel: str, reading: float | None, reason: str = ""
) -> None:
    """Correct a typed reading of point `number`, or of the zeros if that is 0.

    `reading` is in the dial's own unit, as it would be typed; None leaves it blank. The run keeps
    the old value and the new one.
    """
    revise_run(path, edits.correction({(number, channel): reading}, reason))


def undo_correction(path: Path | str) -> None:
    """Take back the last correction or paste that stands. The run keeps both."""
    revise_run(path, edits.undo)


def exclude_point(path: Path | str, number: int, reason: str) -> None:
    """Leave a run's point out of every fit and verdict, until it is included again."""
    revise_run(path, edits.exclusion([number], reason))


def include_point(path: Path | str, number: int, reason: str = "") -> None:
    """Take back an excluded point."""
    revise_run(path, edits.exclusion([number], reason, excluded=False))


def revise_run(path: Path | str, edit: edits.Edit) -> list[Event]:
    """Apply an edit to a closed run. Returns the events that it added."""
    path = Path(path)
    with open_run(path) as run:
        try:
            revisions = edit(run.events, run_bench(run.header, run.events, path))
        except InputError as error:
            raise error.at(file=path) from error
        events = edits.stamped(revisions, run.duration)
    if events:
        amend_run(path, events)
    return events


def move_point(path: Path, number: int, start: float, end: float, reason: str) -> None:
    """Give a point another window. Its steadiness is judged again."""
    with open_run(path) as run:
        unsteady = _unsteady(run, run_measurer(run), start, end)
        window = {"start": start, "end": end, "unsteady": unsteady}
        event = _point_revision(run, EventKind.POINT_MOVED, number, reason, **window)
    amend_run(path, [event])


def make_point(
    path: Path | str, start: float, end: float, reason: str, like: int | None = None
) -> int:
    """Make a new point from a stretch of a run's samples, and return its number.

    It takes the label and the setting of point `like`, but no setting that its readings deny.
    Typed readings are left blank, for `correct_reading`, except those typed once for the test.
    """
    path = Path(path)
    with open_run(path) as run:
        measurer, captures = run_measurer(run), captures_from(run.events)
        unsteady = tuple(_unsteady(run, measurer, start, end))
        streams = run.header.channels.keys() - {c.name for c in measurer.bench.typed_channels}
        if not any(run.series(name, start, end).time.size for name in streams):
            raise InputError(
                _("nothing was recorded in that stretch"), file=path, code="no_samples"
            )
        nearest = min(captures, key=lambda each: abs(each.end - end), default=None)
        typed = {
            each.name: nearest.typed.get(each.name) if nearest and each.ask_once else None
            for each in measurer.bench.typed_channels
        }
        number = max((each.number for each in captures), default=0) + 1
        capture = Capture(number, start, end, typed, unsteady=unsteady)
        if like is not None:
            capture = _set_like(capture, _numbered(run, like), measurer, run)
        data = capture.to_event(run.duration).data
        event = _revision(run, EventKind.POINT, reason, code=MADE_AFTERWARDS, **data)
    amend_run(path, [event])
    return number


def revise_bench(path: Path, text: str, reason: str, folder: Path | None = None) -> None:
    """Compute the run with another bench from now on. New files that it names are in `folder`."""
    with open_run(path) as run:
        header = run.header
        bench = parse_bench(
            text, folder=folder, attachments=header.attachments, raw_units=raw_units_of(header)
        )
        run_results(run, bench)
        event = _revision(run, EventKind.BENCH_REVISED, reason, bench=text)
    amend_run(path, [event], attachments=bench.attachments)


def _unsteady(run: Run, measurer: Measurer, start: float, end: float) -> list[str]:
    """The channels that had not settled in a window."""
    if not 0 <= start < end <= run.duration:
        cause = _("a window must lie between 0 and {duration:.1f} s, and end after it starts")
        raise InputError(cause.format(duration=run.duration), file=run.path, code="invalid_window")
    settling = Settling(parse_plan(run.header.plan or _ANY_PLAN), measurer, window=end - start)
    watched = [channel for channel in measurer.bench.live_channels if channel.settle]
    verdicts = settling.verdicts(watched, run, end, since=0.0)
    return [name for name, verdict in verdicts.items() if not verdict.steady]


def _point_revision(run: Run, kind: EventKind, number: int, reason: str, **data: Any) -> Event:
    return _revision(run, kind, reason, number=_numbered(run, number).number, **data)


def _numbered(run: Run, number: int) -> Capture:
    for capture in captures_from(run.events):
        if capture.number == number:
            return capture
    raise InputError(_("there is no such point"), file=run.path, code="unknown_point")


def _set_like(capture: Capture, model: Capture, measurer: Measurer, run: Run) -> Capture:
    labelled = replace(capture, label=model.label)
    both = replace(labelled, frequency=model.frequency, speed=model.speed)
    return labelled if PointFlag.OFF_SETTING in measurer.point(both, run).flags else both


def _revision(run: Run, kind: EventKind, reason: str, **data: Any) -> Event:
    if not reason.strip():
        raise InputError(_("give a reason"), code="reason_missing")
    return edits.stamped([(kind, {**data, "reason": reason.strip()})], run.duration)[0]
