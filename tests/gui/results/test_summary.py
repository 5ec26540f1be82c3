"""The summary, the folded list, the custom plot, and inputs that must not reach another file."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from daq.bench import load_bench, parse_bench
from daq.report.elements import Style
from daq.results import load_results
from daq.study import StudyOptions
from tests.gui.actions import buttons, click, words
from tests.gui.results.pump import BENCH, enter, entries, go, pick, settle, shown, write_table

TAB, ENTER = Qt.Key.Key_Tab, Qt.Key.Key_Return
PLATE = BENCH.replace("[guarantee]", 'rated_flow = "25 m3/h"\nrated_head = "34 m"\n[guarantee]')


def marks(chart_view, style):
    found = (each for each in chart_view.chart.series if each.style is style)
    return {each.name: (*each.x, *each.y) for each in found}


def test_results_open_on_the_curves_the_best_point_and_the_verdict(page, tmp_path, finish_tasks):
    """Q·(40 − 0.01·Q²)/(2 + 0.075·Q) peaks at 27.2 m³/h, where the head is 32.6 m."""
    page.show_results(load_results(write_table(tmp_path / "other.csv"), parse_bench(PLATE)))
    finish_tasks()
    assert page.summary.isVisible()
    head = page.summary.charts.views[0]
    flow, height = marks(head, Style.BEST)["Best efficiency point"]
    assert flow == pytest.approx(27.2, abs=1.5) and height == pytest.approx(40 - 0.01 * flow**2)
    assert marks(head, Style.TARGET) == {
        "Plate, 3000 rpm": pytest.approx((25, 34)),
        "Guarantee, 3000 rpm": pytest.approx((30, 33)),
    }
    # 31 m is 6.1 % under the guarantee: inside 3B's 7 %, outside 1B's 3 %.
    assert "✓ Guarantee, grade 3B (3000 rpm): met." in words(page)
    pick(page.options.grade, "1B")
    finish_tasks()
    assert "✕ Guarantee, grade 1B (3000 rpm): not met." in words(page)


def test_a_tables_assumption_leads_to_its_field(page, answers, tmp_path, finish_tasks):
    def state_it(dialog):
        assert dialog.focusWidget().accessibleName() == "Water temperature"
        QTest.keyClicks(dialog.focusWidget(), "60")
        click(dialog, "Apply the correction")

    go(page, "Summary")
    before = float(shown(page.points.table, "Overall efficiency")[3])
    answers.act(state_it)
    settle(page, "Temperature")
    finish_tasks()
    assert "Temperature" not in words(page.summary)
    # Water is 998.2 kg/m³ at 20 °C, and 983.2 at 60 °C.
    after = float(shown(page.points.table, "Overall efficiency")[3])
    assert after == pytest.approx(before * 983.2 / 998.2, abs=0.1)
    answers.path(tmp_path / "saved.toml")
    click(page, "Save the bench…")
    finish_tasks()
    assert load_bench(tmp_path / "saved.toml").setup.temperature == 60
    assert not buttons(page, "Save the bench…")


def test_the_list_of_assumptions_names_fields_and_not_keys(page):
    go(page, "Assumptions")
    remedies = shown(page.section.tables[0], "Settled by")
    assert "Bench › Water temperature" in remedies and not any("." in each for each in remedies)


def test_a_constant_of_a_table_can_be_stated_again(page, answers, tmp_path, finish_tasks):
    table = tmp_path / "titled.csv"
    table.write_text("Speed: 3000 rpm\nFlow (m3/h);Head (m)\n0;40\n10;39\n20;36\n", "utf-8")
    page.show_results(load_results(table))
    finish_tasks()
    assert "No verdict" in words(page) and buttons(page, "State a guarantee…")
    answers.press("Use", typing="2900 rpm")
    settle(page, "Speed")
    finish_tasks()
    assert shown(page.points.table, "Speed") == ["2900"] * 3


def test_what_cannot_be_computed_is_folded_away(page):
    assert not any("NPSH3" in each for each in entries(page))
    assert entries(page)[-1].startswith("▸ Not computed") and "Converted points" in entries(page)
    go(page, "NPSH3")
    assert "Not computed." in words(page)
    go(page, next(each for each in entries(page) if each.startswith("▾")))
    assert not any("NPSH3" in each for each in entries(page)) and page.summary.isVisible()


def test_the_axes_of_a_plot_can_be_chosen(page):
    go(page, "Custom plot")
    pick(page.axes.across, "Head")
    pick(page.axes.up, "Active power")
    chart = page.section.charts[0].chart
    assert (chart.x.label, chart.y.label) == ("Head (m)", "Active power (kW)") and chart.simulated
    points, left_out = chart.series
    assert (points.x[3], points.y[3]) == pytest.approx((36, 3.5))
    assert left_out.style is Style.LEFT_OUT and left_out.numbers == (7,)


def test_a_demand_can_be_typed_or_pasted(page, answers, tmp_path, finish_tasks):
    """10 m³/h at 9 m is the point (20, 36) at half speed, which is 25 Hz."""

    def type_it(dialog):
        for key in "7\t10,0\t9\r":
            QTest.keyClick(dialog.focusWidget(), {"\t": TAB, "\r": ENTER}.get(key, key))
            QGuiApplication.processEvents()
        QGuiApplication.clipboard().setText("12:30\tmuita\t36\n")
        click(dialog, "Paste")
        click(dialog, "Use")
        assert "Cell B3 (row 3): “muita” is not a number" in words(dialog)
        dialog.grid.item(2, 1).setText("20")
        answers.path(tmp_path / "demand.csv")
        click(dialog, "Save…")
        finish_tasks()
        click(dialog, "Use")

    go(page, "Speed schedule")
    panel = page.panels["schedule"]
    answers.act(type_it)
    click(panel, "Type…")
    QGuiApplication.clipboard().clear()
    for _source in ("typed", "saved"):
        finish_tasks()
        assert list(map(float, shown(panel.view.tables[0], "Frequency"))) == [25, 50]
        panel.demand.set_path(tmp_path / "demand.csv")


def test_export_offers_the_study_or_the_section_on_show(page, answers, finish_tasks):
    offered = []
    for title in ("Series and parallel", "Shape of the curves"):
        go(page, title)
        finish_tasks()
        answers.act(lambda d: offered.append((d.kind.currentText(), [*d.options().sections])))
        click(page, "Export…")
    assert offered == [("The study on show (PDF)", []), ("Report (PDF)", ["curve_shapes"])]


def test_no_input_of_a_study_reaches_another_file(page, answers, tmp_path, finish_tasks):
    worn = write_table(tmp_path / "worn.csv", wear=0.9)
    compare, system, schedule = (page.panels[key] for key in ("compare", "system", "schedule"))

    def add_worn():
        go(page, "Compare tests")
        answers.path(worn)
        answers.act(lambda dialog: (finish_tasks(), click(dialog, "Open"), finish_tasks()))
        click(compare, "Add…")
        finish_tasks()

    add_worn()
    enter(system.static_head.edit, "8")
    schedule.demand.set_path(worn)
    pick(schedule.pumps, "2")
    pick(page.options.model, "Power law")
    finish_tasks()
    page.show_results(load_results(worn))
    finish_tasks()
    assert (compare.others.tests, system.static_head.value()) == ([], None)
    assert (schedule.demand.reader(), schedule.pumps.value) == (None, 1)
    assert page.options.whole() == StudyOptions()
    add_worn()
    assert "This test is among the other tests" in words(compare)
