"""Across the pages: from an example's forms to an exported file."""

import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.acting import buttons, click
from tests.gui.looks import SMALL_SCREEN, layout_faults
from tests.gui.results.pump import pick
from tests.gui.setup.forms import go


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

    def choose_csv(dialog):
        pick(dialog.kind, "Points (CSV)")
        click(dialog, "Save…")

    answers.act(choose_csv)
    answers.path(tmp_path / "points.csv")
    answers.press("OK")
    operator.click("Export…")
    with (tmp_path / "points.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    column = next(name for name in rows[0] if name.lower().startswith("head"))
    assert [float(row[column]) for row in rows] == pytest.approx(heads, rel=1e-4)
    assert any("air in the line" in cell for cell in rows[2].values())
