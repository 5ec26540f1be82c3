"""Across the pages: from the Start page to an exported file."""

import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton

from tests.daq.importing import rig
from tests.gui.actions import buttons, click
from tests.gui.layout_checks import SMALL_SCREEN, layout_faults
from tests.gui.results.pump import FLOWS, pick, shown, write_table
from tests.gui.setup.forms import go

CTRL = Qt.KeyboardModifier.ControlModifier


def exported(operator, answers, folder, ask):
    def choose_csv(dialog):
        pick(dialog.kind, "Points (CSV)")
        click(dialog, "Save…")

    answers.act(choose_csv)
    answers.path(folder / "points.csv")
    answers.press("OK")
    ask()
    with (folder / "points.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def heads_in(rows):
    column = next(name for name in rows[0] if name.lower().startswith("head"))
    return [float(row[column]) for row in rows]


def tab_to(operator, name):
    """A button by its text, or a field by its label."""
    for _ in range(60):
        focused = operator.window.focusWidget()
        if focused is not None:
            text = focused.text() if isinstance(focused, QAbstractButton) else ""
            if (text or focused.accessibleName()).startswith(name):
                return
        QTest.keyClick(focused or operator.window, Qt.Key.Key_Tab)
    pytest.fail(f"Tab never reaches “{name}”")


def enter(operator, name, text=""):
    tab_to(operator, name)
    operator.type(text)


def test_from_a_new_bench_through_test_and_replay_to_export_by_keys(
    operator, answers, preferences, tmp_path
):
    def turn_pages(count):
        for _ in range(count):
            operator.press(Qt.Key.Key_PageDown, CTRL)

    preferences.folder = tmp_path
    enter(operator, "New test")
    enter(operator, "Dial gauges and a bucket")
    for name, initial in (("Flow", "m"), ("Suction pressure", "k"), ("Discharge pressure", "k")):
        tab_to(operator, name)
        if name == "Flow":
            operator.press(Qt.Key.Key_Up)  # from the bucket to a flow meter
        tab_to(operator, "Read in")
        QTest.keyClicks(operator.window.focusWidget(), initial)
    enter(operator, "Height difference", "0,5")
    tab_to(operator, "What the suction gauge reads")
    operator.press(Qt.Key.Key_Down)
    tab_to(operator, "More")
    operator.press(Qt.Key.Key_Space)
    turn_pages(1)
    operator.type("Bancada 1")
    enter(operator, "Water temperature", "25")
    turn_pages(8)
    enter(operator, "Number of valve positions", "3")
    turn_pages(1)
    enter(operator, "Start the test")
    enter(operator, "Skip zeros")
    for flow, discharge in (("12,5", "180"), ("8", "230"), ("0", "280")):
        operator.wait(1)
        operator.press(Qt.Key.Key_Space)
        for reading in (flow, "-20", discharge):
            operator.type(reading)
    operator.press(Qt.Key.Key_S, CTRL)
    operator.press(Qt.Key.Key_4, CTRL)
    answers.press("Save", typing="the valve leaks")
    enter(operator, "Exclude the point")
    operator.press(Qt.Key.Key_5, CTRL)
    rows = exported(operator, answers, tmp_path, lambda: operator.press(Qt.Key.Key_E, CTRL))
    expected = [rise / (997.05 * 9.81) + 0.5 for rise in (200e3, 250e3, 300e3)]
    assert heads_in(rows) == pytest.approx(expected, abs=0.015)
    assert any("the valve leaks" in cell for cell in rows[2].values())
    assert 'name = "Bancada 1"' in (tmp_path / "bench.toml").read_text(encoding="utf-8")


def test_from_an_example_through_test_and_replay_to_export(
    operator, answers, preferences, tmp_path
):
    preferences.folder, window = tmp_path, operator.window
    menu = window.start.examples
    menu.popup(window.pos())
    QTest.mouseClick(
        menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[-1]).center()
    )
    operator.settle()
    go(window, "Review and start")
    operator.settle()
    [simulated] = buttons(window, "Simulated")
    operator.tick(simulated)
    assert layout_faults(window, SMALL_SCREEN) == []
    operator.click("Start the test")
    operator.click("Skip zeros")
    for _step in range(3):
        operator.take_point()
    heads = [point.value("head") for point in operator.view.points]
    answers.press("End the test")
    operator.click("End the test")
    operator.click("Replay")
    answers.press("Save", typing="air in the line")
    operator.click("Exclude the point")
    operator.click("Results")
    assert layout_faults(window, SMALL_SCREEN) == []
    rows = exported(operator, answers, tmp_path, lambda: operator.click("Export…"))
    assert heads_in(rows) == pytest.approx(heads, rel=1e-4)
    assert any("air in the line" in cell for cell in rows[2].values())


def test_a_table_is_opened_and_exported(operator, answers, tmp_path):
    def accept(dialog):
        operator.settle()
        click(dialog, "Open")
        operator.settle()

    answers.path(write_table(tmp_path / "old.csv"))
    answers.act(accept)
    operator.click("Open a run or a table")
    assert (
        operator.window.page == "results" and not buttons(operator.window, "Replay")[0].isEnabled()
    )
    rows = exported(operator, answers, tmp_path, lambda: operator.click("Export…"))
    assert heads_in(rows) == pytest.approx([40 - 0.01 * flow**2 for flow in FLOWS])


def test_an_analysers_log_is_merged_and_its_power_shown(operator, answers, tmp_path):
    def merge(dialog):
        click(dialog, "Merge")
        operator.settle()

    answers.path(rig.record(operator.path))
    answers.path(rig.power_log(tmp_path / "log.txt", slow=37.5))
    answers.act(merge)
    answers.press("OK")
    operator.click("Merge an analyser's log")
    kilowatts = shown(operator.window.results.points.table, "Active power")
    expected = [rig.power_at(flow) / 1000 for flow in rig.FLOWS]
    assert list(map(float, kilowatts)) == pytest.approx(expected, rel=0.005)
