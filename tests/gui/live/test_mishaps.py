"""A silent channel, a lost instrument and a crash while typing, as the window shows them."""

from PySide6.QtCore import Qt

from daq.bench import parse_bench
from daq.session import start_session
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import RealClock
from gui.common.theme import Status
from gui.live.gauges import advice
from gui.live.ports import PortField
from tests.daq.procedure.test_typed_readings import DIALS, PLAN, type_point
from tests.daq.rigs import METER_ALONE, begin, left_by_a_crash, silence


def test_a_silent_frequency_shows_no_reading(operator):
    operator.start()
    operator.on_rig(lambda session: silence(session, "frequency"))
    operator.wait(12)
    assert "no reading" in advice(operator.page.instruction.gauges.gauges[0])
    assert "No reading: Frequency. Automatic capture is on hold." in operator.words


def test_a_stopping_pump_shows_no_efficiency_beyond_100(operator):
    operator.start()
    operator.reach_step()
    operator.wait(30)
    tile = operator.page.dashboard.tiles.tiles["pump_efficiency"]
    assert 50 < float(tile.number) < 70
    operator.on_rig(lambda session: setattr(session.simulation.rig, "running", False))
    impossible = set()
    for _second in range(25):
        operator.wait(1)
        impossible |= set(operator.view.live.impossible)
        assert tile.number == "—" or abs(float(tile.number)) <= 100
    assert "pump_efficiency" in impossible and not tile.note


def test_a_flow_meter_that_reads_threefold_shows_as_an_efficiency_beyond_100(operator):
    operator.start()
    simulation = operator.page.session.simulation

    def drain():
        batch = type(simulation).drain(simulation)
        samples = [s._replace(raw=3 * s.raw) if s.channel == "flow" else s for s in batch.samples]
        return batch._replace(samples=samples)

    simulation.drain = drain
    operator.reach_step()
    operator.wait(30)
    tile = operator.page.dashboard.tiles.tiles["pump_efficiency"]
    assert (tile.number, tile.note) == ("—", "▲ beyond 100 %")
    assert not operator.page.dashboard.curves.plots[1].live.isVisible()


def test_a_run_resumed_on_a_port_that_is_gone_can_change_it(operator, answers, tmp_path):
    bench = parse_bench(METER_ALONE.format(port=(tmp_path / "unplugged").as_posix()))
    start_session(bench, None, operator.path).close()
    operator.clock_start = 600.0
    with ServedBench(bench, Simulation(bench, RealClock())) as served:
        operator.window.flows.resume(operator.path)
        operator.settle()
        operator.wait(1)
        operator.until(lambda: operator.view.faults)
        operator.settle()
        banner = operator.page.alarms
        assert banner.isVisible() and banner.property("status") == Status.BAD
        assert "No reading from “meter” (Flow)." in banner.words.text()
        assert "Errno" not in operator.words

        def type_port(dialog):
            dialog.findChild(PortField).setEditText(served.servers["meter"].port)
            dialog.choices[0].click()

        answers.act(type_port)
        operator.click("Change port…")
        operator.until(lambda: not operator.view.faults)
        operator.settle()
        assert not banner.isVisible()
        assert "port_changed" in [event.kind for event in operator.view.events]


def test_typed_readings_are_offered_again_and_a_grouping_mark_is_queried(operator, tmp_path):
    with begin(tmp_path / "first.h5", DIALS, PLAN) as crashed:
        type_point(crashed, ["flow", "suction_pressure", "discharge_pressure"])
        path = left_by_a_crash(crashed, tmp_path / "crash")
    operator.clock_start = 60.0
    operator.window.flows.resume(path)
    operator.settle()
    assert "Flow 12000 L/h" in operator.words
    operator.press(Qt.Key.Key_Space)
    field = operator.page.instruction.entry.field
    for offered in ("12000", "-20", "1.2340"):
        assert field.text() == offered
        operator.press(Qt.Key.Key_Return)
    operator.type("3.500")
    operator.press(Qt.Key.Key_Return)
    assert "could be 3.5 or 3500" in operator.words
    operator.type("3500")
    operator.type("1,5")
    [point] = operator.view.points
    assert (point.capture.typed["flow"], point.value("speed")) == (12000, 3500)
