"""Charts side by side under one legend, with the live point moving over them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from daq.report.elements import Chart, Series, Style
from daq.units import DisplayUnits
from gui.common.legend import Legend, pen_of, ring_pen, symbol_of
from gui.common.plot import Plot, point_style
from gui.common.theme import theme, themes
from gui.common.widgets import column, row


def _style(series: Series) -> dict[str, Any]:
    """Keywords for a plot item."""
    if series.style in (Style.POINTS, Style.LEFT_OUT):
        return point_style(series.group, 10) | {"symbol": symbol_of(series)}
    return {"pen": pen_of(series), "symbol": None, "antialias": True}


class GrowingPlot(Plot):
    """Its items are reused from one chart to the next, so hours of testing add none."""

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self._items: list[tuple[Any, Any]] = []
        self._lowest = self._highest = self._top = np.zeros(2)
        self.live = pg.ScatterPlotItem()
        self.live.setZValue(10)
        self.addItem(self.live)
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(150, 60)
        self.getAxis("left").setWidth(54)
        self.getAxis("bottom").setTickDensity(0.6)
        themes().changed.connect(self._draw)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._draw()

    def show_live(self, x: float | None, y: float | None) -> None:
        # Clearing the item would not repaint the plot, and a stale ring would stay on it.
        self.live.setVisible(x is not None and y is not None)
        if x is None or y is None:
            return
        self.live.setData([x], [y], size=16, pen=ring_pen(), brush=None, antialias=True)
        # The axes make room for it, and give the room back, as after a spike at start-up.
        spot = np.array([x, y])
        margin = 0.1 * np.abs(spot - self._lowest)
        wanted = np.fmax(self._highest, spot + margin)
        if (self._top < spot - 0.3 * margin).any() or (wanted < 0.7 * self._top).any():
            self._set_top(wanted)

    def _draw(self) -> None:
        if self.chart is None:
            return
        self.set_titles(self.chart.x.label, self.chart.y.label)
        while len(self._items) < len(self.chart.series):
            bars = pg.ErrorBarItem(x=np.empty(0), y=np.empty(0))
            self.addItem(bars)
            self._items.append((bars, self.plot()))
        for index, (bars, item) in enumerate(self._items):
            used = index < len(self.chart.series)
            if used:
                self._fill(bars, item, self.chart.series[index])
            item.setVisible(used)
            bars.setVisible(used)
        found = [corner for series in self.chart.series for corner in _corners(series)]
        corners = np.array([(0.0, 0.0 if self.chart.y.from_zero or not found else np.nan), *found])
        self._lowest, self._highest = np.fmin.reduce(corners), np.fmax.reduce(corners)
        self._set_top(self._highest)

    def _set_top(self, high: Any) -> None:
        low, self._top = self._lowest, high
        (left, bottom), (right, top) = low, np.where(high > low, high, low + 1)
        self.setRange(xRange=(left, right), yRange=(bottom, top), padding=0.07)

    @staticmethod
    def _fill(bars: Any, item: Any, series: Series) -> None:
        x, y = np.array(series.x), np.array(series.y)
        item.setData(x, y, connect="finite", **_style(series))
        item.setZValue(2 if series.numbers else 0)
        count = len(series.y_error)
        width, height = (
            2 * np.nan_to_num(half or np.zeros(count)) for half in (series.x_error, series.y_error)
        )
        pen = pg.mkPen(theme().colour(series.group))
        bars.setData(x=x[:count], y=y[:count], width=width, height=height, pen=pen)


def _corners(series: Series) -> list[tuple[float, float]]:
    bars = zip(series.x, series.y, series.y_error, strict=False)
    ends = [(x, y + side * half) for x, y, half in bars for side in (-1, 1)]
    return [*zip(series.x, series.y, strict=True), *ends]


class Charts(QWidget):
    """A key such as “head-flow” names the quantities whose live values move over its chart."""

    def __init__(self, *, live: bool) -> None:
        super().__init__()
        self._now: tuple[Mapping[str, float], DisplayUnits] = ({}, DisplayUnits())
        self.legend, self._row = Legend(live=live), row(spacing=0)
        self.plots: list[GrowingPlot] = []
        self._charts: Sequence[Chart] = ()
        self._behind: Mapping[str, Sequence[Series]] = {}
        #: The legend's row, which has room for a button.
        self.top = row(self.legend)
        self.top.setStretch(0, 1)
        self.setLayout(column(self.top, self._row, spacing=0))
        self.setContentsMargins(6, 4, 0, 0)

    def show_behind(self, series: Mapping[str, Sequence[Series]]) -> None:
        """Another test's series, by the key of the chart that they stay behind."""
        self._behind = series
        self.show_charts(self._charts)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        self._charts = charts
        charts = [replace(c, series=(*self._behind.get(c.key, ()), *c.series)) for c in charts]
        # Plots are slow to make, so a tab that is never opened has none.
        while len(self.plots) < len(charts):
            self.plots.append(GrowingPlot())
            self._row.addWidget(self.plots[-1])
        for index, plot in enumerate(self.plots):
            plot.setVisible(index < len(charts))
        for plot, chart in zip(self.plots, charts, strict=False):
            plot.show_chart(chart)
        self.legend.show_series(series for chart in charts for series in chart.series)
        self.show_live(*self._now)

    def show_live(self, values: Mapping[str, float], units: DisplayUnits) -> None:
        def shown(name: str) -> float | None:
            return units.unit(name).from_internal(values[name]) if name in values else None

        self._now = (values, units)
        for plot in self.plots:
            if plot.chart:
                y, _dash, x = plot.chart.key.partition("-")
                plot.show_live(shown(x), shown(y))
