from pytest import approx

from daq.results import load_results
from daq.results.off_curve import open_queries
from daq.stream import Event, EventKind
from tests.daq.study.made_up import head, sweep

SWAPPED = [
    [0, 62.5, 2982.17, 8.52242],
    [18.5714, 62.0689, 2977.52, 10.6413],
    [37.1429, 60.7755, 2973.15, 12.6512],
    [55.7143, 58.6199, 2969.05, 41.5492],
    [74.2857, 55.602, 2965.22, 16.3327],
    [92.8571, 51.7219, 2961.67, 17.9992],
    [111.429, 46.9796, 2958.39, 19.5464],
    [130, 41.375, 2955.38, 20.9721],
]
HEADER = "Flow (m3/h),Head (m),Speed (rpm),Active power (kW)"


def suspects(found):
    return {
        p["number"]: p["outlier"]["reading"] for p in found["points"] if "outlier" in p["flags"]
    }


def test_swapped_digits_are_flagged_and_stay_in_the_fit(cli):
    table = cli.table(SWAPPED, header=HEADER)
    found = cli.json("analyze", table)
    assert suspects(found) == {4: "active_power"}
    assert found["points"][3]["outlier"]["expected"] == approx(14_549, rel=0.01)
    assert 4 in found["curves"][0]["points"]
    assert any("point 4: outlier: Active power is 41.55 kW" in each for each in found["warnings"])
    assert "outlier (Active power)" in cli.text("analyze", table)
    assert suspects(cli.json("analyze", table, "--leave-out", "4")) == {}


def test_the_gauge_behind_a_wrong_head_is_named(cli):
    rows = [[q, -5 - q**2 / 200, 9.81 * head(q) - 5 - q**2 / 200] for q in range(0, 80, 10)]
    rows[2][1] *= 15
    rows[5][2] *= 0.8
    header = "flow (m3/h),suction pressure (kPa),discharge pressure (kPa)"
    found = cli.json("analyze", cli.table(rows, header=header))
    assert suspects(found) == {3: "suction_pressure", 6: "discharge_pressure"}


def test_a_wrong_speed_is_told_from_a_point_taken_at_another(cli):
    rows = sweep()
    rows[3] = sweep(2400)[3]
    assert suspects(cli.json("analyze", cli.table(rows), "--group", "none")) == {}
    rows[3] = ["", 2400, *sweep()[3][2:]]
    assert suspects(cli.json("analyze", cli.table(rows), "--group", "none")) == {4: "speed"}


def test_a_reading_is_queried_once_as_soon_as_it_shows(cli):
    rows = sweep(2400) + sweep()
    rows[12][3] *= 1.15
    rows[15][5] *= 10
    points = load_results(cli.table(rows)).points
    queries, answers = {}, []
    for taken in range(len(points) + 1):
        if found := open_queries(points[:taken], answers):
            queries[taken] = [(each.point, each.reading) for each in found]
            answers += [Event(0.0, EventKind.READING_CONFIRMED, {"number": f.point}) for f in found]
    # A small error needs a neighbour on each side; a gross one shows at once.
    assert queries == {14: [(13, "head")], 16: [(16, "active_power")]}
