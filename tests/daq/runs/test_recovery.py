import random
import struct

import pytest

from benchmarks import survival
from daq.errors import InputError
from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, is_run, open_run, peek_run, recover
from daq.stream import EventKind, ManualClock, Sample
from tests.daq.runs.factories import (
    HEADER,
    POINT,
    assert_steps,
    crash_image,
    finished,
    interrupted,
    journal_of,
    names_in,
    record,
)


@pytest.mark.parametrize("phase", ["start", "write", "close", "resume", "amend", "recover"])
def test_a_real_kill_loses_nothing(tmp_path, phase):
    survival.trial(phase, random.Random(phase).uniform(0, 0.025), tmp_path / "run.h5")


def test_the_kill_check_notices_a_lost_step(tmp_path):
    said = survival.kill_in("close", 0, tmp_path / "run.h5")
    with pytest.raises(AssertionError):
        survival.check(tmp_path / "run.h5", [*said, str(3 * survival.STEPS)])


def test_recovery_says_what_came_back_and_happens_once(tmp_path):
    path = interrupted(tmp_path)
    summary = peek_run(path)
    assert (summary.state, summary.needs_recovery) == (Ending.INTERRUPTED, True)
    assert (summary.started, summary.about) == (HEADER.started, HEADER.about)
    found = recover(path)
    assert (found.rebuilt, found.samples, found.points, found.duration) == (True, 100, 1, 4.9)
    assert (found.lost_bytes, found.gaps) == (0, ())
    assert not recover(path).rebuilt
    with open_run(path) as run:
        assert (run.header, run.ending) == (HEADER, Ending.INTERRUPTED)
        assert run.events == [POINT, found.to_event()]
    assert names_in(path.parent) == ["run.h5"]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("damage", ["truncate", "zero", "noise"])
def test_a_power_cut_costs_at_most_a_second(tmp_path, damage, seed):
    chance, clock = random.Random(seed), ManualClock()
    with Recorder.create(tmp_path / "live.h5", HEADER, clock=clock) as recorder:
        saved, synced_size = 0, 0
        for step in range(chance.randrange(20, 60)):
            clock.sleep(0.1)
            recorder.tick()
            if recorder.saved_up_to > saved:
                saved, synced_size = recorder.saved_up_to, journal_of(recorder.path).stat().st_size
            record(recorder, [step])
        path = crash_image(recorder, tmp_path / "run.h5")
    data = journal_of(path).read_bytes()
    cut = chance.randrange(synced_size + 1, len(data) - 4)
    tail = {"truncate": b"", "zero": bytes(4096), "noise": chance.randbytes(4096)}[damage]
    journal_of(path).write_bytes(data[:cut] + tail)
    path.write_bytes(chance.randbytes(path.stat().st_size))
    with open_run(path) as run:
        assert run.duration >= saved >= step / 10 - 1
        assert_steps(run, range(round(run.duration * 10) + 1))
        assert run.events[-1].kind == EventKind.RECOVERED
        assert run.events[-1].data["duration"] == run.duration < step / 10
        assert run.events[-1].data["lost_bytes"] > len(tail)


def test_data_beyond_a_bad_sector_comes_back(tmp_path):
    with Recorder.create(tmp_path / "live.h5", HEADER) as recorder:
        record(recorder, range(1000))
        path = crash_image(recorder, tmp_path / "run.h5")
    data = bytearray(journal_of(path).read_bytes())
    data[10240:10752] = bytes(512)
    data[-9000] ^= 1
    journal_of(path).write_bytes(data)
    found = recover(path)
    steps = [n for n in range(1000) if not any(a < n / 10 < b for a, b in found.gaps)]
    assert len(found.gaps) == 2
    assert 980 < len(steps) < 1000
    with open_run(path) as run:
        assert list(run.series("flow").value) == steps
    assert [kept.read_bytes() for kept in found.kept] == [data]


def test_the_journal_alone_is_enough(tmp_path):
    path = interrupted(tmp_path)
    path.unlink()
    assert is_run(path)
    with open_run(path) as run:
        assert_steps(run, range(50))


def test_a_copy_without_its_journal_is_not_taken_for_an_empty_run(tmp_path):
    path = interrupted(tmp_path)
    journal_of(path).unlink()
    with pytest.raises(InputError, match=r"run\.h5\.journal"):
        open_run(path)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"", "unreadable"),
        (lambda data: data[:60], "unreadable"),
        (lambda data: data[:60] + b"?" + data[61:], "unreadable"),
        (lambda data: data[:17] + b"\x03" + data[18:], "newer"),
    ],
)
def test_a_journal_that_cannot_be_used_is_left_as_it_is(tmp_path, spoil, message):
    path = interrupted(tmp_path)
    data = spoil(journal_of(path).read_bytes())
    journal_of(path).write_bytes(data)
    with pytest.raises(InputError, match=message):
        open_run(path)
    assert journal_of(path).read_bytes() == data


@pytest.mark.parametrize("scrambled", [False, True])
def test_a_crash_just_before_the_journal_is_removed(tmp_path, scrambled):
    with Recorder.create(tmp_path / "run.h5", HEADER) as recorder:
        record(recorder, range(5000))
        journal = journal_of(recorder.path).read_bytes()
    journal_of(recorder.path).write_bytes(journal)
    if scrambled:
        data = bytearray(recorder.path.read_bytes())
        data[len(data) // 2] ^= 1
        recorder.path.write_bytes(data)
    assert recover(recorder.path).rebuilt == scrambled
    with open_run(recorder.path) as run:
        assert_steps(run, range(5000))


def test_another_run_in_its_place_is_kept(tmp_path):
    path = interrupted(tmp_path)
    Recorder.create(tmp_path / "other.h5", RunHeader({})).close(Ending.STOPPED)
    other = (tmp_path / "other.h5").replace(path).read_bytes()
    assert [kept.read_bytes() for kept in recover(path).kept] == [other]


def test_a_resumed_run_falls_back_on_its_earlier_file(tmp_path):
    with Recorder.resume(finished(tmp_path / "live.h5")) as recorder:
        path = crash_image(recorder, tmp_path / "run.h5")
    journal_of(path).write_bytes(bytes(5000))
    with open_run(path) as run:
        assert_steps(run, range(50))
        assert run.events[-1].data["lost_bytes"] == 5000


def test_a_reading_that_holds_the_journal_s_mark_is_not_taken_for_a_frame(tmp_path):
    path = tmp_path / "run.h5"
    with Recorder.create(path, RunHeader({"flow": ChannelInfo("m³/s", "m³/s")})) as recorder:
        mark = journal_of(path).read_bytes()[18:22]
        # As a frame's head: the mark, the kind of a batch of samples, and a length of 27.
        (value,) = struct.unpack("<d", mark + b"\x02\x1b\0\0")
        for time in range(50):
            recorder.add_samples([Sample("flow", time, value, 0.0)] * 3)
    with open_run(path) as run:
        assert run.series("flow").value.tolist() == [value] * 150
