"""Benches, plans and tests, from a path or as already loaded."""

from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

from daq import arguments, results as computed
from daq.api.frames import frame_results, is_frame
from daq.bench import Bench, load_bench
from daq.results import Results
from daq.tables import TableOptions

if TYPE_CHECKING:
    from pandas import DataFrame

FilePath: TypeAlias = str | PathLike[str]
Test: TypeAlias = "Results | FilePath | DataFrame"


def load_results(
    path: "FilePath | DataFrame",
    bench: Bench | FilePath | None = None,
    options: TableOptions | None = None,
) -> Results:
    """Compute the points of a run, a table of readings or a DataFrame.

    A DataFrame is read as a spreadsheet is: its column names are the headers, and give the units.
    One made by `Results.frame` knows its own units.

    Args:
        path: A run (.h5), a table (CSV, XLSX, XLS, ODS) or a pandas DataFrame.
        bench: A bench or its file. For a run, it stands in for the one recorded.
        options: What a table does not say itself, such as a column's unit.

    Returns:
        Every point, with its uncertainties and flags.

    Raises:
        InputError: The input cannot be read, or a column is in doubt.

    >>> import pandas
    >>> table = pandas.DataFrame({"Flow (m3/h)": [0, 36], "Head (m)": [20.0, 18.5]})
    >>> [point.value("flow") for point in load_results(table).points]
    [0.0, 0.01]
    """
    if is_frame(path):
        return frame_results(
            path, None if bench is None else bench_of(bench), table_options(options)
        )
    if not isinstance(path, str | PathLike):
        raise arguments.wrong_type(path, "str | Path | DataFrame", "path")
    # A run's other bench is read against the units that were recorded, so it stays a path.
    given = bench if bench is None or isinstance(bench, Bench) else arguments.path(bench, "bench")
    return computed.load_results(arguments.path(path, "path"), given, table_options(options))


def table_options(options: object) -> TableOptions:
    if options is None:
        return TableOptions()
    return arguments.instance(options, TableOptions, "options")


def bench_of(bench: object) -> Bench:
    return bench if isinstance(bench, Bench) else load_bench(arguments.path(bench, "bench"))


def results_of(test: object, name: str, bench: Bench | FilePath | None = None) -> Results:
    """The points of a test given as results, as a study of them, or as `load_results` takes it."""
    if isinstance(found := getattr(test, "results", test), Results):
        return found
    if not (is_frame(test) or isinstance(test, str | PathLike)):
        raise arguments.wrong_type(test, "Results | str | Path | DataFrame", name)
    return load_results(test, bench)


def pump_of(pump: object, bench: Bench | FilePath | None) -> Results | Bench:
    """A pump's test, or a bench for its catalogue."""
    if isinstance(pump, str | PathLike) and arguments.path(pump, "pump").suffix.lower() == ".toml":
        return bench_of(pump)
    return pump if isinstance(pump, Bench) else results_of(pump, "pump", bench)
