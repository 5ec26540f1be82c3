"""Choosing the folders in which the lab's tests and benches are looked for."""

from PySide6.QtWidgets import QListWidget, QWidget

from daq.i18n import _
from gui.common.dialogs import Question, discard, open_folder, run_dialog
from gui.common.preferences import Preferences
from gui.common.widgets import button, column, row


def edit_folders(parent: QWidget, preferences: Preferences) -> None:
    lines = QListWidget()

    def fill() -> None:
        lines.clear()
        for path, deep in preferences.lab_folders:
            lines.addItem(
                _("{folder} and its subfolders").format(folder=path) if deep else str(path)
            )
        lines.setCurrentRow(lines.count() - 1)
        remove.setEnabled(lines.count() > 0)

    def add() -> None:
        if folder := open_folder(dialog, _("Add a folder"), preferences.folder):
            preferences.add_lab_folder(folder, deep=True)
            fill()

    def drop() -> None:
        preferences.remove_lab_folder(preferences.lab_folders[lines.currentRow()].path)
        fill()

    remove = button(_("Take off the list"), drop)
    body = column(lines, row(button(_("Add a folder…"), add), remove, None))
    text = _("Tests and benches are looked for here. Taking a folder off the list deletes nothing.")
    dialog = Question(parent, _("The lab's folders"), text, [_("Close")], body=body)
    fill()
    run_dialog(dialog)
    discard(dialog)
