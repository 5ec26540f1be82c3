import csv

import pytest

from daq.bench import parse_bench
from daq.results import load_results
from tests.gui.actions import click, words
from tests.gui.results.pump import enter, go, pick, shown, write_table


def table_titled(panel, title):
    return next(each for each in panel.view.tables if each.table.title.startswith(title))


def test_a_worn_pump_is_compared_and_costed(page, answers, tmp_path, finish_tasks):
    def open_it(dialog):
        finish_tasks()
        click(dialog, "Open")
        finish_tasks()

    go(page, "Compare tests")
    panel = page.panels["compare"]
    assert "Add a run or a table" in words(panel)
    answers.path(write_table(tmp_path / "worn.csv", wear=0.9))
    answers.act(open_it)
    click(panel, "Add…")
    for field, text in ((panel.hours, "1000"), (panel.tariff, "0,500"), (panel.flow, "20")):
        enter(field.edit, text)
    finish_tasks()
    deviations = table_titled(panel, "Deviation")
    by_name = dict(zip(*(shown(deviations, h) for h in ("Quantity", "Mean dev")), strict=True))
    assert float(by_name["Head"]) == -10
    assert float(shown(table_titled(panel, "Yearly"), "Cost")[0]) == 3.5 * 1000 * 0.5
    go(page, "Points")
    page.points.select(2)
    answers.press("Exclude", typing="air")
    click(page, "Exclude…")
    go(page, "Compare tests")
    finish_tasks()
    assert shown(table_titled(panel, "Tests compared"), "Points")[:2] == ["4", "5"]
    enter(panel.hours.edit, "9000")
    assert "Hours a year: must be at most 8784" in words(panel)


def test_three_pumps_in_series_triple_the_head(page, finish_tasks):
    go(page, "Series and parallel")
    panel = page.panels["combine"]
    pick(panel.arrangement, "In series")
    pick(panel.count, "3")
    finish_tasks()
    assert float(shown(table_titled(panel, "Composed"), "Head")[0]) == 120


def test_the_system_curve_asks_for_what_it_lacks(page, preferences, finish_tasks):
    """Through (40, 24) from 8 m: H = 8 + 0.01·Q², so 20 m³/h needs 12 m of the pump's 36."""
    go(page, "System curve")
    panel = page.panels["system"]
    finish_tasks()
    assert "static head" in words(panel) and not panel.view.charts
    enter(panel.static_head.edit, "8")
    enter(panel.flow.edit, "20")
    finish_tasks()
    assert "Head lost in the valve\n24.00 m" in words(panel)
    preferences.choose_units({"flow": "L/s"})
    finish_tasks()
    assert "Head lost in the valve\n24.00 m" in words(panel)


def test_a_schedule_is_saved_for_the_plc(page, answers, tmp_path, finish_tasks):
    """10 m³/h at 9 m is the point (20, 36) at half speed. 3000 rpm is a 50 Hz motor's."""
    demand = tmp_path / "demand.csv"
    demand.write_text("Hour,Flow (m3/h),Head (m)\n0,10,9\n12,20,36\n", encoding="utf-8")
    page.show_results(load_results(tmp_path / "pump.csv", parse_bench("")))
    go(page, "Speed schedule")
    panel = page.panels["schedule"]
    answers.path(demand)
    click(panel, "Choose…")
    finish_tasks()
    answers.path(tmp_path / "plc.csv")
    click(table_titled(panel, "Table for the PLC").parent(), "Save…")
    finish_tasks()
    rows = list(csv.DictReader((tmp_path / "plc.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["Frequency (Hz)"]) for row in rows] == pytest.approx([25, 50])
    assert rows[0]["Data"] == "SIMULATED"


def test_a_study_of_one_test_is_never_shown_for_the_next(page, tmp_path, finish_tasks):
    go(page, "Series and parallel")
    finish_tasks()
    panel = page.panels["combine"]
    assert panel.view.tables
    page.show_results(load_results(write_table(tmp_path / "worn.csv", wear=0.9)))
    assert not panel.view.tables
