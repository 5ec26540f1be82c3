"""Disks that fill up or vanish."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from daq.errors import InputError
from daq.runs import Ending, Recorder, Trouble, open_run, peek_run
from daq.runs.recorder import HELD_BYTES
from daq.stream import ManualClock, Series
from tests.daq.runs.factories import (
    HEADER,
    POINT,
    assert_steps,
    crash_image,
    finished,
    interrupted,
    journal_of,
    lose_folder,
    names_in,
    record,
    unplug,
)


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted here")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def fill(disk):
    with pytest.raises(OSError), (disk / "filler").open("wb", buffering=0) as file:
        while True:
            file.write(bytes(4096))


def test_a_full_disk_warns_holds_the_data_and_goes_on_when_cleared(small_disk):
    clock = ManualClock()
    recorder = Recorder.create(small_disk / "run.h5", HEADER, clock=clock)
    assert recorder.trouble == Trouble.DISK_LOW
    fill(small_disk)
    record(recorder, range(500))
    recorder.add_event(POINT)
    assert (recorder.trouble, recorder.saved_up_to) == (Trouble.DISK_FULL, 0)
    (small_disk / "filler").unlink()
    clock.sleep(1)
    recorder.tick()
    assert (recorder.trouble, recorder.saved_up_to) == (Trouble.DISK_LOW, 49.9)
    with open_run(crash_image(recorder, small_disk.parent / "image.h5")) as run:
        assert_steps(run, range(500))
    recorder.close(Ending.COMPLETED)


@pytest.mark.parametrize("remedy", ["clear", "relocate"])
def test_a_close_with_no_room_keeps_the_journal(small_disk, remedy):
    recorder = Recorder.create(small_disk / "run.h5", HEADER)
    record(recorder, range(500))
    fill(small_disk)
    with pytest.raises(InputError, match=r"run\.h5: the disk is full"):
        recorder.close(Ending.COMPLETED)
    with open_run(recorder.path) as run:
        assert_steps(run, range(500))
    assert journal_of(recorder.path).exists()
    if remedy == "clear":
        (small_disk / "filler").unlink()
    else:
        recorder.relocate(small_disk.parent / "moved.h5")
    recorder.close(Ending.COMPLETED)
    with open_run(recorder.path) as run:
        assert_steps(run, range(500))
        assert (run.ending, run.events) == (Ending.COMPLETED, [])


def test_a_full_disk_is_rescued_and_its_run_opens_whole(small_disk, rescue_folder):
    recorder = Recorder.create(small_disk / "run.h5", HEADER)
    fill(small_disk)
    record(recorder, range(500))
    recorder.add_event(POINT)
    with pytest.raises(InputError, match="the disk is full"):
        recorder.close(Ending.COMPLETED)
    for room in (False, True):
        if room:
            (small_disk / "filler").unlink()
        with open_run(recorder.path) as run:
            assert_steps(run, range(500))
            assert run.events[0] == POINT
        assert bool(names_in(rescue_folder)) != room


def test_with_one_full_disk_the_spare_copy_gives_up_its_room(small_disk, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(small_disk))
    monkeypatch.setenv("PUMPBENCH_RESCUE_FOLDER", str(small_disk / "rescue"))
    recorder = Recorder.create(small_disk / "run.h5", HEADER)
    record(recorder, range(1000))
    recorder.add_event(POINT)
    fill(small_disk)
    record(recorder, range(1000, 1500))
    recorder.add_event(POINT)
    with open_run(crash_image(recorder, small_disk.parent / "image.h5")) as run:
        assert_steps(run, range(1500))
    (small_disk / "filler").unlink()
    recorder.close(Ending.COMPLETED)


def test_force_on_a_full_disk_leaves_the_old_run(small_disk):
    before = finished(small_disk / "run.h5").read_bytes()
    (small_disk / "room").write_bytes(bytes(8192))
    fill(small_disk)
    (small_disk / "room").unlink()
    with pytest.raises(InputError, match="the disk is full"):
        Recorder.create(small_disk / "run.h5", HEADER, force=True)
    assert (small_disk / "run.h5").read_bytes() == before
    assert names_in(small_disk) == ["filler", "run.h5"]


def test_a_read_only_folder_opens_even_with_a_journal(small_disk):
    paths = [finished(small_disk / "run.h5"), interrupted(small_disk)]
    os.utime(journal_of(paths[1]), (0, 0))
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    for path in paths:
        with open_run(path) as run:
            assert_steps(run, range(50))
            assert run.path == path
    assert peek_run(paths[1]).needs_recovery


def record_past_a_size_limit(folder):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    recorder = Recorder.create(folder / "first" / "run.h5", HEADER)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))
    record(recorder, range(500))
    assert recorder.trouble == Trouble.DISK_FULL
    with pytest.raises(InputError):
        recorder.close(Ending.COMPLETED)
    resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    recorder.relocate(folder / "second" / "run.h5")
    recorder.close(Ending.COMPLETED)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size to set")
def test_a_size_limit_loses_nothing(tmp_path):
    code = (
        "import sys; from tests.daq.runs.test_journal import *;"
        "record_past_a_size_limit(Path(sys.argv[1]))"
    )
    subprocess.run(
        [sys.executable, "-c", code, tmp_path], cwd=Path(__file__).parents[3], check=True
    )
    with open_run(tmp_path / "second" / "run.h5") as run:
        assert_steps(run, range(500))
    with open_run(tmp_path / "first" / "run.h5") as run:
        kept = len(run.series("flow").time)
        assert 100 < kept < 500
        assert_steps(run, range(kept))


@pytest.mark.parametrize("place", ["other", "stick"])
def test_the_whole_run_moves_on_from_a_folder_that_is_gone(tmp_path, place):
    recorder = lose_folder(tmp_path)
    recorder.relocate(tmp_path / place / "run.h5")
    assert recorder.saved_up_to == 7.9
    assert recorder.trouble != Trouble.FOLDER_GONE
    assert peek_run(recorder.path).state == "recording"
    record(recorder, range(80, 90))
    recorder.close(Ending.COMPLETED)
    with open_run(tmp_path / place / "run.h5") as run:
        assert_steps(run, range(90))
        assert run.events == [POINT]


def test_closing_into_a_folder_that_is_gone_can_be_made_good(tmp_path):
    recorder = lose_folder(tmp_path)
    for _attempt in range(2):
        with pytest.raises(InputError, match="folder is gone"):
            recorder.close(Ending.COMPLETED)
    recorder.relocate(tmp_path / "run.h5")
    with open_run(crash_image(recorder, tmp_path / "image.h5")) as run:
        assert_steps(run, range(80))
    recorder.close(Ending.COMPLETED)


def test_without_a_spare_copy_the_loss_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    recorder = lose_folder(tmp_path)
    recorder.relocate(tmp_path / "run.h5")
    recorder.close(Ending.COMPLETED)
    with open_run(recorder.path) as run:
        assert_steps(run, range(50, 80))
        assert run.events[0] == POINT
        assert run.events[1].data["gaps"] == [[0, 4.9]]


def test_memory_is_bounded_and_what_did_not_fit_is_reported(tmp_path, rescue_folder):
    rescue_folder.write_text("a file, so that no rescue journal can be made", encoding="utf-8")
    recorder = lose_folder(tmp_path)
    time = 10.0 + np.arange(HELD_BYTES // 24)
    recorder.add_series("flow", Series(time, time, time, np.zeros(len(time), np.uint8)))
    recorder.relocate(tmp_path / "run.h5")
    recorder.close(Ending.COMPLETED)
    with open_run(recorder.path) as run:
        kept = run.series("flow", 10).time
        assert 0.8 * len(time) < len(kept) < len(time)
        assert run.events[-1].data["gaps"] == [[kept[-1], time[-1]]]


def test_moving_a_healthy_run_leaves_no_twin_and_a_refused_move_changes_nothing(tmp_path):
    with Recorder.create(tmp_path / "first" / "run.h5", HEADER) as recorder:
        record(recorder, range(5))
        with pytest.raises(InputError, match="exists"):
            recorder.relocate(finished(tmp_path / "taken.h5"))
        record(recorder, range(5, 10))
        recorder.relocate(tmp_path / "run.h5")
    assert names_in(tmp_path / "first") == []
    with open_run(recorder.path) as run:
        assert_steps(run, range(10))


def test_a_drive_that_comes_back_is_written_and_locked_again(tmp_path):
    stick, clock = tmp_path / "stick", ManualClock()
    with Recorder.create(stick / "run.h5", HEADER, clock=clock) as recorder:
        record(recorder, range(50))
        recorder.add_event(POINT)
        shutil.copytree(stick, tmp_path / "pocket", ignore=shutil.ignore_patterns("*.lock"))
        unplug(recorder)
        clock.sleep(1)
        record(recorder, range(50, 80))
        assert recorder.trouble == Trouble.FOLDER_GONE
        (tmp_path / "pocket").rename(stick)
        clock.sleep(1)
        recorder.tick()
        assert (recorder.saved_up_to, peek_run(recorder.path).state) == (7.9, "recording")
        with open_run(crash_image(recorder, tmp_path / "image.h5")) as run:
            assert_steps(run, range(80))
