"""Small widgets in the program's style. Text is always plain: it may be a user's own."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from gui.common.theme import Status


def escaped(text: str) -> str:
    """For the places that always read markup: tooltips, and pyqtgraph's titles and legends."""
    return f"<span>{html.escape(text)}</span>".replace("\n", "<br>") if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def set_tip(widget: QWidget, text: str) -> None:
    widget.setToolTip(escaped(text))


def restyle(widget: QWidget, name: str, value: str | None) -> None:
    """Set "role" or "status", which the theme's style sheet selects on."""
    value = str(value or "")
    if (widget.property(name) or "") != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """`role` is "title", "heading", "muted", or "banner" (give that one a `show_status`)."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def show_status(target: QLabel, status: Status, text: str) -> None:
    """Colour the label, and put the status's symbol before the text."""
    target.setText(f"{status.symbol} {text}" if text else "")
    restyle(target, "status", status)


class _Button(QPushButton):
    once = False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self.once:
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter presses it too: during a test, Space is taken."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
            self.click()
        else:
            super().keyPressEvent(event)


def button(
    text: str, action: Callable[[], object] | None = None, role: str = "", *, once: bool = False
) -> QPushButton:
    """`role` is "primary" or "danger". With `once`, a double click counts as one."""
    made = _Button(literal(text))
    made.once = once
    made.setProperty("role", role)
    made.setAutoDefault(False)
    if action:
        made.clicked.connect(lambda: action())
    return made


def row(*items: QWidget | QLayout | None, spacing: int = 8) -> QHBoxLayout:
    """None is a stretch."""
    layout = QHBoxLayout()
    _fill(layout, items, spacing)
    return layout


def column(*items: QWidget | QLayout | None, spacing: int = 8) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, items, spacing)
    return layout


def card(layout: QLayout, margin: int = 12) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    layout.setContentsMargins(margin, margin, margin, margin)
    frame.setLayout(layout)
    return frame


class ShortLabel(QLabel):
    """One line that ends in “…” when there is no room; its tooltip has it all."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setProperty("elides", True)
        self.setText(text)

    def setText(self, text: str) -> None:
        if (line := " ".join(text.split("\n"))) != self.text():
            super().setText(line)
            set_tip(self, text)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()), text)


def _fill(layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], spacing: int) -> None:
    layout.setSpacing(spacing)
    layout.setContentsMargins(0, 0, 0, 0)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
