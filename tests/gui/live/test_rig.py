from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QRectF, Qt
from PySide6.QtGui import QRegion
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from daq.bench import parse_bench
from daq.examples import example_folder
from daq.plan import parse_plan
from daq.procedure import Phase
from daq.results import LiveValue
from daq.session import DriveState
from daq.stream import Event, EventKind, Quality
from gui.common.theme import Status, apply_theme
from gui.live.rig import RigPicture
from gui.live.rig.layout import WIDTH, lay_out
from tests.daq.rigs import DEMO, NO_ZEROS, THREE_FLOWS, begin, silence, wait
from tests.gui.layout_checks import SMALL_SCREEN, layout_faults


def example(name, file="bench.toml"):
    return (example_folder(name) / file).read_text(encoding="utf-8")


TYPED, TWO_PUMPS = example("typed"), example("two-pumps")
TWO_FLOWS = '[[sweeps]]\nflows = ["10 m3/h", "6 m3/h"]\n'
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The demonstration's views: vented, running, and with its discharge gauge silent."""
    with begin(tmp_path_factory.mktemp("rig") / "run.h5", plan=THREE_FLOWS) as session:
        session.simulation.prepare_zero()
        wait(session, 3)
        views = {"zeroing": session.view}
        session.procedure.skip()
        session.simulation.reach(session.procedure.prompt.step)
        wait(session, 30, lambda view: view.points)
        views["running"], views["truth"] = session.view, session.simulation.truth()
        silence(session, "discharge_pressure", "speed")
        wait(session, 12)
        return views | {"silent": session.view}


@pytest.fixture
def picture_of(qtbot):
    def show(bench, view):
        picture = RigPicture(parse_bench(bench))
        qtbot.addWidget(picture)
        picture.resize(WIDTH, 300)
        picture.show_view(view)
        picture.show()
        QApplication.processEvents()
        return picture

    return show


def with_channel(view, name, live):
    values = {**view.live.result.values, name: live.value}
    result = replace(view.live.result, values=values)
    return replace(
        view, live=replace(view.live, channels={**view.live.channels, name: live}, result=result)
    )


def drag(grip, pixels):
    start, modifier = grip.rect().center(), Qt.KeyboardModifier.NoModifier
    QTest.mousePress(grip, LEFT, modifier, start)
    QTest.mouseMove(grip, start + QPoint(pixels, 0))
    QTest.mouseRelease(grip, LEFT, modifier, start + QPoint(pixels, 0))


def test_both_pressures_are_read_while_zeroing(demo, picture_of):
    picture = picture_of(DEMO, demo["zeroing"])
    suction, discharge = (picture.readouts[f"{side}_pressure"] for side in ("suction", "discharge"))
    # The bench's atmosphere on an absolute gauge, and the zero error given to the other.
    assert (float(suction.number), suction.unit) == (pytest.approx(91, abs=0.5), "kPa abs")
    assert (float(discharge.number), discharge.unit) == (pytest.approx(3, abs=0.5), "kPa")
    assert picture.needles == pytest.approx({"suction_pressure": 0.3, "discharge_pressure": 0})
    assert picture.running is False


def test_every_channel_is_shown_as_the_rig_has_it(demo, picture_of):
    picture, truth = picture_of(DEMO, demo["running"]), demo["truth"]
    assert picture.rig.boxes.keys() == parse_bench(DEMO).channels.keys()
    expected = {
        "flow": truth.flow * 3600,
        "discharge_pressure": truth.discharge_pressure / 1000 + 3,
        "suction_pressure": truth.suction_pressure / 1000 + 91,
        "speed": truth.speed,
        "active_power": truth.active_power / 1000,
        "frequency": 60,
    }
    shown = {name: float(picture.readouts[name].number) for name in expected}
    assert shown == pytest.approx(expected, rel=0.02)
    on_a_ten_bar_dial = truth.discharge_pressure / 1e6
    assert picture.needles["discharge_pressure"] == pytest.approx(on_a_ten_bar_dial, abs=0.02)
    assert picture.running and picture.rig.drive and len(picture.rig.pumps) == 1


