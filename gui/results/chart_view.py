"""Any chart of a study, on a pyqtgraph plot whose numbered points can be clicked."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QWidget

from daq.i18n import _
from daq.report.elements import Axis, Chart, Series, Style
from daq.units import format_number
from gui.common.legend import Legend, ink_of, pen_of, ring_pen, symbol_of
from gui.common.plot import Plot
from gui.common.theme import theme, themes
from gui.common.widgets import column

_MOST_TICKS = 7
_FLOOR = 1e-12
_SIZES = {Style.LEFT_OUT: 11, Style.BEST: 20, Style.TARGET: 18}


class _Plot(Plot):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the page; with Ctrl it zooms."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()


class ChartView(QWidget):
    point_clicked = Signal(int)

    def __init__(self, *, legend: bool = True) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self._selected: Collection[int] = ()
        self.plot, self._legend = _Plot(), Legend()
        self.plot.setMinimumSize(120, 120)
        self.plot.getPlotItem().autoBtn.clicked.connect(self._frame)
        self.rings = pg.ScatterPlotItem(size=20, brush=None)
        self.rings.setZValue(-1)
        self.setLayout(column(self.plot, self._legend, spacing=0))
        if not legend:
            self._legend.hide()
        themes().changed.connect(self._draw)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._draw()

    def mark(self, numbers: Collection[int]) -> None:
        """Ring these points."""
        self._selected = numbers
        spots = [
            spot
            for series in (self.chart.series if self.chart else ())
            for number, *spot in zip(series.numbers, *self._placed(series), strict=False)
            if number in numbers
        ]
        self.rings.setData(pos=np.reshape(spots, (-1, 2)), pen=ring_pen())

    def _draw(self) -> None:
        if (chart := self.chart) is None:
            return
        self.plot.clear()
        self.plot.set_titles(chart.x.label, chart.y.label)
        for series in chart.series:
            for item in self._items(series):
                self.plot.addItem(item)
        self.plot.addItem(self.rings)
        self._legend.show_series(chart.series)
        self.mark(self._selected)
        self._frame()

    def _placed(self, series: Series, dx: Any = 0, dy: Any = 0) -> tuple[Any, Any]:
        assert self.chart
        x, y = np.array(series.x) + dx, np.array(series.y) + dy
        return _scaled(x, self.chart.x), _scaled(y, self.chart.y)

    def _items(self, series: Series) -> list[Any]:
        x, y = self._placed(series)
        colour = QColor(theme().colour(series.group))
        if series.style in (Style.LINE, Style.DASHED):
            return [pg.PlotCurveItem(x, y, pen=pen_of(series), connect="finite", antialias=True)]
        if series.style is Style.BAND:
            half = np.array(series.y_error)
            edges = [pg.PlotCurveItem(*self._placed(series, dy=dy)) for dy in (-half, half)]
            colour.setAlpha(40)
            return [pg.FillBetweenItem(*edges, brush=colour)]
        known, (pen, brush) = np.isfinite(x + y), ink_of(series)
        spots = pg.ScatterPlotItem(
            x[known],
            y[known],
            symbol=symbol_of(series),
            size=_SIZES.get(series.style, 9),
            brush=brush,
            pen=pen,
            antialias=True,
        )
        if series.numbers:
            spots.setPointData(np.array(series.numbers)[known].tolist())
            spots.opts.update(hoverable=True, tip=_tip)
            spots.sigClicked.connect(self._clicked)
        return [*self._error_bars(series, colour), spots]

    def _error_bars(self, series: Series, colour: QColor) -> list[Any]:
        bars = []
        for side, errors in (("dx", series.x_error), ("dy", series.y_error)):
            if np.isfinite(errors).any():
                ends = [self._placed(series, **{side: sign * np.array(errors)}) for sign in (-1, 1)]
                x, y = np.array(ends).transpose(1, 2, 0)
                known = np.isfinite(x + y).all(axis=1)
                pairs = x[known].ravel(), y[known].ravel()
                bars.append(pg.PlotCurveItem(*pairs, pen=pg.mkPen(colour), connect="pairs"))
        return bars

    def _frame(self) -> None:
        """Around the points and lines: one huge error bar must not flatten them."""
        assert self.chart
        placed = [self._placed(series) for series in self.chart.series]
        x, y = (np.concatenate(values) for values in zip(*placed, strict=True))
        across, up = _span(x, self.chart.x), _span(y, self.chart.y)
        for side, axis, span in (("bottom", self.chart.x, across), ("left", self.chart.y, up)):
            self.plot.getAxis(side).setTicks([_log_ticks(*span)] if axis.log else None)
            self.plot.getAxis(side).resizeEvent()  # pyqtgraph centres a title only then
        self.plot.setRange(xRange=across, yRange=up, padding=0)

    def _clicked(self, _item: object, spots: Sequence[Any]) -> None:
        self.point_clicked.emit(int(spots[0].data()))


def _tip(x: float, y: float, data: int) -> str:
    return _("Point {number}").format(number=data)


def _scaled(values: Any, axis: Axis) -> Any:
    """On a log axis, an error bar that passes zero runs off the plot rather than vanish."""
    return np.log10(np.maximum(values, _FLOOR)) if axis.log else values


def _log_ticks(low: float, high: float) -> list[tuple[float, str]]:
    """The closest round steps that stay few enough to read.

    >>> [text for _place, text in _log_ticks(3.9, 5.1)]
    ['10000', '20000', '50000', '100000']
    """
    decades = range(math.floor(low), math.ceil(high) + 1)
    for steps in ([tenths / 10 for tenths in range(10, 100)], range(1, 10), (1, 2, 5), (1,)):
        values = [step * 10.0**decade for decade in decades for step in steps]
        values = [value for value in values if low <= math.log10(value) <= high]
        if len(values) <= _MOST_TICKS:
            break
    return [(math.log10(value), format_number(value, digits=2)) for value in values]


def _span(values: Any, axis: Axis) -> tuple[float, float]:
    """Widened to zero, and never cut there: a negative value must stay in sight."""
    known = values[values > math.log10(_FLOOR) if axis.log else np.isfinite(values)]
    low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
    if axis.from_zero and not axis.log:
        low = min(low, 0.0)
    margin = 0.06 * (high - low or abs(high) or 1)
    return low - margin, high + margin
