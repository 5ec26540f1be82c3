import pytest
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QWidget

from daq.i18n import set_language
from daq.results import load_results
from gui.results import merge_log, open_table
from tests.daq.importing.rig import FLOWS, power_at, power_log, record
from tests.gui.actions import buttons, click, words
from tests.gui.layout_checks import SMALL_DIALOG, layout_faults
from tests.gui.results.pump import enter, pick, write_table


@pytest.fixture
def parent(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


@pytest.fixture
def opened(parent, preferences, answers, finish_tasks):
    """Open a table, do each step in its dialog, and give what came out."""

    def open_with(path, *steps):
        def reply(dialog):
            finish_tasks()
            for step in steps:
                step(dialog)
                finish_tasks()

        outcomes = []
        answers.replies.insert(0, reply)
        open_table(parent, path, preferences, outcomes.append, outcomes.append)
        return outcomes

    return open_with


def press(text):
    return lambda dialog: click(dialog, text)


def says(text, *, ready):
    def check(dialog):
        assert text in words(dialog) and " --" not in words(dialog)
        assert buttons(dialog, "Open")[0].isEnabled() is ready

    return check


def holds(letter, role):
    return lambda dialog: pick(dialog.columns.pickers[letter][0], role)


def unit(letter, symbol):
    return lambda dialog: pick(dialog.columns.pickers[letter][1], symbol)


def test_unknown_columns_are_named_and_the_mapping_serves_again(opened, answers, tmp_path):
    table, mapping = tmp_path / "lab.csv", tmp_path / "lab.toml"
    table.write_text("gauge one;A\n20,5;2\n18,5;4\n15,5;6\n", encoding="utf-8")
    answers.path(mapping)
    (first,) = opened(
        table,
        says("No column is headed “Flow”", ready=False),
        holds("B", "Flow"),
        unit("B", "L/s"),
        holds("A", "Head"),
        says("states no unit", ready=False),
        unit("A", "m"),
        says("Rows to read: 3", ready=True),
        press("Save mapping…"),
        press("Open"),
    )
    answers.path(mapping)
    (second,) = opened(table, press("Load mapping…"), press("Open"))
    for results in (first, second):
        assert [p.value("flow") for p in results.points] == pytest.approx([0.002, 0.004, 0.006])
        assert [p.value("head") for p in results.points] == [20.5, 18.5, 15.5]


def test_the_guesses_are_filled_in_at_once_and_a_constant_is_typed(opened, tmp_path):
    table = tmp_path / "lab.csv"
    table.write_text("Flow;Head;Torque (N·m)\n0;30;2\n3,6;28;3\n", encoding="utf-8")
    (results,) = opened(
        table,
        says("“Flow” (A) states no unit", ready=False),
        says("“Head” (B) states no unit", ready=False),
        press("Fill in the guesses"),
        says("there is no speed", ready=True),
        lambda dialog: enter(dialog.constants.value, "3000 rpm"),
        says("Speed = 3000 rpm, as given", ready=True),
        press("Open"),
    )
    point = results.points[1]
    assert (point.value("flow"), point.value("shaft_power")) == pytest.approx((0.001, 942.478))


def test_a_guess_is_dropped_and_rows_and_a_bench_are_chosen(opened, answers, tmp_path):
    bench = tmp_path / "bench.toml"
    bench.write_text('format = 1\nname = "Rig 7"\n', encoding="utf-8")
    answers.path(bench)
    (results,) = opened(
        write_table(tmp_path / "pump.csv"),
        holds("D", "(not used)"),
        lambda dialog: enter(dialog.rows, "zz"),
        says("names no rows", ready=False),
        lambda dialog: enter(dialog.rows, "3-5"),
        press("Choose…"),
        press("Open"),
    )
    assert [p.value("head") for p in results.points] == [39.75, 39, 36]
    assert "active_power" not in results.quantities
    assert results.bench.name == "Rig 7"


def test_a_file_that_is_no_table_says_why(opened, tmp_path):
    (tmp_path / "x.csv").write_bytes(b"")
    assert opened(tmp_path / "x.csv", says("The file is empty", ready=False)) == []


def test_a_loggers_workbook_with_two_drives_is_settled(opened, public_data):
    (results,) = opened(
        public_data / "tecquipment_h83_single.xlsx",
        says("could each be “Head”", ready=False),
        holds("J", "Head"),
        press("Open"),
    )
    assert [point.value("speed") for point in results.points[:2]] == [2506, 2495]


def test_a_time_log_becomes_a_run(opened, answers, tmp_path):
    log = tmp_path / "log.csv"
    rows = [f"{t},{10 if t < 60 else 20},{39 if t < 60 else 36}" for t in range(120)]
    log.write_text("\n".join(["Time (s),Flow (m3/h),Head (m)", *rows]), encoding="utf-8")
    answers.path(tmp_path / "log.h5")
    answers.press("OK")
    (run,) = opened(log, press("Import…"))
    assert [p.value("head") for p in load_results(run).points] == [39, 36]
    assert "Steady points: 2" in answers.seen[-1]


@pytest.mark.parametrize("language", ["en", "pt_BR"])
def test_the_preview_fits_a_small_screen(opened, tmp_path, language):
    set_language(language)
    faults = []
    opened(write_table(tmp_path / "t.csv"), lambda d: faults.append(layout_faults(d, SMALL_DIALOG)))
    assert faults == [[]]


def test_a_power_log_is_merged_with_its_offset_estimated(parent, answers, tmp_path, finish_tasks):
    run, done = record(tmp_path / "run.h5"), []

    def merge(dialog):
        enter(dialog.offset.edit, "90000")
        finish_tasks()
        assert "use “Clock offset”" in words(dialog)
        assert layout_faults(dialog) == []
        dialog.offset.edit.clear()
        click(dialog, "Merge")
        finish_tasks()

    answers.path(power_log(tmp_path / "log.txt", slow=37.5))
    answers.act(merge)
    answers.press("OK")
    merge_log(parent, run, done.append)
    assert done == [run]
    assert "estimated: 3" in answers.seen[-1] and "Active power: column" in answers.seen[-1]
    powers = [point.value("active_power") for point in load_results(run).points]
    assert powers == pytest.approx([power_at(flow) for flow in FLOWS], rel=0.003)


def test_a_table_with_a_quantity_in_each_row_is_tinted_by_rows(opened, tmp_path):
    table = tmp_path / "across.csv"
    table.write_text("Flow (m3/h);0;5;10;15\nHead (m);30;28;24;18\n", encoding="utf-8")

    def look(dialog):
        cells = [dialog.grid.item(y, x) for y in range(2) for x in range(5)]
        tinted = [each.text() for each in cells if each.background() != QBrush()]
        assert tinted == ["0", "5", "10", "15", "30", "28", "24", "18"]
        assert dialog.columns.horizontalHeaderItem(1).text() == "2"

    (results,) = opened(table, look, says("Columns to read: 4", ready=True), press("Open"))
    assert [point.value("head") for point in results.points] == [30, 28, 24, 18]
