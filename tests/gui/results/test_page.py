from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from daq.i18n import set_language
from daq.results import load_results
from gui.common import clipboard
from gui.results import ResultsPage
from tests.gui.actions import click, words
from tests.gui.layout_checks import SMALL_PAGE, layout_faults
from tests.gui.results.pump import click_at, enter, entries, go, pick, shown, write_table


def click_row(table, row):
    click_at(table, table.visualRect(table.model().index(row, 0)))


def excluded_in(table):
    return {point.number: point.reason for point in load_results(table).points if point.excluded}


def sort_by(table, at):
    header = table.horizontalHeader()
    place = QPoint(header.sectionViewportPosition(at) + header.sectionSize(at) // 2, 8)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_sorting_is_by_value_and_rows_keep_their_points(page, qtbot):
    table = page.points.table
    for _ in range(2):
        sort_by(table, 3)
    assert list(map(float, shown(table, "Flow"))) == [45, 40, 30, 20, 10, 5, 0]
    assert shown(table, "u(Flow)")[1] == "± 0.38"  # 95 % of an even spread of ±1 % of 40
    with qtbot.waitSignal(page.point_selected) as selected:
        click_row(table, 1)
    assert selected.args == [6]
    x, y = page.points.charts[0].rings.getData()
    assert [*x, *y] == pytest.approx([40, 24])


def test_a_click_on_the_plot_selects_the_row(page):
    plot = page.points.charts[0].plot
    place = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(30, 31)))
    QTest.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert page.points.selected == [5]


def test_excluded_rows_and_simulated_data_are_marked_in_words(page):
    table = page.points.table
    assert shown(table, "State")[-2:] == ["✓ fitted", "✕ excluded"]
    assert table.model().index(6, 3).data(Qt.ItemDataRole.FontRole).strikeOut()
    assert "SIMULATED" in words(page)


@pytest.mark.parametrize(("system", "head"), [("en_US", "39.75"), ("pt_BR", "39,75")])
def test_a_copy_follows_the_systems_decimal_mark(page, monkeypatch, system, head):
    monkeypatch.setattr(clipboard.QLocale, "system", lambda: QLocale(system))
    click_row(page.points.table, 1)
    QTest.keyClick(page.points.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    copied = QGuiApplication.clipboard().mimeData()
    row = dict(zip(*(line.split("\t") for line in copied.text().splitlines()), strict=True))
    assert (row["Head (m)"], row["Data"]) == (head, "SIMULATED")
    assert 'x:num="39.75"' in copied.html()
    QGuiApplication.clipboard().clear()


def test_copied_text_stays_text():
    clipboard.copy_rows([["=1+1", "a\tb\n<i>", None]])
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text() == "'=1+1\ta b <i>\t\n"
    assert "<i>" not in copied.html()
    QGuiApplication.clipboard().clear()


def test_leaving_a_point_out_lasts_and_is_reversible(page, results, answers, finish_tasks):
    click_row(page.points.table, 5)
    answers.press("Exclude", typing="air")
    click(page, "Exclude…")
    finish_tasks()
    assert shown(page.points.table, "State")[5] == "✕ excluded, air"
    assert excluded_in(results.source) == {6: "air", 7: ""}
    go(page, "Curves")
    assert float(shown(page.section.tables[0], "To")[0]) == 30
    go(page, "Points")
    click(page, "Include")
    finish_tasks()
    assert excluded_in(results.source) == {7: ""}
    go(page, "Curves")
    assert float(shown(page.section.tables[0], "To")[0]) == 40


def test_the_model_and_the_units_can_be_chosen(page, preferences, finish_tasks):
    go(page, "Curves")
    pick(page.options.model, "Power law")
    finish_tasks()
    assert shown(page.section.tables[0], "Equation")[0] == "40 − 0.01·Q^2"
    preferences.choose_units({"flow": "L/s"})
    finish_tasks()
    assert shown(page.section.tables[0], "Equation")[0] == "40 − 0.1296·Q^2"


def test_conversion_follows_the_affinity_laws_and_refuses_nonsense(page, finish_tasks):
    go(page, "Converted points")
    assert "Give a speed" in words(page)
    enter(page.options.speed.edit, "1500,0")
    finish_tasks()
    table = next(each for each in page.section.tables if "Point" in each.table.headings)
    assert (float(shown(table, "Flow")[3]), float(shown(table, "Head")[3])) == (10, 9)
    enter(page.options.speed.edit, "-3")
    finish_tasks()
    assert "Speed: must be more than zero" in words(page)
    assert not page.section.tables


def test_the_grade_decides_acceptance(page, finish_tasks):
    """31 m is 6.1 % under the guarantee: inside 3B's 7 %, outside 1B's 3 %."""
    go(page, "Acceptance")
    assert "met" in words(page).splitlines()
    pick(page.options.grade, "1B")
    finish_tasks()
    assert "not met" in words(page).splitlines()
    enter(page.options.grade.lineEdit(), "9Z")
    finish_tasks()
    assert "no grade “9Z”" in words(page)


def test_choices_about_one_test_do_not_reach_the_next(page, answers, tmp_path, finish_tasks):
    click_row(page.points.table, 2)
    answers.press("Exclude", typing="air")
    click(page, "Exclude…")
    pick(page.options.grade, "1B")
    page.show_results(load_results(write_table(tmp_path / "other.csv")))
    finish_tasks()
    assert shown(page.points.table, "State")[2] == "✓ fitted"
    assert page.options.whole().grade is None
    assert "SIMULATED" not in words(page)


def test_a_test_with_no_points_says_so(page, results):
    page.show_results(replace(results, points=()))
    assert "This test has no points" in words(page)


@pytest.mark.parametrize("language", ["en", "pt_BR"])
def test_every_view_fits_and_shows_something(qtbot, preferences, results, finish_tasks, language):
    set_language(language)
    page = ResultsPage(preferences)
    qtbot.addWidget(page)
    page.show()
    page.show_results(results)
    finish_tasks()
    go(page, entries(page)[-1])
    page.contents.choose("summary")
    seen = set()
    for _entry in entries(page):
        seen.add(key := page.contents.key)
        finish_tasks()
        assert layout_faults(page, SMALL_PAGE) == [], key
        if key not in ("summary", "points"):
            view = page.panels[key].view if key in page.panels else page.section
            reason = len(words(view).splitlines()[-1]) > 25
            assert view.charts or view.tables or reason, key
        QTest.keyClick(page.contents, Qt.Key.Key_Down)
    assert {
        "summary",
        "specific_energy",
        "cavitation",
        "npsh3",
        "budget",
        "motor",
        "schedule",
    } <= seen
