"""A time log made into a run, with its steady stretches as points."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path

from analysis.stretches import Stretch
from daq.bench import Bench, parse_bench
from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.importing.channels import as_channel, check_out, read_for_bench
from daq.importing.stretches import (
    find_stretches,
    settling_channels,
    stuck_channels,
    while_running,
    wild_channels,
)
from daq.results.file_columns import described, other_reference
from daq.runs import Ending, Recorder, RunHeader
from daq.stream import Capture, Series
from daq.tables import Account, Log, TableOptions, naming
from daq.tables.lines import Progress, unwatched
from daq.units import quantity_name, quantity_names


@dataclass(frozen=True)
class Imported:
    """`mapping` words which column gave each channel; `options` would repeat the reading."""

    path: Path
    rows: int
    duration: float
    points: int
    mapping: Mapping[str, str]
    warnings: tuple[Notice, ...]
    options: TableOptions
    account: Account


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
        log = read_for_bench(source, bench, options, lambda done: progress(0.1 + 0.4 * done))
        progress(0.5)
        text = _bench_text(bench, log)
        channels = {
            name: as_channel(log.seconds, column, bench.channels.get(name))
            for name, column in log.columns.items()
        }
    logged = {name: channels[name][1] for name, column in log.columns.items() if column.letter}
    stretches, doubts = _find_points(logged, bench, window)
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
        recorder.add_events(
            Capture(number, start, end).to_event(end)
            for number, (start, end) in enumerate(stretches, 1)
        )
        recorder.close(Ending.IMPORTED)
    progress(1.0)
    warnings = (*log.warnings, *_date_warnings(log), *doubts)
    duration = float(log.seconds[-1])
    return Imported(
        path=out,
        rows=len(log.seconds),
        duration=duration,
        points=len(stretches),
        mapping=described(log.columns, log.account),
        warnings=warnings,
        options=log.options,
        account=log.account,
    )


def _bench_text(bench: Bench, log: Log) -> str:
    """The bench, told what the suction column's header says of its reference."""
    stated, current = log.suction_reference, bench.setup.taps.suction_reference
    if stated in (None, current):
        return bench.text
    if "suction_reference" in bench.sections.taps.model_fields_set:
        raise other_reference(str(stated), current, log.columns["suction_pressure"].header)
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


def _date_warnings(log: Log) -> list[Notice]:
    message = _("the log's date is not known, so the run takes the file's date")
    return [] if log.start else [Notice(message, code="undated_log")]


def _find_points(
    logged: Mapping[str, Series], bench: Bench, window: float | None
) -> tuple[list[Stretch], list[Notice]]:
    """The steady stretches, and what speaks against them or explains why there are none."""
    judged = {name: logged[name] for name in settling_channels(list(logged), bench)}
    if not judged:
        message = _("no points: no column is a flow, pressure, speed, torque or power")
        return [], [Notice(message, code="nothing_to_settle", remedies=[Remedy("column")])]
    if wild := wild_channels(judged):
        message = _(
            "no points: “{name}” scatters by {share} % from row to row, so it is not steady"
        )
        return [], [
            Notice(
                message.format(name=quantity_name(name), share=round(100 * share)),
                code="wild_channel",
                remedies=[Remedy("column", f"{name}=none")],
            )
            for name, share in wild.items()
        ]
    stuck, doubts = stuck_channels(logged), []
    names = quantity_names(judged)
    if judged.keys() <= stuck and len(stuck) < len(logged):
        message = _("no points: other columns change, but these are stuck at one value: {names}")
        return [], [Notice(message.format(names=names), code="stuck_channel")]
    # A speed or a frequency may be held to its last digit, and a large tank's level too.
    for name in [n for n in judged if n in stuck - {"speed", "frequency", "suction_pressure"}]:
        message = _("“{name}” has one value all through the log; it may be stuck")
        doubts.append(Notice(message.format(name=quantity_name(name)), code="stuck_channel"))
    stretches = find_stretches(judged, bench, window)
    if not stretches:
        message = _("no points: {names} are never steady together").format(names=names)
        doubts.append(Notice(message, code="never_steady", remedies=[Remedy("window")]))
    running = while_running(stretches, logged)
    if stopped := len(stretches) - len(running):
        message = _("steady stretches with the pump stopped, which are not points: {count}")
        doubts.append(Notice(message.format(count=stopped), code="pump_stopped"))
    return running, doubts
