"""The sections in order, with a list that shows which are filled in and which have errors."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QLayout, QListWidget, QStackedWidget, QWidget

from daq.i18n import _
from gui.common.theme import Status, theme, themes
from gui.common.widgets import button, card, column, row
from gui.setup.cells import Fold
from gui.setup.editing import Editing
from gui.setup.section import Section
from gui.setup.tabbing import tab_stops


class Guide(QWidget):
    """`below` goes under the list, and `beside` next to the Back and Next buttons.

    The sections that are not `essential` are listed only under “More”, or if they have an error.
    """

    def __init__(
        self,
        editing: Editing,
        sections: Sequence[Section],
        *,
        below: Sequence[QWidget | QLayout] = (),
        beside: Sequence[QWidget] = (),
        essential: Callable[[Section], bool] | None = None,
    ) -> None:
        super().__init__()
        self._editing, self.sections = editing, list(sections)
        self._essential = essential or (lambda _section: True)
        self.more = Fold(_("More"), column(), shown=False)
        self.more.toggle.setToolTip(_("Site, pump, motor, accuracies, drive, studies and plan"))
        self.more.toggle.toggled.connect(self._mark)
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
        side = card(column(self.list, self.more, *below, spacing=4), 8)
        self.more.setVisible(essential is not None)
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

    def show_section(self, section: Section) -> None:
        self.go(self.sections.index(section))
        section.take_focus()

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
        self._editing.check()
        if by > 0 and not self.current.may_go_on():
            return
        ahead = range(self.list.currentRow() + by, len(self.sections) if by > 0 else -1, by)
        if listed := [position for position in ahead if not self.list.isRowHidden(position)]:
            self.show_section(self.sections[listed[0]])

    def _enter(self, position: int) -> None:
        self._stack.setCurrentIndex(position)
        self._back.setEnabled(position > 0)
        self._next.setEnabled(position < len(self.sections) - 1)
        self.current.rebuild()
        self.current.entered()

    def show_checked(self) -> None:
        self._mark()
        if self.current.built:
            self.current.show_problems()
            self.current.refresh()

    def _mark(self) -> None:
        in_view = {key for each in filter(self._essential, self.sections) for key in each.problems}
        for position, section in enumerate(self.sections):
            wanted = self._essential(section) or section is self.current
            listed = wanted or self.more.toggle.isChecked() or section.problems.keys() - in_view
            self.list.setRowHidden(position, not listed)
            status = Status.GOOD if section.filled else Status.IDLE
            status = Status.BAD if section.complaints else status
            item = self.list.item(position)
            item.setText(f"{status.symbol}  {_(section.title)}")
            colour = QColor(theme().bad) if section.complaints else None
            item.setData(Qt.ItemDataRole.ForegroundRole, colour)

    def _colour(self) -> None:
        colours = theme()
        self.list.setStyleSheet(
            f"""QListWidget {{ outline: none; }}
            QListWidget::item {{ padding: 5px 6px; border-radius: 6px; }}
            QListWidget::item:hover {{ background: {colours.tint(colours.accent)}; }}
            QListWidget::item:selected {{ background: {colours.accent};
                color: {colours.on_accent}; }}"""
        )
        self._mark()
