import numpy as np
import pytest
from pytest import approx

from daq.study.tolerances import DEFAULT_TABLE
from tests.analysis.published_pumps import LARGER
from tests.daq.study.made_up import WATER, head, sweep

STEEP_END = [
    *([0, 84.42], [20, 84.1952], [40, 82.5834], [60, 78.1457]),
    *([78, 70.5265], [82, 68.2533], [100, 54.9239], [115, 39.3717]),
]
HEADS = "flow (m3/h),head (m)"
MOTOR = '[motor]\nrated_power = "10 kW"\nrated_speed = "2950 rpm"\n'


def guarantee(flow=50, head=37.5, grade="1B", more=""):
    return (
        f'[guarantee]\nflow = "{flow:.4f} m3/h"\nhead = "{head:.4f} m"\ngrade = "{grade}"\n{more}\n'
    )


def accuracy(name, unit, percent):
    return f'[channels.{name}]\nunit = "{unit}"\naccuracy = "{percent} % of reading"\n'


def verdict(cli, table, bench, *words):
    return cli.json("analyze", table, *words, bench=WATER + bench)["acceptance"]["verdicts"][0]


def test_the_readings_on_each_side_overrule_a_parabola(cli):
    result = verdict(cli, cli.table(STEEP_END, header=HEADS), guarantee(80, 69.28, "1U"))["result"]
    assert (result["head"]["measured"], result["passed"]) == (approx(69.42, abs=0.05), True)


@pytest.mark.parametrize("row", [2, 5, 7, 9])
def test_a_published_pump_meets_its_own_reading(cli, row):
    table, (flow, metres) = cli.table(zip(*LARGER, strict=True), header=HEADS), LARGER
    result = verdict(cli, table, guarantee(flow[row], metres[row]))["result"]
    assert result["head"]["measured"] == approx(metres[row], rel=1e-3)
    assert result["passed"]


def test_the_factory_test_meets_its_own_readings(cli, public_data):
    taps = '[taps]\nsuction_bore = "12 in"\ndischarge_bore = "10 in"\n'
    for flow, metres, percent in [(834.56, 110.36, 68.81), (1056.81, 104.62, 80.98)]:
        more = f'speed = "1750 rpm"\nefficiency = "{percent} %"'
        bench = taps + guarantee(flow, metres, more=more)
        result = verdict(cli, public_data / "factory_test_b432301d.csv", bench)["result"]
        assert result["efficiency"]["measured"] == approx(percent / 100, abs=0.001)
        assert result["passed"]


@pytest.mark.parametrize(
    ("percent", "grade", "passed"), [(8, "1E", None), (3, "1B", None), (3, "2B", True)]
)
def test_a_meter_poorer_than_the_grade_allows_cannot_decide(cli, percent, grade, passed):
    bench = guarantee(grade=grade) + accuracy("flow", "m3/h", percent)
    found = verdict(cli, cli.table(sweep()), bench)
    assert found["result"]["passed"] is passed
    # 95 % of a rectangular error, and the head falls by 0.5 m for each m³/h there.
    assert found["uncertainty"][0]["found"] == approx(0.0095 * percent)
    assert found["result"]["head"]["u_measured"] == approx(0.0095 * percent * 50 * 0.5, rel=0.01)
    assert any("the grade allows ± 2.0 %" in each for each in found["reasons"]) == (not passed)


def test_a_poor_wattmeter_leaves_head_decided(cli):
    bench = guarantee(more='efficiency = "75 %"') + accuracy("shaft_power", "W", 5)
    result = verdict(cli, cli.table(sweep()), bench)["result"]
    assert [result[key]["passed"] for key in ("head", "efficiency")] == [True, None]
    assert result["passed"] is None


def test_an_instruments_error_does_not_average_out(cli):
    table = cli.table(sweep(flows=np.linspace(0, 70, 71).tolist()))
    found = cli.json("analyze", table, bench=WATER + guarantee() + accuracy("head", "m", 1))
    check = found["acceptance"]["verdicts"][0]["result"]["head"]
    assert check["u_measured"] == approx(0.0095 * 37.5, rel=0.01)
    assert found["curves"][0]["best_point"]["u_efficiency"] == approx(
        found["points"][50]["u_pump_efficiency"], rel=0.01
    )


def test_scattered_readings_cannot_decide_a_narrow_grade(cli):
    noise = np.random.default_rng(3).normal(1, 0.04, 15)
    rows = [[5 * i, head(5 * i) * each] for i, each in enumerate(noise)]
    found = verdict(cli, cli.table(rows, header=HEADS), guarantee())
    assert found["result"]["passed"] is None
    assert "scatter and spacing" in found["reasons"][0]


@pytest.mark.parametrize(("metres", "passed"), [(36.2, None), (30, False)])
def test_an_unread_speed_decides_only_what_it_could_not_change(cli, metres, passed):
    table = cli.table([row[2:4] for row in sweep()], header=HEADS)
    bench = '[pump]\nrated_speed = "3000 rpm"\n' + guarantee(head=metres, more='speed = "3000 rpm"')
    found = verdict(cli, table, bench)
    assert found["result"]["passed"] is passed
    assert any("speed was not measured" in each for each in found["reasons"]) == (passed is None)


@pytest.mark.parametrize(("percent", "passed"), [(76, None), (95, False)])
def test_an_assumed_motor_decides_only_what_it_could_not_change(cli, percent, passed):
    rows = [[*row[1:4], row[4] / 0.88] for row in sweep(2950)]
    table = cli.table(rows, header="speed (rpm),flow (m3/h),head (m),active power (W)")
    more = f'speed = "3000 rpm"\nefficiency = "{percent} %"'
    found = verdict(cli, table, MOTOR + guarantee(more=more))
    assert (found["result"]["head"]["passed"], found["result"]["passed"]) == (True, passed)
    assert any("motor.efficiency" in each for each in found["reasons"]) == (passed is None)


def test_a_verdict_that_hangs_on_an_outlier_waits_for_the_user(cli):
    rows = sweep()
    rows[5][3] *= 1.2
    table, bench = cli.table(rows), guarantee(head=45)
    found = verdict(cli, table, bench)
    assert found["result"]["passed"] is None and "point 6, an outlier" in found["reasons"][-1]
    assert verdict(cli, table, bench, "--leave-out", "6")["result"]["passed"] is False


def test_an_older_table_of_tolerances_takes_the_usual_uncertainties(cli, tmp_path):
    own = tmp_path / "own.toml"
    own.write_text("[grades]" + DEFAULT_TABLE.read_text("utf-8").partition("[grades]")[2], "utf-8")
    bench = guarantee() + accuracy("flow", "m3/h", 8)
    assert verdict(cli, cli.table(sweep()), bench, "--tolerances", own)["result"]["passed"] is None


def test_the_reason_is_printed(cli):
    bench = WATER + guarantee() + accuracy("flow", "m3/h", 8)
    text = cli.text("analyze", cli.table(sweep()), bench=bench)
    assert "Not decided: “Flow” is uncertain by ± 7.60 %, and the grade allows ± 2.0 %." in text
