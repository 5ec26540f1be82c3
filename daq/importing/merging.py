"""A power analyser's log, added to a recorded run by time. The recording itself is not changed."""

import math
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np

from daq.bench import Bench
from daq.bench.channel import MERGED
from daq.errors import InputError, Notice, Remedy
from daq.files import whole_file
from daq.i18n import _
from daq.importing.alignment import Alignment, align
from daq.importing.channels import (
    Array,
    as_channel,
    check_out,
    read_for_bench,
    usual_interval,
)
from daq.importing.spans import Span, point_spans
from daq.importing.stretches import find_stretches, settling_channels
from daq.results import run_bench
from daq.results.file_columns import described, other_reference
from daq.runs import ChannelInfo, Run, amend_run, open_run
from daq.stream import Capture, Event, EventKind, Series, captures_from
from daq.tables import Account, Column, Log, TableOptions, naming
from daq.tables.lines import Progress, unwatched
from daq.units import ROLES, format_number

#: Where in its logging interval a row's time may lie: the interval's middle is this share later.
_STAMPS = {"start": 0.5, "middle": 0.0, "end": -0.5}
_UNEVEN = 0.1


@dataclass(frozen=True)
class Merged:
    """`offset` is what was added to the log's clock to get the run's; `doubt` is 0 if given.

    `points` are the numbers of those that got a reading.
    """

    path: Path
    offset: float
    doubt: float
    points: tuple[int, ...]
    mapping: Mapping[str, str]
    warnings: tuple[Notice, ...]
    options: TableOptions
    account: Account


def merge_log(
    source: Path,
    run_path: Path,
    options: TableOptions | None = None,
    *,
    offset: float | None = None,
    stamps: str | None = None,
    out: Path | None = None,
    force: bool = False,
    progress: Progress = unwatched,
) -> Merged:
    """Without an `offset` in seconds it is estimated, and an unsure estimate is refused.

    `stamps` is "start", "middle" or "end" of the logging interval. If it is not known, a row is
    used only where both the interval before it and the one after it are steady. With `out`, the
    run is left alone and a copy gets the log.
    """
    _check(offset, stamps)
    if out:
        check_out(out, source, force=force)
    progress(0.0)
    with open_run(run_path) as run, naming(source):
        bench = run_bench(run.header, run.events, run_path)
        log = read_for_bench(source, bench, options, lambda done: progress(0.6 * done))
        progress(0.6)
        columns = _by_role(log, bench)
        recorded = {n: run.series(n) for n in settling_channels(list(run.header.channels), bench)}
        interval = usual_interval(log.seconds)
        by_clock = _clock_shift(log, run.header.started) + _STAMPS.get(stamps or "", 0) * interval
        main = next((n for n in ("active_power", "current") if n in columns), next(iter(columns)))
        found = align(log.seconds, columns[main].values, recorded)
        progress(0.8)
        shift, doubt = _settle(found, by_clock, offset)
        width = interval * (2 if offset is not None and not stamps else 1) + 2 * doubt
        if offset is None and not stamps:
            doubt += interval / 2  # the intervals are placed, but not the clock within them
        middles = log.seconds + shift
        # The steps may show where in its interval a row's time lies.
        unplaced = offset is not None and not stamps
        if (
            unplaced
            and found
            and abs(found.shift - shift) - found.doubt <= interval / 2 > found.doubt
        ):
            middles, width = log.seconds + found.shift, interval + 2 * found.doubt
        channels = _channels(middles, columns, bench, run.duration)
        captures = captures_from(run.events)
        stretches = find_stretches(recorded, bench)
        spans = point_spans(captures, stretches, recorded, middles, interval=interval, width=width)
        readings = {c.number: _used(channels[main][1], spans, c, width) for c in captures}
        _require_readings(readings, interval)
        names = _stored_names(run, list(channels))
        warnings = [*log.warnings, *_warnings(run, list(channels), captures, readings)]
        if offset is not None and found and abs(found.shift - shift) > found.doubt + interval:
            message = _("the steps suggest an offset of {offset} s; check the one given")
            text = message.format(offset=format_number(found.shift - by_clock, 1))
            warnings.append(Notice(text, code="offset_doubtful", remedies=[Remedy("offset")]))
        data = {"file": source.name, "channels": names, "interval": width, "spans": spans}
        data |= {"logging_interval": interval, "offset": shift - by_clock, "doubt": doubt}
        event = Event(run.duration, EventKind.LOG_MERGED, data | {"estimated": offset is None})
    progress(0.9)
    _store(run_path, out, event, {names[name]: channel for name, channel in channels.items()})
    progress(1.0)
    points = tuple(number for number, values in readings.items() if values.size)
    mapping = described(columns, log.account)
    return Merged(
        out or run_path,
        shift - by_clock,
        doubt,
        points,
        mapping,
        tuple(warnings),
        log.options,
        log.account,
    )


def _store(
    run: Path, out: Path | None, event: Event, channels: Mapping[str, tuple[ChannelInfo, Series]]
) -> None:
    if out is None:
        amend_run(run, [event], channels)
        return
    with whole_file(out, force=True) as scratch:
        shutil.copyfile(run, scratch)
        amend_run(scratch, [event], channels)


