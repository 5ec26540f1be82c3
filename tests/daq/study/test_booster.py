"""The booster of Silva, Moraes and França: H = 57 + 11.5 Q − 967 Q², and 42 m of static head."""

import csv

import pytest
from pytest import approx

PUMP = """
[pump]
rated_speed = "1750 rpm"
[pump.catalogue]
head_polynomial = [57, 11.5, -967]
flow_unit = "m3/s"
"""
LEVELS = """
[system]
pump_level = "700 m"
critical_level = "747 m"
service_pressure = "10 m"
suction_pressure = "147.09975 kPa"
"""
K_HEADER = "hour,flow (m3/s),K (s2/m5)"


def test_the_papers_speed_factors_and_the_days_pressures(cli):
    table = cli.table([[0, 0.045, 973.5502], [12, 0.05, 973.5502]], header=K_HEADER)
    hours = cli.json("schedule", table, bench=PUMP + LEVELS)["hours"]
    assert [each["speed_factor"] for each in hours] == approx([0.893126, 0.901587], abs=1e-6)
    full = 57 + 11.5 * 0.045 - 967 * 0.045**2
    expected = {
        "flange_pressure": 15 + 43.97144,
        "critical_pressure": 10,
        "fixed_speed_flange_pressure": 15 + full,
        "fixed_speed_critical_pressure": 10 + full - 43.97144,
    }
    assert {key: hours[0][key] for key in expected} == approx(expected)


def test_k_comes_from_the_pressures_at_one_flow(cli):
    point = 'flow = "0.05 m3/s"\ndischarge_pressure = "70 mca"\ncritical_pressure = "20.5 m"\n'
    computed = cli.json("system", bench=LEVELS + point)["computed"]
    assert (computed["static_head"], computed["resistance"]) == approx((42, 2.5 / 0.05**2))
    assert "would rise" in cli.refusal("system", bench=LEVELS + point.replace("20.5", "25"))
    assert "leave this out" in cli.refusal("system", bench=LEVELS + 'static_head = "4 m"')
    assert "needs this too" in cli.refusal("system", bench='[system]\npump_level = "7 m"')


@pytest.mark.parametrize(
    "header",
    [
        "hour,flow (m3/s),suction pressure (m),discharge pressure (m),critical point pressure (m)",
        "hora,vazão (m3/s),P sucção (mca),P recalque (mca),Pressão no ponto crítico (mca)",
    ],
)
def test_each_hours_k_comes_from_its_pressures(cli, header):
    table = cli.table([[0, 0.05, 15, 70, 20.5], [12, 0.1, 12, 62, 11]], header=header)
    hours = cli.json("schedule", table, bench=PUMP + LEVELS)["hours"]
    assert [each["head"] for each in hours] == approx([42 + 2.5, 45 + 4])
    assert "levels" in cli.refusal("schedule", table, bench=PUMP)


@pytest.mark.parametrize(
    ("hours", "starts", "from_rows"),
    [
        ([0, 12], [0, 720], [0, 1]),
        ([6, 10, 22], [0, 360, 600, 1320], [2, 0, 1, 2]),
        ([8, 16, 24], [0, 480, 960], [2, 0, 1]),
        ([10, 18, 2], [0, 120, 600, 1080], [1, 2, 0, 1]),
        ([0, 12, 24], [0, 720], [0, 1]),
    ],
)
def test_the_plc_table_starts_at_minute_0(cli, hours, starts, from_rows):
    demands = [(0.045, 973.5502), (0.05, 973.5502), (0.1156, 224.6454)]
    factors = [0.893126, 0.901587, 0.996382]
    table = cli.table([[h, *row] for h, row in zip(hours, demands, strict=False)], header=K_HEADER)
    cli.text("schedule", table, "--out", cli.folder / "plc.csv", bench=PUMP + LEVELS)
    header, *rows = csv.reader((cli.folder / "plc.csv").read_text("utf-8-sig").splitlines())
    assert header == ["Hour", "Starts at (min)", "Pumps", "Frequency (Hz)", "State", "Speed factor"]
    assert [int(row[1]) for row in rows] == starts
    assert [float(row[5]) for row in rows] == approx([factors[i] for i in from_rows], abs=2e-4)


def test_a_demand_that_leaves_out_the_night_is_warned_of(cli):
    table = cli.table([[hour, 0.05, 900] for hour in (6, 7, 8)], header=K_HEADER)
    found = cli.json("schedule", table, bench=PUMP + LEVELS)
    assert any("until 06:00" in warning for warning in found["warnings"])
