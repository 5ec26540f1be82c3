"""The one view of every study: facts, charts, tables and notes."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QLayout, QScrollArea, QWidget

from daq.i18n import _
from daq.report.elements import Chart, Fact, Section, Table
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, card, column, label, row, show_status
from gui.common.wording import for_window, with_fields
from gui.results.chart_view import ChartView
from gui.results.saving import Saver
from gui.results.table_view import TableView

_FACTS_A_ROW = 4
_MOST_ROWS = 25


def banner(status: Status, text: str) -> QLabel:
    made = label(role="banner", wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    show_status(made, status, text)
    return made


class _WholeTable(TableView):
    """As tall as its rows, up to a limit, so that it is the page that scrolls."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        header, rows = self.horizontalHeader(), min(len(self.table.rows), _MOST_ROWS)
        height = header.sizeHint().height() + rows * self.verticalHeader().defaultSectionSize()
        wide = header.length() > self.viewport().width()
        self.setFixedHeight(height + 2 + wide * self.horizontalScrollBar().sizeHint().height())


class SectionView(QScrollArea):
    point_clicked = Signal(int)

    def __init__(self, saver: Saver) -> None:
        super().__init__()
        self._saver = saver
        self._keys: list[str] = []
        # Plots are slow to make and to free, so they are kept and used again.
        self._plots: list[ChartView] = []
        self.charts: list[ChartView] = []
        self.tables: list[TableView] = []
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_sections(
        self, sections: Sequence[Section], *, simulated: bool, warnings: Sequence[str] = ()
    ) -> None:
        keys = [section.key for section in sections]
        place = self.verticalScrollBar().value() if keys == self._keys else 0
        self._clear()
        parts = [part for section in sections for part in self._parts(section, simulated)]
        if warnings:
            parts.insert(0, banner(Status.WARNING, "\n".join(map(with_fields, warnings))))
        self._fill(parts)
        self._keys = keys
        self.verticalScrollBar().setValue(place)

    def show_reason(self, status: Status, text: str) -> None:
        self._clear()
        self._fill([banner(status, text)])

    def mark(self, numbers: Collection[int]) -> None:
        for chart in self.charts:
            chart.mark(numbers)

    def _clear(self) -> None:
        for plot in self._plots:
            plot.hide()
            plot.setParent(self)
        self.charts, self.tables, self._keys = [], [], []

    def _fill(self, parts: Sequence[QWidget | QLayout]) -> None:
        content = QWidget()
        content.setLayout(column(*parts, None))
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(content)
        content.show()

    def _parts(self, section: Section, simulated: bool) -> list[QWidget | QLayout]:
        parts: list[QWidget | QLayout] = [ShortLabel(section.title, "heading")]
        notes = "\n".join(map(for_window, section.notes))
        if section.is_empty:
            return [*parts, banner(Status.INFO, _("Not computed. {reason}").format(reason=notes))]
        if section.facts:
            parts.append(_facts(section.facts))
        if notes:
            parts.append(label(notes, "muted", wrap=True))
        if section.charts:
            parts.append(self._charts(section.charts))
        return parts + [self._table(table, simulated) for table in section.tables]

    def _charts(self, charts: Sequence[Chart]) -> QLayout:
        grid = QGridLayout()
        grid.setSpacing(8)
        for at, chart in enumerate(charts):
            alone = at == len(charts) - 1 and at % 2 == 0
            framed = self._chart(chart)
            framed.setFixedHeight(380 if len(charts) == 1 else 340)
            grid.addWidget(framed, at // 2, at % 2, 1, 2 if alone else 1)
            grid.setColumnStretch(at % 2, 1)
        return grid

    def _chart(self, chart: Chart) -> QFrame:
        if len(self.charts) == len(self._plots):
            self._plots.append(ChartView())
            self._plots[-1].point_clicked.connect(self.point_clicked)
        view = self._plots[len(self.charts)]
        self.charts.append(view)
        view.show_chart(chart)
        title = f"{chart.title} · " + _("SIMULATED") if chart.simulated else chart.title
        save = button(_("Save…"), lambda: self._saver.save_chart(chart))
        framed = card(column(row(ShortLabel(title), None, save), view, spacing=0), 8)
        view.show()
        return framed

    def _table(self, table: Table, simulated: bool) -> QFrame:
        view = _WholeTable()
        view.show_table(table, simulated=simulated)
        self.tables.append(view)
        save = button(_("Save…"), lambda: self._saver.save_table(view.as_sorted()))
        top = row(ShortLabel(table.title), None, button(_("Copy"), view.copy), save)
        return card(column(top, view, spacing=4), 8)


def _facts(facts: Sequence[Fact]) -> QFrame:
    grid = QGridLayout()
    grid.setHorizontalSpacing(16)
    for at, fact in enumerate(facts):
        value = label(fact.text, "heading", wrap=True)
        value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        pair = column(label(fact.name, "muted", wrap=True), value, None, spacing=0)
        grid.addLayout(pair, *divmod(at, _FACTS_A_ROW))
        grid.setColumnStretch(at % _FACTS_A_ROW, 1)
    return card(grid, 10)
