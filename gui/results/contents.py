"""The list of the results page's views."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from daq.i18n import _
from gui.common.theme import Status, theme, themes

_KEY = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class Entry:
    key: str
    title: str
    absent: bool = False


class Contents(QListWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._groups: tuple[Sequence[Entry], Sequence[Entry]] = ((), ())
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(self.chosen)
        themes().changed.connect(self._fill)

    @property
    def key(self) -> str:
        return str(self.currentItem().data(_KEY)) if self.currentRow() >= 0 else ""

    def offer(self, own: Sequence[Entry], others: Sequence[Entry]) -> None:
        if (own, others) != self._groups:
            self._groups = own, others
            self._fill()

    def _fill(self) -> None:
        key, colours = self.key, theme()
        self.setStyleSheet(f"""
            QListWidget {{ background: transparent; border: none; outline: none; }}
            QListWidget::item {{ padding-left: 6px; border-radius: 5px; }}
            QListWidget::item:selected {{ background: {colours.tint(colours.accent, 0.22)};
                color: {colours.text}; }}
            QListWidget::item:selected:focus {{ background: {colours.accent};
                color: {colours.on_accent}; }}""")
        with QSignalBlocker(self):
            self.clear()
            for title, entries in zip((_("This test"), _("Studies")), self._groups, strict=True):
                if entries:
                    self._add_heading(title)
                for entry in entries:
                    item = self._add_entry(entry)
                    if entry.key == key or self.currentRow() < 0:
                        self.setCurrentItem(item)
        metrics = self.fontMetrics()
        widths = [metrics.horizontalAdvance(self.item(at).text()) for at in range(self.count())]
        self.setFixedWidth(max([11 * metrics.height(), *widths]) + 24)

    def _add_heading(self, title: str) -> None:
        item = self._add(title.upper())
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setForeground(QColor(theme().muted))
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 0.85)
        item.setFont(font)

    def _add_entry(self, entry: Entry) -> QListWidgetItem:
        item = self._add(f"{Status.IDLE.symbol} {entry.title}" if entry.absent else entry.title)
        item.setData(_KEY, entry.key)
        item.setToolTip(_("Not computed") if entry.absent else entry.title)
        if entry.absent:
            item.setForeground(QColor(theme().muted))
        return item

    def _add(self, text: str) -> QListWidgetItem:
        item = QListWidgetItem(text, self)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 7))
        return item
