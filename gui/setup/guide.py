"""The sections in order, with a list that shows which are filled in and which have errors."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QLayout, QListWidget, QStackedWidget, QWidget

from daq.i18n import _
from gui.common.theme import Status, theme, themes
from gui.common.widgets import button, card, column, row
from gui.setup.editing import Editing
from gui.setup.section import Section
from gui.setup.tabbing import tab_stops


class Guide(QWidget):
    """`below` goes under the list, and `beside` next to the Back and Next buttons."""

    def __init__(
        self,
        editing: Editing,
        sections: Sequence[Section],
        *,
        below: Sequence[QWidget | QLayout] = (),
        beside: Sequence[QWidget] = (),
    ) -> None:
        super().__init__()
        self.sections = list(sections)
        self.list = QListWidget()
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.addItems([""] * len(sections))
        self._stack = QStackedWidget()
        for section in sections:
            self._stack.addWidget(section)
        self._back = button(_("Back"), lambda: self._step(-1))
        self._next = button(_("Next"), lambda: self._step(1))
        if not beside:
            self._next.setProperty("role", "primary")
        side = card(column(self.list, *below, spacing=6), 8)
        side.setFixedWidth(208)
        main = column(self._stack, row(self._back, self._next, None, *beside))
        layout = row(side, main, spacing=16)
        layout.setContentsMargins(12, 10, 12, 10)
        self.setLayout(layout)
        for keys, step in (("Ctrl+PgUp", -1), ("Ctrl+PgDown", 1)):
            QShortcut(QKeySequence(keys), self).activated.connect(partial(self._step, step))
        self._back.setToolTip("Ctrl+PgUp")
        self._next.setToolTip("Ctrl+PgDown")
        self.list.currentRowChanged.connect(self._enter)
        editing.checked.connect(self.show_checked)
        themes().changed.connect(self._colour)
        self._colour()

    @property
    def current(self) -> Section:
        return self.sections[self._stack.currentIndex()]

    def go(self, position: int) -> None:
        if position == self.list.currentRow():
            self._enter(position)
        self.list.setCurrentRow(position)

    def go_to_problem(self, otherwise: int) -> None:
        faulty = (position for position, each in enumerate(self.sections) if each.problems)
        self.go(next(faulty, otherwise))
        self.current.reveal_problem()

    def focusNextPrevChild(self, forward: bool) -> bool:
        stops, now = tab_stops(self), self.focusWidget()
        if now not in stops:
            return super().focusNextPrevChild(forward)
        stop = stops[(stops.index(now) + (1 if forward else -1)) % len(stops)]
        stop.setFocus(Qt.FocusReason.TabFocusReason)
        self.current.reveal(stop)
        return True

    def _step(self, by: int) -> None:
        if 0 <= (position := self.list.currentRow() + by) < len(self.sections):
            self.go(position)
            self.current.take_focus()

    def _enter(self, position: int) -> None:
        self._stack.setCurrentIndex(position)
        self._back.setEnabled(position > 0)
        self._next.setEnabled(position < len(self.sections) - 1)
        self.current.rebuild()

    def show_checked(self) -> None:
        self._mark()
        if self.current.built:
            self.current.show_problems()
            self.current.refresh()

    def _mark(self) -> None:
        for position, section in enumerate(self.sections):
            status = Status.GOOD if section.filled else Status.IDLE
            status = Status.BAD if section.problems else status
            item = self.list.item(position)
            item.setText(f"{status.symbol}  {_(section.title)}")
            colour = QColor(theme().bad) if section.problems else None
            item.setData(Qt.ItemDataRole.ForegroundRole, colour)

    def _colour(self) -> None:
        colours = theme()
        self.list.setStyleSheet(
            f"""QListWidget {{ outline: none; }}
            QListWidget::item {{ padding: 7px 6px; border-radius: 6px; }}
            QListWidget::item:hover {{ background: {colours.tint(colours.accent)}; }}
            QListWidget::item:selected {{ background: {colours.accent};
                color: {colours.on_accent}; }}"""
        )
        self._mark()
