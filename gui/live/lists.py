"""The steps, the points and the events, as lists."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QTreeWidget,
    QTreeWidgetItem,
)

from daq.i18n import _
from daq.procedure import StepState, StepStatus, describe_step
from daq.results import Point
from daq.results.wording import point_faults
from daq.stream import Event
from daq.stream.wording import describe_event
from daq.units import DisplayUnits, quantity_name
from gui.common.theme import Status, theme
from gui.common.widgets import column, escaped, label, row
from gui.common.wording import sentence
from gui.live.wording import clock_text, live_number, symbol

_HEIGHT_FOR_LIST = 94
_MARKS = {
    StepStatus.PENDING: Status.IDLE.symbol,
    StepStatus.DONE: Status.GOOD.symbol,
    StepStatus.SKIPPED: Status.BAD.symbol,
}


class Lines(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(44)

    def add_line(self, text: str) -> QListWidgetItem:
        item = QListWidgetItem(text, self)
        item.setToolTip(escaped(text))
        return item


class Steps(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.lines, self._count = Lines(), label(role="muted")
        self._near = 0
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedHeight(6)
        heading = row(label(_("Steps"), "heading"), None, self._count)
        layout = column(heading, self._bar, self.lines, spacing=6)
        layout.setContentsMargins(12, 6, 12, 6)
        self.setLayout(layout)
        self.setMinimumHeight(44)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a low screen, the count and the bar stay and the list gives way."""
        self.lines.setVisible(self.height() >= _HEIGHT_FOR_LIST)
        self._scroll()

    def present(self, steps: Sequence[StepState], current: int | None, units: DisplayUnits) -> None:
        left = sum(state.status is StepStatus.PENDING for state in steps)
        done = sum(state.status is StepStatus.DONE for state in steps)
        self._count.setText(_("{done} done, {left} left").format(done=done, left=left))
        self._bar.setRange(0, max(len(steps), 1))
        self._bar.setValue(len(steps) - left)
        self.lines.clear()
        colours = theme()
        for index, state in enumerate(steps):
            mark = "►" if index == current else _MARKS[state.status]
            item = self.lines.add_line(f"{mark} {index + 1}.  {describe_step(state.step, units)}")
            if index == current:
                item.setBackground(QColor(colours.tint(colours.accent, 0.2)))
            elif state.status is not StepStatus.PENDING:
                item.setForeground(QColor(colours.muted))
        self._near = min(len(steps) - left, len(steps) - 1) if current is None else current
        self._scroll()

    def _scroll(self) -> None:
        if item := self.lines.item(self._near):
            self.lines.scrollToItem(item, QAbstractItemView.ScrollHint.PositionAtCenter)


class Events(Lines):
    def present(self, events: Sequence[Event], units: DisplayUnits) -> None:
        self.clear()
        for event in reversed(events):
            self.add_line(f"{clock_text(event.time)}   {sentence(describe_event(event, units))}")


class Rows(QTreeWidget):
    """A plain table, with figures to the right."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def fill(self, headings: list[str], rows: Sequence[list[str]], figures: range) -> None:
        self.clear()
        self.setHeaderLabels(headings)
        items = [QTreeWidgetItem(self, cells) for cells in rows]
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        for item in (self.headerItem(), *items):
            for index in figures:
                item.setTextAlignment(index, right)


class Points(Rows):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self._names = names
        self._numbers: list[int] = []

    @property
    def selected(self) -> int | None:
        """The chosen point's number."""
        items = self.selectedItems()
        return int(items[0].text(0)) if items else None

    def present(self, points: Sequence[Point], units: DisplayUnits) -> None:
        numbers = [point.number for point in points]
        # A new point ends the choice, so that “Retake” means the last one again.
        chosen = self.selected if numbers == self._numbers else None
        self._numbers = numbers
        headings = [f"{quantity_name(name)}\n{symbol(units, name)}" for name in self._names]
        rows = [
            [
                str(point.number),
                *(live_number(units, name, point.value(name)) for name in self._names),
                "  " + remarks(point),
            ]
            for point in points
        ]
        self.fill([_("Point"), *headings, "  " + _("Flags")], rows, range(len(headings) + 1))
        self.scrollToBottom()
        if chosen is not None and (item := self.topLevelItem(numbers.index(chosen))):
            self.setCurrentItem(item)


def remarks(point: Point) -> str:
    found = [f"{Status.WARNING.symbol} {fault}" for fault in point_faults(point)]
    if point.excluded:
        reason = f" ({point.reason})" if point.reason else ""
        found.insert(0, f"{Status.BAD.symbol} " + _("excluded") + reason)
    return "  ".join(found)
