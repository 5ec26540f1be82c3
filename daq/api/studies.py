"""The studies: of one test, of several, and of a pump on its system."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from analysis.association import Arrangement
from daq import arguments, study
from daq.api.frames import is_frame, read_frame
from daq.api.sources import FilePath, Test, pump_of, results_of, table_options
from daq.arguments import optional_quantity
from daq.bench import Bench
from daq.i18n import _
from daq.limits import HOURS_IN_A_YEAR, MOST_PUMPS
from daq.results import Results
from daq.study import CombineStudy, CompareStudy, ScheduleStudy, Study, StudyOptions, SystemStudy
from daq.study.options import DEFAULT_OPTIONS
from daq.tables import TableOptions, read_demand
from daq.tables.demand import demand_kind
from daq.units import Kind

if TYPE_CHECKING:
    from pandas import DataFrame

# In m³/s. No pump delivers more, so a larger number was meant in another unit.
_LARGEST_FLOW = 100.0


def study_results(results: Test, options: StudyOptions | None = DEFAULT_OPTIONS) -> Study:
    """Analyse one pump test: curves, best efficiency point, acceptance, power models and NPSH.

    Args:
        results: The test's points, or anything that `load_results` takes.
        options: The fit, the points to leave out, and the conditions to convert to.

    Returns:
        The study. A part that the readings cannot support is false, and has a `reason`.

    >>> import pandas
    >>> table = pandas.DataFrame({"Flow (L/s)": [0, 10, 20, 30], "Head (m)": [20, 19, 16, 11]})
    >>> round(study_results(table).curve("head")(0.025), 6)
    13.75
    """
    return study.study_results(results_of(results, "results"), _options(options))


def compare(
    tests: Iterable[Test] | Test,
    options: StudyOptions | None = None,
    *,
    bench: Bench | FilePath | None = None,
    label: str | None = None,
    hours: float | None = None,
    tariff: float | None = None,
    flow: float | str | None = None,
) -> CompareStudy:
    """Compare tests with the first of them, as `pumpbench compare` does.

    Args:
        tests: The tests, each as results or as `load_results` takes it. Each label counts as one.
        options: The grouping, and the points to keep.
        bench: The bench for tests that are not loaded yet.
        label: Use only the points with this label.
        hours: Hours of running a year, for the energy used.
        tariff: The price of a kWh, for its cost.
        flow: The duty flow, m³/s; by default the first test's most efficient.

    Returns:
        The study: each test's ranges, its deviations from the first, and its year.

    Source: after Assis (UFLA, 2022).

    >>> import pandas
    >>> new = pandas.DataFrame({"Flow (L/s)": [0, 10, 20, 30], "Head (m)": [20, 19, 16, 11]})
    >>> worn = new.assign(**{"Head (m)": [18, 17.1, 14.4, 9.9]})
    >>> len(compare([new, worn]).json()["tests"])
    2
    """
    return study.compare_tests(
        _tests(tests, bench),
        _options(options),
        label=_label(label),
        hours=optional_quantity(hours, None, "hours", most=HOURS_IN_A_YEAR),
        tariff=optional_quantity(tariff, None, "tariff"),
        flow=optional_quantity(flow, Kind.FLOW, "flow", most=_LARGEST_FLOW),
    )


def combine(
    tests: Iterable[Test] | Test,
    options: StudyOptions | None = None,
    *,
    bench: Bench | FilePath | None = None,
    arrangement: str | None = None,
    measured: Test | None = None,
    count: int = 2,
) -> CombineStudy:
    """Compose the curves of pumps in series and in parallel, as `pumpbench combine` does.

    In series the heads add at each flow. In parallel the flows add at each head.

    Args:
        tests: A test of each pump, as results or as `load_results` takes it.
        options: The fit, which is PCHIP unless a model or a degree is given.
        bench: The bench for tests that are not loaded yet.
        arrangement: "series" or "parallel"; by default both.
        measured: A test of the pumps together, to check the composed curve against.
        count: How many there are, if one pump is given.

    Returns:
        The study, with a composed curve for each arrangement.

    Source: Prado and Silva, Irriga 18(1), 2013.

    >>> import pandas
    >>> pump = pandas.DataFrame({"Flow (L/s)": [0, 10, 20, 30], "Head (m)": [20, 19, 16, 11]})
    >>> "series" in combine(pump, arrangement="series", count=3).json()
    True
    """
    options = _options(options)
    if options.degree and not options.model:
        options = replace(options, model=study.Model.POLYNOMIAL)
    if arrangement is not None:
        arrangement = arguments.member(arrangement, Arrangement, "arrangement")
    return study.combine_pumps(
        _tests(tests, bench),
        options,
        arrangement=arrangement,
        measured=None if measured is None else results_of(measured, "measured", bench),
        count=arguments.whole(count, "count", 2, MOST_PUMPS),
    )


def system(
    pump: Test | Bench,
    options: StudyOptions | None = None,
    *,
    bench: Bench | FilePath | None = None,
    label: str | None = None,
    static_head: float | str | None = None,
    frequencies: Iterable[float | str] | float = (),
    flow: float | str | None = None,
) -> SystemStudy:
    """Find where a pump works on its system, as `pumpbench system` does.

    The system is H = static head + losses, from the bench's [system] or from the open-valve points.

    Args:
        pump: The pump's test, or a bench or its file, for the catalogue.
        options: The fit.
        bench: The bench for a test that is not loaded yet.
        label: Use only the points with this label.
        static_head: The height to lift, m; by default the bench's.
        frequencies: Those to find an operating point at, Hz; by default those tested.
        flow: A flow to reach, m³/s, by the valve and by the speed.

    Returns:
        The study: the system's curve, the operating points and the two ways of control.

    >>> found = system("run.h5", frequencies=[50, 60]).json()["operating_points"]
    >>> flows = {point["frequency"]: point["flow"] for point in found}
    >>> 0 < flows[50] < flows[60]
    True
    """
    hertz = arguments.several(frequencies)
    return study.study_system(
        pump_of(pump, bench),
        _options(options),
        label=_label(label),
        static_head=optional_quantity(static_head, Kind.LENGTH, "static_head", signed=True),
        frequencies=[arguments.quantity(each, Kind.FREQUENCY, "frequencies") for each in hertz],
        flow=optional_quantity(flow, Kind.FLOW, "flow", most=_LARGEST_FLOW),
    )


def schedule(
    demand: FilePath | DataFrame,
    pump: Test | Bench,
    options: StudyOptions | None = None,
    *,
    bench: Bench | FilePath | None = None,
    label: str | None = None,
    static_head: float | str | None = None,
    pumps: int = 1,
    all_running: bool = False,
    min_frequency: float | str | None = None,
    max_frequency: float | str | None = None,
    demand_options: TableOptions | None = None,
) -> ScheduleStudy:
    """Find the speed and the number of pumps for each hour, as `pumpbench schedule` does.

    The speed factor α solves α²·H(Q/α) = the head needed, with Q the flow of one pump.

    Args:
        demand: A table or DataFrame of hours, flows and, if they are known, heads.
        pump: The pump's test, or a bench or its file, for the catalogue.
        options: The fit.
        bench: The bench for a test that is not loaded yet.
        label: Use only the points with this label.
        static_head: The height to lift, m; by default the bench's.
        pumps: How many identical pumps there are in parallel.
        all_running: Whether all of them run, whatever the demand.
        min_frequency: The drive's lowest, Hz; by default the bench's, or 0.
        max_frequency: The drive's highest, Hz; by default the bench's, or full speed.
        demand_options: What the table of demand does not say itself.

    Returns:
        The study: each period's frequency and energy, beside those at fixed speed.

    Source: Silva, Moraes and França, paper XI-043.

    >>> import pandas
    >>> demand = pandas.DataFrame({"Hour": [0, 12], "Flow (m3/h)": [60, 90]})
    >>> night, day = schedule(demand, "run.h5").json()["hours"]
    >>> night["frequency"] < day["frequency"]
    True
    """
    if is_frame(demand):
        file, table = None, read_frame(demand_kind(), demand, table_options(demand_options))[0]
    else:
        file = arguments.path(demand, "demand")
        table = read_demand(file, table_options(demand_options))
    return study.study_schedule(
        pump_of(pump, bench),
        table,
        _options(options),
        label=_label(label),
        static_head=optional_quantity(static_head, Kind.LENGTH, "static_head", signed=True),
        pumps=arguments.whole(pumps, "pumps", 1, MOST_PUMPS),
        all_running=arguments.switch(all_running, "all_running"),
        min_frequency=optional_quantity(min_frequency, Kind.FREQUENCY, "min_frequency"),
        max_frequency=optional_quantity(max_frequency, Kind.FREQUENCY, "max_frequency"),
        file=file,
    )


def _options(options: object) -> StudyOptions:
    if options is None:
        return DEFAULT_OPTIONS
    return arguments.instance(options, StudyOptions, "options")


def _label(label: object) -> str | None:
    return None if label is None else arguments.instance(label, str, "label")


def _tests(tests: object, bench: Bench | FilePath | None) -> list[Results]:
    if not (given := arguments.several(tests)):
        raise arguments.refused(_("give at least one test"), "tests", "too_few_tests")
    return [results_of(each, "tests", bench) for each in given]
