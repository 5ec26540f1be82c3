"""Time logs of other programs: made into a run, or merged into one."""

from daq import arguments, importing
from daq.api.sources import FilePath, bench_of, table_options
from daq.arguments import optional_quantity
from daq.bench import Bench
from daq.importing import Imported, Merged
from daq.tables import TableOptions
from daq.units import Kind


def import_log(
    log: FilePath,
    out: FilePath,
    bench: Bench | FilePath | None = None,
    options: TableOptions | None = None,
    *,
    window: float | str | None = None,
    force: bool = False,
) -> Imported:
    """Make a run from a time log, with a point for each steady stretch.

    Args:
        log: A table with a column of times, or a Power Log export.
        out: The run to write (.h5). Bad input leaves no file.
        bench: A bench or its file, for calibrations, accuracies and the set-up.
        options: What the log does not say itself.
        window: The shortest steady stretch, s.
        force: Whether to replace a file that exists.

    Returns:
        The run's `path`, its `rows`, `duration` and number of `points`, and the `warnings`.

    >>> import_log("log.csv", "log.h5", window="20 s").points
    2
    """
    return importing.import_log(
        arguments.path(log, "log"),
        arguments.path(out, "out"),
        None if bench is None else bench_of(bench),
        table_options(options),
        window=optional_quantity(window, Kind.TIME, "window"),
        force=arguments.switch(force, "force"),
    )


def merge_log(
    log: FilePath,
    run: FilePath,
    options: TableOptions | None = None,
    *,
    offset: float | str | None = None,
    stamps: str | None = None,
    out: FilePath | None = None,
    force: bool = False,
) -> Merged:
    """Add the readings of another instrument's log to the points of a recorded run.

    Args:
        log: A table with a column of times, or a Power Log export.
        run: The run (.h5).
        options: What the log does not say itself.
        offset: What to add to the log's clock, s. By default it is estimated, and an unsure
            estimate is refused.
        stamps: Where in its interval a row's time lies: "start", "middle" or "end".
        out: Write a copy with the log here, and leave the run alone.
        force: Whether to replace an `out` that exists.

    Returns:
        The run's `path`, the `offset` used and its `doubt`, the numbers of the `points` that got a
        reading, and the `warnings`.

    >>> list(merge_log("power.csv", "run.h5", offset=0, out="merged.h5").points)
    [1, 2, 3]
    """
    return importing.merge_log(
        arguments.path(log, "log"),
        arguments.path(run, "run"),
        table_options(options),
        offset=optional_quantity(offset, Kind.TIME, "offset", signed=True, most=1e10),
        stamps=None if stamps is None else arguments.instance(stamps, str, "stamps"),
        out=None if out is None else arguments.path(out, "out"),
        force=arguments.switch(force, "force"),
    )
