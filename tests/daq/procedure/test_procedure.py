import pytest

from daq.bench import parse_bench
from daq.errors import InputError
from daq.plan import Step
from daq.procedure import Phase, StepStatus, parse_typed, query_typed
from daq.results import load_results
from tests.daq.rigs import DEMO, NO_ZEROS, THREE_FLOWS, begin, take_point, typed, wait


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.h5"


def ready(view):
    return view.prompt.phase is Phase.READY


def test_instructions_lead_to_the_target(path):
    with begin(path) as session:
        rig = session.simulation.rig
        wait(session, 2)
        assert (
            session.view.prompt.instruction
            == "Start the pump. Set 60 Hz. Set the valve to about 100 m³/h."
        )
        rig.running = True
        wait(session, 40)
        assert session.view.prompt.instruction == "Close the valve to about 100 m³/h."
        rig.throttle(80 / 3600)
        wait(session, 40)
        assert session.view.prompt.instruction == "Open the valve to about 100 m³/h."
        assert not session.view.points
        assert take_point(session).value("flow") == pytest.approx(100 / 3600, rel=0.01)


def test_a_stopped_pump_is_not_shut_off(path):
    with begin(path, plan=NO_ZEROS + '[[sweeps]]\nflows = ["closed", "60 m3/h"]') as session:
        assert not wait(session, 60, lambda view: view.points)


def test_an_untouched_valve_is_not_the_next_point(path):
    plan = NO_ZEROS + '[[sweeps]]\nflows = ["100 m3/h", "99 m3/h"]'
    with begin(path, plan=plan) as session:
        take_point(session)
        assert not wait(session, 60, lambda view: len(view.points) > 1)
        with pytest.raises(InputError, match="nothing has moved"):
            session.procedure.capture()
        session.procedure.capture(anyway=True)
        session.tick()
        assert "untouched" in session.view.points[1].flags


def test_a_key_pressed_twice_takes_one_point(path):
    with begin(path, plan=NO_ZEROS + "[[sweeps]]\npositions = 3") as session:
        session.simulation.rig.running = True
        assert wait(session, 90, ready)
        session.procedure.capture()
        with pytest.raises(InputError):
            session.procedure.capture()
        session.simulation.rig.valve = 0.5
        assert wait(session, 90, lambda view: len(view.points) == 2)


def test_an_unsteady_capture_is_flagged(path):
    with begin(path) as session:
        session.simulation.reach(session.procedure.prompt.step)
        wait(session, 6)
        session.procedure.capture()
        session.tick()
        assert "unsteady" in session.view.points[0].flags
        assert "flow" in session.view.points[0].capture.unsteady


def test_manual_capture_waits_for_the_operator(path):
    with begin(path, plan='capture = "manual"\n' + NO_ZEROS + THREE_FLOWS) as session:
        session.simulation.reach(session.procedure.prompt.step)
        assert wait(session, 90, ready)
        assert not wait(session, 20, lambda view: view.points)


def test_a_new_condition_that_no_instrument_sees_waits_for_the_operator(path):
    sweep = '[[sweeps]]\nlabel = "{}"\nflows = ["100 m3/h"]\n'
    with begin(path, plan=NO_ZEROS + sweep.format("") + sweep.format("14 kHz")) as session:
        take_point(session)
        assert not wait(session, 40, lambda view: len(view.points) > 1)
        assert "14 kHz" in session.view.prompt.instruction
        session.procedure.capture()
        session.tick()
        assert (session.view.points[1].label, session.view.prompt.phase) == ("14 kHz", Phase.DONE)


def test_a_frequency_sweep_is_seen_through_the_shaft_speed(path):
    before, after = DEMO.split("[channels.frequency]")
    bench = before + after.split("\n\n", 1)[1]
    plan = NO_ZEROS + '[[sweeps]]\nfrequencies = ["60 Hz", "55 Hz"]'
    with begin(path, bench, plan) as session:
        take_point(session)
        session.simulation.rig.frequency = 50
        assert not wait(session, 60, lambda view: len(view.points) > 1)
        assert session.view.prompt.instruction == "Set 55 Hz."
        assert 3200 < take_point(session).value("speed") < 3300


def test_a_hand_set_drive_is_told_the_frequency_that_holds_a_speed(path):
    plan = NO_ZEROS + '[[sweeps]]\nspeeds = ["3000 rpm"]'
    with begin(path, plan=plan) as session:
        rig = session.simulation.rig
        rig.running, rig.frequency = True, 50
        wait(session, 30)
        words = session.view.prompt.instruction.split()
        assert words[:2] == ["Dial", "about"]
        rig.frequency = float(words[2])
        assert wait(session, 90, lambda view: view.points)
        assert session.view.points[0].value("speed") == pytest.approx(3000, abs=6)


