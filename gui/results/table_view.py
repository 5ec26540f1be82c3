"""Any table of a study: sorted by value, and copied as numbers."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QSortFilterProxyModel,
    Qt,
)
from PySide6.QtGui import QColor, QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFrame, QTableView

from daq.i18n import _
from daq.report.elements import Column, Scatter, Table, Uncertainty, cell_text
from gui.common.clipboard import copy_rows
from gui.common.theme import theme
from gui.common.widgets import escaped

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_WIDEST = 720


def marked(table: Table, *, simulated: bool) -> Table:
    """A table that leaves the window says so if it is simulated."""
    if not simulated:
        return table
    rows = tuple((*row, _("SIMULATED")) for row in table.rows)
    return replace(table, columns=(*table.columns, Column(_("Data"), numeric=False)), rows=rows)


class _Model(QAbstractTableModel):
    table = Table("", (), ())
    faded: Collection[int] = ()
    struck: Collection[int] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def headerData(self, at: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if side is not Qt.Orientation.Horizontal or not 0 <= at < len(self.table.columns):
            return None
        column = self.table.columns[at]
        if isinstance(column, Scatter) and role in (Role.DisplayRole, Role.ToolTipRole):
            return _("scatter only")
        if role == Role.DisplayRole:
            return (
                "95 %" if isinstance(column, Uncertainty) else self._indent(at) + _two_lines(column)
            )
        if role == Role.ToolTipRole:
            return escaped(_("Uncertainty, 95 %") if isinstance(column, Uncertainty) else "")
        return _alignment(column) if role == Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), self.table.columns[index.column()]
        cell = self.table.rows[row][index.column()]
        if role == Role.DisplayRole:
            text = cell_text(cell, column.decimals)
            if isinstance(column, Uncertainty):
                return "" if cell is None else f"± {text}"
            return self._indent(index.column()) + text
        if role == Role.UserRole:
            if not column.numeric:
                return cell or ""
            return math.inf if cell is None or isinstance(cell, str) else float(cell)
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        if role == Role.ToolTipRole and isinstance(cell, str):
            return escaped(cell)
        if role == Role.ForegroundRole and (row in self.faded or isinstance(column, Uncertainty)):
            return QColor(theme().muted)
        if role == Role.FontRole and row in self.struck and column.numeric:
            font = QFont()
            font.setStrikeOut(True)
            return font
        return None

    def _indent(self, at: int) -> str:
        """Words would touch the number that ends just before them."""
        columns = self.table.columns
        return "   " if at and columns[at - 1].numeric and not columns[at].numeric else ""


def _two_lines(column: Column) -> str:
    return f"{column.name}\n({column.unit})" if column.unit else column.name


def _alignment(column: Column) -> Qt.AlignmentFlag:
    right = column.numeric and not isinstance(column, Uncertainty)
    side = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class TableView(QTableView):
    """Rows are counted as in the table given, however they are sorted."""

    def __init__(self, widest: int = _WIDEST) -> None:
        super().__init__()
        self._widest, self._simulated = widest, False
        self._model, self._sorted = _Model(self), QSortFilterProxyModel(self)
        self._sorted.setSourceModel(self._model)
        self._sorted.setSortRole(Role.UserRole)
        self._sorted.setSortLocaleAware(True)
        self.setModel(self._sorted)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(60)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(
        self,
        table: Table,
        *,
        simulated: bool,
        faded: Collection[int] = (),
        struck: Collection[int] = (),
    ) -> None:
        if table.headings != self.table.headings:
            self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self._simulated = simulated
        self._model.beginResetModel()
        self._model.table, self._model.faded, self._model.struck = table, faded, struck
        self._model.endResetModel()
        metrics = self.horizontalHeader().fontMetrics()
        for at, column in enumerate(table.columns):
            heading = self._model.headerData(at, Qt.Orientation.Horizontal)
            width = max(metrics.size(0, heading).width() + 20, self.sizeHintForColumn(at) + 10)
            self.setColumnWidth(at, width if column.numeric else min(width, self._widest))

    def selected_rows(self) -> list[int]:
        shown = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self._source_row(row) for row in shown]

    def select_row(self, row: int) -> None:
        self.selectRow(self._sorted.mapFromSource(self._model.index(row, 0)).row())

    def as_sorted(self, rows: list[int] | None = None) -> Table:
        rows = rows or [self._source_row(row) for row in range(len(self.table.rows))]
        table = replace(self.table, rows=tuple(self.table.rows[row] for row in rows))
        return marked(table, simulated=self._simulated)

    def copy(self, rows: list[int] | None = None) -> None:
        table = self.as_sorted(rows)
        copy_rows([table.headings, *table.rows])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy(self.selected_rows())
        else:
            super().keyPressEvent(event)

    def _source_row(self, shown: int) -> int:
        return self._sorted.mapToSource(self._sorted.index(shown, 0)).row()
