import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from daq.examples import example_folder
from daq.procedure import Gauge, Phase
from daq.report.elements import Style
from daq.results import load_results
from daq.stream import EventKind
from gui.common.theme import Status
from gui.live.gauges import advice, position
from gui.live.sounds import Cue
from gui.live.strips import thinned
from tests.daq.rigs import DEMO, NO_ZEROS, THREE_FLOWS, typed
from tests.gui.actions import buttons, double_click

SPACE = Qt.Key.Key_Space
BY_HAND = 'capture = "manual"\n'
TYPED = (example_folder("typed") / "bench.toml").read_text(encoding="utf-8")
TWO_FLOWS = '[[sweeps]]\nflows = ["10 m3/h", "6 m3/h"]\n'


def turn_valve(operator):
    """Follow the gauge with the slider's keys, as a student would."""
    slider = operator.page.simulator.sliders["valve"]
    for presses in (40, 20, 10, 5, 3, 2, *[1] * 12):
        operator.wait(9)
        gauge = operator.page.instruction.gauges.gauges[-1]
        if gauge.target == 0:
            return QTest.keyClick(slider, Qt.Key.Key_Home)
        if "on target" in advice(gauge):
            return None
        key = Qt.Key.Key_PageUp if "OPEN" in advice(gauge) else Qt.Key.Key_PageDown
        for _ in range(presses):
            QTest.keyClick(slider, key)
    pytest.fail("the gauge never led to the target")


def test_a_whole_live_test_by_the_simulators_controls(operator):
    operator.start(plan=BY_HAND + THREE_FLOWS)
    simulator = operator.page.simulator
    assert "SIMULATED" in operator.words and "Zeroing" in operator.words
    operator.tick(simulator.switches["vented"])
    operator.wait_for(Phase.READY)
    operator.press(SPACE)
    assert "Start the pump." in operator.words
    operator.tick(simulator.switches["running"])
    operator.wait(30)
    truths = []
    for _step in range(3):
        turn_valve(operator)
        operator.wait_for(Phase.READY)
        truths.append(operator.page.session.simulation.truth())
        simulator.switches["running"].setFocus()
        operator.press(SPACE)
    tile = operator.page.dashboard.tiles.tiles["head"]
    assert float(tile.number) == pytest.approx(truths[-1].head, rel=0.01)
    drawn = operator.page.dashboard.curves.plots[0].chart.series
    assert [s.style for s in drawn] == [Style.DASHED, Style.POINTS]
    assert drawn[1].x == pytest.approx([100, 60, 0], abs=3.1) and min(drawn[1].y_error) > 0
    assert operator.heard.count(Cue.CAPTURED) == 3 and Cue.STEADY in operator.heard
    operator.click("Finish")
    assert operator.window.page == "results"
    results = load_results(operator.path)
    assert results.ending == "completed"
    heads = [point.value("head") for point in results.points]
    assert heads == pytest.approx([truth.head for truth in truths], rel=0.005)


def test_mixed_readings_take_a_comma_and_query_the_implausible(operator):
    operator.start(typed(typed(DEMO, "speed", "rpm"), "active_power", "kW"))
    operator.reach_step()
    operator.wait_for(Phase.TYPING)
    assert "Speed (rpm)" in operator.words
    operator.type("35 x")
    assert "is not a number" in operator.words
    operator.type("35400")
    assert "Is it right?" in operator.words and Cue.ALARM in operator.heard
    operator.type("3450")
    assert "Active power (kW)" in operator.words
    operator.press(Qt.Key.Key_Up)
    operator.type("3540")
    operator.type("34,5")
    [point] = operator.view.points
    assert (point.value("speed"), point.value("active_power")) == (3540, 34_500)
    tile = operator.page.dashboard.tiles.tiles["speed"]
    assert (tile.number, tile.note, tile.status) == ("3540", "at point 1", Status.IDLE)


