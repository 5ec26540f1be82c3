"""Tests whose own disk failed, and resumed runs that were parted from their journal."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from daq.errors import InputError
from daq.runs import (
    Ending,
    Recorder,
    UnsavedError,
    amend_run,
    open_run,
    peek_run,
    recorder as recorder_module,
    recover,
    rescued_runs,
)
from daq.stream import Capture, Series
from daq.stream.wording import describe_event
from tests.daq.runs.factories import (
    HEADER,
    NOTE,
    POINT,
    assert_steps,
    crash_image,
    finished,
    journal_of,
    lose_folder,
    names_in,
    record,
    unplug,
)

SECOND_POINT = Capture(2, 6.0, 7.0).to_event(7.0)


def abandon(recorder):
    with pytest.raises(UnsavedError) as caught:
        recorder.close(Ending.STOPPED)
    return caught.value


def record_until_killed(folder):
    recorder = lose_folder(Path(folder))
    recorder.add_event(SECOND_POINT)
    record(recorder, range(80, 90))
    print("recorded", flush=True)
    sys.stdin.read()


def test_a_kill_after_the_folder_went_loses_nothing(tmp_path, rescue_folder):
    code = "import sys, tests.daq.runs.test_rescue as test; test.record_until_killed(sys.argv[1])"
    command = [sys.executable, "-c", code, tmp_path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[3], **pipes) as victim:
        assert victim.stdout.readline().strip() == b"recorded"
        assert rescued_runs() == []
        victim.kill()
    (rescued,) = rescued_runs()
    assert rescued.origin == tmp_path / "stick" / "run.h5"
    assert recover(rescued.journal).saved_as == rescued.origin
    with open_run(rescued.origin) as run:
        assert_steps(run, range(90))
        assert (run.events[:2], run.ending) == ([POINT, SECOND_POINT], Ending.INTERRUPTED)
    assert names_in(rescue_folder) == []


def test_a_rescued_test_can_be_read_and_waits_until_it_is_saved(tmp_path, rescue_folder):
    error = abandon(lose_folder(tmp_path))
    (rescued,) = rescued_runs()
    assert error.journal == rescued.journal
    assert str(rescued.journal) in error.whereabouts()
    with open_run(rescued.path) as run:
        assert_steps(run, range(80))
    taken = finished(tmp_path / "taken.h5")
    with pytest.raises(InputError, match="exists"):
        recover(rescued.origin, taken)
    recover(rescued.origin, tmp_path / "safe" / "new.h5")
    with open_run(tmp_path / "safe" / "new.h5") as run:
        assert_steps(run, range(80))
        assert run.ending == Ending.STOPPED
    assert (names_in(rescue_folder), names_in(tmp_path / "safe")) == ([], ["new.h5"])


def test_a_newer_run_of_the_same_name_is_left_alone(tmp_path):
    abandon(lose_folder(tmp_path))
    newer = finished(tmp_path / "stick" / "run.h5", steps=3)
    assert recover(newer).samples == 6
    with pytest.raises(InputError, match="exists"):
        recover(rescued_runs()[0].path)
    assert len(rescued_runs()) == 1


@pytest.mark.parametrize("recovered_elsewhere", [False, True])
def test_the_drive_that_was_pulled_out_is_completed(tmp_path, recovered_elsewhere):
    recorder = Recorder.create(tmp_path / "stick" / "run.h5", HEADER)
    record(recorder, range(50))
    pocket = crash_image(recorder, tmp_path / "pocket" / "run.h5")
    if recovered_elsewhere:
        recover(pocket)
    unplug(recorder)
    record(recorder, range(50, 80))
    abandon(recorder)
    pocket.parent.rename(tmp_path / "stick")
    assert recover(recorder.path).samples == 160
    assert rescued_runs() == []


def test_saving_elsewhere_ends_the_rescue(tmp_path, rescue_folder):
    recorder = lose_folder(tmp_path)
    abandon(recorder)
    recorder.relocate(tmp_path / "run.h5")
    assert names_in(rescue_folder) == []
    recorder.close(Ending.COMPLETED)


def test_no_sample_is_dropped_while_the_rescue_journal_works(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder_module, "HELD_BYTES", 1000)
    recorder, time = lose_folder(tmp_path), 10.0 + np.arange(20_000)
    recorder.add_series("flow", Series(time, time, time, np.zeros(len(time), np.uint8)))
    abandon(recorder)
    assert recover(recorder.path).samples == 160 + 20_000


def test_with_no_rescue_journal_the_error_says_that_data_is_at_risk(tmp_path, rescue_folder):
    rescue_folder.write_text("a file where the folder should be", encoding="utf-8")
    recorder = lose_folder(tmp_path)
    assert "If you leave now, they are lost" in abandon(recorder).whereabouts()
    recorder.relocate(tmp_path / "run.h5")
    recorder.close(Ending.COMPLETED)


@pytest.fixture
def parted(tmp_path):
    """A resumed run that crashed, and its journal, which is somewhere else."""
    with Recorder.resume(finished(tmp_path / "live.h5")) as recorder:
        record(recorder, range(50, 80))
        recorder.add_event(SECOND_POINT)
        path = crash_image(recorder, tmp_path / "copy" / "run.h5")
    assert peek_run(recorder.path).lacks_journal is False
    return path, journal_of(path).rename(tmp_path / "left behind")


def test_a_resumed_run_without_its_journal_opens_and_asks_for_it(parted):
    path, journal = parted
    with open_run(path) as run:
        assert_steps(run, range(50))
        assert (run.ending, run.missing_journal) == (Ending.INTERRUPTED, journal_of(path))
        assert "run.h5.journal" in describe_event(run.events[-1])
    assert recover(path).missing_journal == journal_of(path)
    assert peek_run(path).lacks_journal
    with pytest.raises(InputError, match=r"run\.h5\.journal"):
        Recorder.resume(path)
    shutil.copyfile(journal, journal_of(path))
    found = recover(path)
    assert (found.points, found.missing_journal, found.kept) == (2, None, ())


def test_a_revision_made_without_the_journal_is_not_lost_when_it_comes(parted):
    path, journal = parted
    amend_run(path, [NOTE])
    assert peek_run(path).lacks_journal
    shutil.copyfile(journal, journal_of(path))
    (kept,) = recover(path).kept
    with open_run(kept) as run:
        assert NOTE in run.events


def test_a_journal_that_is_lost_for_good_is_recorded_and_the_test_goes_on(parted):
    path, _journal = parted
    recover(path, without_journal=True)
    with Recorder.resume(path) as recorder:
        assert "the journal was lost" in describe_event(recorder.events[-1])
