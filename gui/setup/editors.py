"""The widgets in which values are entered, one kind for each `Entry`."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QPlainTextEdit, QWidget

from daq.errors import InputError
from daq.forms import Entry, Field, entries
from daq.i18n import _
from daq.units import find_unit
from gui.common.widgets import column, literal, row

_OWN_VALUE = "value"


class Chooser(QComboBox):
    """Holds values that Qt would alter, and ignores the wheel, which is scrolling the page."""

    def __init__(self, choices: Iterable[tuple[Any, str]] = (), current: Any = None) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)
        self.setMaxVisibleItems(22)
        self.offer(choices, current)

    def offer(self, choices: Iterable[tuple[Any, str]], current: Any) -> None:
        """A `current` value that is not among the choices is shown as it is."""
        pairs = list(choices)
        if current is not None and current not in [value for value, _words in pairs]:
            pairs.append((current, str(current)))
        self.values = [value for value, _words in pairs]
        self.clear()
        self.addItems([words for _value, words in pairs])
        self.setCurrentIndex(self.values.index(current) if current in self.values else -1)

    @property
    def value(self) -> Any:
        return self.values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 40)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Editor(QWidget):
    """`edited` follows each change by the user; `value` is then what the file should hold."""

    edited = Signal()

    def value(self) -> Any:
        raise NotImplementedError

    def _hold(self, first: QWidget, *others: QWidget) -> None:
        layout = row(first, *others, spacing=4)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFocusProxy(first)

    def _changed(self, *_details: object) -> None:
        self.edited.emit()


class LineEditor(Editor):
    def __init__(self, text: str, write: Callable[[str], Any], default: Any = None) -> None:
        super().__init__()
        self.line = QLineEdit(text, placeholderText=str(default or ""))
        self.line.setCursorPosition(0)
        self.line.textChanged.connect(self._changed)
        self._write = write
        self._hold(self.line)

    def value(self) -> Any:
        return self._write(self.line.text())


class LinesEditor(Editor):
    def __init__(self, text: str, write: Callable[[str], Any], lines: int = 4) -> None:
        super().__init__()
        self.box = QPlainTextEdit(text, tabChangesFocus=True, tabStopDistance=110)
        self.box.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)
        self.box.textChanged.connect(self._changed)
        self._write = write
        self._hold(self.box)

    def value(self) -> Any:
        return self._write(self.box.toPlainText())


class QuantityEditor(Editor):
    """A number, or a list of them, and a unit. Choosing another unit does not convert it."""

    def __init__(self, field: Field, value: Any) -> None:
        super().__init__()
        self._many = field.entry is Entry.QUANTITIES
        show = entries.show_quantities if self._many else entries.show_quantity
        text, symbol = show(value, field.kind)
        self.line = QLineEdit(text)
        self.line.setCursorPosition(0)
        self.unit = Chooser(((each, each) for each in field.units), symbol or field.unit)
        self.unit.setFixedWidth(self.fontMetrics().horizontalAdvance("kgf/cm²") + 34)
        self.unit.setAccessibleName(_("Unit"))
        self._field = field
        self._show_default()
        self.line.textChanged.connect(self._changed)
        self.unit.currentIndexChanged.connect(self._show_default)
        self.unit.currentIndexChanged.connect(self._changed)
        self._hold(self.line, self.unit)

    def value(self) -> Any:
        write = entries.write_quantities if self._many else entries.write_quantity
        return write(self.line.text(), self.unit.value)

    def _show_default(self) -> None:
        shown = self.unit.value == self._field.unit and not self._field.choices
        self.line.setPlaceholderText(str(self._field.default or "") if shown else "")


class ChoiceEditor(Editor):
    def __init__(self, field: Field, value: Any) -> None:
        super().__init__()
        choices = dict(field.choices)
        if field.default is None and not field.required and None not in choices:
            choices = {None: "—"} | choices
        if field.key[-1] == "unit" and isinstance(value, str):
            with suppress(InputError):
                value = find_unit(value, field.kind).symbol
        self.chooser = Chooser(choices.items(), field.default if value is None else value)
        self.chooser.currentIndexChanged.connect(self._changed)
        self._hold(self.chooser)

    def value(self) -> Any:
        return self.chooser.value


class WordOrQuantityEditor(Editor):
    def __init__(self, field: Field, value: Any) -> None:
        super().__init__()
        choices = [*field.choices, (_OWN_VALUE, _("This value:"))]
        if field.default is None:
            choices.insert(0, (None, _("Not known")))
        value = field.default if value is None else value
        worded = value in [word for word, _words in choices]
        self.chooser = Chooser(choices, value if worded else _OWN_VALUE)
        self.quantity = QuantityEditor(field, None if worded else value)
        self.setLayout(column(self.chooser, self.quantity, spacing=4))
        self.setFocusProxy(self.chooser)
        self.quantity.setVisible(not worded)
        self.chooser.currentIndexChanged.connect(self._chosen)
        self.quantity.edited.connect(self._changed)

    def value(self) -> Any:
        return self.quantity.value() if self.chooser.value == _OWN_VALUE else self.chooser.value

    def _chosen(self) -> None:
        self.quantity.setVisible(self.chooser.value == _OWN_VALUE)
        self.edited.emit()


class SuggestingEditor(Editor):
    """Free text, with a list to pick from."""

    def __init__(self, choices: Iterable[tuple[str, str]], text: str) -> None:
        super().__init__()
        self.chooser = Chooser()
        self.chooser.setEditable(True)
        self.chooser.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.chooser.setCompleter(QCompleter(self))  # an empty one: what is typed stays
        self._values: dict[str, str] = {}
        self.chooser.setEditText(text)
        self.suggest(choices)
        self.chooser.editTextChanged.connect(self._changed)
        self._hold(self.chooser)

    def suggest(self, choices: Iterable[tuple[str, str]]) -> None:
        current, words_of = self.value(), dict(choices)
        self._values = {words: value for value, words in words_of.items()}
        self.chooser.blockSignals(True)
        self.chooser.offer(words_of.items(), None)
        self.chooser.setEditText(words_of.get(current, current or ""))
        self.chooser.blockSignals(False)
        if line := self.chooser.lineEdit():
            line.setCursorPosition(0)

    def value(self) -> Any:
        text = self.chooser.currentText()
        return self._values.get(text, text.strip() or None)


class FlagEditor(Editor):
    def __init__(self, field: Field, value: Any) -> None:
        super().__init__()
        self.box = QCheckBox(literal(field.label))
        self.box.setChecked(bool(field.default if value is None else value))
        self.box.toggled.connect(self._changed)
        self._hold(self.box)

    def value(self) -> Any:
        return self.box.isChecked()


def write_text(text: str) -> str | None:
    return text.strip() or None


def editor_for(field: Field, value: Any) -> Editor:
    text = "" if value is None else str(value)
    match field.entry:
        case Entry.QUANTITY if field.choices:
            return WordOrQuantityEditor(field, value)
        case Entry.QUANTITY | Entry.QUANTITIES:
            return QuantityEditor(field, value)
        case Entry.CHOICE:
            return ChoiceEditor(field, value)
        case Entry.FLAG:
            return FlagEditor(field, value)
        case Entry.NUMBER:
            return LineEditor(entries.show_number(value), entries.write_number, field.default)
        case Entry.NUMBERS:
            return LineEditor(entries.show_numbers(value), entries.write_numbers)
        case Entry.PAIRS:
            return LinesEditor(entries.show_pairs(value), entries.write_pairs, 6)
        case Entry.LINES:
            return LinesEditor(entries.show_lines(value), entries.write_lines, 3)
        case Entry.MAPPING:
            return LinesEditor(entries.show_lines(value), entries.write_mapping, 3)
        case Entry.TEXT if field.choices:
            return SuggestingEditor(field.choices, entries.show_accuracy(value))
        case _ if "\n" in text:
            return LinesEditor(text, write_text)
        case _:
            return LineEditor(text, write_text, field.default)
