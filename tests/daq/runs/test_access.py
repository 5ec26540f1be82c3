import numpy as np
import pytest

from daq.errors import InputError
from daq.runs import ChannelInfo, Ending, Recorder, amend_run, open_run, peek_run
from daq.stream import Series
from tests.daq.runs.factories import (
    HEADER,
    NOTE,
    POINT,
    assert_steps,
    finished,
    interrupted,
    names_in,
)

POWER = (ChannelInfo("W", "kW"), Series([-1, 6], [1000, 2000], [1, 2], [0, 0]))


def test_amending_adds_and_leaves_the_recording_as_it_was(tmp_path):
    path = finished(tmp_path / "run.h5")
    amend_run(path, [NOTE], {"active_power": POWER}, {"new.csv": b"1", "empty": b""})
    with open_run(path) as run:
        assert_steps(run, range(50))
        np.testing.assert_array_equal(run.series("active_power"), POWER[1])
        assert run.header.channels["active_power"] == POWER[0]
        assert run.header.attachments == {**HEADER.attachments, "new.csv": b"1"}
        assert (run.events, run.ending, run.duration) == ([POINT, NOTE], Ending.COMPLETED, 4.9)
    assert names_in(tmp_path) == ["run.h5"]


@pytest.mark.parametrize(
    "change", [{"channels": {"flow": POWER}}, {"attachments": {"empty": b"1"}}]
)
def test_amending_replaces_nothing(tmp_path, change):
    path = finished(tmp_path / "run.h5")
    before = path.read_bytes()
    with pytest.raises(InputError, match="already has"):
        amend_run(path, [NOTE], **change)
    assert path.read_bytes() == before


def test_amending_recovers_first_and_spares_a_recording(tmp_path):
    path = interrupted(tmp_path)
    amend_run(path, [NOTE])
    with Recorder.resume(path) as recorder:
        assert [event.kind for event in recorder.events] == ["point", "recovered", "note"]
        with pytest.raises(InputError, match="still being recorded"):
            amend_run(path, [NOTE])


def test_peeking_changes_nothing(tmp_path):
    path = interrupted(tmp_path)
    assert peek_run(path).simulated
    assert names_in(path.parent) == ["run.h5", "run.h5.journal"]
    summary = peek_run(finished(tmp_path / "run.h5"))
    assert (summary.state, summary.needs_recovery) == (Ending.COMPLETED, False)
    assert (summary.started, summary.about) == (HEADER.started, HEADER.about)
