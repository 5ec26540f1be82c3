"""Small runs whose every sample follows from its step number."""

import errno
import shutil
import sys
from datetime import datetime, timedelta, timezone

import numpy as np

from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, Trouble
from daq.stream import Capture, Event, EventKind, ManualClock, Sample

HEADER = RunHeader(
    channels={"flow": ChannelInfo("m^3/s", "m³/h"), "pressão": ChannelInfo("Pa", "Pa")},
    bench='name = "Bancada nº 2"\r\n',
    plan="format = 1\n",
    attachments={"../catálogo/curva.csv": b"Q;H\r\n\xff\x00", "empty": b""},
    simulated=True,
    started=datetime(2025, 3, 1, 9, 30, tzinfo=timezone(timedelta(hours=-3))),
    about={"pump": "Bomba Ação", "": ""},
)
POINT = Capture(1, 1.0, 2.0, {"speed": 3500.0}, label="50 Hz", frequency=50.0).to_event(2.0)
NOTE = Event(1.0, EventKind.NOTE, {"text": "ruído"})


def record(recorder, steps):
    for step in steps:
        time = step / 10
        recorder.add_samples(
            [Sample("flow", time, step, 2 * step), Sample("pressão", time, -step, 0)]
        )


def finished(path, steps=50):
    recorder = Recorder.create(path, HEADER)
    record(recorder, range(steps))
    recorder.add_event(POINT)
    recorder.close(Ending.COMPLETED)
    return path


def journal_of(path):
    return path.with_name(f"{path.name}.journal")


def crash_image(recorder, path):
    """The files as a crash would leave them now, copied to `path`."""
    path.parent.mkdir(exist_ok=True)
    shutil.copyfile(recorder.path, path)
    shutil.copyfile(journal_of(recorder.path), journal_of(path))
    return path


def interrupted(folder, steps=50):
    with Recorder.create(folder / "live" / "run.h5", HEADER) as recorder:
        record(recorder, range(steps))
        recorder.add_event(POINT)
        return crash_image(recorder, folder / "crashed" / "run.h5")


def unplug(recorder):
    """Take the run's folder away, as when its drive is pulled out.

    Windows keeps a folder that has open files, so the recorder's handles die first.
    """
    if sys.platform == "win32":
        recorder._journal._file._file = _DeadFile(recorder._journal._file._file)
        recorder._lock.release()
    shutil.rmtree(recorder.path.parent)


class _DeadFile:
    def __init__(self, file):
        file.close()

    def write(self, _data):
        raise OSError(errno.EINVAL, "the device is not ready")

    def close(self):
        pass


def lose_folder(tmp_path):
    """A recorder whose folder went after 50 steps and a point, and that took 30 steps more."""
    clock = ManualClock()
    recorder = Recorder.create(tmp_path / "stick" / "run.h5", HEADER, clock=clock)
    record(recorder, range(50))
    recorder.add_event(POINT)
    unplug(recorder)
    clock.sleep(1)
    record(recorder, range(50, 80))
    assert (recorder.trouble, recorder.saved_up_to) == (Trouble.FOLDER_GONE, 4.9)
    return recorder


def assert_steps(run, steps):
    steps = np.array(steps, float)
    flow = run.series("flow")
    np.testing.assert_array_equal(flow.time, steps / 10)
    np.testing.assert_array_equal(flow.value, steps)
    np.testing.assert_array_equal(flow.raw, 2 * steps)
    np.testing.assert_array_equal(run.series("pressão").value, -steps)


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())
