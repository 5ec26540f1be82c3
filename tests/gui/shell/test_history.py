"""The lab's history and free mode, from the Start page."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QListWidget, QTreeWidget

from daq.bench import load_bench
from daq.plan import Step
from daq.results import load_results
from daq.results.revisions import revise_bench
from gui.common.plot import Plot
from gui.history.past_tests import PastTests
from gui.results.table_view import TableView
from tests.daq.history.lab import PLAN, bench_text, write_run
from tests.daq.rigs import CONTROLLED
from tests.gui.actions import buttons, click
from tests.gui.layout_checks import layout_faults


@pytest.fixture
def lab(tmp_path, preferences):
    folder = tmp_path / "lab"
    write_run(folder / "new.h5", (2024, 3, 24))
    write_run(folder / "worn.h5", (2025, 3, 24), wear=0.9)
    (folder / "bench.toml").write_text(bench_text(), encoding="utf-8")
    preferences.add_lab_folder(folder)
    return folder


def open_tab(operator, index):
    history = operator.window.start.history
    history.setCurrentIndex(index)
    operator.settle()
    return history


def behind(page):
    series = page.dashboard.curves.plots[0].chart.series
    return {each.name: each.y for each in series if each.name and each.group is None}


def test_a_folder_is_added_and_searched_and_its_pump_followed(operator, answers, lab, preferences):
    write_run(lab / "2026" / "practice.h5", (2026, 1, 5), simulated=True)
    (lab / "cut.h5").write_bytes((lab / "new.h5").read_bytes()[:3000])
    preferences.remove_lab_folder(lab)
    tests = open_tab(operator, 1).tests
    assert "No test was found" in operator.words
    answers.path(lab)
    answers.act(lambda dialog: (click(dialog, "Add a folder"), click(dialog, "Close")))
    operator.click("Folders")
    assert tests.status.text() == "3 tests  ·  unreadable files: 1"
    assert tests.view.model().index(0, 1).data() == "SIMULATED · BC-92"
    assert not layout_faults(operator.window)
    QTest.keyClicks(tests.search, "a-17 03/2025")
    assert [test.path.name for test in tests.shown] == ["worn.h5"]

    def read_trend(dialog):
        table = dialog.findChild(QTreeWidget)
        seen.extend(table.topLevelItem(row).text(2) for row in range(table.topLevelItemCount()))
        seen.append(len(dialog.findChildren(Plot)))

    seen = []
    answers.act(read_trend)
    operator.click("The pump over time")
    assert seen == ["70.0", "63.0", 2]
    assert "1 simulated test is not shown." in answers.seen[-1]


def test_a_repeat_has_the_old_test_behind_it_until_another_is_chosen(operator, answers, lab):
    open_tab(operator, 1)
    operator.click("Repeat this test")
    operator.click("Start the test")
    session = operator.page.session
    assert (session.bench.text, session.plan.text) == (bench_text(), PLAN)
    assert session.path.parent == lab and not session.simulated
    assert behind(operator.page)["Test of 2025-03-24, 3500 rpm"][3] == pytest.approx(0.9 * 31)

    def choose_first(dialog):
        operator.settle()
        assert len(dialog.findChild(PastTests).shown) == 2
        dialog.findChild(PastTests).search.setText("2024")
        click(dialog, "Draw it")

    answers.act(choose_first)
    operator.click("Earlier test")
    assert list(behind(operator.page)) == ["Test of 2024-03-24, 3500 rpm"]
    answers.press("Draw none")
    operator.click("Earlier test")
    assert not behind(operator.page)
    assert [path.name for path in lab.glob("*.toml")] == ["bench.toml"]


def test_a_finished_repeat_is_compared_with_the_test_that_it_repeats(operator, lab):
    open_tab(operator, 1)
    operator.click("Repeat this test")
    assert "This test repeats worn." in operator.words
    operator.click("Start the test")
    rows = []
    for flow in (6, 14, 22, 30, 38, 46):
        head = 0.81 * (40 - 0.01 * flow**2)
        rows.append({"flow": flow, "head": head, "shaft_power": 900 + 90 * flow, "speed": 3500})
    operator.on_rig(lambda session: session.procedure.paste(rows))
    operator.page.finish()
    operator.until(lambda: operator.window.page == "results")
    operator.settle()
    results = operator.window.results
    results.contents.choose("compare")
    operator.until(lambda: results.panels["compare"].study)
    # From 0.9 of the new pump's head to 0.81 of it.
    tables = [view.table for view in results.panels["compare"].findChildren(TableView)]
    rows = [row for table in tables for row in table.text_rows()]
    assert [row[3] for row in rows if row[1] == "Head"] == ["-10.00"]
    operator.click("Clear")
    results.contents.choose("summary")
    results.contents.choose("compare")
    operator.settle()
    assert not results.panels["compare"].others.tests
    operator.click("Replay")
    assert list(behind(operator.window.replay)) == ["Test of 2025-03-24, 3500 rpm"]


def test_a_corrected_bore_is_offered_to_the_saved_bench(operator, answers, lab):
    def correct(bore):
        text = bench_text().replace("100 mm", bore)
        operator.window.replay.revised.emit(lambda: revise_bench(lab / "new.h5", text, "measured"))
        operator.settle()
        return load_bench(lab / "bench.toml").setup.taps.suction_bore

    assert open_tab(operator, 2).benches.item(0).text().startswith("Bancada 2\nBC-92")
    operator.click("Test on this bench")
    operator.window.flows.open_run(lab / "new.h5", "replay")
    operator.settle()
    answers.press("Only this run")
    assert correct("160 mm") == 0.1
    answers.press("Correct the saved bench")
    assert correct("106 mm") == 0.106
    assert operator.window.setup.editing.bench.get(("taps", "suction_bore")) == "106 mm"


def test_the_next_test_is_told_of_a_correction_that_its_bench_lacks(operator, lab):
    revise_bench(lab / "worn.h5", bench_text().replace("100 mm", "106 mm"), "measured")
    open_tab(operator, 2)
    operator.click("Test on this bench")
    operator.click("Start the test")
    assert operator.window.page == "test"
    assert "worn.h5, was corrected" in operator.words and "100 mm → 106 mm" in operator.words


def test_watching_then_space_then_a_point_from_the_replay(operator, answers, preferences, tmp_path):
    def simulate(dialog):
        assert dialog.findChild(QListWidget).count() == 1
        click(dialog, "Simulate")

    def run_at(flow):
        operator.on_rig(lambda s: s.simulation.reach(Step(frequency=60, flow=flow / 3600)))
        operator.on_rig(lambda s: s.clock.sleep(40))

    (tmp_path / "bench.toml").write_text(CONTROLLED, encoding="utf-8")
    preferences.remember_bench(tmp_path / "bench.toml")
    answers.act(simulate)
    operator.click("Watch the instruments")
    operator.click("Stop watching")
    assert operator.window.page == "start" and not preferences.recent
    answers.act(simulate)
    operator.click("Watch the instruments")
    run_at(60)
    assert "nothing is being saved" in operator.words and "SIMULATED" in operator.words
    assert not buttons(operator.window, "Arm") and not list(tmp_path.glob("*.h5*"))
    assert not layout_faults(operator.window)
    run_at(100)
    operator.press(Qt.Key.Key_Space)
    assert "nothing is being saved" not in operator.words
    operator.click("End the test")
    operator.click("Replay")
    timeline = operator.window.replay.timeline
    # The run holds 14 s to 80 s, and the valve was moved at 40 s.
    left, right = (QPoint(round(timeline.width() * share), 9) for share in (0.2, 0.35))
    answers.act(lambda dialog: (dialog.reason.setText("missed"), click(dialog, "Make the point")))
    QTest.mousePress(timeline, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier, left)
    QTest.mouseRelease(timeline, Qt.MouseButton.LeftButton, pos=right)
    operator.settle()
    flows = [point.value("flow") * 3600 for point in load_results(preferences.recent[0]).points]
    assert flows == pytest.approx([100, 60], rel=0.02)
    assert operator.window.replay.points.currentData() == 2
