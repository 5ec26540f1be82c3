import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from daq.examples import example_folder
from daq.results import load_results
from gui.live.sounds import Cue
from tests.daq.rigs import BUCKET, NO_ZEROS
from tests.gui.actions import buttons, click, words
from tests.gui.results.pump import go, settle

SPACE, ENTER = Qt.Key.Key_Space, Qt.Key.Key_Return
CONTROL = Qt.KeyboardModifier.ControlModifier
TYPED = (example_folder("typed") / "bench.toml").read_text(encoding="utf-8")
SIX_POSITIONS = "[[sweeps]]\npositions = 6\n"


@pytest.fixture
def clipboard():
    yield QGuiApplication.clipboard()
    QGuiApplication.clipboard().clear()


def take(operator, *readings):
    operator.press(SPACE)
    for reading in readings:
        operator.type(reading)


def cells(sheet, column):
    return [sheet.grid.item(row, column).text() for row in range(sheet.grid.rowCount())]


def overtype(operator, sheet, row, column, text):
    sheet.grid.setCurrentCell(row, column)
    sheet.grid.setFocus()
    operator.press(ENTER)
    operator.type(text)


def heads(points):
    return [round(point.value("head"), 1) for point in points]


def test_a_typed_test_with_a_query_a_correction_and_an_exclusion(operator, answers):
    operator.start(BUCKET, SIX_POSITIONS)
    sheet = operator.page.sheet
    assert sheet.isVisible() and "vent the gauges" in operator.words
    operator.press(SPACE)
    operator.type("0")
    assert "Close the gauges' vents. Start the pump. Position 1 of 6. Open the" in operator.words
    operator.press(SPACE)
    assert "Time to fill 50 L (s)" in operator.words
    operator.type("15")
    assert cells(sheet, 1) == ["—", "15"]
    operator.type("20")
    # 50 L in 15 s is 12 m³/h, and four fifths of that takes 18.75 s.
    assert "Close the valve to about 9.6 m³/h (18.8 s on the stopwatch)" in operator.words
    take(operator, "18,8", "24")
    take(operator, "25", "17")
    assert "Point 3 is off the curve" in operator.words and operator.heard[-1] is Cue.ALARM
    assert "The mistake may be in an earlier point." in operator.words
    operator.click("Correct it")
    operator.type("27")
    assert "off the curve" not in operator.words and "Position 4 of 6" in operator.words
    assert cells(sheet, 2) == ["0", "20", "24", "* 27", ""]
    assert heads(operator.view.points) == [20, 24, 27]

    overtype(operator, sheet, 1, 2, "2O")
    assert "Not corrected. “2O” is not a number" in operator.words
    operator.click("Undo")
    assert "Not corrected" not in operator.words and "Point 3 is off the" in operator.words
    operator.press(ENTER)
    assert "Point 3 is off the" in operator.words
    operator.press(ENTER, CONTROL)
    assert "off the curve" not in operator.words

    answers.press("End the test")
    operator.click("End the test")
    page = operator.window.results
    go(page, "Data sheet")
    overtype(operator, page.sheet, 3, 2, "27,5")
    assert page.sheet.isVisible() and cells(page.sheet, 2)[3] == "* 27.5"
    assert "First typed: 17 mca" in page.sheet.grid.item(3, 2).toolTip()
    go(page, "Points")
    page.points.select(1)
    answers.press("Exclude", typing="air in the line")
    operator.click("Exclude…")
    points = load_results(operator.path).points
    assert heads(points) == [20, 24, 27.5] and points[0].reason == "air in the line"

    def state_it(dialog):
        QTest.keyClicks(dialog.focusWidget(), "1,5")
        click(dialog, "Apply the correction")

    go(page, "Summary")
    answers.act(state_it)
    answers.press("Save", typing="measured with a tape")
    settle(page, "Height between the gauges")
    operator.settle()
    assert page.summary.isVisible() and "Height between" not in words(page.summary)
    assert heads(load_results(operator.path).points) == [21.5, 25.5, 29]


def test_readings_typed_again_from_the_first_go_in_order(operator):
    operator.start(TYPED, NO_ZEROS + SIX_POSITIONS)
    operator.type("10")
    assert "That was not recorded. Press Space" in operator.words
    assert operator.heard == [Cue.ALARM] and operator.view.prompt.given == {}
    take(operator, "9")
    assert "A vacuum is positive." in operator.words and "not recorded" not in operator.words
    operator.type("70")
    operator.press(Qt.Key.Key_Up)
    operator.press(Qt.Key.Key_Up)
    for reading in ("10", "76", "2,2"):
        operator.type(reading)
    given = operator.view.prompt.given
    assert given == {"flow": 10, "suction_pressure": 76, "discharge_pressure": 2.2}


@pytest.mark.parametrize(
    ("choice", "ending", "skipped"),
    [("Finish with these points", "completed", 5), ("End the test, to resume", "stopped", 0)],
)
def test_a_test_cut_short_is_finished_or_left_to_resume(operator, answers, choice, ending, skipped):
    operator.start(BUCKET, NO_ZEROS + SIX_POSITIONS)
    take(operator, "15", "20")
    operator.click("Pause")
    answers.press(choice)
    operator.click("End the test")
    assert "the report says that the test is incomplete" in answers.seen[-1]
    assert operator.window.replay.replay.results.ending == ending
    results = load_results(operator.path)
    assert [event.kind for event in results.events].count("step_skipped") == skipped
    assert heads(results.points) == [20]


def test_pasted_rows_become_points_and_can_be_undone(operator, answers, clipboard):
    operator.start(BUCKET, NO_ZEROS + "[[sweeps]]\npositions = 3\n")
    sheet = operator.page.sheet
    clipboard.setText("15\t20\n30\tx\n")
    operator.click("Paste")
    assert "Nothing was pasted. Pasted line 2" in operator.words and not operator.view.points
    clipboard.setText("15\t20\r\n30\t28,5\r\n0\t30\r\n")
    operator.press(Qt.Key.Key_V, CONTROL)
    assert heads(operator.view.points) == [20, 28.5, 30]
    assert cells(sheet, 3) == ["12.00", "6.00", "0.00", ""]
    assert "Stop the pump." in operator.words

    sheet.grid.setCurrentCell(1, 2)
    clipboard.setText("28\n310\n")
    answers.press("Keep")
    operator.click("Paste")
    assert "Point 3, Discharge pressure" in answers.seen[-1]
    assert heads(operator.view.points) == [20, 28, 310]
    operator.press(Qt.Key.Key_Z, CONTROL)
    assert heads(operator.view.points) == [20, 28.5, 30]
    operator.click("Undo")
    assert all(point.excluded for point in operator.view.points)
    assert "Position 1 of 3" in operator.words

    operator.click("Results")
    page = operator.window.results
    assert not buttons(page.summary, "State a guarantee")[0].isEnabled()
    go(page, "Points")
    page.points.select(2)
    operator.click("Include")
    assert [point.excluded for point in operator.view.points] == [True, False, True]


def test_a_refusal_stays_until_it_is_closed_or_the_test_moves_on(operator):
    operator.start()
    operator.take_point()
    operator.wait(15)
    operator.press(SPACE)
    operator.wait(60)
    assert "so it was not captured" in operator.words
    QTest.mouseClick(buttons(operator.page.instruction, "Close")[0], Qt.MouseButton.LeftButton)
    assert "so it was not captured" not in operator.words
    operator.press(SPACE)
    assert "so it was not captured" in operator.words
    operator.take_point()
    assert "so it was not captured" not in operator.words
