import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from daq.errors import InputError
from daq.procedure import Phase
from daq.results import load_results
from daq.session import Autopilot, DriveState, resume_session
from daq.stream import ManualClock
from drivers.sim import SimulatedDrive
from tests.daq.rigs import CONTROLLED, DEMO, NO_ZEROS, THREE_FLOWS, begin, wait

SHUT_OFF_LIMIT = '\n[limits]\nshutoff_time = "15 s"\n'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.h5"


def arm(session):
    wait(session, 1)
    session.arm_drive()
    assert wait(session, 5, lambda view: view.drive is DriveState.ARMED), session.view.alarms


def disarmed(view):
    return view.drive is DriveState.DISARMED


def codes(session):
    return [event.data["code"] for event in session.view.events if "code" in event.data]


def limited(key):
    return CONTROLLED.replace(
        'source = "discharge.pressure"', f'source = "discharge.pressure"\n{key}'
    )


def test_guide_only_is_the_default(path):
    with begin(path, DEMO) as session:
        assert session.view.drive is DriveState.GUIDE_ONLY
        with pytest.raises(InputError, match="does not allow"):
            session.arm_drive()


def test_nothing_starts_until_armed(path):
    with begin(path, CONTROLLED, THREE_FLOWS) as session:
        with pytest.raises(InputError, match="after zeroing"):
            session.arm_drive()
        session.procedure.skip()
        wait(session, 20)
        assert not session.simulation.rig.running


def test_no_watchdog_no_arming(path):
    with begin(path, CONTROLLED) as session:
        session.simulation.drive = SimulatedDrive(session.simulation.rig, watchdog=0)
        session.arm_drive()
        wait(session, 5)
        assert session.view.alarms[0].data["why"] == "parameters"
        assert disarmed(session.view)
        assert not session.simulation.rig.running


def test_a_step_beyond_the_limits_forbids_arming(path):
    plan = NO_ZEROS + '[[sweeps]]\nfrequencies = ["50 Hz", "65 Hz"]'
    with begin(path, CONTROLLED, plan) as session, pytest.raises(InputError, match="65 Hz"):
        session.arm_drive()


def test_it_ramps_holds_the_speed_as_the_valve_moves_and_stops_at_the_end(path):
    plan = '[[sweeps]]\nspeeds = ["3400 rpm", "1500 rpm"]\nflows = ["90 m3/h", "30 m3/h"]\n'
    plan = NO_ZEROS + 'flow_tolerance = "10 %"\n' + plan + "scale_flows = true"
    with begin(path, CONTROLLED, plan) as session:
        rig, asked = session.simulation.rig, []
        arm(session)
        while (prompt := session.view.prompt).phase is not Phase.DONE:
            assert session.view.time < 600
            wait(session, 0.5)
            session.simulation.set_valves(prompt.step)
            asked.append(rig.frequency)
        assert wait(session, 30, disarmed)
        assert not rig.running
    assert 15 <= min(asked) <= max(asked) <= 60
    assert max(abs(b - a) for a, b in pairwise(asked)) <= 1.5 + 1e-9
    speeds = [point.value("speed") for point in session.view.points]
    assert speeds == pytest.approx([3400, 3400, 1500, 1500], rel=0.002)


@pytest.mark.parametrize(
    ("bench", "valve", "code"),
    [
        (limited('high = "7 bar"'), 0.0, "high"),
        (limited('low = "6 bar"'), 1.0, "low"),
        (CONTROLLED + SHUT_OFF_LIMIT, 0.0, "shutoff"),
    ],
    ids=["high", "low", "shutoff"],
)
def test_an_alarm_stops_an_armed_drive_for_good(path, bench, valve, code):
    with begin(path, bench) as session:
        session.simulation.rig.valve = valve
        arm(session)
        assert wait(session, 90, disarmed)
        assert codes(session) == ["armed", code, "stopping", "stopped"]
        wait(session, 20)
        assert not session.simulation.rig.running


def test_a_low_limit_waits_for_the_pump_to_start(path):
    with begin(path, limited('low = "2 bar"')) as session:
        arm(session)
        assert not wait(session, 45, disarmed)


def test_unarmed_an_alarm_only_warns(path):
    with begin(path, limited('high = "1 bar"')) as session:
        session.simulation.rig.running = True
        assert wait(session, 30, lambda view: view.alarms)
        assert session.simulation.rig.running


def test_a_stop_at_the_drive_is_not_undone(path):
    with begin(path, CONTROLLED) as session:
        arm(session)
        wait(session, 10)
        session.simulation.rig.running = False
        assert wait(session, 10, disarmed)
        wait(session, 10)
        assert not session.simulation.rig.running


def test_a_screen_that_hangs_stops_the_motor(path):
    with begin(path, CONTROLLED) as session:
        arm(session)
        wait(session, 10)
        for _ in range(10):
            session.clock.sleep(0.5)
            session.tick()
        assert not session.simulation.rig.running
        assert session.view.alarms[0].data["why"] == "hung"


def test_an_error_stops_the_motor_and_resuming_does_not_start_it(path):
    with pytest.raises(ZeroDivisionError), begin(path, CONTROLLED) as session:
        arm(session)
        pilot = Autopilot(session)
        wait(session, 25)
        while not session.view.points:
            pilot.advance()
        raise ZeroDivisionError
    assert not session.simulation.rig.running
    assert disarmed(session.view)
    assert load_results(path).ending == "error"
    with resume_session(path, clock=ManualClock(1000)) as resumed:
        wait(resumed, 20)
        assert disarmed(resumed.view)
        assert not resumed.simulation.rig.running


def test_no_slow_library_is_first_loaded_while_the_motor_runs(path):
    """On a cold Windows PC that can take longer than the program may hang."""
    code = """
import sys
from tests.daq.rigs import CONTROLLED, begin, take_point, wait
with begin(sys.argv[1], CONTROLLED) as session:
    wait(session, 1)
    before = set(sys.modules)
    session.arm_drive()
    wait(session, 25)
    take_point(session)
    slow = ("scipy", "fluids", "chemicals")
    print([name for name in sys.modules.keys() - before if name.startswith(slow)][:3])
"""
    root = Path(__file__).parents[3]
    ran = subprocess.run([sys.executable, "-c", code, path], capture_output=True, cwd=root)
    assert ran.stdout.strip() == b"[]", ran.stderr
