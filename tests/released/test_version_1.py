"""Files as the first release stored them. They must open for ever: never regenerate them."""

import json
import shutil
from pathlib import Path

import pytest

from daq import load_bench, load_results, open_run
from daq.plan import load_plan

FROZEN = Path(__file__).parent / "v1"
EXPECTED = json.loads((FROZEN / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FROZEN, tmp_path / "v1")


def test_the_bench_and_the_plan(folder):
    bench, plan = load_bench(folder / "bench.toml"), load_plan(folder / "plan.toml")
    assert bench.setup.taps.height_difference == 0.3
    assert bench.setup.pump.catalogue.head_points[3] == pytest.approx((0.005, 23.6))
    assert bench.channels["discharge_pressure"].value_of(12) == 300_000
    assert [step.flow * 3600 for step in plan.steps] == pytest.approx([18, 10, 0])


def test_the_run_is_whole(folder):
    with open_run(folder / "run.h5") as run:
        assert run.header.simulated
        assert run.header.bench == (folder / "bench.toml").read_text(encoding="utf-8")
        assert run.header.attachments["catalogue.csv"] == (folder / "catalogue.csv").read_bytes()
        assert len(run.events) == EXPECTED["events"]
        assert {n: run.series(n).time.size for n in run.header.channels} == EXPECTED["samples"]


def test_the_run_gives_its_results(folder):
    points = load_results(folder / "run.h5").points
    assert [point.excluded for point in points] == [False, True, False, False]
    for point, expected in zip(points, EXPECTED["points"], strict=True):
        assert {name: point.value(name) for name in expected} == pytest.approx(expected, rel=1e-9)


def test_a_journal_left_by_a_crash_recovers(folder):
    results = load_results(folder / "interrupted.h5")
    assert results.ending == "interrupted"
    # The height was revised, by 0.15 m, only after the run had been finished.
    heads = [point["head"] - 0.15 for point in EXPECTED["points"][:2]]
    assert [point.value("head") for point in results.points] == pytest.approx(heads, rel=1e-9)
