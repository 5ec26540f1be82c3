import h5py
import numpy as np
import pytest

from daq.bench import parse_bench
from daq.errors import InputError
from daq.results import load_results, revisions
from daq.session import resume_session
from daq.session.buffer import LiveBuffer
from daq.session.clock_watch import ClockWatch
from daq.stream import ManualClock, Sample
from tests.daq.rigs import DEMO, THREE_FLOWS, begin, take_point, typed


@pytest.fixture
def run(tmp_path):
    with begin(tmp_path / "run.h5") as session:
        take_point(session)
        take_point(session)
    return session.path


def samples(path):
    with h5py.File(path) as file:
        return [file[f"channels/{name}/value"][:].tobytes() for name in file["channels"]]


def test_a_run_resumes_at_its_next_step(run):
    before = load_results(run)
    assert before.ending == "stopped"
    moved = parse_bench(DEMO.replace("COM3", "COM9"))
    with resume_session(run, moved, clock=ManualClock(500)) as session:
        assert session.view.points == before.points
        assert session.view.prompt.step_index == 2
        take_point(session)
    after = load_results(run)
    assert (after.points, after.ending) == (session.view.points, "completed")
    assert [point.number for point in after.points] == [1, 2, 3]


def test_resuming_with_other_channels_is_refused(run):
    with pytest.raises(InputError, match="not those"):
        resume_session(run, parse_bench(typed(DEMO, "flow", "L/s")))


def test_zeros_are_taken_again_after_a_long_break(tmp_path):
    with begin(tmp_path / "run.h5", plan=THREE_FLOWS) as session:
        session.procedure.skip()
    for start, zeroing in ((600, False), (9000, True)):
        with resume_session(session.path, clock=ManualClock(start)) as resumed:
            assert resumed.view.prompt.zeroing is zeroing


def test_revisions_change_results_and_not_the_recording(run):
    before, recorded = load_results(run).points, samples(run)
    calibration = 'calibration = { type = "linear", slope = 1.1, unit = "m3/h" }'
    text = DEMO.replace('source = "meter.flow"', f'source = "meter.flow"\n{calibration}')
    revisions.revise_bench(run, text.replace('"0.3 m"', '"1.3 m"'), "meter recalibrated")
    revisions.exclude_point(run, 2, "air")
    first, second = load_results(run).points
    flow = before[0].value("flow")
    assert first.value("flow") == pytest.approx(1.1 * flow)
    velocity_head = 8 * flow**2 / (np.pi**2 * 9.81) * (0.065**-4 - 0.1**-4)
    assert first.value("head") == pytest.approx(before[0].value("head") + 1 + 0.21 * velocity_head)
    assert (second.excluded, second.reason) == (True, "air")

    revisions.include_point(run, 2, "not air")
    revisions.move_point(run, 2, before[0].capture.end - 3, before[0].capture.end + 7, "earlier")
    second = load_results(run).points[1]
    assert not second.excluded
    assert "unsteady" in second.flags
    assert samples(run) == recorded


def test_a_live_channels_new_unit_converts_and_says_so(run):
    before = load_results(run)
    assert before.header.channels["flow"].raw_units == "m³/h"
    bench = DEMO.replace("[channels.flow]", '[channels.flow]\nunit = "L/s"')
    revisions.revise_bench(run, bench, "another unit")
    after = load_results(run)
    assert after.points[0].value("flow") == pytest.approx(before.points[0].value("flow"))
    [warning] = set(after.warnings) - set(before.warnings)
    assert warning.startswith("“flow” was recorded in m³/h")


def test_a_bad_revision_leaves_the_run_alone(run):
    content = run.read_bytes()
    for revise in (
        lambda: revisions.exclude_point(run, 9, "no such point"),
        lambda: revisions.exclude_point(run, 1, ""),
        lambda: revisions.move_point(run, 1, 50, 40, "backwards"),
        lambda: revisions.revise_bench(run, "[pump]\nimpeller = 3", "no unit"),
    ):
        with pytest.raises(InputError):
            revise()
    assert run.read_bytes() == content


def test_the_live_buffer_forgets_only_old_samples():
    buffer = LiveBuffer(100)
    buffer.add(Sample("flow", time, time, time) for time in range(5000))
    kept = buffer.series("flow").time
    assert kept[-100:].tolist() == list(range(4900, 5000))
    assert kept.size < 500


@pytest.mark.parametrize(
    ("run_time", "wall_time", "seconds"),
    [(0.1, 0.1, None), (0.1, -3599.9, -3600), (0.1, 900.1, 900), (900, 900, 900)],
    ids=["a tick", "clock set back", "sleep on Linux", "sleep on Windows"],
)
def test_clock_jumps_are_noticed(run_time, wall_time, seconds):
    walls = iter([1.7e9, 1.7e9 + wall_time])
    watch = ClockWatch(lambda: next(walls))
    assert watch.check(0.0) is None
    event = watch.check(run_time)
    assert (event and round(event.data["seconds"])) == seconds
