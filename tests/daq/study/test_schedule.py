from pytest import approx

from tests.daq.study.made_up import SYSTEM, shaft_power, sweep

# Silva, Moraes and França's pump: H = 57 + 11.5 Q − 967 Q².
BOOSTER = '''
[pump]
rated_speed = "1750 rpm"
[pump.catalogue]
points = """
flow (m3/s),head (m)
0,57
0.1,48.48
0.2,20.62
"""
[system]
static_head = "42 m"
'''


def test_the_published_speed_factors_and_the_table_for_the_plc(cli, tmp_path):
    rows = [[0, 0.045, 973.5502], [1, 0.05, 973.5502], [2, 0.15, 224.6454]]
    demand = cli.table(rows, header="hour,flow (m3/s),K (s2/m5)")
    found = cli.json("schedule", demand, "--out", tmp_path / "plc.csv", bench=BOOSTER)
    assert [h["speed_factor"] for h in found["hours"][:2]] == approx([0.893126, 0.901587], abs=1e-6)
    assert found["unmet_hours"] == [2] and found["energy"] is None
    assert (tmp_path / "plc.csv").read_text("utf-8-sig").splitlines()[1:] == [
        "00:00,0,1,53.59,met,0.8931",
        "01:00,60,1,54.10,met,0.9016",
        "02:00,120,1,60.00,cannot be met,1.0000",
    ]
    assert "exists" in cli.refusal("schedule", demand, "--out", tmp_path / "plc.csv", bench=BOOSTER)
    assert cli.json("schedule", demand, "--pumps", "2", bench=BOOSTER)["unmet_hours"] == []


def test_a_days_energy_from_a_test_and_the_benchs_system(cli):
    demand = cli.table([[0, 0], [6, 50], [22, 30]], "day", "hour,flow (m3/h)")
    words = "schedule", demand, "--pump", cli.table(sweep()), "--min-frequency", "54"
    found = cli.json(*words, bench=SYSTEM)
    assert [h["supply"] for h in found["hours"]] == ["stopped", "met", "at_minimum"]
    full = 16 * shaft_power(50)
    assert found["fixed_speed_energy"] == approx((full + 2 * shaft_power(30)) / 800, rel=0.005)
    assert found["energy"] == approx((full + 2 * 0.729 * shaft_power(30 / 0.9)) / 800, rel=0.005)
    assert "throttle" in cli.text(*words, bench=SYSTEM)


def test_a_row_with_no_way_to_its_head_is_named(cli):
    demand = cli.table([[0, 0], [1, 50]], "day", "hour,flow (m3/h)")
    assert "day.csv: row 3" in cli.refusal("schedule", demand, bench=BOOSTER)
