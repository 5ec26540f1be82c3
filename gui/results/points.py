"""The points as a table, linked both ways to their plots."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSplitter

from daq.i18n import _
from daq.report.elements import Chart, Table
from daq.report.points_table import window_points
from daq.results import Point
from daq.study import Study
from daq.units import DisplayUnits
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, card, column, row
from gui.results.chart_row import ChartRow
from gui.results.table_view import TableView


def points_table(study: Study, units: DisplayUnits) -> Table:
    return window_points(study, units, partial(_state, study))


def _state(study: Study, point: Point) -> str:
    remarks = ", ".join([*study.remarks(point), *filter(None, [point.reason])])
    if point.number in study.selection.left_out:
        return f"{Status.BAD.symbol} {remarks}"
    return f"{(Status.WARNING if remarks else Status.GOOD).symbol} " + (remarks or _("fitted"))


@dataclass(frozen=True)
class ShownPoints:
    """What the view shows, made off the window's thread."""

    study: Study
    table: Table
    charts: Sequence[Chart]


class PointsView(QSplitter):
    """`exclusion_asked` carries point numbers, and whether to exclude them or take them back.

    `fit_asked` carries point numbers, and whether to fit them even if the program would not.
    """

    point_selected = Signal(int)
    exclusion_asked = Signal(list, bool)
    fit_asked = Signal(list, bool)

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._points: Sequence[Point] = ()
        self._left_out: set[int] = set()
        self._row = ChartRow()
        self.charts = self._row.views
        self.table = TableView(widest=210)
        self._about = ShortLabel(role="muted")
        self._exclude = button(_("Exclude…"), lambda: self._ask_exclusion(excluded=True))
        self._include = button(_("Include"), lambda: self._ask_exclusion(excluded=False))
        self._use = button(_("Use in the fits"), self._ask_fit)
        self._undo = button(_("Undo my choices"), self._undo_fits)
        copy = button(_("Copy"), self.table.copy)
        actions = row(self._about, self._exclude, self._include, self._use, self._undo, copy)
        actions.setStretch(0, 1)
        self._row.point_clicked.connect(self.select)
        self.addWidget(self._row)
        self.addWidget(card(column(actions, self.table, spacing=4), 6))
        self.setHandleWidth(8)
        self.setSizes([1000, 1000])
        self.table.selectionModel().selectionChanged.connect(self._chosen)

    @property
    def selected(self) -> list[int]:
        return [self._points[at].number for at in self.table.selected_rows()]

    def show_points(self, shown: ShownPoints) -> None:
        before, self._points = self.selected, shown.study.results.points
        self._left_out = set(shown.study.selection.left_out)
        self.table.show_table(
            shown.table,
            simulated=shown.study.results.simulated,
            faded={at for at, p in enumerate(self._points) if p.number in self._left_out},
            struck={at for at, p in enumerate(self._points) if p.excluded},
        )
        self._row.show_charts(shown.charts)
        self._undo.setVisible(any(point.always_fitted for point in self._points))
        with QSignalBlocker(self):
            for number in before[:1]:
                self.select(number)
            self._chosen()

    def select(self, number: int) -> None:
        for at, point in enumerate(self._points):
            if point.number == number:
                self.table.select_row(at)

    def _chosen(self) -> None:
        rows, numbers = self.table.selected_rows(), self.selected
        self._row.mark(numbers)
        included = self._chosen_numbers(excluded=False)
        self._exclude.setEnabled(bool(included))
        self._include.setEnabled(bool(self._chosen_numbers(excluded=True)))
        self._use.setVisible(not self._left_out.isdisjoint(included))
        if len(rows) == 1:
            state = self.table.table.rows[rows[0]][2]
            self._about.setText(_("Point {number}").format(number=numbers[0]) + f": {state}")
            self.point_selected.emit(numbers[0])
        else:
            self._about.setText(_("Click a point or a row. ± is the uncertainty, as headed."))

    def _chosen_numbers(self, *, excluded: bool) -> list[int]:
        points = (self._points[at] for at in self.table.selected_rows())
        return [point.number for point in points if point.excluded == excluded]

    def _ask_exclusion(self, *, excluded: bool) -> None:
        self.exclusion_asked.emit(self._chosen_numbers(excluded=not excluded), excluded)

    def _ask_fit(self) -> None:
        left_out = self._left_out.intersection(self._chosen_numbers(excluded=False))
        self.fit_asked.emit(sorted(left_out), True)

    def _undo_fits(self) -> None:
        self.fit_asked.emit([point.number for point in self._points if point.always_fitted], False)
