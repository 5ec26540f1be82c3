"""The data sheet's cells. The grid shows readings and reports edits; it changes nothing itself."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from daq.i18n import _
from daq.report.data_sheet import DataSheet, SheetRow
from daq.report.elements import Column
from daq.results.off_curve import suspect_channels
from daq.results.outliers import SuspectReading
from daq.stream.wording import typed_text
from daq.units.numbers import write_number
from gui.common.theme import Status, theme
from gui.common.widgets import escaped

Index = QModelIndex | QPersistentModelIndex
_READING = Qt.ItemDataRole.UserRole
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_CORRECTED = "*"


class _Editor(QStyledItemDelegate):
    entered = Signal(int, int, str)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        editor.setAlignment(Qt.AlignmentFlag.AlignRight)
        editor.setStyleSheet("padding: 0 4px; border-radius: 0; min-height: 0")
        editor.setText(index.data(_READING))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        if (text := editor.text().strip()) != index.data(_READING):
            self.entered.emit(index.row(), index.column(), text)


class Grid(QTableWidget):
    """`entered` carries the row's number, the channel and the text that was typed."""

    entered = Signal(int, str, str)
    editing_ended = Signal()
    copy_asked, paste_asked, undo_asked = Signal(), Signal(), Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sheet: DataSheet | None = None
        editor = _Editor(self)
        editor.entered.connect(self._enter)
        editor.closeEditor.connect(self.editing_ended, Qt.ConnectionType.QueuedConnection)
        self.setItemDelegate(editor)
        self.setAccessibleName(_("Data sheet"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setMinimumHeight(90)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)

    @property
    def is_editing(self) -> bool:
        return self.state() is QTableWidget.State.EditingState

    @property
    def selected(self) -> list[int]:
        """The numbers of the points that have a chosen cell."""
        rows = self.sheet.rows if self.sheet else ()
        chosen = sorted({index.row() for index in self.selectedIndexes()})
        return [number for at in chosen if at < len(rows) and (number := rows[at].number)]

    def present(
        self,
        sheet: DataSheet,
        queries: Sequence[SuspectReading],
        next_row: Mapping[str, float | None] | None,
    ) -> None:
        """`next_row` holds what is typed so far for the coming point, if there can be one."""
        before, self.sheet = self.sheet, sheet
        columns = sheet.table.columns
        self.setColumnCount(len(columns))
        self.setRowCount(len(sheet.rows) + (next_row is not None))
        self.setHorizontalHeaderLabels([_heading(column) for column in columns])
        for at, (row, texts) in enumerate(zip(sheet.rows, sheet.table.text_rows(), strict=True)):
            doubted = {n for q in queries if q.point == row.number for n in suspect_channels(q)}
            if doubted:
                texts[-1] = ", ".join(filter(None, [_("off the curve?"), texts[-1]]))
            self._show_row(at, row, texts, doubted)
        if next_row is not None:
            self._show_next_row(next_row)
        for at in range(len(columns) - 1):
            self.resizeColumnToContents(at)
        if next_row is not None and (before is None or len(before.rows) != len(sheet.rows)):
            # A new point ends the choice, so that “Retake” and a paste mean the newest again.
            self.setCurrentIndex(QModelIndex())
            self.clearSelection()
            self.scrollToBottom()

    def edit_reading(self, number: int, channels: Sequence[str]) -> None:
        """Open the cell of the first of these channels that is typed, or else choose the row."""
        assert self.sheet
        names = [channel.name for channel in self.sheet.dials]
        column = next((1 + names.index(name) for name in channels if name in names), 0)
        self.setCurrentCell([row.number for row in self.sheet.rows].index(number), column)
        self.setFocus()
        if column:
            self.edit(self.currentIndex())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        if event.matches(keys.Copy):
            self.copy_asked.emit()
        elif event.matches(keys.Paste):
            self.paste_asked.emit()
        elif event.matches(keys.Undo):
            self.undo_asked.emit()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not self.is_editing and not event.isAutoRepeat():
            self.edit(self.currentIndex(), QTableWidget.EditTrigger.EditKeyPressed, event)

    def _enter(self, at: int, column: int, text: str) -> None:
        assert self.sheet
        self.entered.emit(self.sheet.rows[at].number, self.sheet.dials[column - 1].name, text)

    def _show_row(self, at: int, row: SheetRow, texts: list[str], doubted: set[str]) -> None:
        assert self.sheet
        colours = theme()
        items = [self._put(at, column, text) for column, text in enumerate(texts)]
        for channel, item in zip(self.sheet.dials, items[1:], strict=False):
            name = channel.name
            if row.number is None or not (row.number or name in row.typed):
                continue
            raw = row.typed.get(name)
            item.setFlags(_READ_ONLY | Qt.ItemFlag.ItemIsEditable)
            item.setData(_READING, "" if raw is None else write_number(raw))
            item.setBackground(QColor(colours.surface))
            if name in row.originals:
                first = typed_text(row.originals[name], channel.raw_unit.symbol)
                item.setText(f"{_CORRECTED} {item.text()}")
                item.setToolTip(escaped(_("Corrected. First typed: {value}").format(value=first)))
                item.setBackground(QColor(colours.tint(colours.accent, 0.2)))
            if name in doubted:
                item.setText(f"{Status.WARNING.symbol} {item.text()}")
                item.setBackground(QColor(colours.tint(colours.warning, 0.25)))
        items[-1].setToolTip(escaped(texts[-1]))
        for item in items[:-1] if row.excluded else ():
            font = item.font()
            font.setStrikeOut(True)
            item.setFont(font)
            item.setForeground(QColor(colours.muted))

    def _show_next_row(self, given: Mapping[str, float | None]) -> None:
        assert self.sheet
        at, texts = len(self.sheet.rows), ["►"] + [""] * (self.columnCount() - 1)
        for column, channel in enumerate(self.sheet.dials, start=1):
            if channel.name in given:
                texts[column] = typed_text(given[channel.name], "1")
        for column, text in enumerate(texts):
            self._put(at, column, text)

    def _put(self, at: int, column: int, text: str) -> QTableWidgetItem:
        """Cells that cannot be typed in are grey."""
        item = QTableWidgetItem(text)
        item.setFlags(_READ_ONLY)
        item.setBackground(QColor(theme().window))
        if column < self.columnCount() - 1:
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setItem(at, column, item)
        return item


def _heading(column: Column) -> str:
    """The name on up to two lines, over its unit, so that more columns fit a small screen."""
    words = column.name.split()
    halves = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(1, len(words))]
    lines = min(halves, key=lambda pair: max(map(len, pair)), default=(column.name,))
    return "\n".join([*lines, *([f"({column.unit})"] if column.unit else [])])
