import json
import math
from dataclasses import replace

import h5py
import numpy as np
import pytest

from daq.errors import InputError
from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, open_run, peek_run, recover
from daq.runs.writing import run_writer
from daq.stream import Event, EventKind, ManualClock, Quality, Sample, Series
from tests.daq.runs.factories import (
    HEADER,
    NOTE,
    POINT,
    assert_steps,
    crash_image,
    finished,
    interrupted,
    journal_of,
    names_in,
    record,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ensaio ação.h5"


def test_a_run_comes_back_as_recorded_and_leaves_one_file(path):
    with open_run(finished(path)) as run:
        assert_steps(run, range(50))
        assert (run.header, run.events) == (HEADER, [POINT])
        assert list(run.header.channels) == list(HEADER.channels)
        assert (run.ending, run.duration) == (Ending.COMPLETED, 4.9)
        assert run.software.startswith("pumpbench")
    assert names_in(path.parent) == [path.name]


def test_plain_h5py_finds_the_documented_layout(path):
    identity = {"instrument": "meter", "driver": "tuf2000", "identity": "SN 7"}
    with Recorder.create(path, HEADER) as recorder:
        record(recorder, range(3))
        for event in (*[Event(0, EventKind.CONNECTED, identity)] * 2, POINT):
            recorder.add_event(event)
        recorder.add_event(Event(3, EventKind.POINT_EXCLUDED, {"number": 1, "reason": "air"}))
    with h5py.File(path) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("pumpbench-run", 1)
        assert file.attrs["started"] == "2025-03-01T09:30:00-03:00"
        assert file.attrs["simulated"]
        flow = file["channels/flow"]
        assert (flow.attrs["NX_class"], flow["value"].attrs["units"]) == ("NXlog", "m^3/s")
        assert list(flow["raw"]) == [0, 2, 4]
        assert file["bench"].asstr()[()] == HEADER.bench
        assert file["instruments"][:].tolist() == [(b"meter", b"tuf2000", b"SN 7")]
        (point,) = file["points"]
        assert (point["start"], point["end"], point["excluded"]) == (1, 2, 1)
        assert json.loads(point["typed"]) == {"speed": 3500}


def test_only_a_good_sample_has_a_value(path):
    with Recorder.create(path, HEADER) as recorder:
        recorder.add_samples([Sample("flow", 0, 5, 21.5, Quality.OUT_OF_RANGE)])
        recorder.add_samples([Sample("flow", 1, math.nan, math.nan), Sample("pressão", 1, 1, 1)])
        recorder.add_samples([Sample("flow", 2, 3, 30), Sample("pressão", 2, 1, 1, Quality.STALE)])
    with open_run(path) as run:
        flow = run.series("flow")
        np.testing.assert_array_equal(flow.value, [math.nan, math.nan, 3])
        np.testing.assert_array_equal(flow.raw, [21.5, math.nan, 30])
        assert list(flow.quality) == [Quality.OUT_OF_RANGE, Quality.MISSING, Quality.GOOD]
        assert list(run.series("pressão").quality) == [Quality.GOOD, Quality.STALE]


@pytest.mark.parametrize("order", [1, -1])
def test_samples_come_back_in_time_order(path, order):
    header = RunHeader(dict.fromkeys("ab", ChannelInfo("m", "m")))
    steps = np.arange(20_000.0)
    with Recorder.create(path, header) as recorder:
        for step in steps[::order].tolist():
            recorder.add_samples([Sample("a", step, 2 * step, step), Sample("b", step, -step, 0)])
            if step % 5000 == 0:
                recorder.add_event(Event(step, EventKind.NOTE))
    with open_run(path) as run:
        np.testing.assert_array_equal(run.series("a")[:3], [steps, 2 * steps, steps])
        np.testing.assert_array_equal(run.series("b")[:3], [steps, -steps, 0 * steps])
        assert len(run.events) == 4


@pytest.mark.parametrize(
    ("second", "shared"),
    [
        (np.arange(20_000.0), True),
        (np.arange(10_000.0), False),
        (np.arange(25_000.0), False),
        (np.arange(20_000.0) + (np.arange(20_000) > 15_000) / 2, False),
    ],
)
def test_channels_share_their_times_only_if_all_are_equal(tmp_path, second, shared):
    times = {"a": np.arange(20_000.0), "b": second}
    header = RunHeader(dict.fromkeys(times, ChannelInfo("m", "m")))
    with run_writer(tmp_path / "run.h5", header) as writer:
        for first in range(0, 25_000, 5000):
            parts = {name: time[first : first + 5000] for name, time in times.items()}
            writer.add((n, Series(t, -t, t, np.zeros(len(t), np.uint8))) for n, t in parts.items())
        writer.finish([], Ending.COMPLETED, 25_000, "")
    with h5py.File(tmp_path / "run.h5") as file:
        assert (file["channels/a/time"] == file["channels/b/time"]) == shared
        for name, time in times.items():
            np.testing.assert_array_equal(file[f"channels/{name}/time"], time)


@pytest.mark.parametrize("channels", [{}, HEADER.channels])
def test_a_run_with_no_samples_opens(path, channels):
    Recorder.create(path, RunHeader(channels)).close(Ending.STOPPED)
    with open_run(path) as run:
        assert len(run.series("flow").time) == len(run.frame()) == 0
        assert len(run.envelope("flow", 0, 1, 10).time) == 0


def test_what_could_not_be_read_back_is_refused_and_harms_nothing(path):
    with Recorder.create(path, HEADER) as recorder:
        record(recorder, range(2))
        with pytest.raises(ValueError, match="finite"):
            recorder.add_samples([Sample("flow", 1, 1, 1), Sample("flow", math.nan, 1, 1)])
        with pytest.raises(ValueError, match="one length"):
            recorder.add_series("flow", Series([1, 2], [1], [1], [0]))
        with pytest.raises(ValueError, match="malformed"):
            recorder.add_event(Event(1, EventKind.POINT, {"number": 1}))
        with pytest.raises(KeyError):
            recorder.add_samples([Sample("flow", 1, 1, 1), Sample("other", 1, 1, 1)])
    with pytest.raises(ValueError, match="closed"):
        record(recorder, [3])
    with open_run(path) as run:
        assert_steps(run, range(2))


def test_events_keep_any_text_and_numpy_figures(path):
    with Recorder.create(path, HEADER) as recorder:
        recorder.add_event(Event(0, "note", {"text": "a\0\udc80😀", "n": np.int64(3)}))
        recorder.add_event(Event(0, EventKind.CONNECTED, {"identity": "WT310\0"}))
    with open_run(path) as run:
        assert run.events[0].data == {"text": "a\0\udc80😀", "n": 3}
        assert run.events == recorder.events


def test_syncs_within_a_second_and_at_every_point(path):
    clock = ManualClock()
    with Recorder.create(path, HEADER, clock=clock) as recorder:
        record(recorder, range(5))
        assert recorder.saved_up_to == 0
        for _tick in range(9):
            clock.sleep(0.1)
            recorder.tick()
        assert recorder.saved_up_to == 0.4
        recorder.add_event(NOTE)
        assert recorder.saved_up_to == 0.4
        recorder.add_event(POINT)
        assert recorder.saved_up_to == 2


def test_ctrl_c_closes_the_run_as_interrupted(path):
    with pytest.raises(KeyboardInterrupt), Recorder.create(path, HEADER) as recorder:
        record(recorder, range(5))
        raise KeyboardInterrupt
    assert peek_run(path).state == Ending.INTERRUPTED


def test_an_old_run_goes_only_by_force_and_only_once_the_new_one_stands(path):
    before = finished(path).read_bytes()
    with pytest.raises(InputError, match="exists"):
        Recorder.create(path, HEADER)
    with pytest.raises(InputError, match="a/b"):
        Recorder.create(path, RunHeader({"a/b": ChannelInfo("", "")}), force=True)
    with pytest.raises(InputError, match="not text"):
        Recorder.create(path, replace(HEADER, bench="\0"), force=True)
    assert (path.read_bytes(), names_in(path.parent)) == (before, [path.name])
    Recorder.create(path, HEADER, force=True).close(Ending.STOPPED)
    assert peek_run(path).state == Ending.STOPPED


def test_force_spares_an_unrecovered_run(tmp_path):
    path = interrupted(tmp_path)
    with pytest.raises(InputError, match="recover it"):
        Recorder.create(path, HEADER, force=True)
    assert recover(path).samples == 100


def test_a_place_that_cannot_hold_a_run_is_named(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "folder").mkdir()
    for path in (tmp_path / "file" / "run.h5", tmp_path / "folder", tmp_path / ("x" * 300)):
        with pytest.raises(InputError) as caught:
            Recorder.create(path, HEADER, force=True)
        assert caught.value.file == path


@pytest.mark.parametrize(
    "intrude",
    [open_run, recover, Recorder.resume, lambda path: Recorder.create(path, HEADER, force=True)],
)
def test_nothing_touches_a_recording(path, intrude):
    with Recorder.create(path, HEADER) as recorder:
        record(recorder, range(5))
        before = journal_of(path).read_bytes()
        with pytest.raises(InputError, match="still being recorded"):
            intrude(path)
        assert peek_run(path).state == "recording"
        assert journal_of(path).read_bytes() == before


def test_resumes_after_a_crash_and_survives_another(tmp_path):
    with Recorder.resume(interrupted(tmp_path)) as recorder:
        assert (recorder.header, recorder.duration) == (HEADER, 4.9)
        assert [event.kind for event in recorder.events] == ["point", "recovered"]
        record(recorder, range(50, 80))
        again = crash_image(recorder, tmp_path / "again" / "run.h5")
    for path in (recorder.path, again):
        with open_run(path) as run:
            assert_steps(run, range(80))
            assert run.events.count(POINT) == 1
        assert names_in(path.parent) == ["run.h5"]
