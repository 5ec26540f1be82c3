"""One guided test through the real drivers, with a fault at every step, and its report."""

import pytest
import serial
from pypdf import PdfReader
from serial.tools.list_ports_common import ListPortInfo

from daq.bench import parse_bench
from daq.errors import InputError
from daq.export import export_results
from daq.plan import Step, parse_plan
from daq.procedure import Phase, parse_typed
from daq.results import load_results
from daq.session import DriveState, resume_session, start_session
from daq.session.ports import lost_instruments
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import RealClock
from daq.units import AmbiguousNumberError
from drivers.sim.wire import Fault
from tests.daq.rigs import CONTROLLED, left_by_a_crash, typed
from tests.daq.session.test_over_the_wire import WATCHDOG, PatientClock, until

BENCH = (
    typed(typed(CONTROLLED, "active_power", "W"), "voltage", "V")
    .replace('port = "', 'interval = "0.1 s"\nport = "')
    .replace('port = "COM7"', 'port = "COM7"\ntimeout = "2 s"')
    .replace('port = "COM8"', 'port = "COM8"\ntimeout = "2 s"')
    .replace('ramp_time = "20 s"', 'ramp_time = "1 s"')
    .replace(
        'source = "loops.current1"', 'source = "loops.current1"\nhigh = "99 N.m"\nguard = false'
    )
    .replace('damping = "2 s"', "")
    .replace('port = "COM4"\naddress = 2', 'port = "COM9"\naddress = 1')
)
MODEL, CFW08 = 5000, 7
PLAN = """
[steadiness]
window = "1 s"
drift = "3 %"
[[sweeps]]
frequencies = ["60 Hz", "50 Hz"]
flows = ["90 m3/h", "50 m3/h"]
"""


class Rig(Simulation):
    """Twenty times faster than the program that reads it. `stuck` overrides raw readings."""

    def __init__(self, bench):
        super().__init__(bench, RealClock(speed=20))
        self.stuck = {}

    def display(self, channel):
        return self.stuck[channel] if channel in self.stuck else super().display(channel)


class TwinAdapters:
    """The system's view of two USB adapters with no serial number, one for each pressure gauge.

    The gauges have one address, so either would answer for the other.
    """

    def __init__(self, served, monkeypatch):
        self._servers = {"1-1": served.servers["suction"], "1-2": served.servers["discharge"]}
        self._sockets = {"COM4": "1-1", "COM9": "1-2"}
        self._open = serial.serial_for_url
        monkeypatch.setattr("serial.tools.list_ports.comports", self._listed)
        monkeypatch.setattr(serial, "serial_for_url", self._port)

    def named_in(self, text):
        for name, socket in self._sockets.items():
            text = text.replace(f'"{self._servers[socket].port}"', f'"{name}"')
        return text

    def replug_with_names_swapped(self):
        self._sockets = {"COM4": "1-2", "COM9": "1-1"}
        for server in self._servers.values():
            server.replug()

    def _listed(self):
        ports = [ListPortInfo(name, skip_link_detection=True) for name in self._sockets]
        for port in ports:
            port.vid, port.pid, port.location = 0x1A86, 0x7523, self._sockets[port.device]
        return ports

    def _port(self, name, **settings):
        return self._open(self._servers[self._sockets[name]].port, **settings)


def reach_phase(session, phase):
    until(session, lambda view: view.prompt.phase is phase)


def type_dials(session, rig):
    """Complete the point, and return the truth that it should have measured."""
    reach_phase(session, Phase.TYPING)
    truth = rig.truth()
    for name in session.procedure.prompt.asking:
        session.procedure.type_reading(name, rig.display(name))
    session.tick()
    return truth


def arm(session, rig):
    session.arm_drive()
    until(session, lambda view: view.drive is DriveState.ARMED and rig.rig.running)


def stopped(session, rig):
    def confirmed(view):
        codes = [event.data["code"] for event in view.events if event.kind == "drive"]
        return codes[-1] == "stopped"

    until(session, confirmed)
    assert not rig.rig.running


def kill(session, folder):
    """As when the program dies: the ports go quiet, and nothing tells the drive to stop."""
    path = left_by_a_crash(session, folder)
    session._source.stop()
    session._recorder.close("interrupted")
    session.closed = True
    return path


def take_zeros(session, rig):
    rig.prepare_zero()
    until(session, lambda view: abs(view.live.result.values.get("discharge_pressure", 1e9)) < 4e3)
    session.procedure.restart_step()
    session.tick()
    reach_phase(session, Phase.READY)
    session.procedure.capture()


def point_on_noisy_lines(session, rig, served):
    served.mocks["suction"].inject(Fault.CORRUPT, times=2)
    served.mocks["meter"].inject(Fault.SPLIT, times=3)
    served.mocks["tachometer"].inject(Fault.BURST, times=3)
    rig.reach(session.procedure.prompt.step)
    reach_phase(session, Phase.TYPING)
    with pytest.raises(AmbiguousNumberError):
        parse_typed(session.bench.channels["active_power"], "29.500", session.bench)
    return type_dials(session, rig)


def swap_the_adapters(session, adapters):
    def restored(view):
        return {event.data["channel"] for event in view.events[before:] if event.kind == "restored"}

    before = len(session.view.events)
    adapters.replug_with_names_swapped()
    until(session, lambda view: restored(view) >= {"suction_pressure", "discharge_pressure"})


