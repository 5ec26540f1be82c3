import sys
import zipfile

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QWidget

from daq.acquisition.wire_log import current_wire_log
from daq.diagnostics import window_wire_log
from daq.log import log_path
from daq.version import SOFTWARE
from gui.shell import help as help_dialog
from gui.shell.diagnostics import WireLogSwitch
from tests.gui.actions import click


def test_f1_gives_the_version_the_log_and_the_manual(operator, answers):
    def read(dialog):
        view = dialog.findChild(help_dialog.ManualView)
        view.anchorClicked.emit(QUrl("docs/data-sheet.md#excluding-a-point"))
        assert view.textCursor().block().text() == "Excluding a point"
        click(dialog, "Back")
        assert view.source().fileName() == "README.md"

    log_path().parent.mkdir(parents=True, exist_ok=True)
    log_path().write_bytes(b"old\n" * 10_000 + b"the <b>last</b> fault \xff\n")
    answers.press("Open the manual")
    answers.act(read)
    operator.press(Qt.Key.Key_F1)
    assert SOFTWARE in answers.seen[0] and "the <b>last</b> fault" in answers.seen[0]
    assert not answers.replies


def test_the_installers_manual_opens_in_the_browser_unless_a_test_runs(
    answers, tmp_path, monkeypatch
):
    page, opened = tmp_path / "manual" / "index.html", []
    page.parent.mkdir()
    page.write_text("<p>", encoding="utf-8")
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "python"))
    monkeypatch.setattr(help_dialog, "_open", lambda path: opened.append(path) or True)
    answers.press("Open the manual")
    help_dialog.show_help(None, testing=False)
    answers.press("Open the manual")
    answers.press("Close")
    help_dialog.show_help(None, testing=True)
    assert opened == [page] and not answers.replies


def test_the_wire_log_is_switched_on_and_saved_with_the_bench(answers, qtbot, tmp_path):
    def tick(then):
        def reply(dialog):
            dialog.findChild(WireLogSwitch).click()
            click(dialog, then)

        answers.act(reply)

    parent = QWidget()
    qtbot.addWidget(parent)
    tick("Close")
    help_dialog.show_help(parent, testing=True)
    assert current_wire_log() == window_wire_log()
    tick("Save diagnostics…")
    answers.path(tmp_path / "d.zip")
    answers.press("OK")
    help_dialog.show_help(parent, testing=True, bench_text='name = "Poço"')
    qtbot.waitUntil(lambda: not answers.replies, timeout=60_000)
    assert current_wire_log() is None
    assert "Nothing was sent anywhere" in answers.seen[-1]
    with zipfile.ZipFile(tmp_path / "d.zip") as files:
        assert files.read("bench.toml").decode() == 'name = "Poço"'
        assert files.read("wire.log").startswith(b"# pumpbench wire log 1")
