"""Offering a run's corrections to the bench that it was made on."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from daq.history.changes import Change, Offer
from daq.i18n import _
from gui.common.dialogs import Question, discard, run_dialog
from gui.common.widgets import escaped


def ask_about(parent: QWidget, offer: Offer) -> Sequence[Change]:
    """The changes that the user wants. One that would undo a later edit starts unticked."""
    lines = QListWidget()
    lines.setMaximumHeight(180)
    title = _("Correct the saved bench “{name}” too?").format(name=offer.bench.name)
    text = _("Otherwise the next test with {file} will use the old values.")
    dialog = Question(
        parent,
        title,
        text.format(file=offer.bench.path),
        [_("Correct the saved bench")],
        cancel=_("Only this run"),
        body=lines,
    )
    for change in offer.changes:
        item = QListWidgetItem(change.describe(), lines)
        item.setToolTip(escaped(item.text()))
        edited = change.key in offer.edited
        item.setCheckState(Qt.CheckState.Unchecked if edited else Qt.CheckState.Checked)
    ticked = partial(_ticked, lines, offer.changes)
    lines.itemChanged.connect(lambda: dialog.choices[0].setEnabled(bool(ticked())))
    dialog.choices[0].setEnabled(bool(ticked()))
    wanted = ticked() if run_dialog(dialog) else []
    discard(dialog)
    return wanted


def _ticked(lines: QListWidget, changes: Sequence[Change]) -> list[Change]:
    states = (lines.item(index).checkState() for index in range(lines.count()))
    return [c for c, state in zip(changes, states, strict=True) if state is Qt.CheckState.Checked]
