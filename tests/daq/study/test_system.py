import math

import pytest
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
    assert "catalogue" in cli.refusal("system")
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


def test_on_the_mains_the_pump_works_at_its_open_valve_point_whatever_the_fit_misses(cli):
    readings = [(0, 50, 2985), (20, 49, 2970), (40, 46, 2955), (55, 41, 2945), (65, 31, 2935)]
    table = cli.table(readings, header="flow (m3/h),head (m),speed (rpm)")
    known_point = '[system]\nstatic_head = "10 m"\nflow = "65 m3/h"\nhead = "31 m"\n'
    for bench in ('[system]\nstatic_head = "10 m"\n', known_point):
        found = cli.json("system", table, "--flow", "64.99 m3/h", bench=bench)
        full = found["operating_points"][0]
        assert (full["flow"] * 3600, full["head"]) == approx((65, 31))
        assert found["control"]["frequency"] == approx(full["frequency"], abs=0.02)
        beyond = cli.json("system", table, "--flow", "65.5 m3/h", bench=bench)["control"]
        assert "even at full speed" in beyond["reason"]


@pytest.mark.parametrize("static", [0, 5, 15])
def test_one_noisy_point_for_each_frequency_is_not_contradicted(cli, static):
    def flow_at(hertz):
        return math.sqrt((50 * (hertz / 60) ** 2 - static) / 0.012)

    errors = {60: (1.01, 0.995), 45: (0.99, 1.005), 35: (1.008, 0.99)}
    rows = [
        [hertz, flow_at(hertz) * a, (static + 0.007 * flow_at(hertz) ** 2) * b, hertz**3 / 20]
        for hertz, (a, b) in errors.items()
    ]
    table = cli.table(rows, header="frequency (Hz),flow (m3/h),head (m),active power (W)")
    found = cli.json("system", table)["operating_points"]
    for duty, row in zip(found, rows, strict=True):
        assert [duty["frequency"], duty["flow"] * 3600, duty["head"], duty["power"]] == approx(row)
    between = cli.json("system", table, "--frequency", "52", "--flow", f"{flow_at(52):.4f} m3/h")
    assert between["operating_points"][0]["flow"] * 3600 == approx(flow_at(52), rel=0.015)
    assert between["control"]["frequency"] == approx(52, rel=0.015)
    assert between["operating_points"][0]["power"] == approx(52**3 / 20, rel=1e-3)
    if not static:
        assert between["pump"]["head"] is None
        assert "one valve position" in between["control"]["reason"]
        assert "Frequency for this flow" in cli.text("system", table, "--flow", "50 m3/h")


PIPE = '[system]\nstatic_head = "12 m"\n[[system.pipes]]\nlength = "100 m"\n'


@pytest.mark.parametrize(
    "keys",
    [
        'nominal_size = "4 in"\nschedule = 40\nfittings = ["entrance", "3 elbow_90", "exit"]',
        'nominal_size = "DN100"\nschedule = 40\nfittings = ["Entrada", "3 joelhos 90°", "saída"]',
        'bore = "102.26 mm"\nfittings = { entrance = 1, elbow_90 = 3, exit = 1 }',
    ],
)
def test_a_system_curve_needs_no_pump(cli, keys):
    bore, flow = 0.10226, 60 / 3600
    velocity = flow / (math.pi * bore**2 / 4)
    reynolds, factor = velocity * bore / 1.0034e-6, 0.02
    for _ in range(20):  # Colebrook
        factor = (2 * math.log10(4.6e-5 / bore / 3.7 + 2.51 / reynolds / factor**0.5)) ** -2
    elbow = 800 / reynolds + 0.14 * (1 + 4 / (bore / 0.0254) ** 0.3)  # Darby
    loss = (factor * 100 / bore + 0.5 + 3 * elbow + 1) * velocity**2 / 19.62
    found = cli.json("system", "--flow", "60 m3/h", bench=PIPE + keys)
    assert found["needed_head"] == approx(12 + loss, rel=1e-4)
    assert (found["pump"], found["curve"][0]) == (None, {"flow": 0, "head": 12})
    assert "Head lost" in cli.text("system", bench=PIPE + keys)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('nominal_size = "4 in"', "needs its schedule"),
        ('nominal_size = "20"\nschedule = 40', "such as"),
        ('nominal_size = "7 in"\nschedule = 40', "this schedule has"),
        ('nominal_size = "4 in"\nschedule = 41', "no schedule"),
        ('nominal_size = "4 in"\nbore = "0.1 m"', "not both"),
        ('bore = "0.1 m"\nfittings = ["2 widgets"]', "no fitting “widgets”"),
    ],
)
def test_a_pipe_that_is_not_known_is_refused(cli, keys, words):
    assert words in cli.refusal("system", bench=PIPE + keys)
