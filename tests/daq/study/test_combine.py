from pytest import approx

from tests.analysis.published_pumps import LARGER, SMALLER
from tests.daq.study.made_up import sweep

HEADER = "label,flow (m3/h),head (m)"


def test_prado_and_silvas_pumps_in_one_labelled_table(cli):
    rows = [
        [n, *point]
        for n, pump in (("a", LARGER), ("b", SMALLER))
        for point in zip(*pump, strict=True)
    ]
    rows += [["Série", 3, 38], ["Série", 5, 31], ["parallel", 5, 20], ["parallel", 9, 17]]
    table = cli.table([[n, float(q), float(h)] for n, q, h in rows], header=HEADER)
    found = cli.json("combine", table)
    assert [p["composed_head"] for p in found["series"]["points"]] == approx(
        [38.993, 32.158], abs=5e-4
    )
    flows = [p["composed_flow"] * 3600 for p in found["parallel"]["points"]]
    assert flows == approx([5.5193, 9.2046], abs=5e-5)
    assert found["series"]["agreement"]["bias"] == approx((0.993 + 1.158) / 2, abs=5e-4)
    assert "In parallel" in cli.text("combine", table, "--model", "spline")


def test_a_lone_pump_is_doubled_and_brought_to_the_measured_speed(cli):
    alone, both = cli.table(sweep()), cli.table(sweep(2400, wear=2), "both")
    found = cli.json("combine", alone, "--measured", both, "--series")["series"]["agreement"]
    assert (found["points"], found["rmse"]) == approx((8, 0), abs=1e-6)
    assert "series or in parallel" in cli.refusal("combine", alone, "--measured", both)
    three = cli.json("combine", alone, "--parallel", "--count", "3")["parallel"]["curves"][0]
    assert three["flow"][-1] * 3600 == approx(210)


def test_slip_is_not_taken_for_a_disagreement(cli):
    rows = [
        [label, 3540 - 2 * q, q * flows, (32 - 0.02 * q * q) * heads]
        for label, flows, heads in (("one", 1, 1), ("series", 1, 2), ("parallel", 2, 1))
        for q in range(0, 35, 5)
    ]
    found = cli.json("combine", cli.table(rows, header="label,speed (rpm),flow (m3/h),head (m)"))
    for arrangement in ("series", "parallel"):
        assert found[arrangement]["agreement"]["rmse"] == approx(0, abs=1e-9)
