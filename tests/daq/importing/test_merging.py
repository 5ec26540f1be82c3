import numpy as np
import pytest

from daq.cli.app import main
from daq.errors import InputError
from daq.importing import merge_log
from daq.results import load_results
from daq.runs import open_run
from tests.daq.importing.rig import FLOWS, flow_at, power_at, power_log, record

TRUE_POWERS = [power_at(flow) for flow in FLOWS]


@pytest.fixture
def run(tmp_path):
    return record(tmp_path / "run.h5")


def powers(run):
    return [point.value("active_power") for point in load_results(run).points]


@pytest.mark.parametrize(("slow", "interval"), [(0, 1), (37.5, 1), (-3600 * 3 - 12, 0.5), (100, 5)])
def test_the_offset_is_found_from_the_steps(run, tmp_path, slow, interval):
    merged = merge_log(power_log(tmp_path / "log.txt", slow=slow, interval=interval), run)
    assert abs(merged.offset - slow) <= merged.doubt <= 5
    assert powers(run) == pytest.approx(TRUE_POWERS, rel=0.003)


@pytest.mark.parametrize("stamp", [0, 0.5, 1])
def test_intervals_that_straddle_a_step_are_not_used(run, tmp_path, stamp):
    merge_log(power_log(tmp_path / "log.txt", slow=20, interval=8, stamp=stamp), run, offset=20)
    assert powers(run) == pytest.approx(TRUE_POWERS, rel=0.004)


def test_known_stamps_let_long_intervals_count(run, tmp_path):
    log = power_log(tmp_path / "log.txt", interval=30, stamp=1)
    merged = merge_log(log, run, offset=0, stamps="end")
    assert {2, 4} <= set(merged.points)
    for number, power in enumerate(powers(run), 1):
        expected = pytest.approx(TRUE_POWERS[number - 1], rel=0.006)
        assert power == (expected if number in merged.points else None)


@pytest.mark.parametrize("given", [{}, {"offset": 20}, {"offset": 20, "stamps": "end"}])
def test_a_five_second_log_serves_points_that_were_barely_steady(tmp_path, given):
    dwells = [24, 27, 23, 29, 25, 26]
    run = record(tmp_path / "run.h5", dwells=dwells, noise=0.001)
    log = power_log(
        tmp_path / "log.txt",
        lambda t: power_at(flow_at(t, dwells=dwells)),
        slow=20,
        interval=5,
        stamp=1,
        span=(-20, 170),
    )
    merge_log(log, run, **given)
    assert powers(run) == pytest.approx(TRUE_POWERS, rel=0.006)


def test_invalid_markers_never_reach_a_point(run, tmp_path):
    log = power_log(tmp_path / "log.txt", invalid=[(42, 45), (120, 166)])
    merged = merge_log(log, run)
    found = powers(run)
    assert found.pop(2) is None
    assert found == pytest.approx([*TRUE_POWERS[:2], *TRUE_POWERS[3:]], rel=0.003)
    assert any(warning.endswith("logging interval: 3") for warning in merged.warnings)


def test_a_change_that_only_the_analyser_sees_stays_with_its_label(tmp_path):
    run = record(tmp_path / "run.h5", [0.01, 0.01], [60, 60], labels=["2 kHz", "8 kHz"])
    log = power_log(tmp_path / "log.txt", lambda time: np.where(time < 75, 5000.0, 5200.0))
    merge_log(log, run, offset=0)
    assert powers(run) == pytest.approx([5000, 5200], rel=0.003)


def test_the_recording_is_unchanged_and_a_second_merge_corrects_the_first(run, tmp_path):
    with open_run(run) as before:
        flow, events = before.series("flow"), list(before.events)
    log = power_log(tmp_path / "log.txt", slow=30)
    assert "the steps suggest" in " ".join(merge_log(log, run, offset=0).warnings)
    seen = []
    merge_log(log, run, offset=30, progress=seen.append)
    with open_run(run) as after:
        np.testing.assert_array_equal(after.series("flow"), flow)
        assert after.events[: len(events)] == events
        assert [e.data["offset"] for e in after.events if e.kind == "log_merged"] == [0, 30]
    assert powers(run) == pytest.approx(TRUE_POWERS, rel=0.003)
    assert (seen[0], seen[-1]) == (0, 1)


def test_the_mains_frequency_is_not_the_motors(run, tmp_path):
    merge_log(power_log(tmp_path / "log.txt"), run, offset=0)
    readings = load_results(run).points[0].readings
    assert "supply_frequency" in readings and "frequency" not in readings


@pytest.mark.parametrize(
    "power",
    [
        lambda time: np.full(time.shape, 5000.0),
        lambda time: power_at(flow_at(time, dwells=[80, 40, 90, 35, 75, 45])),
        lambda time: 5000 + 8 * time,
        lambda time: np.where(time < 100, 4000.0, 8000.0),
    ],
    ids=["flat", "another test", "ramp", "one step"],
)
def test_an_unsure_estimate_is_refused(run, tmp_path, power):
    before = run.read_bytes()
    with pytest.raises(InputError, match=r"log\.txt.*use offset="):
        merge_log(power_log(tmp_path / "log.txt", power), run)
    assert run.read_bytes() == before


def test_steps_that_repeat_are_refused(tmp_path):
    run = record(tmp_path / "run.h5", [0.005, 0.02] * 3, [40] * 6)
    log = power_log(
        tmp_path / "log.txt", lambda t: power_at(flow_at(t + 80, [0.005, 0.02] * 7, [40] * 14))
    )
    with pytest.raises(InputError, match="offset"):
        merge_log(log, run)


def test_a_log_of_another_time_is_refused(run, tmp_path):
    with pytest.raises(InputError, match="use offset="):
        merge_log(power_log(tmp_path / "log.txt", slow=7200), run, offset=0)


def test_the_command_merges_into_a_copy(run, tmp_path, capsys):
    log, copy = power_log(tmp_path / "log.txt", slow=-12.5), tmp_path / "copy.h5"
    words = ["import", str(log), "--into", str(run), "--out", str(copy), "--offset", "-12,5"]
    assert main(words) == 0
    assert "Potência Ativa Total" in capsys.readouterr().err
    assert powers(copy) == pytest.approx(TRUE_POWERS, rel=0.003)
    assert powers(run) == [None] * 6
    assert sorted(path.name for path in tmp_path.iterdir()) == ["copy.h5", "log.txt", "run.h5"]
    assert main(words) == 2


def test_not_even_force_writes_the_merged_run_over_the_log(run, tmp_path):
    log = power_log(tmp_path / "log.txt")
    before = log.read_bytes()
    with pytest.raises(InputError, match="the log itself"):
        merge_log(log, run, offset=0, out=log, force=True)
    assert log.read_bytes() == before
