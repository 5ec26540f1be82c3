"""The lab's tests in a list that can be searched."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import platformdirs
from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QLineEdit, QTreeView, QWidget

from daq.history.folders import LabFolder
from daq.i18n import N_, _, ngettext
from daq.units.dates import date_in_digits
from gui.common.dialogs import error_words
from gui.common.loading import load
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.widgets import ShortLabel, button, column, escaped, row, set_tip
from gui.history.folders import edit_folders

if TYPE_CHECKING:
    from daq.history.past_tests import Listing, PastTest

_HEADINGS = (N_("Date"), N_("Pump"), N_("Serial number"), N_("Points"), N_("File"))
_WIDTHS = (132, 180, 128, 60)
# Seconds of reading between two updates of the list.
_SLICE = 0.4
_MOST_NAMED = 20


class _Tests(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.tests: Sequence[PastTest] = ()

    def show(self, tests: Sequence["PastTest"]) -> None:
        self.beginResetModel()
        self.tests = tests
        self.endResetModel()

    def rowCount(self, parent: Any = None) -> int:
        return 0 if parent and parent.isValid() else len(self.tests)

    def columnCount(self, parent: Any = None) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> str | None:
        return _(_HEADINGS[section]) if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Any, role: int = 0) -> str | None:
        if role == Qt.ItemDataRole.DisplayRole:
            return " ".join(_cells(self.tests[index.row()])[index.column()].split())
        if role == Qt.ItemDataRole.ToolTipRole:
            test = self.tests[index.row()]
            lines = [_cells(test)[1], test.bench, test.operator, str(test.path)]
            return escaped("\n".join(filter(None, lines)))
        return None


def _cells(test: "PastTest") -> list[str]:

    pump = [_("SIMULATED") if test.simulated else "", test.pump or test.bench]
    return [
        date_in_digits(test.started, hour=True),
        " · ".join(filter(None, pump)),
        test.serial_number,
        "–" if test.points is None else str(test.points),
        test.path.name,
    ]


class PastTests(QWidget):
    """It reads the folders in the background, and only while it is in sight.

    `activated` carries the test that was double-clicked.
    """

    chosen_changed = Signal()
    activated = Signal(object)

    def __init__(self, preferences: Preferences, without: Path | None = None) -> None:
        super().__init__()
        self._preferences, self._without = preferences, without
        self._listing: Listing | None = None
        self._reading = self._stale = False
        self._failure = ""
        self.search = QLineEdit(clearButtonEnabled=True)
        self.search.setPlaceholderText(_("Pump, serial number or date (24/03/2026, 03/2026)"))
        self.search.setAccessibleName(_("Search"))
        self.search.textChanged.connect(self._show)
        self._model, self.view = _Tests(self), QTreeView()
        self.view.setModel(self._model)
        self.view.setFrameShape(QFrame.Shape.NoFrame)
        self.view.setRootIsDecorated(False)
        # The names of a day's runs differ only at their ends.
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.view.setUniformRowHeights(True)
        self.view.setAlternatingRowColors(True)
        self.view.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.view.header().setMinimumSectionSize(40)
        for index, width in enumerate(_WIDTHS):
            self.view.setColumnWidth(index, width)
        self.view.selectionModel().currentChanged.connect(lambda: self.chosen_changed.emit())
        self.view.activated.connect(lambda: self.activated.emit(self.chosen))
        self.status = ShortLabel(role="muted")
        folders = button(_("Folders…"), self._edit_folders)
        self.setLayout(column(row(self.search, folders), self.view, self.status, spacing=6))

    @property
    def tests(self) -> Sequence["PastTest"]:
        """All that have been read, whatever the search."""
        return self._listing.tests if self._listing else ()

    @property
    def shown(self) -> Sequence["PastTest"]:
        return self._model.tests

    @property
    def chosen(self) -> "PastTest | None":
        index = self.view.currentIndex()
        return self.shown[index.row()] if index.isValid() else None

    @property
    def complete(self) -> bool:
        return self._listing is not None and not self._listing.files_left

    def refresh(self) -> None:
        self._stale = True
        self._go_on()

    def showEvent(self, event: QEvent) -> None:
        if not event.spontaneous():
            self.refresh()

    def _go_on(self) -> None:
        listing, visible = self._listing, self.isVisible()
        if self._reading:
            return
        if self._stale and visible:
            self._stale, self._reading, self._failure = False, True, ""
            places = self._preferences.lab_folders, self._preferences.recent
            run_task(self, lambda _task: find_tests(*places), self._take, on_error=self._fail)
        elif listing and listing.files_left and visible:
            self._reading = True
            run_task(self, lambda _task: _read_more(listing), self._take, on_error=self._fail)
        self._show_status()

    def _take(self, listing: "Listing") -> None:
        self._listing, self._reading = listing, False
        self._show()
        self._go_on()

    def _fail(self, error: Exception) -> None:
        self._reading, self._failure = False, error_words(error)
        self._show_status()

    def _show(self) -> None:
        if self._listing is None:
            return
        from daq.history.past_tests import search

        before, place = self.chosen, self.view.verticalScrollBar().value()
        found = [t for t in search(self.tests, self.search.text()) if t.path != self._without]
        self._model.show(found)
        paths = [test.path for test in found]
        at = paths.index(before.path) if before and before.path in paths else 0
        self.view.setCurrentIndex(self._model.index(at, 0) if found else QModelIndex())
        self.view.doItemsLayout()
        self.view.verticalScrollBar().setValue(place)
        self._show_status()
        self.chosen_changed.emit()

    def _show_status(self) -> None:
        listing, count = self._listing, len(self.shown)
        if self._failure or listing is None:
            self.status.setText(self._failure or _("Looking for tests…"))
            return
        words = [ngettext("{count} test", "{count} tests", count).format(count=count)]
        if listing.files_left:
            words.append(_("files still to read: {count}").format(count=listing.files_left))
        elif not self.tests:
            words = [_("No test was found. Add the lab's folder under “Folders…”.")]
        if listing.damaged:
            words.append(_("unreadable files: {count}").format(count=len(listing.damaged)))
        if folders := listing.unread_folders:
            words.append(_("folders out of reach: {count}").format(count=len(folders)))
        if listing.cut_short:
            words.append(_("too many files: some were not looked at"))
        self.status.setText("  ·  ".join(words))
        faults = [*(f"{path}: {why}" for path, why in listing.damaged.items()), *map(str, folders)]
        set_tip(self.status, "\n".join([self.status.text(), *faults[:_MOST_NAMED]]))

    def _edit_folders(self) -> None:
        edit_folders(self, self._preferences)
        self.refresh()


def find_tests(folders: list[LabFolder], recent: list[Path]) -> "Listing":
    load("daq.history.past_tests")
    from daq.history.past_tests import Listing

    cache = platformdirs.user_cache_path("pumpbench", appauthor=False) / "tests.json"
    return Listing.find(folders, recent, cache)


def _read_more(listing: "Listing") -> "Listing":
    listing.read_more(_SLICE)
    listing.save()
    return listing