def test_a_whole_typed_test_by_keyboard_alone(operator):
    operator.start(TYPED, NO_ZEROS + TWO_FLOWS)
    assert "Every reading is typed" in operator.words
    for readings in (["10", "76", "2,2", "3480", "1200"], ["6.0", "0", "2.6", "3500", "", ""]):
        operator.wait(1)
        operator.press(SPACE)
        for reading in readings:
            QTest.keyClicks(operator.window.focusWidget(), reading)
            QTest.keyClick(operator.window.focusWidget(), Qt.Key.Key_Return)
        operator.settle()
    operator.click("Finish")
    first, second = load_results(operator.path).points
    # 2.2 kgf/cm² and 76 mmHg of vacuum, 0.25 m between the gauges, and the two velocity heads.
    pressure_head = (2.2 * 98066.5 + 76 * 133.322) / (997.05 * 9.81)
    assert first.value("head") == pytest.approx(pressure_head + 0.25 + 0.608 - 0.249, abs=0.05)
    assert (second.value("speed"), second.value("active_power")) == (3500, None)


def test_a_held_enter_answers_no_question(operator):
    operator.start(TYPED, NO_ZEROS + TWO_FLOWS)
    operator.press(SPACE)
    operator.type("100")
    for _repeat in range(12):
        plain = Qt.KeyboardModifier.NoModifier
        held = QKeyEvent(QKeyEvent.Type.KeyPress, Qt.Key.Key_Return, plain, "\r", True)
        QApplication.sendEvent(operator.window.focusWidget(), held)
    operator.settle()
    assert "Is it right?" in operator.words and not operator.view.points


def test_a_double_click_keeps_no_doubtful_reading(operator):
    operator.start(TYPED, NO_ZEROS + TWO_FLOWS)
    operator.press(SPACE)
    QTest.keyClicks(operator.window.focusWidget(), "100")
    double_click(operator.window, "Next\n", operator.settle)
    assert "Is it right?" in operator.words and "flow" in operator.view.prompt.asking


def test_a_double_click_skips_one_step(operator):
    operator.start()
    double_click(operator.window, "Skip step", operator.settle)
    assert [state.status for state in operator.view.steps] == ["skipped", "pending", "pending"]


def test_ending_asks_first_while_the_last_point_is_retaken(operator, answers):
    operator.start(plan=f'{NO_ZEROS}[[sweeps]]\nflows = ["60 m3/h"]')
    operator.take_point()
    operator.click("Retake 1")
    answers.press("Cancel")
    operator.click("End the test")
    assert operator.page and "End the test now?" in answers.seen[-1]


def test_an_untouched_valve_needs_capture_anyway(operator, answers):
    operator.start()
    operator.take_point()
    operator.wait(15)
    operator.press(SPACE)
    assert "so it was not captured" in operator.words and len(operator.view.points) == 1
    answers.press("Capture anyway")
    operator.click("Capture\nanyway")
    assert "untouched" in operator.view.points[1].flags


def test_retake_exclude_skip_add_pause_and_note(operator, answers):
    operator.start()
    operator.take_point()
    operator.click("Retake 1")
    operator.take_point()
    operator.page.dashboard.tabs.setCurrentWidget(operator.page.dashboard.points)
    answers.press("Exclude", typing="<b>air</b> in the line")
    operator.click("Exclude 2")
    assert "<b>air</b>" in operator.page.dashboard.points.topLevelItem(1).text(6)
    operator.click("Include 2")
    operator.click("Skip step")
    answers.press("Add", typing="42,5")
    operator.click("Add a point")
    assert "Close the valve to about 42.5 m³/h." in operator.words
    operator.click("Pause")
    assert "Paused" in operator.words
    operator.click("Continue")
    answers.press("Save", typing="bearing warm")
    operator.click("Note")
    assert [point.excluded for point in operator.view.points] == [True, False]
    assert [state.status for state in operator.view.steps][:2] == ["done", "skipped"]
    assert (operator.view.events[-1].kind, operator.view.events[-1].data) == (
        EventKind.NOTE,
        {"text": "bearing warm"},
    )


