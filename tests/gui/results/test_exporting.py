from dataclasses import replace
from zipfile import ZipFile

from pypdf import PdfReader
from PySide6.QtCore import Qt

from daq import compare
from daq.i18n import language
from daq.study import StudyOptions
from daq.tables import TableOptions
from gui.common.tasks import run_task
from gui.results import exporting
from gui.results.reading import Reading
from gui.results.saving import Saver, write_unless_cancelled
from tests.daq.report.test_figures import CHART
from tests.gui.actions import click
from tests.gui.results.pump import go, pick


def export(page, answers, path, **choices):
    def choose(dialog):
        for name, text in choices.items():
            pick(getattr(dialog, name), text)
        click(dialog, "Save…")

    answers.act(choose)
    answers.path(path)
    answers.press("OK")
    click(page, "Export…")


def test_points_in_the_brazilian_form(page, answers, tmp_path, finish_tasks):
    export(page, answers, tmp_path / "out.csv", kind="Points (CSV)", csv_form="Brazilian: 1,5;2,5")
    finish_tasks()
    assert ";5;39,75;" in (tmp_path / "out.csv").read_text("utf-8-sig")
    assert "Saved out.csv" in answers.seen[-1]


def test_a_workbook_in_the_other_language_with_the_fit_on_show(
    page, answers, tmp_path, finish_tasks
):
    page.show_results(Reading(tmp_path / "pump.csv", "readings", TableOptions(), None).results())
    pick(page.options.model, "Power law")
    out = tmp_path / "out.xlsx"
    export(page, answers, out, kind="Workbook (XLSX)", language="Português (Brasil)")
    finish_tasks()
    with ZipFile(out) as book:
        text = "".join(book.read(name).decode() for name in book.namelist() if name.endswith("xml"))
    assert "Vazão" in text and "dados simulados" in text.lower() and "40 − 0,01·Q^2" in text
    assert "no real pump" not in text
    assert language() == "en"


def test_no_other_program_is_opened_over_stop(page, answers, tmp_path, finish_tasks):
    offered = []
    for testing in (False, True):
        page.testing = testing
        answers.act(lambda dialog: (pick(dialog.kind, "Points (CSV)"), click(dialog, "Save…")))
        answers.path(tmp_path / "out.csv")
        answers.act(lambda dialog: (offered.append(len(dialog.choices)), click(dialog, "OK")))
        click(page, "Export…")
        finish_tasks()
    assert offered == [3, 1]


def test_the_table_read_is_never_replaced(page, answers, results, finish_tasks):
    before = results.source.read_bytes()
    export(page, answers, results.source, kind="Points (CSV)")
    finish_tasks()
    assert "this is the input file" in answers.seen[-1]
    assert results.source.read_bytes() == before


def test_a_figure_is_saved_from_its_view(page, answers, tmp_path, finish_tasks):
    go(page, "Specific energy")
    answers.path(tmp_path / "energy.svg")
    click(page.section.charts[0].parent(), "Save…")
    finish_tasks()
    assert "Specific energy" in (tmp_path / "energy.svg").read_text("utf-8")


def test_a_figure_with_characters_that_the_font_lacks_says_so(
    page, preferences, answers, tmp_path, finish_tasks
):
    answers.path(tmp_path / "pump.svg")
    answers.press("OK")
    Saver(page, preferences).save_chart(replace(CHART, title="泵 2"))
    finish_tasks()
    assert "Saved pump.svg" in answers.seen[-1] and "U+6CF5" in answers.seen[-1]
    assert (tmp_path / "pump.svg").exists()


def test_a_cancelled_export_leaves_the_old_file(page, tmp_path, finish_tasks):
    out = tmp_path / "report.pdf"
    out.write_bytes(b"old")

    def work(task):
        write_unless_cancelled(task, out, lambda draft: (draft.write_bytes(b"new"), task.cancel()))

    run_task(page, work)
    finish_tasks()
    assert out.read_bytes() == b"old"


def test_the_boxes_choose_the_sections_of_the_preview_and_the_file(
    page, answers, tmp_path, finish_tasks, qtbot
):
    seen = []

    def tick(dialog):
        preview = dialog.preview
        qtbot.waitUntil(lambda: preview.position.text().startswith("Page"), timeout=60_000)
        seen.append(preview.position.text())
        for item in map(preview.boxes.item, range(preview.boxes.count())):
            wanted = item.text() == "Best efficiency point"
            item.setCheckState(Qt.CheckState.Checked if wanted else Qt.CheckState.Unchecked)
        click(dialog, "Next page")
        qtbot.waitUntil(lambda: preview.position.text().startswith("Page"), timeout=60_000)
        seen.extend([preview.position.text(), preview.page.pixmap().isNull()])
        click(dialog, "Save…")

    answers.act(tick)
    answers.path(tmp_path / "out.pdf")
    answers.press("OK")
    click(page, "Export…")
    finish_tasks()
    assert seen[0] not in ("", "Page 1 of 2") and seen[1:] == ["Page 2 of 2", False]
    _first, second = PdfReader(tmp_path / "out.pdf").pages
    assert "1. Best efficiency point" in second.extract_text()


def test_the_study_on_show_is_exported(page, answers, results, preferences, tmp_path, finish_tasks):
    answers.act(
        lambda dialog: (pick(dialog.kind, "The study on show (XLSX)"), click(dialog, "Save…"))
    )
    answers.path(tmp_path / "out.xlsx")
    answers.press("OK")
    exporting.export(page, results, StudyOptions(), (), preferences, compare([results, results]))
    finish_tasks()
    with ZipFile(tmp_path / "out.xlsx") as book:
        assert "About this study" in book.read("xl/workbook.xml").decode()
