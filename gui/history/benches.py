"""The saved benches, as a list."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from daq.i18n import _
from gui.common.loading import load
from gui.common.preferences import Preferences
from gui.common.tasks import InTurn
from gui.common.widgets import escaped

if TYPE_CHECKING:
    from daq.history.benches import SavedBench


class SavedBenches(QListWidget):
    chosen_changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self._work = InTurn(self, self.present)
        self.benches: list[SavedBench] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self.setAccessibleName(_("Saved benches"))
        self.setStyleSheet("QListWidget::item { padding: 5px }")
        self.currentRowChanged.connect(lambda: self.chosen_changed.emit())

    @property
    def chosen(self) -> "SavedBench | None":
        return self.benches[self.currentRow()] if self.currentItem() else None

    def showEvent(self, event: QEvent) -> None:
        if not event.spontaneous():
            places = self._preferences.benches, self._preferences.lab_folders
            self._work.ask(lambda: _find(*places))

    def present(self, benches: list["SavedBench"]) -> None:
        before = self.chosen
        self.clear()
        self.benches = benches
        for bench in benches:
            name = [_("SIMULATED") if bench.simulated else "", bench.name]
            lines = (" · ".join(filter(None, name)), bench.about)
            item = QListWidgetItem("\n".join(" ".join(line.split()) for line in lines), self)
            item.setToolTip(escaped(str(bench.path)))
        paths = [bench.path for bench in benches]
        self.setCurrentRow(paths.index(before.path) if before and before.path in paths else 0)
        self.chosen_changed.emit()


def _find(files: Any, folders: Any) -> list["SavedBench"]:
    load("daq.history.benches")
    from daq.history.benches import saved_benches

    return saved_benches(files, folders)
