"""Results of a file, whether a run or a table of readings."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import starmap
from pathlib import Path

from daq.bench import Bench, parse_bench
from daq.bench.certificates import overdue_calibrations
from daq.config import read_text
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.results.measurer import Measurer
from daq.results.points import Point, Results
from daq.results.supply import supply_warnings
from daq.results.table_exclusions import with_exclusions
from daq.results.table_points import table_results
from daq.results.wording import describe_conversion, warnings_of
from daq.runs import Run, RunHeader, is_run, open_run
from daq.stream import Event, EventKind, captures_from
from daq.tables import TableOptions
from daq.units import ROLES


def load_results(
    path: Path | str, bench: Bench | Path | str | None = None, options: TableOptions | None = None
) -> Results:
    """The points of a run or a table. For a run, `bench` stands in for the one recorded."""
    path = Path(path)
    if not (is_run(path) or path.suffix.lower() in (".h5", ".hdf5")):
        bench = _given_bench(bench, None) or parse_bench("")
        return with_exclusions(table_results(path, bench, options))
    if options and options != TableOptions():
        raise InputError(
            _("sheet, column and unit options are for tables, not runs"),
            file=path,
            code="table_option_for_run",
        )
    with open_run(path) as run:
        return run_results(run, _given_bench(bench, run.header))


def bench_versions(header: RunHeader, events: Iterable[Event]) -> list[str]:
    """The texts of a run's bench: as recorded, then as each revision left it."""
    revised = (event.data["bench"] for event in events if event.kind == EventKind.BENCH_REVISED)
    return [header.bench, *revised]


def run_bench(header: RunHeader, events: Iterable[Event], file: Path | str) -> Bench:
    """The bench of a run, as last revised."""
    return parse_bench(
        bench_versions(header, events)[-1],
        file=file,
        attachments=header.attachments,
        raw_units=raw_units_of(header),
    )


def run_measurer(run: Run, bench: Bench | None = None) -> Measurer:
    measurer = Measurer(bench or run_bench(run.header, run.events, run.path), run.header.channels)
    for event in run.events:
        measurer.observe(event, run)
    return measurer


def run_results(run: Run, bench: Bench | None = None) -> Results:
    try:
        measurer = run_measurer(run, bench)
        points = measurer.points(captures_from(run.events), run)
    except InputError as error:
        error.file = error.file or run.path
        raise
    except (KeyError, TypeError) as error:
        cause = _("an event of this run is damaged: {detail}").format(detail=repr(error))
        raise InputError(cause, file=run.path, code="damaged_run") from error
    return recorded_results(points, measurer, run.header, tuple(run.events), run.path, run.ending)


def recorded_results(
    points: tuple[Point, ...],
    measurer: Measurer,
    header: RunHeader,
    events: tuple[Event, ...],
    path: Path,
    ending: str = "",
) -> Results:
    units = {name: info.units for name, info in header.channels.items()}
    units |= {name: str(channel.kind) for name, channel in measurer.bench.channels.items()}
    bench = replace(measurer.bench, setup=measurer.setup)
    results = Results(
        points=points,
        bench=bench,
        source=path,
        simulated=header.simulated,
        other_units={n: units[n] for n in measurer.channel_names if n in units and n not in ROLES},
        header=header,
        events=events,
        ending=ending,
        zero_offsets=measurer.offsets(),
    )
    converted = starmap(describe_conversion, measurer.converted().items())
    return replace(results, warnings=(*run_warnings(results), *converted))


def run_warnings(results: Results) -> tuple[Notice, ...]:
    """What a run's points, events and bench give cause for, in the current language."""
    day = results.header.started.date() if results.header else None
    return (
        *warnings_of(results.points, results.events, simulated=results.simulated),
        *supply_warnings(results.bench, results.points),
        *overdue_calibrations(results.bench, day).values(),
    )


def raw_units_of(header: RunHeader) -> dict[str, str]:
    return {name: info.raw_units for name, info in header.channels.items()}


def _given_bench(bench: Bench | Path | str | None, header: RunHeader | None) -> Bench | None:
    if bench is None or isinstance(bench, Bench):
        return bench
    path = Path(bench)
    raw_units = raw_units_of(header) if header else None
    return parse_bench(read_text(path), file=path, folder=path.parent, raw_units=raw_units)
