"""The two halves of a table's preview: its cells, and what each column holds."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTableWidget, QTableWidgetItem

from daq.i18n import _
from daq.tables import Preview
from daq.tables.options import column_index, column_letter
from daq.tables.vocabulary import KINDS
from daq.units import units_of
from gui.common.theme import theme
from gui.common.widgets import escaped
from gui.common.wording import role_name
from gui.results.fields import Choice

_MOST_COLUMNS = 80
_WIDEST = 170


def roles_by_letter(preview: Preview) -> dict[str, str]:
    return {each: role for role, letters in preview.mapping.items() for each in letters.split(",")}


class _Plain(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)


class Grid(_Plain):
    """The cells that are read stand on a tint, under a heading with a tick."""

    def __init__(self) -> None:
        super().__init__()
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setMaximumSectionSize(_WIDEST)
        self.horizontalHeader().setResizeContentsPrecision(30)

    def show_preview(self, preview: Preview) -> None:
        width = min(max(map(len, preview.grid), default=0), _MOST_COLUMNS)
        quantities = set(map(column_index, roles_by_letter(preview)))
        readings = {line - 1 for line in preview.lines}
        across, down = (readings, quantities) if preview.turned else (quantities, readings)
        self.clearContents()
        self.setColumnCount(width)
        self.setRowCount(len(preview.grid))
        self.setHorizontalHeaderLabels(
            [column_letter(x) + " ✓" * (x in across and not preview.turned) for x in range(width)]
        )
        self.setVerticalHeaderLabels(
            [f"{y + 1}" + " ✓" * (y in down and preview.turned) for y in range(self.rowCount())]
        )
        tint = QColor(theme().tint(theme().accent))
        for y, cells in enumerate(preview.grid):
            for x, text in enumerate(cells[:width]):
                item = QTableWidgetItem(text[:200])
                if y in down and x in across:
                    item.setBackground(tint)
                self.setItem(y, x, item)
        self.resizeColumnsToContents()


class _Picker(Choice[str]):
    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the list must never change a column's meaning."""
        event.ignore()


class Columns(_Plain):
    """`role_chosen` carries a column's letter and its role; `unit_chosen` a role and its unit."""

    role_chosen = Signal(str, str)
    unit_chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.pickers: dict[str, tuple[Choice[str], Choice[str]]] = {}
        self.setColumnCount(3)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, 190)
        self.setColumnWidth(2, 100)
        self.setShowGrid(False)
        self.setWordWrap(True)

    def show_preview(self, preview: Preview, given_units: dict[str, str]) -> None:
        roles = roles_by_letter(preview)
        letters = [x for at, x in enumerate(preview.headers) if at < _MOST_COLUMNS or x in roles]
        if letters != list(self.pickers):
            self._rebuild(letters)
        first = _("Row") if preview.turned else _("Column")
        self.setHorizontalHeaderLabels([first, _("Holds"), _("Unit")])
        numbers = [str(column_index(letter) + 1) for letter in letters]
        self.setVerticalHeaderLabels(numbers if preview.turned else letters)
        for at, letter in enumerate(letters):
            item = QTableWidgetItem(preview.headers[letter])
            item.setToolTip(escaped(item.text()))
            self.setItem(at, 0, item)
            role, (holds, unit) = roles.get(letter, ""), self.pickers[letter]
            known = dict.fromkeys(filter(None, [*preview.roles, role]))
            holds.offer([(_("(not used)"), ""), *((role_name(each), each) for each in known)])
            holds.choose(role)
            read = preview.units[role].symbol if role in preview.units else ""
            symbol = given_units.get(role) or read or preview.stated_units.get(letter, "")
            others = [each.symbol for each in units_of(KINDS[role])] if role in KINDS else []
            unit.offer((each, each) for each in dict.fromkeys([symbol, *others]))
            unit.choose(symbol)
            unit.setEnabled(role in preview.roles and (role in KINDS or role in preview.units))
        self.resizeRowsToContents()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resizeRowsToContents()

    def _rebuild(self, letters: list[str]) -> None:
        self.setRowCount(0)
        self.setRowCount(len(letters))
        self.pickers = {letter: (_Picker(), _Picker()) for letter in letters}
        for at, (letter, (holds, unit)) in enumerate(self.pickers.items()):
            unit.setEditable(True)
            holds.changed.connect(partial(self._role_chosen, letter))
            unit.changed.connect(partial(self._unit_chosen, letter))
            if edit := unit.lineEdit():
                edit.editingFinished.connect(partial(self._unit_typed, letter))
            self.setCellWidget(at, 1, holds)
            self.setCellWidget(at, 2, unit)

    def _role_chosen(self, letter: str) -> None:
        self.role_chosen.emit(letter, self.pickers[letter][0].value)

    def _unit_chosen(self, letter: str) -> None:
        holds, unit = self.pickers[letter]
        self.unit_chosen.emit(holds.value, unit.currentText().strip())

    def _unit_typed(self, letter: str) -> None:
        edit = self.pickers[letter][1].lineEdit() if letter in self.pickers else None
        if edit and edit.isModified():
            edit.setModified(False)
            self._unit_chosen(letter)
