"""A day's demand: a file, or a table typed or pasted into a small sheet."""

import csv
import io
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Self

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from daq.errors import InputError
from daq.i18n import _
from daq.report.description import text_columns
from daq.report.elements import Table
from daq.study.schedule import MOST_PERIODS
from daq.tables.demand import DemandTable, demand_kind, read_demand
from daq.tables.options import NO_OPTIONS
from daq.tables.reader import read_content
from gui.common import dialogs
from gui.common.filters import table_filter
from gui.common.preferences import Preferences
from gui.common.theme import Status
from gui.common.widgets import button, column, label, row, show_status
from gui.common.wording import sentence
from gui.results.fields import FileChoice
from gui.results.saving import Saver

Cells = Sequence[Sequence[str]]
_LETTERS = "ABCDEF"
_FIRST_ROWS, _MOST_ROWS = 25, MOST_PERIODS + 1


class DemandChoice(FileChoice):
    """Holds either a `path` or the `typed` cells, whichever was given last."""

    def __init__(self, preferences: Preferences, saver: Saver) -> None:
        super().__init__(preferences, table_filter(), _("None yet"))
        self._saver = saver
        self.typed: Cells = ()
        self.buttons.insertWidget(0, button(_("Type…"), self._type))

    def reader(self) -> Callable[[], DemandTable] | None:
        if self.typed:
            return partial(_parsed, self.typed)
        return partial(read_demand, self.path) if self.path else None

    def set_path(self, path: Path | None) -> None:
        self.typed = ()
        super().set_path(path)

    def copy(self, other: Self) -> None:
        super().copy(other)
        if other.typed:
            self._take(other.typed)

    def _type(self) -> None:
        units = self._preferences.units
        headings = [_("Hour"), units.heading("flow"), units.heading("head")]
        dialog = DemandDialog(self, self.typed or [headings], self._saver)
        if dialogs.run_dialog(dialog):
            self._take(dialog.grid.cells())
        dialogs.discard(dialog)

    def _take(self, cells: Cells) -> None:
        self.path, self.typed = None, cells
        self.show_name(_("Typed in"))
        self.changed.emit()


class DemandDialog(dialogs.Question):
    """Its first row holds the headings, so that it is read, and refused, just as a file is."""

    def __init__(self, parent: QWidget, cells: Cells, saver: Saver) -> None:
        grid, problem = _Grid(cells), label(role="banner", wrap=True)
        paste, save = button(_("Paste"), grid.paste), button(_("Save…"))
        text = _(
            "A row for each period: the hour at which it starts, such as 7 or 07:30, and its flow. "
            "Leave the head empty to take it from the system curve."
        )
        body = column(grid, problem, row(paste, save, None))
        title = _("Demand table")
        super().__init__(parent, title, text, [_("Use")], cancel=_("Cancel"), body=body)
        self.grid, self._problem = grid, problem
        problem.hide()
        grid.refused.connect(self._refuse)
        save.clicked.connect(lambda: self._save(saver))
        self.resize(720, 560)
        grid.setFocus()

    def done(self, result: int) -> None:
        if not result or self._is_readable():
            super().done(result)

    def _save(self, saver: Saver) -> None:
        if self._is_readable():
            headings, *rows = self.grid.cells()
            saver.save_table(Table(_("Demand"), text_columns(*headings), tuple(map(tuple, rows))))

    def _is_readable(self) -> bool:
        try:
            _parsed(self.grid.cells())
        except InputError as error:
            self._refuse(": ".join(error.at(file="").parts))
            return False
        self._problem.hide()
        return True

    def _refuse(self, words: str) -> None:
        show_status(self._problem, Status.BAD, sentence(words))
        self._problem.show()


class _Grid(QTableWidget):
    """It always has an empty last row."""

    refused = Signal(str)

    def __init__(self, cells: Cells) -> None:
        super().__init__(_FIRST_ROWS + 1, len(_LETTERS))
        self.setAccessibleName(_("Demand table"))
        self.setHorizontalHeaderLabels(list(_LETTERS))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setStyleSheet("QLineEdit { padding: 0 4px; border-radius: 0; min-height: 0 }")
        self._put(cells, 0, 0)
        self.setCurrentCell(1, 0)
        self.cellChanged.connect(lambda at, _column: self._make_room(at + 1))

    def cells(self) -> Cells:
        """Down to the last row that holds anything."""
        # Moving away stores the cell that is still being typed.
        place = self.currentIndex()
        self.setCurrentCell(-1, -1)
        self.setCurrentIndex(place)
        rows = [
            [self._text(at, column) for column in range(self.columnCount())]
            for at in range(self.rowCount())
        ]
        while rows and not any(rows[-1]):
            rows.pop()
        return rows

    def paste(self) -> None:
        """From the chosen cell on; rows that bring their own headings replace the whole table."""
        rows = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
        top, left = max(self.currentRow(), 0), max(self.currentColumn(), 0)
        if headed := bool(rows) and len(rows[0]) > 1 and rows[0][0][:1].isalpha():
            top = left = 0
        if top + len(rows) > _MOST_ROWS or any(left + len(r) > len(_LETTERS) for r in rows):
            words = _("Nothing was pasted: the table takes {rows} rows and {columns} columns.")
            self.refused.emit(words.format(rows=_MOST_ROWS, columns=len(_LETTERS)))
            return
        if headed:
            self.clearContents()
        self._put(rows, top, left)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Delete):
            for item in self.selectedItems():
                item.setText("")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # As in a spreadsheet. The dialog would take it for “Use”.
            self._make_room(self.currentRow() + 1)
            self.setCurrentCell(self.currentRow() + 1, 0)
        else:
            super().keyPressEvent(event)

    def _text(self, at: int, column: int) -> str:
        item = self.item(at, column)
        return item.text().strip() if item else ""

    def _put(self, rows: Cells, top: int, left: int) -> None:
        self._make_room(top + len(rows))
        for at, texts in enumerate(rows, start=top):
            for place, text in enumerate(texts, start=left):
                self.setItem(at, place, QTableWidgetItem(text))

    def _make_room(self, last: int) -> None:
        self.setRowCount(max(self.rowCount(), last + 1))


def _parsed(cells: Cells) -> DemandTable:
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(cells)
    return read_content(demand_kind(), text.getvalue().encode(), "demand.csv", NO_OPTIONS)[0]
