"""A correction that was made in a run alone is recalled at the bench's next test."""

import pytest

from daq.history.corrections import corrected_last_time
from daq.history.past_tests import read_past_test
from daq.results.revisions import revise_bench
from tests.daq.history.lab import bench_text, write_run

CORRECTED = bench_text().replace("100 mm", "106 mm").replace("[taps]", "stages = 2\n[taps]")
BORE, STAGES = ("taps", "suction_bore"), ("pump", "stages")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    revise_bench(write_run(folder / "corrected.h5"), CORRECTED, "measured")
    write_run(folder / "plain.h5")
    write_run(folder / "practice.h5", simulated=True)
    return {path.stem: read_past_test(path) for path in folder.glob("*.h5")}


@pytest.mark.parametrize(
    ("bench", "latest", "lacking"),
    [
        (bench_text(), "corrected", {BORE, STAGES}),
        (bench_text(), "practice", {BORE, STAGES}),
        (bench_text(), "plain", set()),
        (CORRECTED, "corrected", set()),
        (bench_text(pump="Another"), "corrected", {BORE}),
        (bench_text().replace("100 mm", "125 mm"), "corrected", {STAGES}),
        (bench_text().replace("Bancada 2", "Bancada 3"), "corrected", set()),
    ],
    ids=["declined", "practice", "older", "accepted", "other pump", "edited since", "other rig"],
)
def test_only_old_values_of_the_same_rig_are_recalled(runs, bench, latest, lacking):
    found = corrected_last_time(bench, [runs[latest], runs["corrected"]], simulated=False)
    assert {change.key for change in (found.changes if found else ())} == lacking
