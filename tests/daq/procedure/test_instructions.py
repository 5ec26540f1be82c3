"""The whole procedure is said, from the vents to stopping the pump."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from daq.cli.dialogue import Dialogue
from daq.cli.narrator import Narrator
from daq.plan import Step
from daq.procedure import Phase, describe_step
from daq.session import resume_session
from daq.stream import Event, EventKind, ManualClock
from daq.units import DisplayUnits
from tests.daq.rigs import DEMO, NO_ZEROS, THREE_FLOWS, begin, typed, wait

BUCKET = """
[channels.flow]
calibration = { type = "timed_volume", volume = "50 L" }
accuracy = "0.3 s"
[channels.discharge_pressure]
unit = "bar"
[channels.suction_pressure]
unit = "bar"
"""


def take_zeros(session):
    session.simulation.prepare_zero()
    assert wait(session, 60, lambda view: view.prompt.phase is Phase.READY)
    session.procedure.capture()
    wait(session, 2)


def test_the_terminal_says_every_step_of_a_typed_test(tmp_path, capsys):
    plan = '[[sweeps]]\nflows = ["6 m3/h", "9 m3/h", "3 m3/h", "closed"]'
    with begin(tmp_path / "run.h5", BUCKET, plan) as session:
        narrator = Narrator(DisplayUnits())
        for readings in ((0, 0), (30, 2, 0), (20, 1.5, 0), (60, 2.3, 0), (0, 2.4, 0)):
            narrator.narrate(session.view)
            session.procedure.capture()
            for name, raw in zip(session.procedure.prompt.asking, readings, strict=True):
                session.procedure.type_reading(name, raw)
            wait(session, 1)
        narrator.narrate(session.view)
    said = [line[3:] for line in capsys.readouterr().err.splitlines() if line.startswith(">> ")]
    assert said == [
        "Zeroing: stop the pump, vent the gauges to the air, and take the zeros.",
        "Close the gauges' vents. Start the pump. "
        "Set the valve to about 6 m³/h (30 s on the stopwatch).",
        "Open the valve to about 9 m³/h (20 s on the stopwatch).",
        "Close the valve to about 3 m³/h (60 s on the stopwatch).",
        "Close the valve fully.",
        "All steps are done. Stop the pump.",
    ]


def test_a_stopwatch_is_asked_for_its_time_and_errs_in_seconds(tmp_path, capsys):
    with begin(tmp_path / "run.h5", BUCKET, NO_ZEROS + "[[sweeps]]\npositions = 2") as session:
        session.procedure.capture()
        session.tick()
        assert "Time to fill 50 L" in session.view.prompt.instruction
        Dialogue(SimpleNamespace(session=session)).ask()
        assert capsys.readouterr().err == ">> Time to fill 50 L (s)\n   With no flow, type 0.\n"
        for seconds in (10, 60):
            for name in ("flow", "discharge_pressure", "suction_pressure"):
                session.procedure.type_reading(name, seconds if name == "flow" else 0)
            wait(session, 1)
            flow = session.view.points[-1].readings["flow"]
            assert flow.value == pytest.approx(0.05 / seconds)
            assert flow.accuracy.absolute / flow.value == pytest.approx(0.3 / seconds)
            if seconds == 10:
                session.procedure.capture()


def test_vented_gauges_a_metre_apart_are_no_running_pump(tmp_path):
    bench = typed(DEMO, "speed", "rpm").replace('"0.3 m"', '"1 m"')
    with begin(tmp_path / "run.h5", bench, THREE_FLOWS) as session:
        take_zeros(session)
        assert session.view.live.result.values["head"] == pytest.approx(1, abs=0.1)
        assert session.view.prompt.instruction.startswith(
            "Close the gauges' vents. Start the pump."
        )


def test_no_point_is_captured_while_the_vents_stay_open(tmp_path):
    with begin(tmp_path / "run.h5", plan='[[sweeps]]\nflows = ["closed", "60 m3/h"]') as session:
        take_zeros(session)
        session.simulation.reach(session.procedure.prompt.step)
        session.simulation.rig.vented = True
        assert not wait(session, 60, lambda view: view.points)
        assert session.view.prompt.instruction == "Close the gauges' vents."
        session.simulation.rig.vented = False
        assert wait(session, 60, lambda view: view.points)


def test_the_status_line_shows_the_zeros_and_whether_saving_fails(tmp_path):
    with begin(tmp_path / "run.h5", plan=THREE_FLOWS) as session:
        wait(session, 2)
        view, line = replace(session.view, saved_up_to=1.0), Narrator(DisplayUnits()).status_line
    assert "Suction pressure" in line(view) and "Discharge pressure" in line(view)
    for code, ending in (
        ("disk_low", "saving automatically"),
        ("disk_full", "NOT saved since 1 s"),
    ):
        alarm = Event(2.0, EventKind.ALARM, {"code": code})
        assert line(replace(view, alarms=(alarm,))).endswith(ending)


def test_a_step_names_its_arrangement_in_words():
    assert describe_step(Step(label="series", arrangement="series")) == "In series"
    assert describe_step(Step(label="worn", arrangement="series")) == "worn"


def test_a_test_resumed_just_after_its_zeros_still_asks_to_close_the_vents(tmp_path):
    with begin(tmp_path / "run.h5", BUCKET, "[[sweeps]]\npositions = 2") as session:
        session.procedure.capture()
        for name in session.procedure.prompt.asking:
            session.procedure.type_reading(name, 0)
    with resume_session(tmp_path / "run.h5", clock=ManualClock()) as session:
        assert session.view.prompt.instruction.startswith(
            "Close the gauges' vents. Start the pump."
        )


def test_a_cable_that_drops_before_the_first_point_is_no_stopped_pump(tmp_path):
    def instruction(at, values):
        session.procedure.update(session.clock.now() + at, values)
        return session.procedure.prompt.instruction

    opening = "Close the gauges' vents. Start the pump."
    with begin(tmp_path / "run.h5", plan=THREE_FLOWS) as session:
        take_zeros(session)
        assert instruction(1, {}).startswith(opening)
        assert "Start" not in instruction(2, {"speed": 3500.0, "head": 30.0})
        lost = instruction(3, {})
        assert "Start" not in lost and "vents" not in lost
        assert "speed" in session.procedure.prompt.silent
        assert instruction(4, {"speed": 0.0, "head": 0.0}).startswith(opening)