def _check(offset: float | None, stamps: str | None) -> None:
    if offset is not None and not math.isfinite(offset):
        raise InputError(
            _("“{text}” is not a number").format(text=offset), option="offset", code="not_a_number"
        )
    if stamps and stamps not in _STAMPS:
        cause = _("must be one of: {expected}").format(expected=", ".join(_STAMPS))
        raise InputError(cause, option="stamps", code="invalid_choice")


def _by_role(log: Log, bench: Bench) -> dict[str, Column]:
    """Ahead of a drive an analyser sees the mains, whose frequency is not the motor's."""
    columns = {n: c for n, c in log.columns.items() if np.isfinite(c.values).any()}
    if not columns:
        raise InputError(_("the log holds no valid reading"), code="no_valid_reading")
    channel = bench.channels.get("frequency")
    asked = "frequency" in log.options.columns or (channel and channel.source == MERGED)
    if log.power_log and "frequency" in columns and not asked:
        columns["supply_frequency"] = columns.pop("frequency")
    if log.suction_reference not in (None, bench.setup.taps.suction_reference):
        header, reference = (
            log.columns["suction_pressure"].header,
            bench.setup.taps.suction_reference,
        )
        raise other_reference(str(log.suction_reference), reference, header)
    return columns


def _clock_shift(log: Log, started: datetime) -> float:
    """When the log began, in the run's seconds, if both clocks were right."""
    if log.start:
        return (
            log.start.replace(tzinfo=log.start.tzinfo or started.tzinfo) - started
        ).total_seconds()
    if log.time_of_day is None:
        return 0.0
    midnight = started.replace(hour=0, minute=0, second=0, microsecond=0)
    return math.remainder(log.time_of_day - (started - midnight).total_seconds(), 86400)


def _settle(found: Alignment | None, by_clock: float, offset: float | None) -> tuple[float, float]:
    if offset is not None:
        return by_clock + offset, 0.0
    if found is None:
        raise InputError(
            _(
                "the steps in this log do not match the run's clearly enough to align them; "
                "the offset is the seconds to add to the log's clock to get the computer's"
            ),
            code="offset_not_found",
            remedies=[Remedy("offset")],
        )
    return found.shift, found.doubt


def _channels(
    time: Array, columns: Mapping[str, Column], bench: Bench, duration: float
) -> dict[str, tuple[ChannelInfo, Series]]:
    """Only the rows inside the run. Only a channel meant for a log lends it a calibration."""
    inside = (time >= 0) & (time <= duration)
    if not inside.any():
        cause = _("the log runs from {first} s to {last} s of a run that lasts {duration} s")
        first, last, whole = (format_number(float(t), 0) for t in (time[0], time[-1], duration))
        raise InputError(
            cause.format(first=first, last=last, duration=whole),
            code="log_outside_run",
            remedies=[Remedy("offset"), Remedy("date-order")],
        )
    own = {name: channel for name, channel in bench.channels.items() if channel.source == MERGED}
    channels = {}
    for name, column in columns.items():
        if name not in own and column.unit.kind is not ROLES.get(name, column.unit.kind):
            own[name] = bench.channels[name]
        rows = replace(column, values=column.values[inside])
        channels[name] = as_channel(time[inside], rows, own.get(name))
    return channels


def _used(series: Series, spans: Sequence[Span], capture: Capture, width: float) -> Array:
    start, end = next(s for s in spans if s[0] <= capture.start and capture.end <= s[1])
    values = series.between(start + width / 2, end - width / 2).value
    return values[np.isfinite(values)]


def _require_readings(readings: Mapping[int, Array], interval: float) -> None:
    if readings and not any(values.size for values in readings.values()):
        cause = _(
            "no valid logging interval ({interval} s) lies wholly inside a steady point; "
            "the log may need a shorter one"
        )
        raise InputError(
            cause.format(interval=f"{interval:g}"),
            code="no_whole_interval",
            remedies=[Remedy("offset"), Remedy("stamps")],
        )


def _stored_names(run: Run, names: list[str]) -> dict[str, str]:
    prefixes = (f"log{number}_" for number in count(1))
    prefix = next(p for p in prefixes if not any(n.startswith(p) for n in run.header.channels))
    return {name: prefix + name for name in names}


def _warnings(
    run: Run, names: list[str], captures: Sequence[Capture], readings: Mapping[int, Array]
) -> list[Notice]:
    merges = [event for event in run.events if event.kind == EventKind.LOG_MERGED]
    earlier = {*run.header.channels, *(name for e in merges for name in e.data["channels"])}
    earlier |= {name for capture in captures for name in capture.typed}
    counted = {c.number: readings[c.number] for c in captures if not c.excluded}
    found: dict[tuple[str, str], Sequence[str | int]] = {
        ("readings_replaced", _("the points now take these from this log: {names}")): [
            n for n in names if n in earlier
        ],
        ("points_not_logged", _("these points have no whole, valid logging interval: {names}")): [
            number for number, values in counted.items() if not values.size
        ],
        (
            "log_unsteady",
            _("the log is not steady at these points, so check the offset: {names}"),
        ): [
            number
            for number, values in counted.items()
            if values.size and np.ptp(values) > _UNEVEN * abs(values.mean())
        ],
        (
            "negative_power",
            _("the logged power is negative at these points; check the clamps: {names}"),
        ): [
            number
            for number, values in counted.items()
            if "active_power" in names and values.size and values.mean() < 0
        ],
    }
    return [
        Notice(text.format(names=", ".join(map(str, items))), code=code)
        for (code, text), items in found.items()
        if items
    ]
