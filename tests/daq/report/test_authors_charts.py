"""The charts of the five works, drawn from the shipped examples, against the authors' figures."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from pytest import approx

from analysis.catalogue import CatalogueCurves
from daq import load_results
from daq.bench import load_bench, parse_bench
from daq.examples import example_folder
from daq.report.elements import Style
from daq.report.live_charts import compare_power
from daq.report.sections import Output, sections_of
from daq.study import combine_pumps, compare_tests, study_results, study_schedule, study_system
from daq.tables import read_demand
from daq.units import DisplayUnits
from tests.analysis.lavras_rigs import CV, SET_1
from tests.daq.study.made_up import SYSTEM, WATER, sweep, write

# Azevedo's set 1, as she calibrated it: λH and η against λQ, and the motor.
HEAD, EFFICIENCY = Polynomial([0.12786, 3.5405, -197.68]), Polynomial([0.1725, 61.168, -1731.2])
RATED_POWER, RATED_SLIP = 5515.9, 92.023
CATALOGUE_EFFICIENCY = Polynomial([0.14332, 59.212, -1390.6])


def motor_efficiency(load):
    return 0.67738 * (1 - np.exp(-7.6083 * load))


def flow_coefficient(flow, speed):
    """Of set 1, from m³/h and rpm."""
    return np.asarray(flow) / 3600 / (0.17**3 * speed * math.pi / 30)


def set_1_row(flow):
    speed = 1800.0
    for _ in range(30):
        coefficient = flow_coefficient(flow, speed)
        head = HEAD(coefficient) * (0.17 * speed * math.pi / 30) ** 2 / 9.81
        shaft = 997.048 * 9.81 * flow / 3600 * head / EFFICIENCY(coefficient)
        speed = 1800 - RATED_SLIP * shaft / RATED_POWER * (1800 - RATED_SLIP) / speed
    return [flow, head, speed, shaft / motor_efficiency(shaft / RATED_POWER), 25]


def charts_of(study):
    """As the window has them, by key."""
    return {c.key: c for section in sections_of(study, None, Output.WINDOW) for c in section.charts}


def named(chart, name):
    return next(each for each in chart.series if each.name == name)


def band(chart):
    found = next(each for each in chart.series if each.style is Style.BAND)
    middle, half = np.array(found.y), np.array(found.y_error)
    return np.array(found.x), middle - half, middle + half


@pytest.fixture(scope="module")
def set_1(tmp_path_factory):
    """Simulated from the equations above, at 12 flows."""
    header = "flow (m3/h),head (m),speed (rpm),active power (W),temperature (degC)"
    rows = [set_1_row(float(flow)) for flow in range(30, 86, 5)]
    table = write(tmp_path_factory.mktemp("set1") / "test.csv", rows, header)
    return charts_of(study_results(load_results(table, example_folder("set1") / "bench.toml")))


@pytest.fixture(scope="module")
def one_point_of_set_2(tmp_path_factory):
    """On the mains, with a hydraulic power of 15562.2 W and a catalogue efficiency of 0.706234."""
    header = "flow (m3/h),head (m),speed (rpm),active power (kW),temperature (degC)"
    path = tmp_path_factory.mktemp("set2") / "test.csv"
    text = (example_folder("set2") / "bench.toml").read_text(encoding="utf-8")
    bench = parse_bench(text.replace('[drive]\nmodel = "WEG CFW-05"', ""))
    return load_results(write(path, [[80, 71.5978, 3548, 27.5, 25]], header), bench)


def test_measured_power_and_its_estimates_in_the_results_and_live(one_point_of_set_2):
    live = compare_power(one_point_of_set_2, DisplayUnits()).charts[0]
    for chart in (charts_of(study_results(one_point_of_set_2))["power_estimates"], live):
        found = {each.name: (*each.x, *each.y) for each in chart.series}
        assert found == {
            "Catalogue": approx((80, 24.4365), rel=1e-4),
            "Slip": approx((80, 28.1963), rel=1e-4),
            "Measured": approx((80, 27.5)),
        }


def test_shaft_power_by_slip_and_by_the_pumps_efficiency(one_point_of_set_2):
    chart = charts_of(study_results(one_point_of_set_2))["shaft_power_agreement"]
    point, line, rated = named(chart, "Catalogue and plate"), named(chart, "1:1"), 40 * CV / 1000
    assert (*point.x, *point.y) == approx((0.748999 * rated, 0.868625 * rated), rel=1e-4)
    assert line.x == line.y


def test_the_motors_efficiency_inferred_from_the_pumps_catalogue(one_point_of_set_2):
    chart = charts_of(study_results(one_point_of_set_2))["inferred_motor_efficiency"]
    point, curve = named(chart, "By the pump's catalogue"), named(chart, "Motor's catalogue")
    assert (*point.x, *point.y) == approx((74.8999, 100 * 15562.2 / (0.706234 * 27500)), rel=1e-4)
    assert (curve.x[0], curve.x[-1]) == approx((50, 100))
    assert curve.y == approx(91.048 * (1 - np.exp(-0.062040 * np.array(curve.x))), rel=1e-4)


def test_the_calibrated_power_meets_the_measured_and_the_others_fall_short(set_1):
    chart = set_1["power_estimates"]
    measured = np.array(named(chart, "Measured").y)
    assert named(chart, "Calibrated").y == approx(measured, rel=0.003)
    for name in ("Catalogue", "Slip"):
        points = named(chart, name)
        assert (points.y < 0.85 * measured).all()
        line = next(each for each in chart.series if not each.name and each.group == points.group)
        assert line.y == approx(points.y)
    agreed = named(set_1["shaft_power_agreement"], "Calibrated")
    assert len(agreed.x) == 12 and agreed.y == approx(agreed.x, rel=0.01)


def test_the_calibrated_pump_against_its_catalogue(set_1):
    chart = set_1["calibrated_pump"]
    speed, stated = float(re.search(r"\d+", chart.title)[0]), named(chart, "Catalogue")
    expected = 100 * CATALOGUE_EFFICIENCY(flow_coefficient(stated.x, speed))
    assert stated.y == approx(expected, rel=1e-3)
    flows, low, high = band(chart)
    truth = 100 * EFFICIENCY(flow_coefficient(flows, speed))
    assert ((low < truth) & (truth < high)).all()


def test_the_calibrated_torque_against_the_plates(set_1):
    def line(speeds, power, slip):
        return power / ((1800 - slip) * math.pi / 30) * (1800 - np.array(speeds)) / slip

    plate = named(set_1["calibrated_torque"], "Motor's plate")
    assert plate.y == approx(line(plate.x, 7.5 * CV, 90))
    speeds, low, high = band(set_1["calibrated_torque"])
    truth = line(speeds, RATED_POWER, RATED_SLIP)
    assert ((low <= truth + 1e-9) & (truth <= high + 1e-9)).all()


def test_the_calibrated_motor_against_its_catalogue(set_1):
    stated = named(set_1["calibrated_motor"], "Motor's catalogue")
    assert stated.y == approx(88.487 * (1 - np.exp(-0.067158 * np.array(stated.x))), rel=1e-4)
    loads, low, high = band(set_1["calibrated_motor"])
    truth = 100 * motor_efficiency(loads / 100)
    assert ((low < truth) & (truth < high)).all()


def test_an_efficiencys_band_ends_at_100_percent(tmp_path):
    bench = parse_bench(f'{WATER}[motor]\nrated_power = "15 kW"\nrated_speed = "2950 rpm"\n')
    # Nothing tells the pump's losses from the motor's, and the power read is a perfect motor's.
    rows = [row[1:5] for row in sweep() + sweep(1500)]
    table = write(tmp_path / "test.csv", rows, "speed (rpm),flow (m3/h),head (m),active power (W)")
    _loads, low, high = band(
        charts_of(study_results(load_results(table, bench)))["calibrated_motor"]
    )
    assert low.min() > 0 and high.max() == approx(100)


def test_the_dimensionless_charts_hold_the_points_and_the_catalogue_near_them(set_1):
    points = next(each for each in set_1["dimensionless_head"].series if each.numbers)
    assert points.y == approx(HEAD(np.array(points.x)), rel=1e-5)
    head = named(set_1["dimensionless_head"], "Catalogue, 170 mm")
    assert head.y == approx(Polynomial([0.122, 3.8264, -207.38])(np.array(head.x)))
    assert head.x[-1] == approx(1.2 * max(points.x))
    chart = set_1["dimensionless_pump_efficiency"]
    efficiency = named(chart, "Catalogue, 170 mm")
    assert efficiency.y == approx(100 * CATALOGUE_EFFICIENCY(np.array(efficiency.x)))
    assert "estimated" in chart.y.label


def test_a_catalogue_gives_no_efficiency_where_there_is_no_head():
    # The parabolas give 51 % at zero head. The best point is λQ 0.02129, λH 0.10947 and η 0.7736,
    # and η/0.7736 = 2.5·λH/0.10947 at λQ 0.03165.
    flows, _values = CatalogueCurves.from_setup(SET_1).drawn("pump_efficiency", 1750)
    assert flow_coefficient(3600 * flows[-1], 1750) == approx(0.03165, abs=1e-4)


def test_prado_and_silvas_pumps():
    charts = charts_of(combine_pumps([load_results(example_folder("two-pumps") / "measured.csv")]))
    series, parallel = (named(charts[key], "Composed") for key in ("series", "parallel"))
    assert np.interp([3, 5], series.x, series.y) == approx([38.993, 32.158], abs=0.03)
    flows = np.interp(
        [20, 17], *zip(*sorted(zip(parallel.y, parallel.x, strict=True)), strict=True)
    )
    assert flows == approx([5.5193, 9.2046], abs=0.03)
    slope = named(charts["head_slope"], "pump 1")
    assert (slope.x[0], slope.y[0]) == approx((1.86 / 2, (22.022 - 23.8) / 1.86))
    assert (slope.x[-1], slope.y[-1]) == approx((6.55, (10.116 - 11.968) / 0.14))
    assert min(named(charts["head_slope"], "Parabola, pump 1").y) > slope.y[-1] / 2


def test_silvas_booster_through_the_day():
    folder = example_folder("booster")
    study = study_schedule(load_bench(folder / "bench.toml"), read_demand(folder / "demand.csv"))
    assert study.warnings == ()
    charts = charts_of(study)

    def at(series, hour):
        return series.y[series.x.index(hour) + 1]

    factors = [at(charts["schedule"].series[0], hour) / 60 for hour in (4, 6, 8, 12)]
    assert factors == approx([0.893126, 0.901587, 0.94916, 0.996382], abs=1.2e-4)
    full = 57 + 11.5 * 0.045 - 967 * 0.045**2
    assert {each.name: at(each, 4) for each in charts["pressures"].series} == approx(
        {
            "Flange, with the drive": 15 + 43.97144,
            "Critical point, with the drive": 10,
            "Flange, at fixed speed": 15 + full,
            "Critical point, at fixed speed": 10 + full - 43.97144,
        }
    )


def test_the_system_chart_marks_the_valve_and_the_drive(tmp_path):
    results = load_results(write(tmp_path / "test.csv", sweep()), parse_bench(SYSTEM))
    chart = charts_of(study_system(results, flow=30 / 3600))["system"]
    throttled, slowed = named(chart, "Throttled"), named(chart, "Slowed")
    assert (*throttled.x, *throttled.y) == approx((30, 50 - 0.005 * 30**2))
    assert (*slowed.x, *slowed.y) == approx((30, 20 + 17.5 * (30 / 50) ** 2))


def test_a_comparison_tells_the_reference_apart_and_keeps_zero_in_sight(tmp_path):
    rows = sweep(label="before", wear=0.8) + sweep(label="after")
    results = load_results(write(tmp_path / "test.csv", rows), parse_bench(WATER))
    charts = charts_of(compare_tests([results]))
    assert [s.style for s in charts["head"].series if not s.name] == [Style.DASHED, Style.LINE]
    assert named(charts["deviation"], "after").y == approx([25] * 7)
    assert named(charts["deviation"], "Reference").y == (0, 0)


def test_assis_two_benches_differ_only_in_the_simulated_pump():
    folder = example_folder("assis")
    before, after = (load_bench(folder / name).sections for name in ("before.toml", "bench.toml"))
    differing = {key for key, value in vars(before).items() if value != getattr(after, key)}
    assert differing == {"name", "simulation"}


def test_the_manual_lists_these_figures(set_1):
    page = Path(__file__).resolve().parents[3] / "docs" / "exports.md"
    listed = re.findall(r"`(\w+)`", page.read_text(encoding="utf-8").partition("## Figures")[2])
    assert set_1.keys() - set(listed) == set()
