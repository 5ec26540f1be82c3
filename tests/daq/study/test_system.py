import math

from pytest import approx

from tests.daq.study.made_up import SYSTEM, WATER, head, shaft_power, sweep


def open_flow(ratio):
    return math.sqrt((50 * ratio**2 - 20) / 0.012)


def test_operating_points_and_control_on_a_stated_system(cli):
    words = "system", cli.table(sweep()), "--flow", "30 m3/h"
    found = cli.json(*words, bench=SYSTEM)
    duties = found["operating_points"]
    assert [d["flow"] * 3600 for d in duties[:4]] == approx(
        [open_flow(a) for a in (1, 0.9, 0.8, 0.7)]
    )
    assert "static head" in duties[4]["reason"]
    ratio, control = math.sqrt((26.3 + 4.5) / 50), found["control"]
    assert (control["frequency"], control["valve_loss"]) == approx((60 * ratio, head(30) - 26.3))
    saving = 1 - ratio**3 * shaft_power(30 / ratio) / shaft_power(30)
    assert control["saving"] == approx(saving, abs=0.005)
    assert "real saving will be smaller" in cli.text(*words, bench=SYSTEM)


def test_the_system_is_measured_from_each_speeds_open_valve_point(cli):
    rows = [
        row for a in (1, 0.8) for row in sweep(3000 * a, flows=[0, 10, 20, 30, open_flow(a) / a])
    ]
    measured = cli.json("system", cli.table(rows))["measured"]
    assert (measured["static_head"], measured["resistance"]) == approx((20, 0.007 * 3600**2))


def test_the_losses_measured_at_low_speed_count_against_the_saving(cli):
    slow = [[*row[:5], row[5] * 1.2] for row in sweep(2400)]
    found = cli.json("system", cli.table(sweep() + slow), bench=SYSTEM)["operating_points"][1]
    assert found["power"] == approx(1.2 * 0.8**2 * shaft_power(open_flow(0.8) / 0.8), rel=0.005)


def test_pipes_give_the_hazen_williams_check_value(cli):
    pipe = '[[system.pipes]]\nlength = "100 m"\nbore = "0.1 m"\nhazen_williams = 140\n'
    found = cli.json("system", cli.table(sweep(flows=[0, 30, 50, 72])), bench=WATER + pipe)
    assert found["open_valve_points"][0]["computed_head"] == approx(5.98471, abs=1e-5)


def test_what_is_lacking_is_said(cli):
    table = cli.table(sweep())
    assert "[system]" in cli.refusal("system", table)
    assert "catalogue" in cli.refusal("system", bench=SYSTEM)
    found = cli.json("system", table, "--flow", "60 m3/h", bench=SYSTEM)
    assert "even at full speed" in found["control"]["reason"]


def test_at_a_tested_frequency_the_pump_works_at_its_open_valve_point(cli):
    rows = []
    for hertz in (50, 40):
        for share in range(0, 80, 10):
            ratio = (hertz * 60 - (30 + share) * (hertz / 50) ** 2) / 3000
            rows.append([hertz, 3000 * ratio, share * ratio, (50 - 0.005 * share**2) * ratio**2])
    table = cli.table(rows, header="frequency (Hz),speed (rpm),flow (m3/h),head (m)")
    found = cli.json("system", table)
    flows = [each["flow"] * 3600 for each in found["operating_points"]]
    assert flows == approx([rows[7][2], rows[15][2]], rel=1e-4)
