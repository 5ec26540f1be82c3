"""A time log made into a run, with its steady stretches as points."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path

from daq.bench import Bench, parse_bench
from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.importing.channels import (
    Progress,
    as_channel,
    check_out,
    described,
    read_for_bench,
    unwatched,
)
from daq.importing.stretches import find_stretches, settling_channels
from daq.runs import Ending, Recorder, RunHeader
from daq.stream import Capture
from daq.tables import Log, TableOptions, naming


@dataclass(frozen=True)
class Imported:
    """`mapping` words which column gave each channel; `options` would repeat the reading."""

    path: Path
    rows: int
    duration: float
    points: int
    mapping: Mapping[str, str]
    warnings: tuple[str, ...]
    options: TableOptions


def import_log(
    source: Path,
    out: Path,
    bench: Bench | None = None,
    options: TableOptions | None = None,
    *,
    window: float | None = None,
    force: bool = False,
    progress: Progress = unwatched,
) -> Imported:
    """`window` is the shortest steady stretch, in seconds. Bad input leaves no file."""
    check_out(out, source, force=force)
    if window is not None and not 0 < window < float("inf"):
        raise InputError(_("must be more than zero"), option="window", code="not_positive")
    bench = bench or parse_bench("")
    progress(0.0)
    with naming(source):
        log = read_for_bench(source, bench, options)
        progress(0.6)
        text = _bench_text(bench, log)
        channels = {
            name: as_channel(log.seconds, column, bench.channels.get(name))
            for name, column in log.columns.items()
        }
    judged = settling_channels(list(channels), bench)
    stretches = find_stretches({name: channels[name][1] for name in judged}, bench, window)
    progress(0.8)
    header = RunHeader(
        channels={name: info for name, (info, _series) in channels.items()},
        bench=text,
        attachments=bench.attachments,
        simulated=log.simulated,
        started=_started(log, source),
        about={"imported_from": source.name},
    )
    with Recorder.create(out, header, force=force) as recorder:
        for name, (_info, series) in channels.items():
            recorder.add_series(name, series)
        for number, (start, end) in enumerate(stretches, 1):
            recorder.add_event(Capture(number, start, end).to_event(end))
        recorder.close(Ending.IMPORTED)
    progress(1.0)
    warnings = (*log.warnings, *_warnings(log, judged, len(stretches)))
    duration = float(log.seconds[-1])
    return Imported(
        out,
        len(log.seconds),
        duration,
        len(stretches),
        described(log.columns),
        warnings,
        log.options,
    )


def _bench_text(bench: Bench, log: Log) -> str:
    """The bench, told what the suction column's header says of its reference."""
    stated, current = log.suction_reference, bench.setup.taps.suction_reference
    if stated in (None, current):
        return bench.text
    if "suction_reference" in bench.sections.taps.model_fields_set:
        cause = _("the suction column is “{table}” but the bench says “{bench}”")
        place = log.columns["suction_pressure"].header
        raise InputError(
            cause.format(table=stated, bench=current), place=place, code="suction_reference_differs"
        )
    import tomlkit

    document = tomlkit.parse(bench.text)
    document.setdefault("taps", tomlkit.table())["suction_reference"] = stated
    return tomlkit.dumps(document)


def _started(log: Log, source: Path) -> datetime:
    """A log's clock is local time unless it says otherwise; without dates, the file's stands in."""
    start = log.start or datetime.fromtimestamp(source.stat().st_mtime)
    if log.start is None and log.time_of_day is not None:
        start = datetime.combine(start, time()) + timedelta(seconds=log.time_of_day)
    # Windows knows no local offset before 1970, where a logger's unset clock starts.
    zone = start.tzinfo or start.replace(year=max(start.year, 1972)).astimezone().tzinfo
    return start.replace(tzinfo=zone)


def _warnings(log: Log, judged: list[str], points: int) -> list[str]:
    warnings: list[str] = []
    if log.start is None:
        cause = _("the log has no dates, so the run takes the file's date")
        warnings.append(Notice(cause, code="log_without_dates"))
    if not judged:
        cause = _("no points: no column is a flow, pressure, speed, torque or power")
        warnings.append(Notice(cause, code="no_steady_columns", remedies=[Remedy("column")]))
    elif not points:
        cause = _("no points: {names} are never steady together").format(names=", ".join(judged))
        warnings.append(Notice(cause, code="never_steady", remedies=[Remedy("window")]))
    return warnings
