"""A channel that the bench has but that gives no reading. Nothing may stand in for it."""

import pytest

from daq import load_results
from daq.plan import Step
from daq.procedure import Phase
from daq.study import StudyOptions
from daq.study.selection import LeftOut, select
from tests.daq.rigs import DEMO, NO_ZEROS, begin, silence, take_point, wait

SHORT = NO_ZEROS + '[steadiness]\nwindow = "4 s"\n'
FIFTY = '[[sweeps]]\nfrequencies = ["50 Hz"]\nflows = ["80 m3/h", "60 m3/h"]\n'
AT_SIXTY = Step(frequency=60.0, flow=60 / 3600)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.h5"


def sweep_of(selection, number):
    return next((sweep for sweep in selection.sweeps if number in sweep.kept.numbers), None)


def test_a_silent_frequency_is_not_on_target(path):
    with begin(path, plan=SHORT + FIFTY) as session:
        silence(session, "frequency")
        session.simulation.reach(Step(frequency=60.0, flow=80 / 3600))
        assert not wait(session, 40, lambda view: view.points)
        prompt = session.view.prompt
        gauge = prompt.gauges[0]
        assert (gauge.name, gauge.value, gauge.silent) == ("frequency", None, True)
        assert prompt.phase is not Phase.READY
        assert prompt.detail == "No reading: Frequency. Automatic capture is on hold."
        assert "frequency" not in session.view.live.result.values


def test_any_silent_channel_holds_the_capture_until_it_reads_again(path):
    channel = "temperature"
    with begin(path, plan=SHORT + FIFTY) as session:
        silence(session, channel)
        session.simulation.reach(session.procedure.prompt.step)
        assert not wait(session, 40, lambda view: view.points)
        assert session.view.prompt.silent == (channel,)
        silence(session)
        assert wait(session, 10, lambda view: view.points)
        assert channel in session.view.points[0].readings


@pytest.mark.parametrize("silent", [(), ("frequency",), ("frequency", "speed")])
def test_a_point_forced_at_60_hz_never_joins_the_50_hz_curve(path, silent):
    with begin(path, plan=SHORT + FIFTY) as session:
        take_point(session)
        silence(session, *silent)
        session.simulation.reach(AT_SIXTY)
        wait(session, 30)
        session.procedure.capture()
    results = load_results(path)
    forced, selection = results.points[1], select(results, StudyOptions())
    assert sweep_of(selection, 1).kept.numbers == (1,)
    if silent:
        assert (forced.value("frequency"), forced.set_frequency) == (None, None)
        assert "missing_reading" in forced.flags
    if "speed" in silent:
        assert selection.left_out == {2: LeftOut.UNKNOWN_SPEED}
    else:
        assert 3500 < sweep_of(selection, 2).speed < 3600


def test_a_held_speed_does_not_stand_in_for_a_silent_tachometer(path):
    with begin(path, DEMO, SHORT + '[[sweeps]]\nspeeds = ["3000 rpm"]') as session:
        silence(session, "speed")
        session.simulation.reach(AT_SIXTY)
        assert not wait(session, 30, lambda view: view.points)
        assert session.view.prompt.gauges[0].silent
        session.procedure.capture()
    [point] = load_results(path).points
    assert (point.value("speed"), point.set_speed) == (None, None)
    assert point.value("frequency") == pytest.approx(60, abs=0.1)
