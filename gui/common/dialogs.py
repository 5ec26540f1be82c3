"""Messages, questions and file choosers.

Each waits for its answer in `run_dialog` or `_choose_path`, which is where tests reply.
"""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QSize, Qt, QTranslator
from PySide6.QtWidgets import QDialog, QFileDialog, QLayout, QLineEdit, QPlainTextEdit, QWidget
from shiboken6 import isValid

from daq.errors import InputError
from daq.i18n import _, language
from daq.log import log_crash
from gui.common.theme import Status
from gui.common.widgets import button, column, label, row, show_status
from gui.common.wording import for_window, sentence, with_fields

_WIDTH = 460
_LONGEST_TEXT = 700
# What a title bar and a frame take.
_FRAME = QSize(16, 44)


def run_dialog(dialog: QDialog) -> int:
    """Show any dialog and wait. Use this instead of `exec`, so that STOP stays within reach."""
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
        dialog.resize(dialog.size().boundedTo(dialog.screen().availableSize() - _FRAME))
    return _wait_for(dialog)


def discard(dialog: QDialog) -> None:
    """It may have gone with its page, as when a recording fails while a question stands."""
    if isValid(dialog):
        dialog.deleteLater()


def translate_qt() -> None:
    """Put Qt's own words (standard buttons, context menus) and numbers in the present language."""
    app = QCoreApplication.instance()
    assert app is not None
    for old in app.findChildren(QTranslator):
        app.removeTranslator(old)
        old.setParent(None)
    QLocale.setDefault(QLocale(language()))
    translator = QTranslator(app)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language() != "en" and translator.load(f"qtbase_{language()}", folder):
        app.installTranslator(translator)


def error_words(error: BaseException) -> str:
    """Bad input in its own words; anything else is logged first."""
    words = with_fields(error) if isinstance(error, InputError) else log_crash(error)
    return words if getattr(error, "file", None) else sentence(words)


def problem_words(error: Exception, known: Path | None = None) -> str:
    """The file is named by its name alone, and not at all if it is the `known` one."""
    if not isinstance(error, InputError):
        return error_words(error)
    words = for_window(error.at(file=""))
    if error.file and Path(error.file) != known:
        return f"{Path(error.file).name}: {words}"
    return words


class Question(QDialog):
    """`result()` is 1 for the first choice, 2 for the second and so on, and 0 for `cancel`."""

    def __init__(
        self,
        parent: QWidget | None,
        title: str,
        text: str,
        choices: Sequence[str],
        *,
        cancel: str = "",
        status: Status | None = None,
        body: QWidget | QLayout | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("pumpbench")
        heading = label(title, "heading", wrap=True)
        heading.setMinimumWidth(_WIDTH)
        if status:
            show_status(heading, status, title)
        self.choices = [button(choice) for choice in choices]
        for number, choice in enumerate(self.choices, 1):
            choice.clicked.connect(lambda _checked, number=number: self.done(number))
        buttons = [*self.choices, *([button(cancel, self.reject)] if cancel else [])]
        for each in buttons:
            each.setAutoDefault(True)
        # A stray Enter or Space must never take the risky choice.
        default = buttons[-1 if status is Status.WARNING else 0]
        default.setProperty("role", "primary")
        default.setDefault(True)
        parts = [heading, *([_words(text)] if text else []), *([] if body is None else [body])]
        layout = column(*parts, row(None, *buttons), spacing=14)
        layout.setContentsMargins(20, 18, 20, 16)
        self.setLayout(layout)
        if body is None:
            default.setFocus()


def _words(text: str) -> QWidget:
    """A long text scrolls, or it would push the buttons off the screen."""
    if len(text) + 40 * text.count("\n") > _LONGEST_TEXT:
        box = QPlainTextEdit(text, readOnly=True, tabChangesFocus=True)
        box.setMinimumSize(720, 300)
        return box
    words = label(text, wrap=True)
    words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return words


def choose(
    parent: QWidget | None, title: str, text: str, choices: Sequence[str], *, risky: bool = False
) -> int | None:
    """The index of the choice, or None for Cancel, which is the default if `risky`."""
    status = Status.WARNING if risky else None
    answer = _ask(Question(parent, title, text, choices, cancel=_("Cancel"), status=status))
    return answer - 1 if answer else None


def confirm(
    parent: QWidget | None, title: str, text: str, action: str, *, risky: bool = False
) -> bool:
    return choose(parent, title, text, [action], risky=risky) is not None


def tell(parent: QWidget | None, title: str, text: str = "", status: Status = Status.INFO) -> None:
    _ask(Question(parent, title, text, [_("OK")], status=status))


def show_error(parent: QWidget | None, error: BaseException, title: str = "") -> None:
    tell(parent, title or _("That could not be done"), error_words(error), Status.BAD)


def ask_text(parent: QWidget | None, title: str, text: str, action: str) -> str | None:
    """One line, never blank, or None for Cancel."""
    field = QLineEdit()
    dialog = Question(parent, title, text, [action], cancel=_("Cancel"), body=field)
    dialog.choices[0].setEnabled(False)
    field.textChanged.connect(lambda typed: dialog.choices[0].setEnabled(bool(typed.strip())))
    field.setFocus()
    return field.text().strip() if _ask(dialog) else None


def open_file(
    parent: QWidget | None, title: str, filters: str, start: Path | None = None
) -> Path | None:
    """`filters` as Qt writes them: "Runs (*.h5);;Tables (*.csv *.xlsx)"."""
    dialog = _file_dialog(parent, title, str(start or ""), filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _choose_path(dialog)


def open_folder(parent: QWidget | None, title: str, start: Path) -> Path | None:
    dialog = _file_dialog(parent, title, str(start))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _choose_path(dialog)


def save_file(parent: QWidget | None, title: str, filters: str, suggested: Path) -> Path | None:
    """The user has agreed to replace the file, if it exists."""
    dialog = _file_dialog(parent, title, str(suggested), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggested.suffix)
    return _choose_path(dialog)


def _ask(dialog: QDialog) -> int:
    answer = run_dialog(dialog)
    discard(dialog)
    return answer


def _wait_for(dialog: QDialog) -> int:
    return dialog.exec()


def _file_dialog(parent: QWidget | None, title: str, start: str, filters: str = "") -> QFileDialog:
    dialog = QFileDialog(parent, title, start, filters)
    # Qt's own Portuguese lacks these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("&Look in:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("Files of &type:"))
    return dialog


def _choose_path(dialog: QFileDialog) -> Path | None:
    return Path(dialog.selectedFiles()[0]) if _ask(dialog) else None
