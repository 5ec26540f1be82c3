import pytest

from daq.history.charts import earlier_series, trend_section
from daq.history.past_tests import read_past_test
from daq.history.trend import pump_trend
from daq.results import load_results
from daq.units import DisplayUnits
from tests.daq.history.lab import bench_text, write_run


@pytest.fixture(scope="module")
def tests(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    runs = [
        write_run(folder / "new.h5", (2023, 1, 10)),
        write_run(folder / "slower.h5", (2024, 1, 10), wear=0.95, speed=2900),
        write_run(folder / "short.h5", (2025, 1, 10), wear=0.9, flows=(4, 8, 12, 16, 20)),
        write_run(folder / "one point.h5", (2025, 2, 1), flows=(30,)),
        write_run(folder / "practice.h5", (2024, 6, 1), wear=0.5, simulated=True),
        write_run(folder / "twin.h5", (2024, 7, 1), bench=bench_text(serial="A-18")),
    ]
    return {path.stem: read_past_test(path) for path in runs}


def test_wear_shows_at_one_flow_and_speed(tests):
    trend = pump_trend(tests["slower"], tests.values())
    new, slower, short = trend.points
    assert (trend.flow * 3600, trend.speed) == pytest.approx((30, 3500), rel=1e-3)
    assert [new.best.efficiency, slower.best.efficiency] == pytest.approx([0.7, 0.665], rel=1e-3)
    assert [new.head, slower.head] == pytest.approx([31, 0.95 * 31], rel=1e-3)
    assert slower.best.flow * 3600 == pytest.approx(30 * 2900 / 3500, rel=1e-3)
    assert short.head is None and not short.best.bracketed


def test_the_section_says_what_it_leaves_out(tests):
    section = trend_section(pump_trend(tests["new"], tests.values()), DisplayUnits())
    assert section.notes == ("1 simulated test is not shown.", "No curve from: one point.h5")
    efficiency, head = section.charts
    assert head.title == "Head at 30.00 m³/h and 3500 rpm" and not head.simulated
    assert head.series[-1].x[1] - head.series[-1].x[0] == 365
    # The highest of a sweep that stopped short is not the pump's best, and would look like wear.
    assert efficiency.series[-1].y == pytest.approx((70, 66.5), rel=1e-3)
    _date, _speed, best, *_rest, remarks = section.tables[0].rows[2]
    assert best is None and "the peak may lie beyond" in remarks and "partial" in remarks


def test_simulated_tests_have_a_trend_of_their_own(tests):
    trend = pump_trend(tests["practice"], tests.values())
    section = trend_section(trend, DisplayUnits())
    assert [point.test for point in trend.points] == [tests["practice"]]
    assert section.notes == ("4 real tests are not shown.",)
    assert all(chart.simulated for chart in section.charts)


def test_an_earlier_test_is_grey_dated_and_in_the_chosen_units(tests):
    found = earlier_series(load_results(tests["practice"].path), DisplayUnits({"flow": "L/s"}))
    line, points = found["head-flow"]
    assert (points.name, points.group, line.group) == (
        "SIMULATED, 2024-06-01, 3500 rpm",
        None,
        None,
    )
    assert (points.x[3], points.y[3]) == pytest.approx((30 / 3.6, 15.5))
