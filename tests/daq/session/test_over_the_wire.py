"""Whole sessions through the real drivers, against mocks on loopback."""

import time
from contextlib import contextmanager

import pytest

from daq.acquisition.diagnosis import diagnose
from daq.acquisition.drive_orders import HEARTBEAT_LIMIT
from daq.bench import parse_bench
from daq.plan import parse_plan
from daq.procedure import Phase
from daq.results import load_results
from daq.session import DriveState, start_session
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import ManualClock, RealClock
from drivers.sim.wire import Fault
from tests.daq.rigs import CONTROLLED, DEMO, NO_ZEROS, THREE_FLOWS, eventually

CONTROL_WORD, WATCHDOG, WATCHDOG_ACTION = 682, 314, 313


class PatientClock(ManualClock):
    """It moves only while the test waits, so a busy machine is never taken for a hung program."""

    def sleep(self, seconds):
        time.sleep(seconds)
        self.jump(seconds)

    def jump(self, seconds):
        super().sleep(seconds)


@contextmanager
def wired(path, text, plan=NO_ZEROS + THREE_FLOWS):
    """The rig runs twenty times faster than the program that reads it."""
    bench = parse_bench(text.replace('port = "', 'interval = "0.05 s"\nport = "'))
    simulation = Simulation(bench, RealClock(speed=20))
    with ServedBench(bench, simulation) as served:
        bench = parse_bench(served.bench_text())
        with start_session(bench, parse_plan(plan), path, clock=PatientClock()) as session:
            yield session, served, simulation


def until(session, condition):
    def ticked():
        session.clock.jump(0.01)
        session.heartbeat()
        session.tick()
        return condition(session.view)

    eventually(ticked)


@pytest.fixture
def armed(tmp_path):
    text = CONTROLLED.replace('source = "meter.flow"', 'source = "meter.flow"\nguard = true')
    for port in ('port = "COM3"', 'port = "COM7"'):
        text = text.replace(port, port + '\ntimeout = "2 s"')
    with wired(tmp_path / "run.h5", text + '\n[limits]\nguard_timeout = "4 s"') as parts:
        session, served, simulation = parts
        served.mocks["drive"].parameters[WATCHDOG] = 300
        until(session, lambda view: view.live.channels["flow"].value is not None)
        session.arm_drive()
        until(session, lambda view: simulation.rig.running)
        yield parts


def test_a_guided_test_with_a_cable_pulled_midway(tmp_path):
    plan = NO_ZEROS + '[steadiness]\nwindow = "1.5 s"\ndrift = "3 %"\n' + THREE_FLOWS
    with wired(tmp_path / "run.h5", DEMO, plan) as (session, served, simulation):
        truths = []
        for number, step in enumerate(session.plan.steps, start=1):
            if number == 2:
                served.servers["meter"].unplug()
                until(session, lambda view: "flow" in view.faults)
                served.servers["meter"].replug()
            simulation.reach(step)
            until(session, lambda view, number=number: len(view.points) == number)
            truths.append(simulation.truth())
        assert session.view.prompt.phase is Phase.DONE
    results = load_results(tmp_path / "run.h5")
    assert results.simulated
    assert results.points == session.view.points
    for point, truth in zip(results.points, truths, strict=True):
        assert point.value("head") == pytest.approx(truth.head, rel=0.015)
        assert point.value("flow") == pytest.approx(truth.flow, abs=1 / 3600)
    assert not served.mocks["drive"].writes


def test_checking_a_bench_writes_nothing_to_the_drive():
    bench = parse_bench(CONTROLLED)
    with ServedBench(bench, Simulation(bench, RealClock())) as served:
        found = diagnose(parse_bench(served.bench_text()), seconds=30)
        assert not any(each.problem for each in found)
        assert not served.mocks["drive"].writes


def test_arming_names_the_parameters_to_set(tmp_path):
    with wired(tmp_path / "run.h5", CONTROLLED) as (session, served, _simulation):
        served.mocks["drive"].parameters.update({WATCHDOG: 0, WATCHDOG_ACTION: 4})
        session.arm_drive()
        until(session, lambda view: view.alarms)
        assert "P0313" in session.view.alarms[0].data["detail"]
        assert "P0314" in session.view.alarms[0].data["detail"]
        assert not served.mocks["drive"].writes


def test_closing_stops_the_motor_and_confirms_it(armed):
    session, _served, simulation = armed
    session.close()
    assert session.view.drive is DriveState.DISARMED
    assert simulation.truth().frequency < 0.1


def test_stop_acts_while_the_session_is_held_up(armed):
    session, _served, simulation = armed
    session.stop_drive()
    eventually(lambda: not simulation.rig.running)


def test_losing_a_guard_stops_the_motor(armed):
    session, served, simulation = armed
    served.servers["meter"].unplug()
    until(session, lambda view: view.drive is DriveState.DISARMED)
    assert not simulation.rig.running
    assert "guard_lost" in [alarm.data["code"] for alarm in session.view.alarms]


def test_a_lost_drive_is_an_unconfirmed_stop_and_replugging_starts_nothing(armed):
    session, served, simulation = armed
    served.servers["drive"].unplug()
    until(session, lambda view: view.drive is DriveState.UNCONFIRMED)
    assert session.view.alarms[0].data["code"] == "unconfirmed"
    served.mocks["drive"].parameters[WATCHDOG] = 1
    until(session, lambda view: not simulation.rig.running)
    served.servers["drive"].replug()
    session.clock.jump(31)
    until(session, lambda view: view.drive is DriveState.DISARMED)
    assert not simulation.rig.running
    assert not served.mocks["drive"].parameters[CONTROL_WORD] & 1


def test_a_hung_program_lets_the_watchdog_expire(armed):
    """The drive refuses the stop order here, so only silence on its bus can stop it."""
    session, served, simulation = armed
    drive = served.mocks["drive"]
    drive.inject(Fault.ORDERS_REFUSED)
    session.clock.jump(HEARTBEAT_LIMIT + 0.1)
    drive.parameters[WATCHDOG] = 10
    eventually(lambda: not simulation.rig.running)
    assert drive.expiries
    drive.clear()
    until(session, lambda view: view.drive is not DriveState.ARMED)
    assert "hung" in [event.data.get("why") for event in session.view.events]
    session.clock.jump(31)
    until(session, lambda view: view.drive is DriveState.DISARMED)
