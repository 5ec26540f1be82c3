"""What is said of each result's origin: what is missing, assumed, or known by scatter only."""

from dataclasses import replace

import pytest
from pytest import approx

from analysis import evaluate_point
from analysis.measurement import Accuracy, summarize
from daq import load_results
from daq.bench import parse_bench
from daq.report.acceptance import acceptance_section
from daq.report.budget import budget_section
from daq.report.display import Display
from daq.report.elements import Scatter
from daq.report.points_table import window_points
from daq.study import study_results
from daq.units import DisplayUnits
from tests.daq.study.made_up import WATER, head, sweep

MOTOR = '[motor]\nrated_power = "11 kW"\n'
ELECTRICAL = "flow (m3/h),head (m),active power (W)"
POWERED = [[row[2], row[3], row[5]] for row in sweep()]


def causes(found):
    return {each["result"]: each["cause"] for each in found["missing_results"]}


def entries(found):
    return {each["code"]: each for each in found["assumptions"]}


def test_an_absent_result_names_the_one_input_that_it_lacks(cli):
    rows = [[flow, lift, 380, 12] for flow, lift, _power in POWERED]
    table = cli.table(rows, header="flow (m3/h),head (m),voltage (V),current (A)")
    found = cli.json("analyze", table)
    assert causes(found)["overall_efficiency"].endswith("lacking: Power factor")
    assert found["absent"]["power_models"].endswith("lacking: Power factor")

    table = cli.table(POWERED, header=ELECTRICAL)
    assert "rated power is not given" in causes(cli.json("analyze", table))["pump_efficiency"]
    found = cli.json("analyze", table, bench=MOTOR)
    assert found["absent"]["power_models"] == "the motor's rated speed is not given"
    cable = MOTOR + '[cable]\nlength = "50 m"\ncross_section = "4 mm2"\n'
    assert (
        "the cable's loss needs" in causes(cli.json("analyze", table, bench=cable))["shaft_power"]
    )


def test_a_typical_motor_is_not_called_measured_nor_the_catalogues(cli):
    text = cli.text("analyze", cli.table(POWERED, header=ELECTRICAL), bench=MOTOR)
    assert "The motor's efficiency is assumed" in text
    assert "“By slip” lacks: Speed, Rated speed." in text
    assert "No accuracy is stated for “Flow”, “Active power”, “Head”." in text
    assert not any(words in text for words in ("Measured", "its catalogue", "catalogue's"))


def test_a_static_head_is_called_stated_or_assumed(cli):
    pipe = '[[system.pipes]]\nlength = "50 m"\nbore = "80 mm"\n'
    assert "Static head, assumed: 0" in cli.text("system", bench=pipe)
    assert "Static head, stated: 7" in cli.text("system", "--static-head", "7 m", bench=pipe)


def test_scatter_alone_is_not_called_a_95_per_cent_uncertainty(cli):
    stated = '[site]\ngravity = "9.81 m/s2"\n[guarantee]\nflow = "50 m3/h"\nhead = "37.5 m"\n'
    results = load_results(cli.table(POWERED, header=ELECTRICAL), parse_bench(WATER + stated))

    def sampled(point):
        readings = {
            name: summarize([each.value * (1 + e) for e in (-1e-4, 0, 1e-4)], Accuracy())
            for name, each in point.readings.items()
        }
        return replace(point, result=evaluate_point(readings, results.bench.setup))

    study = study_results(replace(results, points=tuple(map(sampled, results.points))))
    display = Display(DisplayUnits(), simulated=False)
    facts = {fact.name: fact.text for fact in budget_section(study.budget, display).facts}
    assert float(facts["Scatter and assumptions only"].split()[0]) > 0
    (checks,) = acceptance_section(study.acceptance, display).tables
    assert "± (partial)" in checks.headings
    columns = window_points(study, DisplayUnits(), str).columns
    assert {isinstance(each, Scatter) for each in columns if each.name[:2] == "u("} == {True}


def test_the_warning_names_the_channels_with_no_accuracy(cli):
    bench = '[channels.flow]\nunit = "m3/h"\naccuracy = "1 % of reading"\n'
    found = cli.json("analyze", cli.table(POWERED, header=ELECTRICAL), bench=bench)
    assert any("no accuracy is stated for Head, Active power" in each for each in found["warnings"])


def test_a_wells_npsh_follows_its_level_or_is_absent(cli):
    rows = [[flow, 300, 10 + flow / 10] for flow in (0, 20, 40)]
    table = cli.table(rows, header="flow (m3/h),discharge pressure (kPa),dynamic level (m)")
    bench = '[taps]\nsuction_reference = "flooded"\n'
    assert "depth in the well" in causes(cli.json("analyze", table, bench=bench))["npsh_available"]
    bench += 'height_difference = "10 m"\nsuction_height = "15 m"\n'
    found = [each["npsh_available"] for each in cli.json("analyze", table, bench=bench)["points"]]
    assert found == approx([25.11, 23.11, 21.11], abs=0.01)


def test_a_drive_fed_by_one_phase_feeds_a_three_phase_motor(cli):
    def efficiency(watts_per_volt_ampere):
        rows = [
            [hertz, 5, head(5), 220, 1500 / 220 / 0.9 / watts_per_volt_ampere, 0.9, 1500]
            for hertz in (60, 60, 50, 50)
        ]
        header = "frequency (Hz),flow (m3/h),head (m),voltage (V),current (A),power factor,"
        table = cli.table(rows, header=header + "active power (W)")
        found = cli.json("analyze", table, bench='[motor]\nrated_power = "1.5 kW"\n')
        return found["points"][0]["motor_efficiency"]

    assert efficiency(1) == efficiency(3**0.5)


@pytest.mark.parametrize(("speed", "poles"), [(3480, 2), (2920, 2), (1740, 4), (970, 6)])
def test_the_poles_follow_the_speeds_read(cli, speed, poles):
    table = cli.table([[*row, speed] for row in POWERED[:4]], header=ELECTRICAL + ",speed (rpm)")
    found = entries(cli.json("analyze", table, bench=MOTOR))["poles"]
    assert (found["value"], found["origin"]) == (poles, "inferred")


def test_the_evidence_for_a_drive(cli):
    rows = [[*row, hertz] for row, hertz in zip(POWERED, (50, 45, 40, 35, 30), strict=False)]
    found = cli.json("analyze", cli.table(rows, header=ELECTRICAL + ",frequency (Hz)"), bench=MOTOR)
    assert entries(found)["drive"]["figures"] == [30, 50]
    header = ELECTRICAL + ",frequency (Hz),switching frequency (kHz)"
    table = cli.table([[*row, 60, 4] for row in POWERED], header=header)
    found = cli.json("analyze", table, bench=MOTOR)
    assert entries(found)["drive"]["evidence"] == "switching_frequency"
