"""Revisions of a finished run. Each is stored as an event with its reason; no sample changes."""

from daq import arguments
from daq.api.sources import FilePath
from daq.bench import Bench
from daq.config import read_text
from daq.results import revisions
from daq.units import Kind


def exclude_point(path: FilePath, number: int, reason: str) -> None:
    """Leave a point of a run out of every curve and verdict. It stays listed, with the reason.

    Args:
        path: The run (.h5).
        number: The point's number.
        reason: Why, for the report.

    >>> import daq
    >>> exclude_point("run.h5", 2, "air in the line")
    >>> [point.number for point in daq.load_results("run.h5").included]
    [1, 3]
    """
    revisions.exclude_point(arguments.path(path, "path"), _number(number), _reason(reason))


def include_point(path: FilePath, number: int, reason: str = "") -> None:
    """Use an excluded point of a run again.

    Args:
        path: The run (.h5).
        number: The point's number.
        reason: Why, for the report.

    >>> import daq
    >>> exclude_point("run.h5", 2, "air in the line")
    >>> include_point("run.h5", 2, "the line was full")
    >>> len(daq.load_results("run.h5").included)
    3
    """
    revisions.include_point(arguments.path(path, "path"), _number(number), _reason(reason))


def correct_reading(
    path: FilePath, number: int, channel: str, reading: float | None, reason: str = ""
) -> None:
    """Correct a typed reading of a run. The run keeps the old value and the new one.

    Args:
        path: The run (.h5).
        number: The point's number, or 0 for the zeros.
        channel: The name of a typed channel.
        reading: The number on the dial, in the dial's own unit. None leaves it blank.
        reason: Why, for the report.

    >>> import daq
    >>> correct_reading("run.h5", 1, "room", 31, "misread")
    >>> daq.load_results("run.h5").points[0].value("room")
    31.0
    """
    revisions.correct_reading(
        arguments.path(path, "path"),
        arguments.whole(number, "number", low=0),
        arguments.instance(channel, str, "channel"),
        None if reading is None else arguments.number(reading, "reading"),
        _reason(reason),
    )


def undo_correction(path: FilePath) -> None:
    """Take back the last correction of a run's typed readings. The run keeps both.

    Args:
        path: The run (.h5).

    >>> import daq
    >>> correct_reading("run.h5", 1, "room", 310)
    >>> undo_correction("run.h5")
    >>> daq.load_results("run.h5").points[0].value("room") == 310
    False
    """
    revisions.undo_correction(arguments.path(path, "path"))


def move_point(path: FilePath, number: int, start: float, end: float, reason: str) -> None:
    """Average a point of a run over another span of time. Its steadiness is judged again.

    Args:
        path: The run (.h5).
        number: The point's number.
        start: The beginning of the span, in s from the start of the run.
        end: Its end, likewise.
        reason: Why, for the report.

    >>> import daq
    >>> span = daq.load_results("run.h5").points[0].capture
    >>> move_point("run.h5", 1, span.start + 2, span.end, "a bump at the start")
    >>> daq.load_results("run.h5").points[0].capture.start - span.start
    2.0
    """
    start = arguments.quantity(start, Kind.TIME, "start", signed=True, most=1e10)
    end = arguments.quantity(end, Kind.TIME, "end", signed=True, most=1e10)
    revisions.move_point(arguments.path(path, "path"), _number(number), start, end, _reason(reason))


def make_point(
    path: FilePath, start: float, end: float, reason: str, *, like: int | None = None
) -> int:
    """Make a new point from a span of a run's samples. Its typed readings are left blank.

    Args:
        path: The run (.h5).
        start: The beginning of the span, in s from the start of the run.
        end: Its end, likewise.
        reason: Why, for the report.
        like: The number of a point whose label and set frequency or speed the new one shares.

    Returns:
        The new point's number.

    >>> import daq
    >>> points = daq.load_results("run.h5").points
    >>> span = points[0].capture
    >>> make_point("run.h5", span.start, span.end - 4, "its first part", like=1) - len(points)
    1
    """
    start = arguments.quantity(start, Kind.TIME, "start", signed=True, most=1e10)
    end = arguments.quantity(end, Kind.TIME, "end", signed=True, most=1e10)
    like = None if like is None else _number(like)
    return revisions.make_point(arguments.path(path, "path"), start, end, _reason(reason), like)


def revise_bench(path: FilePath, bench: Bench | FilePath, reason: str) -> None:
    """Compute a run with another bench from now on, as after a wrong bore or calibration.

    Args:
        path: The run (.h5).
        bench: The corrected bench or its file. Give the file if it names a new table.
        reason: Why, for the report.

    >>> import daq
    >>> revise_bench("run.h5", "bench.toml", "the bore was measured again")
    >>> daq.load_results("run.h5").events[-1].data["reason"]
    'the bore was measured again'
    """
    if isinstance(bench, Bench):
        text, folder = bench.text, None
    else:
        file = arguments.path(bench, "bench")
        text, folder = read_text(file), file.parent
    revisions.revise_bench(arguments.path(path, "path"), text, _reason(reason), folder)


def _number(number: object) -> int:
    return arguments.whole(number, "number")


def _reason(reason: object) -> str:
    return arguments.instance(reason, str, "reason")
