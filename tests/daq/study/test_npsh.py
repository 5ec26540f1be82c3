"""A made-up pump whose NPSH3 is 2.8 m at 50 m³/h and 3000 rpm, and goes as the flow squared."""

import pytest
from pytest import approx

from tests.daq.study.made_up import WATER, head

SITE = WATER + 'temperature = "20 °C"\n[site]\natmospheric_pressure = "101325 Pa"\n'
SITE += '[taps]\nsuction_bore = "1 m"\nsuction_height = "0 m"\n'
HEADER = "speed (rpm),flow (m3/h),suction pressure (kPa),head (m)"
STEPS = (3.2, 2.5, 1.8, 1.4, 1.15, 1.05, 0.97, 0.9)
GAUGES = "Flow (m3/h),Suction pressure (kPa),Discharge pressure (kPa)"
PLATEAU = [
    *([50, -10.854, 478.767], [50, -30.4388, 459.182]),
    *([50, -50.0236, 439.587], [50, -59.8161, 429.535]),
]
SAGGING = [
    *([49.8, -64.7123, 424.461], [49, -69.6085, 417.318], [48.3, -72.5462, 404.757]),
    *([47.8, -74.5047, 385.723], [47.6, -76.4632, 346.858]),
]


def gauge(npsh):
    return (9810 * npsh + 2339.3 - 101325) / 1000


def steps(flow=50, sag=0.0, margins=STEPS):
    """`sag` is the share of the flow that is lost by the time that the head has fallen 3 %."""
    rows = []
    for margin in margins:
        actual = flow * (1 - sag * min(margin**-4, 1))
        npsh = margin * 2.8 * (flow / 50) ** 2
        rows.append([3000, actual, gauge(npsh), head(actual) * 0.97 ** (margin**-8)])
    return rows


@pytest.mark.parametrize(("tail", "widest"), [(SAGGING, 0.5), ([[50, -79.4009, 198.822]], 2.0)])
def test_the_interval_holds_the_truth_with_a_sagging_flow_or_coarse_steps(cli, tail, widest):
    table = cli.table(PLATEAU + tail, header=GAUGES)
    (found,) = cli.json("analyze", table, bench='[water]\ntemperature = "20 °C"\n')["npsh3"]
    assert abs(found["npsh3"] - 2.8) <= found["u_npsh3"] <= widest


def test_the_pumps_own_curve_corrects_a_sagging_flow(cli):
    curve = [[3000, q, gauge(9.5), head(q)] for q in (0, 15, 30, 42, 60, 70)]
    rows = steps(sag=0.03)
    (alone,) = cli.json("analyze", cli.table(rows, header=HEADER), bench=SITE)["npsh3"]
    (found,) = cli.json("analyze", cli.table(curve + rows, header=HEADER), bench=SITE)["npsh3"]
    assert (alone["corrected"], found["corrected"]) == (False, True)
    assert 2.8 - alone["u_npsh3"] < alone["npsh3"] < 2.7
    assert found["npsh3"] == approx(2.8, abs=0.03)


def test_npsh3_is_converted_with_the_square_of_the_speed(cli):
    table = cli.table(steps(), header=HEADER)
    (found,) = cli.json("analyze", table, "--speed", "3300", bench=SITE)["npsh3"]
    assert (found["npsh3"], found["converted_npsh3"]) == approx((2.8, 2.8 * 1.21), rel=0.01)
    assert found["converted_flow"] * 3600 == approx(55)
    assert found["u_converted_npsh3"] > 1.21 * found["u_npsh3"]
    assert "outside 80 to 120 %" in cli.text("analyze", table, "--speed", "1500", bench=SITE)


def test_npsh3_against_flow_and_the_catalogue(cli):
    points = "flow (m3/h),head (m),NPSHr (m)\\n40,42,1.2\\n50,37.5,2.8\\n60,32,5"
    bench = SITE + f'[pump.catalogue]\nspeed = "3000 rpm"\npoints = "{points}"\n'
    table = cli.table(steps(40) + steps(50) + steps(60), header=HEADER)
    found = sorted(cli.json("analyze", table, bench=bench)["npsh3"], key=lambda each: each["flow"])
    assert [each["npsh3"] for each in found] == approx([1.792, 2.8, 4.032], rel=0.01)
    assert [each["catalogue"] for each in found] == approx([1.2, 2.8, 5])
    assert [each["meets_catalogue"] for each in found] == [False, None, True]


@pytest.mark.parametrize(
    ("flow", "speed", "metres", "passed"),
    [
        *[(50, 3000, 3.3, True), (50, 3000, 2.85, None), (50, 3000, 2.3, False)],
        *[(55, 3300, 3.0, False), (45, 3000, 2.9, True), (70, 3000, 9, None), (25, 1500, 9, None)],
    ],
)
def test_a_guaranteed_npsh3(cli, flow, speed, metres, passed):
    bench = SITE + f'[guarantee]\nflow = "{flow} m3/h"\nhead = "37.5 m"\n'
    bench += f'speed = "{speed} rpm"\nnpsh3 = "{metres} m"\n'
    table = cli.table(steps(40) + steps(50), header=HEADER)
    assert cli.json("analyze", table, bench=bench)["acceptance"]["npsh3"]["passed"] is passed


def test_a_failed_npsh3_fails_the_pump(cli):
    curve = [[3000, q, gauge(9.5), head(q)] for q in (0, 15, 30, 42, 60, 70)]
    bench = SITE + '[guarantee]\nflow = "50 m3/h"\nhead = "37.5 m"\nnpsh3 = "1.5 m"\n'
    found = cli.json("analyze", cli.table(curve + steps(), header=HEADER), bench=bench)
    result = found["acceptance"]["verdicts"][0]["result"]
    assert [result["head"]["passed"], result["npsh3"]["passed"]] == [True, False]
    assert result["passed"] is False


def test_an_assumed_atmosphere_is_given_beside_the_interval(cli):
    """At 1500 m the air presses 16.8 kPa less, which is 1.7 m of water."""
    table, bench = cli.table(PLATEAU + SAGGING, header=GAUGES), '[water]\ntemperature = "20 °C"\n'
    (found,) = cli.json("analyze", table, bench=bench)["npsh3"]
    assert 1.7 < found["assumed_shift"] < 2.0
    assert "assumed inputs may move NPSH3 by" in " ".join(
        cli.text("analyze", table, bench=bench).split()
    )
