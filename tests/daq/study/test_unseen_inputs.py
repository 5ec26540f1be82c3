"""Tests whose bench says less than the rig holds. Every truth is worked out here, by hand."""

import math

import pytest
from pytest import approx

from tests.daq.study.made_up import WATER, head

PLATE = '[motor]\nrated_power = "{}"\nrated_speed = "3480 rpm"\n'
ACCURATE = "[channels]\n" + "".join(
    f'{name} = {{ unit = "{unit}", accuracy = "0.3 % of reading" }}\n'
    for name, unit in [("flow", "m3/h"), ("discharge_pressure", "kPa"), ("active_power", "kW")]
)
FLOODED = '[taps]\nsuction_reference = "flooded"\ndischarge_bore = "50 mm"\n'
# 18 m³/h in that bore.
VELOCITY_HEAD = (0.005 / (math.pi * 0.025**2)) ** 2 / 19.62


def assumed(found):
    return {each["code"]: each for each in found["assumptions"]}


def holds(point, name, truth):
    return abs(point[name] - truth) <= point[f"u_{name}"]


def test_rows_entered_three_times_narrow_no_interval(cli):
    flows, heads = (0, 14, 27, 41, 52, 66, 75), (50.2, 48.6, 46.9, 41.2, 36.8, 27.7, 19.9)
    rows = [[q, h, 3 + q / 15, 3000] for q, h in zip(flows, heads, strict=True)]
    header = "flow (m3/h),head (m),shaft power (kW),speed (rpm)"
    bench = WATER + '[guarantee]\nflow = "46 m3/h"\nhead = "39 m"\nspeed = "3000 rpm"\n'

    def intervals(times):
        found = cli.json("analyze", cli.table(rows * times, header=header), bench=bench)
        curve, verdict = found["curves"][0], found["acceptance"]["verdicts"][0]["result"]
        best, band = curve["best_point"], curve["fits"]["head"]["band"]
        return [best["u_flow"], best["u_efficiency"], max(band), verdict["head"]["u_measured"]]

    assert intervals(3) == approx(intervals(1))


def test_a_wells_riser_cable_and_motor_are_inside_the_intervals(cli):
    # 60 m of riser with f = 0.022; a cable that loses 3 %; a submersible motor of 78 %.
    header = "flow (m3/h),discharge pressure (kPa),dynamic level (m),active power (kW)"
    table = cli.table([[18, 196.2, 45, 7.0]], header=header)
    bench = WATER + PLATE.format("5.5 kW") + ACCURATE + FLOODED
    truth = 20 + 45 + VELOCITY_HEAD * (1 + 0.022 * 60 / 0.05)
    found = cli.json("analyze", table, bench=bench)
    assert holds(found["points"][0], "head", truth)
    assert holds(found["points"][0], "shaft_power", 7000 * 0.97 * 0.78)
    assert assumed(found)["pipe_losses"]["key"] == "taps.loss_k"
    assert assumed(found)["cable_loss"]["high"] >= 0.03
    stated = cli.json("analyze", table, bench=bench + "loss_k = 26.4\n")
    assert stated["points"][0]["head"] == approx(truth, abs=0.01)
    assert "pipe_losses" not in assumed(stated)


def test_with_no_suction_gauge_the_suction_pipes_loss_is_inside_the_interval(cli):
    table = cli.table([[18, 98.1]], header="flow (m3/h),discharge pressure (kPa)")
    bench = WATER + ACCURATE + FLOODED + 'height_difference = "2 m"\n'
    (point,) = cli.json("analyze", table, bench=bench)["points"]
    assert holds(point, "head", 12 + VELOCITY_HEAD * (1 + 2.5))


@pytest.mark.parametrize(("rating", "phases", "watts"), [("0.75 kW", 1, 1100), ("1.5 kW", 3, 1905)])
def test_three_phases_are_not_taken_where_they_would_burn_the_motor(cli, rating, phases, watts):
    header = "flow (m3/h),head (m),voltage (V),current (A),power factor"
    table = cli.table([[5, 25, 220, 6.25, 0.8]], header=header)
    found = cli.json("analyze", table, bench=PLATE.format(rating))
    assert assumed(found)["phases"]["value"] == phases
    assert found["points"][0]["active_power"] == approx(watts, abs=1)
    assert any("would load the motor" in each for each in found["warnings"]) == (phases == 1)


@pytest.mark.parametrize(("speed", "others"), [(2200, ["belt"]), (4600, ["belt"]), (3440, [])])
def test_a_speed_that_the_motor_cannot_have_opens_the_choice_of_a_belt(cli, speed, others):
    header = "flow (m3/h),head (m),speed (rpm),active power (kW)"
    table = cli.table([[40, head(40), speed, 8]], header=header)
    bench = PLATE.format("7.5 kW") + "efficiency = { 50 = 0.9, 100 = 0.9 }\n" + ACCURATE
    found = cli.json("analyze", table, bench=bench)
    assert assumed(found)["transmission"]["alternatives"] == others
    assert holds(found["points"][0], "shaft_power", 8000 * 0.9 * 0.93) == bool(others)


def test_another_liquid_does_not_take_waters_vapour_pressure_unsaid(cli):
    table = cli.table([[0, -20, 200]], header="flow (m3/h),suction (kPa),discharge (kPa)")
    ethanol = '[water]\ntemperature = "20 °C"\ndensity = "789 kg/m3"\n'
    assert "vapour_pressure" in assumed(cli.json("analyze", table, bench=ethanol))
    assert "vapour_pressure" not in assumed(cli.json("analyze", table, bench=WATER))
    stated = cli.json("analyze", table, bench=ethanol + 'vapour_pressure = "5.9 kPa"\n')
    assert "vapour_pressure" not in assumed(stated)
    assert stated["points"][0]["npsh_available"] == approx((101_325 - 25_900) / 789 / 9.81)


def test_a_lone_motor_efficiency_is_refused_with_the_way_to_write_it(cli):
    table = cli.table([[1, 2]], header="flow (m3/h),head (m)")
    assert "{ 100 = 0.85 }" in cli.refusal("analyze", table, bench="[motor]\nefficiency = 0.7\n")
