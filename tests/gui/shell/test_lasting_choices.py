"""What is chosen in Results lasts, or the user is asked before it is dropped."""

import pytest
from PySide6.QtTest import QTest

from daq.bench import load_bench
from daq.results import load_results
from daq.study import compare_tests, study_results
from tests.daq.rigs import BUCKET, NO_ZEROS
from tests.gui.actions import click
from tests.gui.results.pump import go, settle, write_table

#: Seconds to fill 50 L, and the pressure in mca. The first point has a negative head.
ROWS = [(12, -1), (15, 20), (18, 23), (22.5, 25.5), (30, 27.5), (45, 28.9), (90, 29.7)]


def typed_run(operator, rows):
    operator.start(BUCKET, NO_ZEROS + f"[[sweeps]]\npositions = {len(rows)}\n")
    readings = [{"flow": seconds, "discharge_pressure": head} for seconds, head in rows]
    operator.on_rig(lambda session: session.procedure.paste(readings))
    operator.click("End the test")
    return operator.path


def open_table(operator, path):
    operator.window.show_table(load_results(path))
    operator.settle()
    return path


@pytest.mark.parametrize("kind", ["run", "table"])
def test_a_point_put_in_the_fits_stays_there(operator, tmp_path, kind):
    if kind == "run":
        path = typed_run(operator, ROWS)
    else:
        path = tmp_path / "pump.csv"
        lines = [f"{180 / seconds};{head}" for seconds, head in ROWS]
        path.write_text("\n".join(["Flow (m3/h);Head (m)", *lines]), encoding="utf-8")
        open_table(operator, path)
    before, page = load_results(path), operator.window.results
    assert list(study_results(before).selection.left_out) == [1]
    go(page, "Points")
    page.points.select(1)
    operator.click("Use in the fits")
    after = load_results(path)
    assert not study_results(after).selection.left_out
    compared = compare_tests([before, after]).warnings
    assert [each.code for each in compared].count("left_out_not_pumping") == 1
    operator.click("Undo my choices")
    assert list(study_results(load_results(path)).selection.left_out) == [1]


def test_the_summary_leads_to_a_reading_off_the_curve(operator):
    typed_run(operator, [*ROWS[1:3], (22.5, 2.55), *ROWS[4:]])
    operator.click("Correct it")
    grid = operator.window.results.sheet.grid
    marked = [row for row in range(grid.rowCount()) if "▲" in grid.item(row, 2).text()]
    assert grid.isVisible() and marked == [2]


def test_a_tables_changed_bench_is_not_dropped_unasked(operator, answers, tmp_path):
    def state_it(dialog):
        QTest.keyClicks(dialog.focusWidget(), "60")
        click(dialog, "Apply the correction")

    window = operator.window
    open_table(operator, write_table(tmp_path / "pump.csv"))
    answers.act(state_it)
    settle(window.results, "Temperature")
    operator.settle()
    other = write_table(tmp_path / "other.csv")
    for leave in (lambda: window.flows.open_path(other), window.flows.start_demo, window.close):
        answers.press("Cancel")
        leave()
        operator.settle()
        assert not answers.replies and "Save the bench of “pump”?" in answers.seen[-1]
        assert window.isVisible() and window.page == "results"
    answers.press("Save")
    answers.path(tmp_path / "saved.toml")
    assert window.close()
    assert load_bench(tmp_path / "saved.toml").setup.temperature == 60
