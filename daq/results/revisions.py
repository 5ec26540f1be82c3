"""Corrections to a finished run. Each is an event with its reason; no sample is changed."""

from pathlib import Path
from typing import Any

from daq.bench import parse_bench
from daq.errors import InputError
from daq.i18n import _
from daq.plan import parse_plan
from daq.results import edits
from daq.results.loading import raw_units_of, run_bench, run_measurer, run_results
from daq.results.settling import Settling
from daq.runs import Run, amend_run, open_run
from daq.stream import Event, EventKind, captures_from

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
        if not 0 <= start < end <= run.duration:
            cause = _("a window must lie between 0 and {duration:.1f} s, and end after it starts")
            raise InputError(cause.format(duration=run.duration), file=path, code="invalid_window")
        measurer = run_measurer(run)
        settling = Settling(parse_plan(run.header.plan or _ANY_PLAN), measurer, window=end - start)
        watched = [channel for channel in measurer.bench.live_channels if channel.settle]
        verdicts = settling.verdicts(watched, run, end, since=0.0)
        unsteady = [name for name, verdict in verdicts.items() if not verdict.steady]
        window = {"start": start, "end": end, "unsteady": unsteady}
        event = _point_revision(run, EventKind.POINT_MOVED, number, reason, **window)
    amend_run(path, [event])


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


def _point_revision(run: Run, kind: EventKind, number: int, reason: str, **data: Any) -> Event:
    if all(capture.number != number for capture in captures_from(run.events)):
        raise InputError(_("there is no such point"), file=run.path, code="unknown_point")
    return _revision(run, kind, reason, number=number, **data)


def _revision(run: Run, kind: EventKind, reason: str, **data: Any) -> Event:
    if not reason.strip():
        raise InputError(_("give a reason"), code="reason_missing")
    return edits.stamped([(kind, {**data, "reason": reason.strip()})], run.duration)[0]
