"""Files as release 0.2.0 stored them: run 2, journal 2, and a bench with that release's keys.

They must open for ever: never regenerate them. `expected.json` is what that release read from the
run. All the data are simulated or invented.
"""

import json
import shutil
from pathlib import Path

import h5py
import pytest

from daq import load_bench, load_plan, load_results, open_run, undo_correction
from daq.tables import load_mapping

FROZEN = Path(__file__).parent / "v2"
EXPECTED = json.loads((FROZEN / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FROZEN, tmp_path / "v2")


def test_the_bench_and_the_plan(folder):
    bench, plan = load_bench(folder / "bench.toml"), load_plan(folder / "plan.toml")
    assert bench.channels["flow"].value_of(25) == pytest.approx(0.002)
    assert bench.instruments["meter"].driver == "pzem004t"
    assert [step.flow * 3600 for step in plan.steps] == pytest.approx([12, 9, 6, 3])


def test_the_run_is_whole(folder):
    with h5py.File(folder / "run.h5") as file:
        assert file.attrs["format_version"] == 2
    with open_run(folder / "run.h5") as run:
        assert run.header.simulated and run.software == "pumpbench 0.2.0"
        assert run.header.bench == (folder / "bench.toml").read_text(encoding="utf-8")
        assert len(run.events) == EXPECTED["events"]
        assert {n: run.series(n).time.size for n in run.header.channels} == EXPECTED["samples"]


@pytest.mark.parametrize(
    "name", ["run.h5", "interrupted.h5", "points-en.csv", "points-pt.csv", "points-pt.xlsx"]
)
def test_the_points_with_their_correction(folder, name):
    points = load_results(folder / name).points
    for point, old in zip(points, EXPECTED["points"], strict=True):
        assert {n: point.value(n) for n in old["values"]} == pytest.approx(old["values"], rel=1e-9)
        assert name.endswith(".h5") or sorted(point.flags) == old["flags"]
    assert points[1].value("discharge_pressure") == pytest.approx(230_000)
    # The last point was left out only after the run had been finished.
    assert [point.excluded for point in points] == [False, False, False, name != "interrupted.h5"]


def test_the_run_keeps_the_reading_as_first_typed(folder):
    undo_correction(folder / "run.h5")
    with h5py.File(FROZEN / "run.h5") as file:
        (first,) = [json.loads(d) for _, kind, d in file["events"] if kind == b"reading_corrected"]
    point = load_results(folder / "run.h5").points[1]
    assert point.value("discharge_pressure") == 1000 * first["changes"][0]["old"] != 230_000


def test_a_mapping_with_a_constant_and_a_row_left_out(folder):
    points = load_results(folder / "sheet.csv", None, load_mapping(folder / "mapping.toml")).points
    assert [point.value("head") for point in points] == [30.5, 28.25, 21]
    assert {point.value("speed") for point in points} == {3500}
    assert [point.reason for point in points if point.excluded] == ["vazamento"]
