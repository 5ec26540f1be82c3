"""Help: the manual, the version, the log and the diagnostics."""

import os
import platform
import re
import sys
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl, qVersion
from PySide6.QtGui import QDesktopServices, QGuiApplication, QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QPlainTextEdit, QTextBrowser, QWidget

from daq.i18n import _, language
from daq.log import log_path
from daq.version import SOFTWARE
from gui.common.dialogs import Question, discard, run_dialog, tell
from gui.common.widgets import ShortLabel, button, column, row
from gui.shell.diagnostics import WireLogSwitch, offer_diagnostics

_PACKAGES = Path(__file__).resolve().parents[2]
#: Where the manual's Markdown is: in a copy of the project, and once installed from a wheel.
_SOURCES = (_PACKAGES, _PACKAGES / "pumpbench_manual")
_LOG_BYTES = 20_000
_WIDEST_PICTURE = 900


def show_help(
    parent: QWidget, *, testing: bool, bench_text: str | None = None, folder: Path = Path()
) -> None:
    """While `testing`, no other program is opened: it would cover STOP and take Esc."""
    log = QPlainTextEdit(_end_of_log() or _("No fault has been logged."), readOnly=True)
    log.setAccessibleName(_("Log of faults"))
    log.setTabChangesFocus(True)
    log.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    log.setMinimumSize(680, 180)
    log.moveCursor(QTextCursor.MoveOperation.End)
    log.moveCursor(QTextCursor.MoveOperation.StartOfLine)
    system = f"Python {platform.python_version()} · Qt {qVersion()} · {platform.platform()}"
    report = f"{SOFTWARE}\n{system}\n\n{log.toPlainText()}"
    copy = button(_("Copy"), lambda: QGuiApplication.clipboard().setText(report))
    copy.setToolTip(_("The version and the log, to send with a report of a fault."))
    reveal = button(_("Open the folder"), lambda: _open(log_path().parent))
    reveal.setEnabled(log_path().parent.is_dir() and not testing)
    place = row(ShortLabel(_("Log of faults") + f": {log_path()}", "muted"), copy, reveal)
    place.setStretch(0, 1)
    choices, body = (
        [_("Open the manual"), _("Save diagnostics…")],
        column(place, log, WireLogSwitch()),
    )
    dialog = Question(parent, SOFTWARE, system, choices, cancel=_("Close"), body=body)
    dialog.choices[0].setFocus()
    wanted = run_dialog(dialog)
    discard(dialog)
    if wanted == 1:
        _show_manual(parent, testing=testing)
    elif wanted:
        offer_diagnostics(parent, bench_text, folder)


class ManualView(QTextBrowser):
    """The manual's Markdown. Links to other pages are followed; those to the web are not."""

    def __init__(self, page: Path) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(_("Manual"))
        self.document().setDocumentMargin(16)
        self.anchorClicked.connect(self.go)
        self.go(QUrl.fromLocalFile(page))

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        found = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or not found:
            return found
        picture = QImage.fromData(found)
        width = min(picture.width(), _WIDEST_PICTURE)
        return picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)

    def go(self, link: QUrl) -> None:
        target = self.source().resolved(link)
        if not (target.isLocalFile() and target.path().endswith(".md")):
            return
        self.setSource(target, QTextDocument.ResourceType.MarkdownResource)
        # Qt gives Markdown's headings no anchors.
        block = self.document().begin()
        while target.hasFragment() and block.isValid():
            anchor = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and anchor == target.fragment():
                self.moveCursor(QTextCursor.MoveOperation.End)
                self.setTextCursor(QTextCursor(block))
                break
            block = block.next()


def _show_manual(parent: QWidget, *, testing: bool) -> None:
    first = "README" if language() == "en" else "docs/primeiro-ensaio"
    # The Windows installer puts web pages beside its Python.
    web_page = Path(sys.prefix).parent / "manual" / f"{first.replace('README', 'index')}.html"
    if not testing and web_page.is_file() and _open(web_page):
        return
    root = next((each for each in _SOURCES if (each / "docs/first-test.md").is_file()), None)
    if root is None:
        tell(parent, _("The manual is not installed with this copy of pumpbench."))
        return
    view = ManualView(root / f"{first}.md")
    back = button(_("Back"), view.backward)
    back.setEnabled(False)
    view.backwardAvailable.connect(back.setEnabled)
    contents = QUrl.fromLocalFile(root / "README.md").resolved(QUrl("#manual"))
    body = column(row(back, button(_("All the pages"), lambda: view.go(contents)), None), view)
    dialog = Question(parent, _("Manual"), "", [_("Close")], body=body)
    dialog.resize(1200, 700)
    view.setFocus()
    run_dialog(dialog)
    discard(dialog)


def _open(path: Path) -> bool:
    return QDesktopServices.openUrl(QUrl.fromLocalFile(path))


def _end_of_log() -> str:
    try:
        with log_path().open("rb") as file:
            start = max(file.seek(0, os.SEEK_END) - _LOG_BYTES, 0)
            file.seek(start)
            lines = file.read(_LOG_BYTES).decode(errors="replace").splitlines()
    except FileNotFoundError:
        return ""
    except OSError as error:
        return _("The log cannot be read: {why}").format(why=error.strerror)
    return "\n".join(lines[1:] if start else lines)
