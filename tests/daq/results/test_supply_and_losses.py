"""Benches that leave things out, read with tables and runs. The readings are invented."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from benchmarks.intervals import RESULTS, coverage
from daq import export_results, load_results
from daq.bench import load_bench, parse_bench
from daq.cli.app import main
from daq.errors import InputError, code_of
from daq.plan import parse_plan
from daq.session import resume_session, start_session
from daq.stream import ManualClock
from tests.daq.rigs import NO_ZEROS, begin, take_point

CASES = Path(__file__).parent / "cases"
SMALL_RIG = """
[motor]
rated_power = "5.5 kW"
rated_speed = "1750 rpm"
rated_voltage = "380 V"
rated_current = "11.5 A"
efficiency = { 50 = 0.88, 75 = 0.89, 100 = 0.89 }
[pump]
rated_flow = "40 m3/h"
rated_head = "25 m"
[instruments.loops]
driver = "waveshare8ch"
port = "COM4"
"""
TWO_FREQUENCIES = '[[sweeps]]\nfrequencies = ["60 Hz", "45 Hz"]\nflows = ["40 m3/h"]\n'


def with_loops(bench, **spans):
    for number, (name, span) in enumerate(spans.items(), start=1):
        loop = f'type = "4-20mA", at_4ma = "0 {span.split()[1]}", at_20ma = "{span}"'
        bench += f'[channels.{name}]\nsource = "loops.current{number}"\n'
        bench += f'calibration = {{ {loop} }}\naccuracy = "0.2 % of scale"\n'
    return bench


RIG = with_loops(SMALL_RIG, flow="80 m3/h", head="50 m", active_power="10 kW", frequency="80 Hz")


def case(table, bench=None):
    return load_results(CASES / f"{table}.csv", bench and CASES / f"{bench}.toml")


def table(folder, text, bench=""):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    return load_results(folder / "t.csv", parse_bench(bench))


def warning(results, code):
    return next((each for each in results.warnings if code_of(each) == code), None)


def holds(point, truth, widest):
    miss = abs(point.value("pump_efficiency") - truth)
    return miss <= point.uncertainty("pump_efficiency") <= widest


def test_a_2950_rpm_plate_gives_the_plc_50_hz_figures(capsys):
    pump, bench = CASES / "fifty_hertz.csv", CASES / "fifty_hertz.toml"
    words = ["schedule", CASES / "demand.csv", "--pump", pump, "--bench", bench, "--json"]
    assert main(list(map(str, words))) == 0
    hours = json.loads(capsys.readouterr().out)["hours"]
    assert [hour["frequency"] for hour in hours[:2]] == approx([36.03, 46.7], abs=0.1)


@pytest.mark.parametrize("bench", ["drive_unknown", "drive_unmentioned"])
def test_unknown_drive_losses_are_inside_the_interval(bench):
    results = case("four_frequencies", bench)
    for row, widest in {5: 0.04, 13: 0.05, 21: 0.08, 29: 0.14}.items():
        assert holds(results.points[row], 0.775, widest)
    said = warning(results, "drive_inferred") or ""
    assert ("from 30 to 60 Hz" in said) == (bench == "drive_unmentioned")


def test_baptistas_law_admits_other_drives():
    assert holds(case("four_frequencies", "drive_baptista").points[21], 0.775, 0.25)


def test_a_500_kw_motor():
    point = case("large_motor", "large_motor").points[5]
    assert holds(point, 0.864, 0.03)
    assert point.value("pump_efficiency") == approx(0.864, abs=0.016)


def test_a_wells_level_is_the_gauges_height():
    assert case("well", "well").points[4].value("head") == approx(71.41, abs=0.1)


def test_a_level_is_not_used_beside_a_suction_gauge(tmp_path):
    header = "Flow (m3/h),Suction pressure (kPa),Discharge pressure (kPa),{} (m)\n10,-40,156,4\n"
    level, height = (table(tmp_path, header.format(n)) for n in ("Dynamic level", "Gauge height"))
    assert level.points[0].value("head") == approx(20.02, abs=0.01)
    assert height.points[0].value("head") == approx(24.02, abs=0.01)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_density_and_motor_efficiency_by_row_survive_an_export(tmp_path, suffix):
    text = (
        "Vazão (L/s);Altura (m);Potência ativa (kW);Rendimento do motor (%);Densidade (kg/m³)\n"
        "10;20;4;80;1200\n5;24;3;75;1100\n2;25;2;;1100\n"
    )
    results = table(tmp_path, text)
    export_results(results, tmp_path / f"out.{suffix}")
    again = load_results(tmp_path / f"out.{suffix}", parse_bench('name = "another"'))
    for points in (results.points, again.points):
        found = [point.value("pump_efficiency") for point in points]
        assert found == approx([2354.4 / 3200, 1294.92 / 2250, None])


def test_direct_current_has_no_power_factor():
    results = case("dc_supply")
    assert "direct current, not three-phase" in warning(results, "phases_inferred")
    assert [point.value("power_factor") for point in results.points] == [None] * 5


def test_open_phases_name_the_result_that_hangs_on_them():
    assert "Active power" in warning(case("single_phase_no_wattmeter"), "phases_assumed")
    plate = '[motor]\nrated_power = "1 kW"\nrated_voltage = "220 V"\nrated_current = "7 A"'
    told = load_results(CASES / "single_phase_no_wattmeter.csv", parse_bench(plate))
    assert told.points[0].value("active_power") == approx(220 * 5.1 * 0.92)


def test_stated_phases_that_the_readings_deny():
    results = load_results(CASES / "dc_supply.csv", parse_bench("[motor]\nphases = 3"))
    assert "says three-phase" in warning(results, "phases_contradicted")


def test_an_assumed_atmosphere_under_an_absolute_gauge(tmp_path):
    # 30 m of head at 1200 m, where the air is at 87.7 kPa.
    text = "Flow (m3/h),Suction pressure (kPa),Discharge pressure (kPa)\n0,67.7,273.8\n"
    bench = '[taps]\nsuction_reference = "absolute"\nheight_difference = "0 m"\n'
    bench += '[channels.discharge_pressure]\nunit = "kPa"\naccuracy = "0.5 kPa"\n'
    unknown = table(tmp_path, text, bench).points[0]
    assert 1.3 < unknown.value("head") - 30 < unknown.uncertainty("head") < 2
    told = table(tmp_path, text, bench + '[site]\naltitude = "1200 m"').points[0]
    assert abs(told.value("head") - 30) < told.uncertainty("head") < 0.35


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ('[motor]\nrated_speed = "2950 rpm"\nrated_frequency = "60 Hz"', "rated_speed"),
        ('[motor]\nrated_power = "9 kW"\nrated_voltage = "220 V"\nrated_current = "9 A"', "power"),
        ('[motor]\nefficiency_class = "IE7"', "efficiency_class"),
        ('[cable]\nlength = "90 m"', "cross_section"),
        ('[cable]\nlength = "90 m"\ncross_section = "4 m2"', "cross_section"),
        ('[transmission]\ntype = "belt"', "ratio"),
        (
            '[pump]\nimpeller = "0.2 m"\ncatalogue.efficiency_coefficients = [0, 17e3, -9e5]',
            "efficiency_coefficients",
        ),
    ],
)
def test_impossible_figures_are_refused(text, key):
    with pytest.raises(InputError, match=key):
        parse_bench(text)


def test_coefficients_in_metres_are_refused():
    with pytest.raises(InputError, match="head_coefficients"):
        load_bench(CASES / "dimensional_coefficients.toml")


def test_a_run_with_an_impossible_plate_opens_and_resumes(tmp_path):
    old = replace(parse_bench(RIG), text=RIG.replace("11.5 A", "1.5 A"))
    plan, path = parse_plan(NO_ZEROS + TWO_FREQUENCIES), tmp_path / "run.h5"
    with start_session(old, plan, path, simulate=True, clock=ManualClock()) as session:
        take_point(session)
    assert warning(load_results(path), "impossible_plate").startswith("motor.rated_power: ")
    with resume_session(path, clock=ManualClock(500)) as session:
        assert len(session.view.points) == 1


def test_a_drive_found_late_changes_earlier_points_live_as_in_replay(tmp_path):
    with begin(tmp_path / "run.h5", RIG, NO_ZEROS + TWO_FREQUENCIES) as session:
        alone = take_point(session)
        take_point(session)
        live = session.view.points
    replayed = load_results(session.path)
    assert live == replayed.points and replayed.bench.setup.has_drive
    assert live[0].value("shaft_power") < 0.98 * alone.value("shaft_power")
    assert warning(replayed, "drive_inferred")


def test_the_simulated_chain_is_recovered(tmp_path):
    chain = '[cable]\nlength = "150 m"\ncross_section = "2,5 mm²"\n'
    chain += '[transmission]\ntype = "belt"\nratio = 0.6\nefficiency = "92 %"\n'
    spans = {"speed": "4000 rpm", "current": "20 A", "gauge_height": "2 m"}
    bench = with_loops(
        chain + SMALL_RIG, flow="80 m3/h", head="50 m", active_power="10 kW", **spans
    )
    with begin(tmp_path / "run.h5", bench, NO_ZEROS + TWO_FREQUENCIES) as session:
        point, truth = take_point(session), session.simulation.rig.truth()
    assert 1750 / 0.6 < truth.speed < 1800 / 0.6
    assert truth.active_power > 1.04 * truth.motor_power
    assert point.value("shaft_power") == approx(truth.shaft_power, rel=0.015)
    assert not {"slip_too_large", "speed_above_synchronous"} & set(point.flags)


def test_intervals_hold_the_truth_on_rigs_unlike_the_defaults(tmp_path):
    found = coverage(range(60), tmp_path)
    # The benchmark's 1,000 rigs must give 92 to 99 %. Sixty scatter by 3 points about that.
    for name, widest in zip(RESULTS, (0.05, 0.12, 0.055), strict=True):
        share, width = found["all", name]
        assert 0.88 <= share < 1 and width < widest