def test_a_silent_channel_has_no_number_and_no_needle(demo, picture_of):
    picture = picture_of(DEMO, demo["running"])
    picture.show_view(demo["silent"])
    silent = picture.readouts["discharge_pressure"]
    assert (silent.number, silent.note, silent.status) == ("", "no reading\nfor 0:12", Status.BAD)
    assert picture.needles["discharge_pressure"] is None and picture.needles["suction_pressure"]
    assert picture.running is None, "with no speed and no head, the pump must not look stopped"


def test_faults_and_limits_are_named(demo, picture_of):
    view = with_channel(demo["running"], "torque", LiveValue(80.0, Quality.OUT_OF_RANGE, 1.0))
    alarm = Event(0.0, EventKind.ALARM, {"code": "above_limit", "channel": "current"})
    readouts = picture_of(DEMO, replace(view, alarms=(alarm,))).readouts
    assert readouts["torque"].text == "Torque: out of range\nfor 0:01"
    assert readouts["current"].number and readouts["current"].note == "past its limit"
    assert readouts["current"].status is Status.BAD


def test_only_what_changed_is_painted_again(demo, picture_of):
    class Watcher(QObject):
        painted = QRegion()

        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                self.painted = self.painted.united(event.region())
            return False

    view, watcher = demo["running"], Watcher()
    picture = picture_of(DEMO, view)
    picture.installEventFilter(watcher)
    picture.show_view(replace(view, time=view.time + 1))
    QApplication.processEvents()
    assert watcher.painted.isEmpty()
    picture.show_view(with_channel(view, "voltage", LiveValue(123.0, Quality.GOOD, 0.0)))
    QApplication.processEvents()
    assert watcher.painted == QRegion(picture.area_of(picture.rig.boxes["voltage"]))


def test_the_drives_state_and_the_theme_are_drawn(demo, picture_of):
    picture, looks = picture_of(DEMO, demo["running"]), []
    for state in (DriveState.DISARMED, DriveState.ARMED, DriveState.UNCONFIRMED):
        picture.show_view(replace(demo["running"], drive=state))
        looks.append(picture.grab().toImage())
    assert all(one != other for one, other in combinations(looks, 2))
    apply_theme("dark")
    picture.show_view(demo["running"])
    assert picture.grab().toImage().pixelColor(1, 80).lightness() < 60


def test_a_typed_reading_says_which_point_it_belongs_to(tmp_path, picture_of):
    with begin(tmp_path / "run.h5", TYPED, NO_ZEROS + TWO_FLOWS) as session:
        picture, said = picture_of(TYPED, session.view), []

        def look():
            session.tick()
            picture.show_view(session.view)
            said.append(picture.readouts["discharge_pressure"].text.split(": ")[1])

        look()
        assert picture.needles["discharge_pressure"] is None and picture.running is None
        session.procedure.capture()
        for raws in ((10, 75), (2.2,), (3480, 1200)):
            for raw in raws:
                session.procedure.type_reading(session.procedure.prompt.asking[0], raw)
            look()
    assert said == [
        "to be typed",
        "type it now",
        "2.20 kgf/cm², just typed",
        "2.20 kgf/cm², at point 1",
    ]
    assert picture.readouts["discharge_pressure"].status is Status.IDLE
    assert picture.needles["discharge_pressure"] == 2.2 / 4


@pytest.mark.parametrize(
    ("arrangement", "flows_through"),
    [("pump 1", {1}), ("pump 2", {2}), ("series", {1, 2}), ("parallel", {1, 2})],
)
def test_two_pumps_are_piped_as_the_step_asks(tmp_path, picture_of, arrangement, flows_through):
    plan = f'{NO_ZEROS}[[sweeps]]\narrangement = "{arrangement}"\nflows = ["2 m3/h"]'
    with begin(tmp_path / "run.h5", TWO_PUMPS, plan) as session:
        picture = picture_of(TWO_PUMPS, session.view)
    image, (one, two) = picture.grab().toImage(), picture.rig.pumps

    def holds_water(x, y):
        colour = image.pixelColor(picture.area_of(QRectF(x, y, 0.5, 0.5)).topLeft())
        return colour.blue() - colour.red() > 50

    fed = {n for n, pump in enumerate((one, two), 1) if holds_water(pump.x(), pump.y() + 23)}
    assert fed == flows_through
    assert holds_water((one.x() + two.x()) / 2, one.y() + 15) == (arrangement == "series")


