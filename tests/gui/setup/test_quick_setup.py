"""From “What do you have?” to a test, asking for no more than it needs."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from daq.examples import example_folder
from tests.gui.actions import buttons, words
from tests.gui.setup.forms import add, cell, choose, fill, go, press, retype, section, tick

LEFT = Qt.MouseButton.LeftButton


class Hand:
    """A user who has only the mouse to get about. It counts every click and every field."""

    def __init__(self, operator):
        self.operator, self.clicks, self.fields = operator, 0, 0

    def press(self, text):
        self.clicks += 1
        self.operator.click(text)

    def type(self, text, key=None):
        """Into the field that has the cursor. The field of `key` is clicked if it has not."""
        window = self.operator.window
        if key and (line := self._cell(key).findChild(QLineEdit)) is not window.focusWidget():
            self.clicks += 1
            QTest.mouseClick(line, LEFT)
        self.fields += 1
        assert isinstance(window.focusWidget(), QLineEdit)
        self.operator.type(text)

    def pick(self, key, text):
        self.clicks, self.fields = self.clicks + 2, self.fields + 1
        box = self._cell(key).findChild(QComboBox)
        QTest.mouseClick(box, LEFT)
        item = box.model().index(box.findText(text, Qt.MatchFlag.MatchStartsWith), 0)
        where = box.view().visualRect(item).center()
        QTest.mouseMove(box.view().viewport(), where)
        QTest.mouseClick(box.view().viewport(), LEFT, pos=where)
        self.operator.settle()

    def _cell(self, key):
        (found,) = [e for e in section(self.operator.window).cells if e.objectName() == key]
        assert found.isVisible()
        return found


def listed_pages(page):
    guide = page.guide
    return [each.title for at, each in enumerate(guide.sections) if not guide.list.isRowHidden(at)]


def test_the_first_typed_point_takes_at_most_15_clicks_and_10_fields(
    operator, preferences, tmp_path
):
    preferences.folder, hand = tmp_path, Hand(operator)
    hand.press("New test")
    hand.press("Dial gauges and a bucket")
    hand.type("20", "channels.flow.calibration.volume")
    hand.pick("channels.suction_pressure.unit", "mmHg")
    hand.pick("taps.suction_reference", "Vacuum")
    hand.pick("channels.discharge_pressure.unit", "kgf/cm²")
    hand.type("0,3", "taps.height_difference")
    hand.press("Next")
    hand.press("Start the test")
    hand.press("Take zeros")
    hand.type("0")
    hand.type("0")
    operator.wait(1)
    hand.press("Capture")
    for reading in ("8", "150", "1,5"):
        hand.type(reading)

    (point,) = operator.view.points
    assert hand.clicks <= 15 and hand.fields <= 10
    assert point.value("flow") == pytest.approx(0.020 / 8)
    rise = 1.5 * 98066.5 + 150 * 133.322
    assert point.value("head") == pytest.approx(rise / (998.2 * 9.81) + 0.3, rel=1e-4)
    assumed = {each.code for each in point.result.assumptions}
    assert {"temperature", "velocity_head"} <= assumed
    assert not {"suction_reference", "height_difference"} & assumed


def test_what_is_left_unasked_is_not_written_and_is_listed(page, qtbot):
    assert listed_pages(page) == ["What do you have?", "Readings", "Review and start"]
    press(page, "Dial gauges")
    assert "✕" not in words(page)
    press(page, "Next")
    assert section(page).title == "Readings"
    assert "Fill this in" in words(cell(page, "Volume filled"))
    fill(page, "Volume filled", "20", "L")
    choose(page, "What the suction gauge reads", "No suction gauge")
    assert "in which unit" in words(cell(page, "Read in"))
    choose(page, "Read in", "bar")
    press(page, "Next")
    qtbot.waitUntil(lambda: "Assumptions" in words(page), timeout=60_000)
    assert page.editing.bench.data == {
        "format": 1,
        "taps": {"suction_reference": "flooded"},
        "channels": {
            "flow": {"source": "manual", "calibration": {"type": "timed_volume", "volume": "20 L"}},
            "discharge_pressure": {"source": "manual", "unit": "bar"},
        },
    }
    assert "Height between the gauges: 0 m (-2 to 2), assumed" in words(page)
    assert "no accuracy is stated" in words(page).lower()
    press(page, "More")
    assert {"Pump", "Channels", "Plan"} <= set(listed_pages(page))


def test_an_unsaid_suction_reference_is_asked_for_once_and_then_listed(page, qtbot):
    page.editing.bench.set(("channels", "suction_pressure", "unit"), "mmHg")
    page.editing.bench.set(("channels", "discharge_pressure", "unit"), "bar")
    press(page, "Next")
    press(page, "Next")
    assert "gauge pressure is assumed" in words(cell(page, "What the suction gauge reads"))
    press(page, "Next")
    qtbot.waitUntil(lambda: "Suction reference: gauge, assumed" in words(page), timeout=60_000)


def test_another_instrument_does_not_inherit_a_dials_accuracy(page):
    page.new("typed")
    before = page.editing.bench.get(("channels", "flow"))
    go(page, "Readings")
    choose(page, "Flow", "Bucket")
    assert "accuracy" not in page.editing.bench.get(("channels", "flow"))
    choose(page, "Flow", "Typed")
    assert page.editing.bench.get(("channels", "flow")) == before


def test_instruments_propose_their_channels(page):
    def sources():
        return {name: keys["source"] for name, keys in bench.get(("channels",), {}).items()}

    bench = page.editing.bench
    press(page, "Connected instruments")
    add(page, "TUF-2000M")
    assert cell(page, "Flow").editor.value()
    add(page, "Keller")
    assert sources() == {"flow": "tuf2000.flow"}
    tick(page, "Suction pressure")
    tick(page, "Discharge pressure")
    assert sources() == {"flow": "tuf2000.flow", "discharge_pressure": "keller30.pressure"}
    add(page, "Waveshare")
    press(page, "Next")
    choose(page, "Suction pressure", "Waveshare 8CH: Input 2 (mA)")
    assert cell(page, "At 20 mA").editor.value() is None
    assert bench.get(("channels", "suction_pressure", "source")) == "waveshare8ch.current2"


def test_a_saved_bench_is_offered_by_name_and_opens_at_the_start(page, preferences, finish_tasks):
    preferences.remember_bench(example_folder("typed") / "bench.toml")
    page.new(None)
    finish_tasks()
    press(page, "Typed readings")
    QApplication.processEvents()
    assert section(page).title == "Review and start"
    assert buttons(page, "Start the test")[0].isEnabled()


def test_the_last_page_sets_the_number_of_valve_positions(page, start):
    press(page, "Dial gauges and a bucket")
    fill(page, "Volume filled", "20")
    for channel in ("suction_pressure", "discharge_pressure"):
        page.editing.bench.set(("channels", channel, "unit"), "bar")
    go(page, "Review and start")
    positions = section(page).positions
    assert positions.isVisible() and positions.value() == 8
    retype(positions, "6")
    assert len(start().plan.steps) == 6
    go(page, "Plan")
    assert cell(page, "Number of valve positions").findChild(QLineEdit).text() == "6"
    press(page, "Add a sweep")
    go(page, "Review and start")
    assert not positions.isVisible()
