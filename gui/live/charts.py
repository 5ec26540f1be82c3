"""Charts side by side under one legend, with the live point moving over them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from daq.i18n import _
from daq.study.presentation import Chart, Series, Style
from daq.units import DisplayUnits
from gui.common.plot import Plot, point_style
from gui.common.theme import theme, themes
from gui.common.widgets import column, row

_LEGEND_LINE = 20
_SAMPLE = 26


def _style(style: Style | None, group: int | None) -> dict[str, Any]:
    """Keywords for a plot item. No `style` is the live point."""
    colours = theme()
    if style is None:
        ring = pg.mkPen(colours.text, width=2.5)
        return {
            "pen": None,
            "symbol": "o",
            "symbolSize": 16,
            "symbolPen": ring,
            "symbolBrush": None,
        }
    if style is Style.POINTS:
        return point_style(group, 10)
    if style is Style.LEFT_OUT:
        return point_style(None, 10) | {"symbol": "x"}
    if style is Style.DASHED:
        faint = colours.tint(colours.colour(group), 0.9)
        return {"pen": pg.mkPen(faint, width=1, dash=[6, 4]), "symbol": None, "antialias": True}
    return {"pen": pg.mkPen(colours.colour(group), width=1.5), "symbol": None, "antialias": True}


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
        self.setMinimumSize(150, 120)
        self.getAxis("left").setWidth(54)
        self.getAxis("bottom").setTickDensity(0.6)
        themes().changed.connect(self._draw)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._draw()

    def show_live(self, x: float | None, y: float | None) -> None:
        if x is None or y is None:
            self.live.clear()
            return
        ring = pg.mkPen(theme().text, width=2.5)
        self.live.setData([x], [y], size=16, pen=ring, brush=None, antialias=True)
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
        self.setRange(xRange=(left, right), yRange=(bottom, top), padding=0.05)

    @staticmethod
    def _fill(bars: Any, item: Any, series: Series) -> None:
        x, y = np.array(series.x), np.array(series.y)
        item.setData(x, y, connect="finite", **_style(series.style, series.group))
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


class Key(QWidget):
    """One legend for all the charts, which would otherwise be half covered by their own."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[str, tuple[Style | None, int | None]] = {}
        self.setFixedHeight(_LEGEND_LINE)

    def present(self, entries: dict[str, tuple[Style | None, int | None]]) -> None:
        self.entries = entries
        self.setFixedHeight(max((box.bottom() + 1 for box in self._boxes()), default=_LEGEND_LINE))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.present(self.entries)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for box, (name, (style, group)) in zip(
                self._boxes(), self.entries.items(), strict=True
            ):
                painter.setPen(QColor(theme().text))
                painter.drawText(
                    box.adjusted(_SAMPLE, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name
                )
                painter.save()
                painter.translate(box.left() + _SAMPLE / 2 - 2, box.center().y() + 1)
                self._sample(painter, style, group)
                painter.restore()

    @staticmethod
    def _sample(painter: QPainter, style: Style | None, group: int | None) -> None:
        if style is Style.DASHED:
            painter.setPen(QPen(QColor(theme().muted), 1.5, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(-10, 0), QPointF(10, 0))
            return
        look = _style(style, group)
        pen, brush = pg.mkPen(look["symbolPen"]), pg.mkBrush(look["symbolBrush"])
        pg.graphicsItems.ScatterPlotItem.drawSymbol(painter, look["symbol"], 12, pen, brush)

    def _boxes(self) -> list[QRect]:
        boxes, x, y = [], 8, 0
        for name in self.entries:
            width = _SAMPLE + self.fontMetrics().horizontalAdvance(name) + 14
            if x + width > self.width() and x > 8:
                x, y = 8, y + _LEGEND_LINE
            boxes.append(QRect(x, y, width, _LEGEND_LINE))
            x += width
        return boxes


class Charts(QWidget):
    """A key such as “head-flow” names the quantities whose live values move over its chart."""

    def __init__(self, count: int, *, live: bool) -> None:
        super().__init__()
        self._live = live
        self._now: tuple[Mapping[str, float], DisplayUnits] = ({}, DisplayUnits())
        self.key, self.plots = Key(), [GrowingPlot() for _each in range(count)]
        self.setLayout(column(self.key, row(*self.plots, spacing=0), spacing=0))

    def show_charts(self, charts: Sequence[Chart]) -> None:
        entries: dict[str, tuple[Style | None, int | None]] = {}
        for index, plot in enumerate(self.plots):
            plot.setVisible(index < len(charts))
        for plot, chart in zip(self.plots, charts, strict=False):
            plot.show_chart(chart)
            entries |= {s.name: (s.style, s.group) for s in chart.series if s.name}
        self.key.present(({_("Now"): (None, None)} if self._live else {}) | entries)
        self.show_live(*self._now)

    def show_live(self, values: Mapping[str, float], units: DisplayUnits) -> None:
        def shown(name: str) -> float | None:
            return units.unit(name).from_inside(values[name]) if name in values else None

        self._now = (values, units)
        for plot in self.plots:
            if plot.chart:
                y, _dash, x = plot.chart.key.partition("-")
                plot.show_live(shown(x), shown(y))
