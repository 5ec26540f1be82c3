"""The list of the results page's views."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from daq.i18n import _
from gui.common.theme import Status, theme, themes

_KEY = Qt.ItemDataRole.UserRole
_FOLD = "fold"


@dataclass(frozen=True)
class Entry:
    key: str
    title: str
    absent: bool = False


class Contents(QListWidget):
    """Entries that are `absent` are folded away at the end, unless one of them is chosen."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._groups: tuple[Sequence[Entry], Sequence[Entry]] = ((), ())
        #: The chosen entry's.
        self.key = ""
        self._unfolded = False
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(self._move)
        self.itemClicked.connect(self._click)
        themes().changed.connect(self._fill)

    def offer(self, own: Sequence[Entry], others: Sequence[Entry]) -> None:
        if (own, others) != self._groups:
            self._groups = own, others
            self._fill()

    def choose(self, key: str) -> None:
        self.key = key
        self._fill()
        self.chosen.emit()

    def forget(self) -> None:
        self.key, self._unfolded = "", False
        self._fill()

    def sizeHint(self) -> QSize:
        return QSize(self.maximumWidth(), super().sizeHint().height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        opening = Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space, Qt.Key.Key_Right
        if event.key() in opening and self.currentRow() >= 0:
            self._click(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _move(self, row: int) -> None:
        if row >= 0 and (key := self.item(row).data(_KEY)) != _FOLD:
            self.key = key
            self.chosen.emit()

    def _click(self, item: QListWidgetItem) -> None:
        if item.data(_KEY) == _FOLD:
            self._unfolded = not self._unfolded
            absent = [entry.key for entry in self._groups[0] if entry.absent]
            self.choose(absent[0] if self._unfolded else "" if self.key in absent else self.key)

    def _fill(self) -> None:
        colours = theme()
        self.setStyleSheet(f"""
            QListWidget {{ background: transparent; border: none; outline: none; }}
            QListWidget::item {{ padding-left: 6px; border-radius: 5px; }}
            QListWidget::item:selected {{ background: {colours.tint(colours.accent, 0.22)};
                color: {colours.text}; }}
            QListWidget::item:selected:focus {{ background: {colours.accent};
                color: {colours.on_accent}; }}""")
        own, studies = self._groups
        absent = [entry for entry in own if entry.absent]
        self._unfolded |= any(entry.key == self.key for entry in absent)
        with QSignalBlocker(self):
            self.clear()
            self._add_group(_("This test"), [entry for entry in own if not entry.absent])
            self._add_group(_("Studies"), studies)
            if absent:
                arrow = "▾" if self._unfolded else "▸"
                fold = self._add(f"{arrow} " + _("Not computed") + f" ({len(absent)})")
                fold.setData(_KEY, _FOLD)
                fold.setForeground(QColor(colours.muted))
            for entry in absent if self._unfolded else ():
                self._add_entry(entry)
            keys = [self.item(at).data(_KEY) for at in range(self.count())]
            if self.key not in keys:
                self.key = next(filter(None, keys), "")
            self.setCurrentRow(keys.index(self.key) if self.key else -1)
        metrics = self.fontMetrics()
        widths = [metrics.horizontalAdvance(self.item(at).text()) for at in range(self.count())]
        # On a small screen, a long title is cut short.
        self.setMinimumWidth(11 * metrics.height() + 24)
        self.setMaximumWidth(max([11 * metrics.height(), *widths]) + 34)

    def _add_group(self, title: str, entries: Sequence[Entry]) -> None:
        if entries:
            self._add_heading(title)
        for entry in entries:
            self._add_entry(entry)

    def _add_heading(self, title: str) -> None:
        item = self._add(title.upper())
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setForeground(QColor(theme().muted))
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 0.85)
        item.setFont(font)

    def _add_entry(self, entry: Entry) -> None:
        item = self._add(f"{Status.IDLE.symbol} {entry.title}" if entry.absent else entry.title)
        item.setData(_KEY, entry.key)
        item.setToolTip(_("Not computed") if entry.absent else entry.title)
        if entry.absent:
            item.setForeground(QColor(theme().muted))

    def _add(self, text: str) -> QListWidgetItem:
        item = QListWidgetItem(text, self)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 7))
        return item