def test_the_three_power_models_are_compared_as_points_arrive(operator):
    flows = ", ".join(f'"{flow} m3/h"' for flow in (110, 95, 80, 65, 50, 35, 20))
    operator.start(plan=f'{NO_ZEROS}[[sweeps]]\nfrequencies = ["60 Hz"]\nflows = [{flows}]')
    dashboard = operator.page.dashboard
    dashboard.tabs.setCurrentWidget(dashboard.models)
    operator.settle()
    assert "once there are points" in operator.words
    for _step in range(7):
        operator.take_point()
    errors = {s.name: np.abs(s.y).mean() for s in dashboard.models.charts.plots[1].chart.series}
    # The simulated pump is worn, so its catalogue must be the worst guide.
    assert errors["Calibrated"] < errors["Slip"] < 2 < errors["Catalogue"]


def test_a_silent_instrument_looks_stale(operator):
    operator.start()
    operator.reach_step()
    operator.wait(8)
    operator.on_rig(lambda session: session.simulation.stop())
    operator.wait(10)
    tile = operator.page.dashboard.tiles.tiles["flow"]
    assert tile.status is Status.WARNING and "0:10 no reading" in tile.note
    assert operator.page.dashboard.tiles.tiles["head"].number == "—"
    assert "Flow: no reading" in operator.words
    assert not any(plot.live.isVisible() for plot in operator.page.dashboard.curves.plots)


def test_recording_with_no_plan_shows_strips(operator, answers):
    operator.start(plan=None)
    operator.wait(5)
    assert len(operator.page.dashboard.strips.lanes) == 11
    assert not buttons(operator.window, "Skip")
    answers.press("End the test")
    operator.click("Finish")
    assert operator.window.page == "replay"


def test_units_change_in_the_middle_of_a_test(operator, preferences):
    operator.start()
    preferences.choose_units({"flow": "L/s"})
    operator.wait(2)
    assert "27.8 L/s" in operator.words
    assert operator.page.dashboard.curves.plots[0].chart.x.label == "Flow (L/s)"


def test_thinning_keeps_spikes_and_gaps():
    time, value = np.arange(10_000) / 100, np.zeros(10_000)
    value[[1234, 7777]], value[4000:5000] = (9, -3), np.nan
    _time, thin = thinned(time, value, 0, 100, 100)
    assert len(thin) < 210 and (np.nanmax(thin), np.nanmin(thin)) == (9, -3)
    assert np.isnan(thin).sum() == 20


def test_the_needle_leaves_the_green_exactly_at_the_tolerance():
    needles = [position(Gauge("flow", 10, 2, value)) for value in (8, 10, 12, 1e9)]
    assert needles == pytest.approx([-0.16, 0, 0.16, 1])


def test_a_spike_does_not_leave_the_axes_stretched(operator):
    operator.start()
    plot = operator.page.dashboard.curves.plots[1]
    tops = []
    for efficiency in (5000, 60):
        plot.show_live(50, efficiency)
        tops.append(plot.viewRange()[1][1])
    assert tops[0] > 5000 and 60 < tops[1] < 100


def test_a_rig_with_no_motor_readings_shows_only_flow_and_head(operator):
    operator.start((example_folder("arduino") / "bench.toml").read_text("utf-8"), TWO_FLOWS)
    tiles = operator.page.dashboard.tiles.tiles
    assert [name for name, tile in tiles.items() if tile.isVisible()] == ["flow", "head"]
    operator.press(SPACE)
    assert "The zeros cannot be taken yet" in operator.words
    operator.on_rig(lambda session: session.simulation.prepare_zero())
    operator.wait_for(Phase.READY)
    assert "cannot be taken yet" not in operator.words
