"""The points as a table, linked both ways to their plots."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from daq.i18n import _
from daq.report.display import Display
from daq.report.elements import Cell, Chart, Column, Table
from daq.results import Point
from daq.study import Study
from daq.units import DisplayUnits, quantity_name
from gui.common.legend import Legend
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, card, column, label, row
from gui.results.chart_view import ChartView
from gui.results.table_view import TableView, Uncertainty

_PLOTTED = (
    ("head",),
    ("pump_efficiency", "overall_efficiency"),
    ("active_power", "shaft_power"),
)
_FIRST = ("flow", "head", "pump_efficiency", "overall_efficiency", "active_power", "speed")
_Filled = tuple[Column, Sequence[Cell]]


def points_table(study: Study, units: DisplayUnits) -> Table:
    columns, cells = zip(*_columns(study, units), strict=True)
    return Table(_("Points"), columns, tuple(zip(*cells, strict=True)))


def _columns(study: Study, units: DisplayUnits) -> Iterator[_Filled]:
    results = study.results
    points, display = results.points, Display(results.display(units), results.simulated)
    curves = {n: sweep.name for sweep in study.selection.sweeps for n in sweep.rows.numbers}
    yield Column(_("Point"), decimals=0), [point.number for point in points]
    yield Column(_("Curve"), numeric=False), [curves.get(p.number, p.label) for p in points]
    yield Column(_("State"), numeric=False), [_state(study, point) for point in points]
    names = results.quantities
    for name in dict.fromkeys([*(each for each in _FIRST if each in names), *names]):
        values = [display.number(name, point.value(name)) for point in points]
        symbol, factor = display.symbol(name), display.units.unit(name).factor
        places = _decimals(values, 3 if symbol == "%" else 4)
        yield Column(quantity_name(name), symbol, places), values
        spreads = [None if (u := p.uncertainty(name)) is None else u / factor for p in points]
        if any(spreads):
            yield (
                Uncertainty(
                    f"u({quantity_name(name)})", symbol, max(places, _decimals(spreads, 1))
                ),
                spreads,
            )


def _decimals(values: Sequence[float | None], figures: int) -> int:
    """One number of places for a column, so that it lines up. The median ignores shut-off."""
    sizes = sorted(abs(value) for value in values if value and math.isfinite(value)) or [1.0]
    return min(max(figures - 1 - math.floor(math.log10(sizes[len(sizes) // 2])), 0), 9)


def _state(study: Study, point: Point) -> str:
    remarks = ", ".join([*study.remarks(point), *filter(None, [point.reason])])
    if point.number in study.selection.left_out:
        return f"{Status.BAD.symbol} {remarks}"
    return f"{(Status.WARNING if remarks else Status.GOOD).symbol} " + (remarks or _("fitted"))


@dataclass(frozen=True)
class Sheet:
    """What the view shows, made off the window's thread."""

    study: Study
    table: Table
    charts: Sequence[Chart]


class PointsView(QSplitter):
    """`refit` carries point numbers, and whether the fits should use them."""

    point_selected = Signal(int)
    refit = Signal(list, bool)

    def __init__(self, undo: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._points: Sequence[Point] = ()
        self._left_out: set[int] = set()
        self.charts = [ChartView(legend=False) for _names in _PLOTTED]
        self._legend = Legend()
        self.table = TableView(widest=210)
        self._about = ShortLabel(role="muted")
        self._nothing = label(_("No point has a flow and a head or a power."), "muted", wrap=True)
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._leave = button(_("Leave out of the fits"), lambda: self._ask(fitted=False))
        self._use = button(_("Use in the fits"), lambda: self._ask(fitted=True))
        copy = button(_("Copy"), self.table.copy)
        actions = row(self._about, self._leave, self._use, undo, copy)
        actions.setStretch(0, 1)
        plots = row(*self.charts, self._nothing)
        for at, chart in enumerate(self.charts):
            plots.setStretch(at, 1)
            chart.point_clicked.connect(self.select)
        self.addWidget(card(column(plots, self._legend, spacing=0), 6))
        self.addWidget(card(column(actions, self.table, spacing=4), 6))
        self.setHandleWidth(8)
        self.setSizes([1000, 1000])
        self.table.selectionModel().selectionChanged.connect(self._chosen)

    @property
    def selected(self) -> list[int]:
        return [self._points[at].number for at in self.table.selected_rows()]

    def show_sheet(self, sheet: Sheet) -> None:
        before, self._points = self.selected, sheet.study.results.points
        self._left_out = set(sheet.study.selection.left_out)
        self.table.show_table(
            sheet.table,
            simulated=sheet.study.results.simulated,
            faded={at for at, p in enumerate(self._points) if p.number in self._left_out},
            struck={at for at, p in enumerate(self._points) if p.excluded},
        )
        charts = {chart.key: chart for chart in sheet.charts}
        for view, names in zip(self.charts, _PLOTTED, strict=True):
            chart = next((charts[name] for name in names if name in charts), None)
            view.setVisible(chart is not None)
            if chart:
                view.show_chart(chart)
        drawn = [view.chart for view in self.charts if view.chart and not view.isHidden()]
        self._legend.show_series(each for chart in drawn for each in chart.series)
        self._nothing.setVisible(not drawn)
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
        for chart in self.charts:
            chart.mark(numbers)
        free = {self._points[at].number for at in rows if not self._points[at].excluded}
        self._leave.setEnabled(bool(free - self._left_out))
        self._use.setEnabled(bool(free & self._left_out))
        if len(rows) == 1:
            state = self.table.table.rows[rows[0]][2]
            self._about.setText(_("Point {number}").format(number=numbers[0]) + f": {state}")
            self.point_selected.emit(numbers[0])
        else:
            self._about.setText(_("Click a point or a row. ± is the 95 % uncertainty."))

    def _ask(self, *, fitted: bool) -> None:
        self.refit.emit(self.selected, fitted)