def test_retake_skip_add_exclude_pause_and_note(path):
    with begin(path) as session:
        procedure = session.procedure
        take_point(session)
        procedure.retake()
        take_point(session)
        procedure.skip("valve stuck")
        procedure.add_point(30 / 3600)
        take_point(session)
        with pytest.raises(InputError, match="reason"):
            procedure.exclude(3, " ")
        procedure.exclude(3, "air in the line")
        procedure.pause()
        session.simulation.reach(procedure.prompt.step)
        assert not wait(session, 60, lambda view: len(view.points) > 3)
        session.note("ruído no mancal")
        procedure.proceed()
        take_point(session)
        assert [s.status for s in session.view.steps].count(StepStatus.SKIPPED) == 1
        live = session.view.points
    results = load_results(path)
    assert results.points == live
    assert [round(p.value("flow") * 3600) for p in live] == [100, 100, 30, 0]
    assert [(p.excluded, p.reason) for p in live] == [
        (True, ""),
        (False, ""),
        (True, "air in the line"),
        (False, ""),
    ]
    assert {"text": "ruído no mancal"} in [event.data for event in results.events]
    assert results.ending == "completed"


def test_zeroing_removes_an_offset_and_reads_the_atmosphere(path):
    with begin(path, plan=THREE_FLOWS) as session:
        session.simulation.rig.running = True
        wait(session, 40)
        with pytest.raises(InputError, match="still turning"):
            session.procedure.capture()
        session.simulation.prepare_zero()
        assert wait(session, 120, ready)
        session.procedure.capture()
        point, truth = take_point(session), session.simulation.truth()
        assert session.results().zero_offsets["discharge_pressure"] == pytest.approx(3000, abs=500)
        assert point.value("atmospheric_pressure") == pytest.approx(91_000, abs=200)
        assert point.value("discharge_pressure") == pytest.approx(
            truth.discharge_pressure, abs=1000
        )


def test_a_pressure_is_not_taken_for_a_zero(path):
    with begin(path, DEMO.replace('offset = "3 kPa"', 'offset = "40 kPa"'), THREE_FLOWS) as session:
        session.simulation.prepare_zero()
        assert wait(session, 120, ready)
        with pytest.raises(InputError, match="Discharge pressure reads"):
            session.procedure.capture()


def test_typed_readings_are_asked_for_once_steady(path):
    bench = typed(typed(DEMO, "speed", "rpm"), "active_power", "kW")
    with begin(path, bench) as session:
        procedure = session.procedure
        session.simulation.reach(procedure.prompt.step)
        assert wait(session, 120, lambda view: view.prompt.phase is Phase.TYPING)
        assert procedure.prompt.asking == ("speed", "active_power")
        procedure.type_reading("speed", 3000)
        procedure.type_reading("speed", 3544)
        wait(session, 20)
        procedure.type_reading("active_power", None)
        session.tick()
        (point,) = session.view.points
        assert point.value("speed") == 3544
        assert "active_power" not in point.readings
        assert point.capture.end - point.capture.start == 10


def test_typed_numbers_and_doubts():
    bench = parse_bench(typed(typed(DEMO, "speed", "rpm"), "flow", "m3/h"))
    speed, flow = bench.channels["speed"], bench.channels["flow"]
    assert parse_typed(flow, " 59,5") == parse_typed(flow, "59.500", bench) == 59.5
    assert parse_typed(flow, "") is None
    step = Step(flow=60 / 3600)
    assert query_typed(bench, flow, 59.5, step) is None
    assert "over" in query_typed(bench, flow, 595, step)
    assert "under" in query_typed(bench, speed, parse_typed(speed, "3.5440"), step)


def test_a_point_keeps_its_window_however_long_the_typing_takes(path):
    with begin(path, typed(DEMO, "active_power", "kW"), THREE_FLOWS) as session:
        session.simulation.prepare_zero()
        assert wait(session, 120, ready)
        session.procedure.capture()
        session.simulation.reach(session.procedure.prompt.step)
        assert wait(session, 120, lambda view: view.prompt.phase is Phase.TYPING)
        head = session.simulation.truth().head
        wait(session, 1000)
        session.procedure.type_reading("active_power", 30.0)
        session.tick()
    [point] = session.view.points
    assert point.value("head") == pytest.approx(head, rel=0.003)
    assert load_results(path).points == (point,)


@pytest.mark.parametrize("setting", ['frequencies = ["50 Hz"]', 'speeds = ["2900 rpm"]'])
def test_a_point_taken_before_the_drive_is_set_is_flagged(path, setting):
    with begin(path, plan=f'{NO_ZEROS}[[sweeps]]\n{setting}\nflows = ["60 m3/h"]') as session:
        session.simulation.reach(Step(frequency=60.0, flow=60 / 3600))
        wait(session, 60)
        session.procedure.capture()
        session.procedure.retake()
        session.tick()
        assert "off_setting" not in take_point(session).flags
        assert "off_setting" in session.view.points[0].flags