def point_after_a_change_of_port(session, rig, served, elsewhere):
    served.servers["meter"].unplug()
    until(session, lambda view: "flow" in view.faults)
    rig.reach(session.procedure.prompt.step)
    until(session, lambda view: lost_instruments(session.bench, view))
    assert len(session.view.points) == 1
    session.change_ports({"meter": elsewhere.servers["meter"].port})
    return type_dials(session, rig)


def point_forced_at_the_wrong_frequency(session, rig, served):
    """The step is at 50 Hz, the pump is left at 60 Hz, and the drive's cable is out."""
    served.servers["drive"].unplug()
    rig.reach(Step(frequency=60.0, flow=90 / 3600))
    until(session, lambda view: "frequency" in view.prompt.silent and not view.prompt.settling)
    steady = session.view.time
    until(session, lambda view: view.time > steady + 1.5)
    assert session.view.prompt.phase is Phase.SETTLING
    assert session.view.prompt.gauges[0].silent
    session.procedure.capture()
    session.tick()
    truth = type_dials(session, rig)
    rig.rig.running = False
    session.procedure.retake()
    return truth


def plug_in_another_drive_first(session, served):
    drive = served.mocks["drive"]
    drive.parameters[MODEL] = CFW08
    served.servers["drive"].replug()
    until(session, lambda view: view.faults["frequency"].data["problem"] == "wrong_model")
    session.arm_drive()
    until(session, lambda view: any(alarm.data["code"] == "refused" for alarm in view.alarms))
    assert not drive.writes
    del drive.parameters[MODEL]
    until(session, lambda view: "frequency" not in view.faults)


def arm_after_resuming(session, rig):
    resumed = session.view.time
    until(session, lambda view: view.time > resumed + 2.5)
    until(session, lambda view: not view.faults and not view.prompt.silent)
    arm(session, rig)


def end_the_input(session, rig):
    session.end_input()
    stopped(session, rig)
    with pytest.raises(InputError, match="input has ended"):
        session.arm_drive()


def point_after_an_over_range_trip(session, rig):
    arm(session, rig)
    rig.stuck["torque"] = 20.8  # mA, past the end of the loop
    stopped(session, rig)
    assert "high" in [event.data.get("code") for event in session.view.events]
    rig.stuck.clear()

    def cleared(view):
        session.clock.jump(0.2)
        return not any(alarm.kind == "alarm" for alarm in view.alarms)

    until(session, cleared)
    arm(session, rig)
    return point_under_control(session, rig)


def point_under_control(session, rig):
    rig.rig.frequency = 50.0
    rig.set_valves(session.procedure.prompt.step)
    return type_dials(session, rig)


def test_a_whole_test_survives_its_faults(tmp_path, monkeypatch):
    bench = parse_bench(BENCH)
    rig = Rig(bench)
    with ServedBench(bench, rig) as served, ServedBench(bench, rig) as elsewhere:
        served.mocks["drive"].parameters[WATCHDOG] = 300
        adapters = TwinAdapters(served, monkeypatch)
        wired, plan = parse_bench(adapters.named_in(served.bench_text())), parse_plan(PLAN)
        with start_session(wired, plan, tmp_path / "run.h5", clock=PatientClock()) as session:
            take_zeros(session, rig)
            truths = [point_on_noisy_lines(session, rig, served)]
            swap_the_adapters(session, adapters)
            truths.append(point_after_a_change_of_port(session, rig, served, elsewhere))
            truths.append(point_forced_at_the_wrong_frequency(session, rig, served))
            plug_in_another_drive_first(session, served)
            truths.append(point_after_an_over_range_trip(session, rig))
            rig.set_valves(session.procedure.prompt.step)
            reach_phase(session, Phase.TYPING)
            first = session.procedure.prompt.asking[0]
            session.procedure.type_reading(first, reading := rig.display(first))
            path = kill(session, tmp_path / "crash")
        assert rig.rig.running
        with resume_session(path, clock=PatientClock(session.clock.now() + 5)) as session:
            assert session.view.prompt.offered == {first: reading}
            stopped(session, rig)
            arm_after_resuming(session, rig)
            end_the_input(session, rig)
        with resume_session(path, clock=PatientClock(session.clock.now() + 5)) as session:
            arm_after_resuming(session, rig)
            truths.append(point_under_control(session, rig))
            stopped(session, rig)

    results = load_results(path)
    assert results.points == session.view.points
    assert results.ending == "completed"
    assert [point.set_frequency for point in results.points] == [60, 60, None, 50, 50]
    assert [point.number for point in results.included] == [1, 2, 4, 5]
    assert results.points[2].value("frequency") is None
    for point, truth in zip(results.points, truths, strict=True):
        for name in ("flow", "head", "speed", "shaft_power", "active_power"):
            assert point.value(name) == pytest.approx(getattr(truth, name), rel=0.02), name

    export_results(results, tmp_path / "report.pdf")
    pages = PdfReader(tmp_path / "report.pdf").pages
    report = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in ("SIMULATED", "meter: port changed", "ALARM: Torque", "retaken as point 4"):
        assert words in report
    assert "the run was resumed" in report
    assert "found running" in report
    assert "the input has ended" in report
    assert "Errno" not in report
