"""Watching with no plan and no file, and making points afterwards."""

import shutil

import pytest

from daq import make_point
from daq.bench import parse_bench
from daq.errors import InputError
from daq.plan import Step
from daq.procedure import Phase
from daq.report.record import record
from daq.results import load_results
from daq.results.revisions import correct_reading
from daq.runs import UnsavedError, recover, rescued_runs
from daq.session import DriveState, Replay, resume_session, watch_session
from daq.stream import ManualClock
from daq.stream.wording import describe_event
from daq.study import study_results
from daq.units import DisplayUnits
from tests.daq.rigs import CONTROLLED, DEMO, begin, left_by_a_crash, typed, wait
from tests.daq.session.motor_stand import BENCH, Stand

M3H = 1 / 3600


def watch(path, bench=DEMO):
    return watch_session(parse_bench(bench), path, simulate=True, clock=ManualClock())


def settle_at(session, flow, seconds=25):
    session.simulation.reach(Step(frequency=60, flow=flow * M3H))
    session.clock.sleep(seconds)
    wait(session, 0.5)


def capture(session):
    session.procedure.capture()
    session.tick()


def test_watching_leaves_no_file(tmp_path):
    with watch(tmp_path / "runs" / "run.h5", CONTROLLED) as session:
        settle_at(session, 60)
        assert session.view.live.result.values["flow"] == pytest.approx(60 * M3H, rel=0.02)
        assert not session.recording and not session.view.points
        assert session.view.drive is DriveState.GUIDE_ONLY and not session.stop_drive()
        with pytest.raises(InputError, match="does not allow"):
            session.arm_drive()
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def free_run(tmp_path_factory):
    """Points at 100 and 20 m³/h, with 60 m³/h between them from 100 s to 146 s."""
    folder = tmp_path_factory.mktemp("free")
    with watch(folder / "run.h5") as session:
        settle_at(session, 100, seconds=100)
        capture(session)
        crashed = left_by_a_crash(session, folder / "crash")
        settle_at(session, 60, seconds=45)
        settle_at(session, 20)
        capture(session)
    return session, crashed


def test_a_capture_starts_a_run_that_holds_the_points_samples(free_run):
    session, crashed = free_run
    results, live = load_results(session.path), session.view.points
    assert [p.value("flow") / M3H for p in results.points] == pytest.approx([100, 20], rel=0.02)
    assert [p.result.values for p in results.points] == [p.result.values for p in live]
    assert load_results(crashed).points[0].result.values == live[0].result.values
    assert (results.ending, results.header.plan, results.simulated) == ("completed", "", True)
    with Replay(session.path) as replay:
        assert 20 < replay.start < 41 and replay.seek(0).time == replay.start


def test_a_free_run_is_resumed_in_free_mode(free_run, tmp_path):
    path = shutil.copy(free_run[0].path, tmp_path)
    with resume_session(path, clock=ManualClock(200)) as session:
        settle_at(session, 80)
        capture(session)
        assert session.free and [point.number for point in session.view.points] == [1, 2, 3]


@pytest.mark.parametrize("can_rescue", [True, False])
def test_a_run_that_cannot_be_made_loses_no_point(tmp_path, rescue_folder, monkeypatch, can_rescue):
    if not can_rescue:
        monkeypatch.setenv("PUMPBENCH_RESCUE_FOLDER", str(tmp_path / "folder" / "rescue"))
    (tmp_path / "folder").write_text("a file stands where the folder should")
    session = watch(tmp_path / "folder" / "run.h5")
    settle_at(session, 60)
    capture(session)
    settle_at(session, 60, seconds=100)
    assert "save it in another" in describe_event(session.view.alarms[0])
    with pytest.raises(UnsavedError) as unsaved:
        session.close()
    assert bool(unsaved.value.journal) == can_rescue
    session.relocate(tmp_path / "run.h5")
    session.close()
    [point] = load_results(tmp_path / "run.h5").points
    assert point.result.values == session.view.points[0].result.values
    assert not list(rescue_folder.glob("*"))


