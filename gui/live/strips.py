"""Every live channel against time, with the captured windows marked.

Painted directly: sixteen plots with their own axes could not keep thirty frames a second.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from daq.i18n import _
from daq.session import View
from daq.stream import Quality, Series
from daq.units import DisplayUnits, quantity_name
from gui.common.theme import Status, theme
from gui.live.large_text import sized
from gui.live.wording import clock_text, live_number, live_text

Array = NDArray[np.float64]
SeriesOf = Callable[[str, float, float], Series]

_LOWEST_LANE = 33
_AXIS = 18
_NAMES = 146
_RANGE = 50
_TICKS = (5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600)
# Noise is not blown up to fill the lane: it spans at least this share of the value.
_LEAST_SPAN = 0.01


def thinned(time: Array, value: Array, start: float, end: float, bins: int) -> tuple[Array, Array]:
    """Each bin's lowest and highest value, so that no spike is lost. Invalid bins stay gaps."""
    if len(time) <= 2 * bins:
        return time, value
    width = (end - start) / bins
    edges = (np.arange(bins + 1) + math.floor(start / width)) * width
    firsts = np.unique(time.searchsorted(edges).clip(max=len(time) - 1))
    extremes = np.column_stack([np.fmin.reduceat(value, firsts), np.fmax.reduceat(value, firsts)])
    return time[firsts].repeat(2), extremes.ravel()


@dataclass(frozen=True)
class Lane:
    name: str
    time: Array
    value: Array
    #: The time of its latest sample.
    newest: float


class Strips(QWidget):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self.span = 60.0
        self.lanes: list[Lane] = []
        self._names = names
        self._view: View | None = None
        self._units = DisplayUnits()
        self.setMinimumHeight(80)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_view(self, view: View, units: DisplayUnits, series_of: SeriesOf) -> None:
        self._view, self._units = view, units
        start, end = view.time - self.span, math.nextafter(view.time, math.inf)
        bins = max(self.width() // self._columns() - _NAMES - _RANGE, 100) // 2
        self.lanes = []
        for name in self._names:
            series = series_of(name, start, end)
            newest = float(series.time[-1]) if series.time.size else -math.inf
            points = thinned(series.time, series.value, start, end, bins)
            self.lanes.append(Lane(name, *points, newest))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().surface))
            if not (self._view and self.lanes):
                painter.setPen(QColor(theme().muted))
                empty = _("This bench has no live channel.")
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, empty)
                return
            columns = self._columns()
            rows, width = math.ceil(len(self.lanes) / columns), self.width() / columns
            height = (self.height() - _AXIS) / rows
            for column in range(columns):
                area = QRectF(column * width + _NAMES, 0, width - _NAMES - _RANGE, rows * height)
                self._ground(painter, area, self._view)
                for index, lane in enumerate(self.lanes[column * rows : (column + 1) * rows]):
                    box = QRectF(area.left(), index * height, area.width(), height)
                    self._name(painter, box, lane.name, self._view)
                    self._trace(painter, box, lane, self._view.time)

    def _columns(self) -> int:
        rows = max((self.height() - _AXIS) // _LOWEST_LANE, 1)
        return max(min(math.ceil(len(self._names) / rows), self.width() // 320), 1)

    def _ground(self, painter: QPainter, area: QRectF, view: View) -> None:
        colours, scale = theme(), area.width() / self.span
        painter.setFont(sized(self.font(), 11))
        for point in view.points:
            if point.capture and point.capture.end > view.time - self.span:
                left = max(area.right() + (point.capture.start - view.time) * scale, area.left())
                right = min(area.right() + (point.capture.end - view.time) * scale, area.right())
                window = QRectF(left, 0, max(right - left, 0), area.height())
                shade = colours.muted if point.excluded else colours.good
                painter.fillRect(window, QColor(colours.tint(shade, 0.18)))
                painter.setPen(QColor(shade))
                painter.drawText(window, Qt.AlignmentFlag.AlignHCenter, str(point.number))
        painter.setPen(QColor(colours.muted))
        step = next((each for each in _TICKS if each * scale > 64), _TICKS[-1])
        first = math.ceil(max(view.time - self.span, 0) / step)
        for tick in range(first * step, int(view.time) + 1, step):
            x = area.right() + (tick - view.time) * scale
            painter.fillRect(QRectF(x, 0, 1, area.height()), QColor(colours.tint(colours.muted)))
            place = QRectF(x - 30, area.bottom(), 60, _AXIS)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, clock_text(tick))

    def _name(self, painter: QPainter, box: QRectF, name: str, view: View) -> None:
        colours, live = theme(), view.live.channels.get(name)
        left, middle = int(box.left()) - _NAMES + 6, int(box.center().y())
        rule = QRectF(left, box.bottom() - 1, box.width() + _NAMES + _RANGE - 12, 1)
        painter.fillRect(rule, QColor(colours.border))
        painter.setFont(sized(self.font(), 12))
        painter.setPen(QColor(colours.muted))
        words = painter.fontMetrics().elidedText(
            quantity_name(name), Qt.TextElideMode.ElideRight, _NAMES - 8
        )
        painter.drawText(left, middle - 3, words)
        good = live is not None and live.quality is Quality.GOOD
        font = sized(self.font(), 14, bold=True)
        font.setStrikeOut(not good and live is not None and live.value is not None)
        text = live_text(self._units, name, live.value if live else None)
        painter.setFont(font)
        painter.setPen(QColor(colours.text if good else colours.warning))
        painter.drawText(left, middle + 12, text if good else f"{Status.WARNING.symbol} {text}")

    def _trace(self, painter: QPainter, box: QRectF, lane: Lane, now: float) -> None:
        if not np.isfinite(lane.value).any():
            return
        colours = theme()
        low, high = float(np.fmin.reduce(lane.value)), float(np.fmax.reduce(lane.value))
        margin = max(_LEAST_SPAN * abs(high) - (high - low), 1e-12) / 2
        low, high = low - margin, high + margin
        x = box.right() + (lane.time - now) * (box.width() / self.span)
        y = box.bottom() - 4 - (lane.value - low) * ((box.height() - 8) / ((high - low) or 1))
        painter.setPen(QColor(colours.colour(0)))
        painter.drawPath(pg.arrayToQPath(x, y, connect="finite"))
        painter.setPen(QColor(colours.muted))
        painter.setFont(sized(self.font(), 10))
        for value, baseline in ((high, box.top() + 11), (low, box.bottom() - 4)):
            number = live_number(self._units, lane.name, value)
            painter.drawText(int(box.right()) + 4, int(baseline), number)
