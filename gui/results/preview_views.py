"""The parts of a table's preview: its cells, a choice under each column, and its constants."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QTableWidget, QTableWidgetItem, QWidget

from daq.i18n import _
from daq.tables import Preview
from daq.tables.options import column_index, column_letter
from daq.tables.vocabulary import BORES, FACTORS, GAUGE_HEIGHTS, KINDS, MEASURED
from daq.units import units_of
from gui.common.theme import Status, theme
from gui.common.widgets import escaped, label, row
from gui.common.wording import role_name
from gui.results.fields import Choice, Text

_MOST_COLUMNS = 80
_WIDEST = 170
_FORM_COLUMN = 105, 200


def roles_by_letter(preview: Preview) -> dict[str, str]:
    roles = {entry.letter: entry.likely_role or entry.role for entry in preview.account.entries}
    return {letter: role for letter, role in roles.items() if role}


def constant_lines(preview: Preview) -> list[str]:
    return [f"{role_name(c.role)} = {c.text}, {c.source}" for c in preview.account.constants[:20]]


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
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerItem)
        self._header_row = 0

    def show_preview(self, preview: Preview) -> None:
        width = min(max(map(len, preview.grid), default=0), _MOST_COLUMNS)
        quantities = {column_index(e.letter) for e in preview.account.entries if e.role}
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
                item.setToolTip(escaped(text[:200]))
                if y in down and x in across:
                    item.setBackground(tint)
                self.setItem(y, x, item)
        self.resizeColumnsToContents()
        self._header_row = max(min(down, default=0) - 2, 0)
        self._show_header()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_header()

    def _show_header(self) -> None:
        """Titles above the table must not push its values out of sight."""
        self.verticalScrollBar().setValue(self._header_row)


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
        self.setRowCount(5)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalHeaderLabels([_("Header"), _("First values"), _("Holds"), _("Unit"), ""])
        line, field = self.fontMetrics().height() + 6, _Picker().sizeHint().height()
        for at, height in enumerate((line, line, field, field, line)):
            self.verticalHeader().setMinimumSectionSize(line)
            self.setRowHeight(at, height)

    def show_preview(self, preview: Preview, given_units: dict[str, str]) -> None:
        entries = [
            e for at, e in enumerate(preview.account.entries) if at < _MOST_COLUMNS or e.role
        ]
        letters = [entry.letter for entry in entries]
        if letters != list(self.pickers):
            self._rebuild(letters)
        numbers = [str(column_index(letter) + 1) for letter in letters]
        self.setHorizontalHeaderLabels(numbers if preview.turned else letters)
        margins = self.horizontalHeader().sizeHint().height()
        margins += self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(self.verticalHeader().length() + margins + 4)
        for at, entry in enumerate(entries):
            doubt = f"{Status.WARNING.symbol} " if entry.use in ("doubt", "guessed") else ""
            texts = {0: entry.header, 1: "; ".join(entry.first_values), 4: doubt + entry.remark}
            for line, text in texts.items():
                item = QTableWidgetItem(text)
                item.setToolTip(escaped(text))
                self.setItem(line, at, item)
            role, (holds, unit) = entry.likely_role or entry.role, self.pickers[entry.letter]
            known = dict.fromkeys(filter(None, [*preview.roles, role]))
            holds.offer([(_("(not used)"), ""), *((role_name(each), each) for each in known)])
            holds.choose(role)
            symbol = given_units.get(role) or entry.unit
            others = [each.symbol for each in units_of(KINDS[role])] if role in KINDS else []
            unit.offer((each, each) for each in dict.fromkeys([symbol, *others]))
            unit.choose(symbol)
            unit.setEnabled(role in preview.roles and (role in KINDS or bool(entry.unit)))
            width = self.fontMetrics().horizontalAdvance
            needed = max(width(entry.header), width(texts[4]), width(holds.currentText()) + 26) + 18
            self.setColumnWidth(at, min(max(needed, _FORM_COLUMN[0]), _FORM_COLUMN[1]))

    def _rebuild(self, letters: list[str]) -> None:
        self.setColumnCount(0)
        self.setColumnCount(len(letters))
        self.pickers = {letter: (_Picker(), _Picker()) for letter in letters}
        for at, (letter, (holds, unit)) in enumerate(self.pickers.items()):
            unit.setEditable(True)
            holds.changed.connect(partial(self._role_chosen, letter))
            unit.changed.connect(partial(self._unit_chosen, letter))
            if edit := unit.lineEdit():
                edit.editingFinished.connect(partial(self._unit_typed, letter))
            self.setCellWidget(2, at, holds)
            self.setCellWidget(3, at, unit)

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


class Constants(QWidget):
    """A role and the value that it has in every row. `given` keeps each role's text."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.given: dict[str, str] = {}
        roles = dict.fromkeys(["speed", *MEASURED, *FACTORS, *BORES, *GAUGE_HEIGHTS])
        self.role: Choice[str] = Choice((role_name(role), role) for role in roles)
        self.role.setAccessibleName(_("Constants"))
        self.value = Text(_("e.g. {example}").format(example="2880 rpm"))
        self.setLayout(row(label(_("Constants"), "muted"), self.role, self.value, None))
        self.role.changed.connect(self.show_value)
        self.value.changed.connect(self._keep_value)

    def show_value(self) -> None:
        self.value.setText(self.given.get(self.role.value, ""))

    def _keep_value(self) -> None:
        self.given.pop(self.role.value, None)
        if text := self.value.text().strip():
            self.given[self.role.value] = text
        self.changed.emit()