def test_a_run_that_cannot_be_made_outlives_the_program(tmp_path, rescue_folder):
    (tmp_path / "folder").write_text("a file stands where the folder should")
    session = watch(tmp_path / "folder" / "run.h5")
    for flow in (100, 60):
        settle_at(session, flow)
        capture(session)
    assert session.view.saving_fails and rescued_runs() == []
    [journal] = rescue_folder.glob("*.journal")
    shutil.copy(journal, tmp_path / "killed.h5.journal")
    assert len(load_results(tmp_path / "killed.h5").points) == 2
    for _attempt in range(2):
        with pytest.raises(UnsavedError, match="folder"):
            session.close()
    [rescued] = rescued_runs()
    (tmp_path / "folder").unlink()
    assert recover(rescued.journal).saved_as == session.path == tmp_path / "folder" / "run.h5"
    results = load_results(session.path)
    assert [p.value("flow") / M3H for p in results.points] == pytest.approx([100, 60], rel=0.02)
    assert results.ending == "completed" and not list(rescue_folder.glob("*"))


def test_zeros_and_typed_readings_and_a_name_taken_meanwhile(tmp_path):
    with watch(tmp_path / "run.h5", typed(DEMO, "discharge_pressure", "bar")) as session:
        (tmp_path / "run.h5").write_text("another's")
        session.simulation.prepare_zero()
        session.procedure.zero_again()
        assert wait(session, 60, lambda view: view.prompt.phase is Phase.READY)
        capture(session)
        assert session.recording
        session.procedure.type_reading("discharge_pressure", 0.05)
        settle_at(session, 60)
        assert not session.view.prompt.offered
        capture(session)
        session.procedure.type_reading("discharge_pressure", 7.05)
    assert (tmp_path / "run.h5").read_text() == "another's"
    assert load_results(session.path).points[0].value("discharge_pressure") == pytest.approx(7e5)


def test_a_motor_left_running_is_announced_and_left_to_its_watchdog(tmp_path):
    with Stand(tmp_path / "killed.h5") as stand:
        stand.wait(1)
        stand.arm()
        stand.wait(2)
        stand.kill()
        writes = dict(stand.drive.writes)
        stand.watch(BENCH, tmp_path / "free.h5")
        stand.wait(2)
        assert stand.drive.running
        assert "THE MOTOR IS RUNNING" in describe_event(stand.session.view.alarms[0])
        stand.wait(7)
        assert stand.drive.expiries == 1 and not stand.drive.running
        assert stand.drive.writes == writes


def test_a_point_is_made_from_any_stretch_and_kept_as_a_revision(free_run, tmp_path):
    path = shutil.copy(free_run[0].path, tmp_path)
    assert make_point(path, 136, 146, "I forgot to press") == 3
    assert make_point(path, 142, 154, "while the valve moved") == 4
    results = load_results(path)
    steady, moving = results.points[2:]
    assert steady.value("flow") == pytest.approx(60 * M3H, rel=0.02)
    assert "unsteady" in moving.flags and "unsteady" not in steady.flags
    revisions = record(study_results(results), DisplayUnits()).tables[-1]
    assert revisions.rows[0][1] == "point 3 made afterwards from 136.0–146.0 s (I forgot to press)"
    with Replay(path) as replay:
        assert [point.number for point in replay.seek(147).points] == [1, 3]


@pytest.mark.parametrize(
    ("stretch", "code"),
    [
        ((2, 12, "before the run began"), "no_samples"),
        ((120, 110, "backwards"), "invalid_window"),
        ((120, 1e6, "past the end"), "invalid_window"),
        ((136, 146, " "), "reason_missing"),
    ],
)
def test_a_stretch_that_makes_no_point_changes_nothing(free_run, stretch, code):
    path = free_run[0].path
    before = path.read_bytes()
    with pytest.raises(InputError) as refusal:
        make_point(path, *stretch)
    assert refusal.value.code == code and path.read_bytes() == before


def test_a_made_point_borrows_no_typed_reading_and_no_wrong_setting(tmp_path):
    with begin(tmp_path / "run.h5", typed(DEMO, "torque", "N.m")) as session:
        session.simulation.reach(session.procedure.prompt.step)
        assert wait(session, 60, lambda view: view.prompt.phase is Phase.TYPING)
        session.procedure.type_reading("torque", 80.0)
        typed_at = session.view.time
        wait(session, 3)
        session.simulation.reach(Step(frequency=40))
        session.clock.sleep(40)
        session.tick()
    make_point(session.path, typed_at - 3, typed_at + 2, "same valve", like=1)
    make_point(session.path, typed_at + 33, typed_at + 43, "slower", like=1)
    correct_reading(session.path, 3, "torque", 35.0)
    _first, same, slower = load_results(session.path).points
    assert (same.value("torque"), same.set_frequency) == (None, 60)
    assert (slower.value("torque"), slower.set_frequency) == (35, None)
