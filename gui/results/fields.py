"""The small inputs of the studies. Each signals `changed` when the user has finished with it."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Generic, Self, TypeVar

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QLayout, QLineEdit, QWidget

from daq.errors import InputError
from daq.i18n import _
from daq.units import Unit, parse_number, parse_quantity
from gui.common import dialogs
from gui.common.preferences import Preferences
from gui.common.widgets import ShortLabel, button, column, label, restyle, row

Value = TypeVar("Value")
_LARGEST = 1e6


def titled(title: str, field: QWidget) -> QLayout:
    field.setAccessibleName(title)
    field.setFixedHeight(field.fontMetrics().height() + 13)
    return column(label(title, "muted"), field, spacing=2)


class Choice(QComboBox, Generic[Value]):
    changed = Signal()

    def __init__(self, options: Iterable[tuple[str, Value]] = ()) -> None:
        super().__init__()
        self._values: list[Value] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.offer(options)
        self.activated.connect(self.changed)

    def offer(self, options: Iterable[tuple[str, Value]]) -> None:
        """The choice is kept if it is still among them."""
        before, pairs = self.currentText(), list(options)
        self._values = [value for _text, value in pairs]
        self.clear()
        self.addItems([text for text, _value in pairs])
        self.setCurrentText(before)

    @property
    def value(self) -> Value:
        return self._values[self.currentIndex()]

    def copy(self, other: Self) -> None:
        """A choice that is not on offer yet is kept for the next offer."""
        if other.currentIndex() < 0:
            return
        if other.value not in self._values:
            self.offer([(other.currentText(), other.value)])
        self.choose(other.value)

    def forget(self) -> None:
        self.setCurrentIndex(0)

    def choose(self, value: Value) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)


class Text(QLineEdit):
    changed = Signal()

    def __init__(self, hint: str = "", width: int = 110) -> None:
        super().__init__(placeholderText=hint, maxLength=200)
        self.setMinimumWidth(width)
        self.setMaximumWidth(width + 40)
        self.editingFinished.connect(self._finished)

    def _finished(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.changed.emit()


class Number(QWidget):
    """In `unit`, unless another is typed after the number. It takes a comma or a point."""

    changed = Signal()

    def __init__(
        self,
        unit: Unit | None = None,
        hint: str = "",
        *,
        signed: bool = False,
        most: float = _LARGEST,
    ) -> None:
        super().__init__()
        self._unit, self._signed, self._most = unit, signed, most
        self.edit, self._symbol = Text(hint, 90), label(unit.symbol if unit else "")
        self.edit.changed.connect(self.changed)
        self.setFocusProxy(self.edit)
        self.setLayout(row(self.edit, self._symbol, None, spacing=4))

    def set_unit(self, unit: Unit) -> None:
        """A number already typed keeps its meaning."""
        if self._unit and unit != self._unit and self._is_bare():
            self.edit.setText(f"{self.edit.text().strip()} {self._unit.symbol}")
        self._unit = unit
        self._symbol.setText(unit.symbol)

    def copy(self, other: Self) -> None:
        if other._unit:
            self.set_unit(other._unit)
        self.edit.setText(other.edit.text())

    def forget(self) -> None:
        self.edit.clear()
        restyle(self.edit, "status", None)

    def value(self) -> float | None:
        """In internal units, or None if blank. Bad text marks the field and raises `InputError`."""
        restyle(self.edit, "status", None)
        try:
            return self._parsed(text) if (text := self.edit.text().strip()) else None
        except InputError as error:
            restyle(self.edit, "status", "bad")
            raise error.at(place=self.accessibleName()) from error

    def _is_bare(self) -> bool:
        text = self.edit.text().strip()
        return bool(text) and not any(map(str.isalpha, text))

    def _parsed(self, text: str) -> float:
        if self._unit is None:
            value = parse_number(text, "either" if text.startswith("0") else None)
        else:
            written = f"{text} {self._unit.symbol}" if self._is_bare() else text
            value = parse_quantity(written, self._unit.kind)
        if value <= 0 and not self._signed:
            raise InputError(_("must be more than zero"), code="not_positive")
        if abs(value) > self._most:
            raise InputError(
                _("must be at most {le}").format(le=f"{self._most:.0f}"), code="out_of_range"
            )
        if 0 < abs(value) < 1e-9:
            raise InputError(_("must be at least {ge}").format(ge="1e-9"), code="out_of_range")
        return value


class Chosen(QWidget):
    """The name of what was chosen, with buttons to choose and to drop it."""

    changed = Signal()

    def __init__(self, nothing: str, choose: Callable[[], object], action: str = "") -> None:
        super().__init__()
        self._nothing, self._name = nothing, ShortLabel(nothing)
        self._name.setMaximumWidth(260)
        self._drop = button(_("Clear"), self.clear)
        self._drop.setEnabled(False)
        self.buttons = row(button(action or _("Choose…"), choose), self._drop, self._name, None)
        self.setLayout(self.buttons)

    def show_name(self, name: str) -> None:
        self._name.setText(name or self._nothing)
        self._drop.setEnabled(bool(name))

    def forget(self) -> None:
        """`clear`, with no signal."""
        with QSignalBlocker(self):
            self.clear()

    def clear(self) -> None:
        raise NotImplementedError

    def copy(self, other: Self) -> None:
        raise NotImplementedError


class FileChoice(Chosen):
    def __init__(self, preferences: Preferences, filters: str, nothing: str) -> None:
        super().__init__(nothing, self._choose)
        self._preferences, self._filters = preferences, filters
        self.path: Path | None = None

    def clear(self) -> None:
        self.set_path(None)

    def copy(self, other: Self) -> None:
        self.set_path(other.path)

    def _choose(self) -> None:
        folder = self._preferences.folder
        if path := dialogs.open_file(self, self.accessibleName(), self._filters, folder):
            self._preferences.folder = path.parent
            self.set_path(path)

    def set_path(self, path: Path | None) -> None:
        self.path = path
        self.show_name(path.name if path else "")
        self.changed.emit()


def date_order() -> Choice[str | None]:
    orders = [(_("Day first"), "dmy"), (_("Month first"), "mdy"), (_("Year first"), "ymd")]
    return Choice([(_("Automatic"), None), *orders])
