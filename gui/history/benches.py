"""The saved benches, as a list."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from daq.i18n import _
from gui.common.loading import load
from gui.common.preferences import Preferences
from gui.common.tasks import InTurn
from gui.common.widgets import escaped

if TYPE_CHECKING:
    from daq.history.benches import SavedBench


class BenchList(QListWidget):
    chosen_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.benches: list[SavedBench] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self.setAccessibleName(_("Saved benches"))
        self.setStyleSheet("QListWidget::item { padding: 5px }")
        self.currentRowChanged.connect(lambda: self.chosen_changed.emit())

    @property
    def chosen(self) -> "SavedBench | None":
        return self.benches[self.currentRow()] if self.currentItem() else None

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


class SavedBenches(BenchList):
    """Every saved bench, looked for again each time that the list comes into sight."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self._work = InTurn(self, self.present)

    def showEvent(self, event: QEvent) -> None:
        if not event.spontaneous():
            self._work.ask(bench_finder(self._preferences))


def bench_finder(preferences: Preferences) -> Callable[[], list["SavedBench"]]:
    """The work of finding the saved benches, for a background thread."""
    files, folders = preferences.benches, preferences.lab_folders

    def find() -> list["SavedBench"]:
        load("daq.history.benches")
        from daq.history.benches import saved_benches

        return saved_benches(files, folders)

    return find