@pytest.mark.parametrize("spares", [0, 5, 40])
@pytest.mark.parametrize("plan", [THREE_FLOWS, example("two-pumps", "plan.toml")], ids=["1", "2"])
def test_no_readout_covers_another_or_is_forgotten(plan, spares):
    extra = "".join(f'\n[channels.spare_{n}]\nunit = "degC"\n' for n in range(spares))
    bench = parse_bench(DEMO + extra)
    rig = lay_out(bench, parse_plan(plan).steps)
    assert {*rig.boxes, *rig.unplaced} == bench.channels.keys()
    assert bool(rig.unplaced) == bool(rig.overflow) == (spares == 40)
    boxes = [*rig.boxes.values(), *rig.motors, rig.drive]
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    assert all(QRectF(0, 0, WIDTH, rig.height).contains(box) for box in boxes)


def test_in_practice_the_valve_is_dragged_and_the_dials_are_read(operator):
    operator.start(TYPED, NO_ZEROS + TWO_FLOWS)
    page, rig = operator.page, operator.page.session.simulation.rig
    assert [name for name, grip in page.simulator.sliders.items() if grip.isVisible()] == ["valve"]
    operator.tick(page.simulator.switches["running"])
    drag(page.simulator.sliders["valve"], 0)
    operator.settle()
    assert rig.valve == 1, "a click must not move the valve"
    drag(page.simulator.sliders["valve"], -240)
    operator.settle()
    assert rig.valve == pytest.approx(0.4)
    operator.wait(30)
    operator.wait(1)
    truth, dials = rig.truth(), page.picture.readouts
    assert float(dials["flow"].number) == pytest.approx(truth.flow * 3600, rel=0.03)
    kgf = truth.discharge_pressure / 98066.5
    assert float(dials["discharge_pressure"].number) == pytest.approx(kgf, rel=0.03)
    operator.press(Qt.Key.Key_Space)
    operator.type(dials["flow"].number)
    assert page.picture.readouts["suction_pressure"].note == "type it now"
    operator.press(Qt.Key.Key_Up)
    asked = [name for name, each in page.picture.readouts.items() if each.note == "type it now"]
    assert asked == ["flow"]
    assert layout_faults(operator.window, SMALL_SCREEN) == []


def test_the_window_says_the_procedure_and_keeps_a_refusal(operator, answers):
    operator.start(plan=THREE_FLOWS)
    page = operator.page
    operator.on_rig(lambda session: setattr(session.simulation.rig, "running", True))
    operator.wait(5)
    operator.press(Qt.Key.Key_Space)
    operator.wait(10)
    assert "zeros cannot be taken yet" in operator.words
    operator.on_rig(lambda session: session.simulation.prepare_zero())
    operator.wait_for(Phase.READY)
    assert page.picture.readouts["discharge_pressure"].note == "open to the air"
    operator.press(Qt.Key.Key_Space)
    assert "zeros cannot be taken yet" not in operator.words
    assert "Close the gauges' vents. Start the pump." in operator.words
    assert "Saving automatically" in operator.words
    drag(page.simulator.sliders["frequency"], -100)
    operator.tick(page.simulator.switches["running"])
    operator.wait(3)
    assert page.session.simulation.rig.frequency == 50
    assert layout_faults(operator.window, SMALL_SCREEN) == []
    assert layout_faults(operator.window, (1366, 697)) == [] and page.picture.height() > 290
    answers.press("Cancel")
    operator.click("End the test")
    assert "If the pump is running, stop it." in answers.seen[-1]
