"""Validate what is recorded, so that every run that is written can be opened."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from daq.errors import InputError
from daq.i18n import _
from daq.runs.model import RunHeader
from daq.stream import Event, EventKind, Series, captures_from

MAX_CHANNELS = 1000
MAX_ATTACHMENTS = 1000
MAX_HEADER_BYTES = 64 * 2**20
_CHANNEL_NAME = re.compile(r"[^\W\d]\w*")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def header_texts(header: RunHeader) -> Iterator[str]:
    yield from (header.started.isoformat(), header.bench, header.plan)
    for name, info in header.channels.items():
        yield from (name, info.units, info.raw_units)
    for pair in header.about.items():
        yield from pair
    yield from header.attachments


def check_header(header: RunHeader, path: Path) -> None:
    if header.started.utcoffset() is None:
        raise ValueError("the start time needs its UTC offset")
    size = sum(map(len, header_texts(header))) + sum(map(len, header.attachments.values()))
    if (
        len(header.channels) > MAX_CHANNELS
        or len(header.attachments) > MAX_ATTACHMENTS
        or size > MAX_HEADER_BYTES
    ):
        cause = _("a run holds at most {channels} channels and {files} files of {size} MB in all")
        limits = {"channels": MAX_CHANNELS, "files": MAX_ATTACHMENTS}
        raise InputError(
            cause.format(size=MAX_HEADER_BYTES >> 20, **limits), file=path, code="run_too_large"
        )
    for name in header.channels:
        if not _CHANNEL_NAME.fullmatch(name):
            cause = _("a channel's name has only letters, digits and _, and no digit first")
            raise InputError(cause, file=path, place=name, code="invalid_name")
    if any(_UNSTORABLE.search(text) for text in header_texts(header)):
        raise InputError(
            _("the bench or plan holds a character that is not text"), file=path, code="not_text"
        )


def storable(text: object) -> str:
    return _UNSTORABLE.sub("\ufffd", str(text))


def event_json(event: Event) -> bytes:
    text = json.dumps(dict(event.data), ensure_ascii=False, default=_plain)
    return text.encode("utf-8", "backslashreplace")


def as_stored(event: Event) -> Event:
    """The event as it will be read back. ValueError if results could not be derived from it."""
    stored = Event(float(event.time), storable(event.kind), json.loads(event_json(event)))
    check_event(stored)
    return stored


def check_event(event: Event) -> None:
    try:
        sound = math.isfinite(event.time) and isinstance(event.data, dict) and _folds(event)
    except (KeyError, TypeError, AttributeError, OverflowError):
        sound = False
    if not sound:
        raise ValueError(f"malformed {event.kind} event")


def as_series(series: Series) -> Series:
    time, value, raw = (np.asarray(column, np.float64) for column in series[:3])
    arrays = Series(time, value, raw, np.asarray(series.quality, np.uint8))
    if time.ndim != 1 or any(column.shape != time.shape for column in arrays):
        raise ValueError("a series needs four columns of one length")
    if not np.isfinite(time).all():
        raise ValueError("a sample needs a finite time")
    return arrays


def _folds(event: Event) -> bool:
    captures = captures_from([event])
    data = event.data
    if event.kind == EventKind.READING_CORRECTED:
        return all(map(_is_change, data["changes"]))
    if event.kind == EventKind.ROWS_PASTED:
        return all(isinstance(number, int) for number in data["numbers"])
    if event.kind not in (EventKind.POINT, EventKind.POINT_MOVED):
        return isinstance(data.get("number", 0), int) or not event.kind.startswith("point_")
    figures = [data["start"], data["end"]]
    for point in captures:
        optional = (point.step, point.frequency, point.speed, point.flow, point.npsh)
        figures += [x for x in (*point.typed.values(), *optional, point.replaces) if x is not None]
    return (
        isinstance(data["number"], int)
        and abs(data["number"]) < 2**31
        and all(isinstance(x, int | float) and not math.isinf(x) for x in figures)
    )


def _is_change(change: dict[str, Any]) -> bool:
    figures = [change[key] for key in ("old", "new") if change[key] is not None]
    return (
        isinstance(change["number"], int)
        and all(isinstance(change[key], str) for key in ("channel", "unit"))
        and all(math.isfinite(x) for x in (*figures, change.get("zero", 0.0)))
    )


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return dict(value)
