"""A whole run at a glance, to be scrubbed with the mouse or the arrow keys."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QSizePolicy, QWidget

from daq.i18n import _
from daq.results import Point
from daq.stream import Series
from gui.common.theme import theme
from gui.live.large_text import sized

_NUMBERS = 15


class Timeline(QWidget):
    sought = Signal(float)

    def __init__(self, duration: float) -> None:
        super().__init__()
        self._duration = max(duration, 1e-6)
        self._points: tuple[Point, ...] = ()
        self._ground = QPixmap()
        self._drawn_for: object = None
        self._time = 0.0
        self._overview = Series.empty()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(_("Timeline"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(300, 62)

    def show_overview(self, series: Series) -> None:
        self._overview, self._drawn_for = series, None
        self.update()

    def show_points(self, points: tuple[Point, ...]) -> None:
        self._points, self._drawn_for = points, None
        self.update()

    def show_time(self, time: float) -> None:
        if time != self._time:
            self._time = time
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.sought.emit(event.position().x() / self.width() * self._duration)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = {Qt.Key.Key_Left: -5, Qt.Key.Key_Right: 5}
        moves = keys | {Qt.Key.Key_Home: -self._duration, Qt.Key.Key_End: self._duration}
        if move := moves.get(Qt.Key(event.key())):
            self.sought.emit(self._time + move)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, scale = theme(), (self.width() - 3) / self._duration
        height = self.height() - _NUMBERS
        if (look := (self.size(), self.devicePixelRatio(), colours)) != self._drawn_for:
            self._drawn_for = look
            self._draw_ground(scale, height)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._ground)
            painter.fillRect(QRectF(self._time * scale, 0, 3, height), QColor(colours.text))

    def _draw_ground(self, scale: float, height: int) -> None:
        colours = theme()
        self._ground = QPixmap(self.size() * self.devicePixelRatio())
        self._ground.setDevicePixelRatio(self.devicePixelRatio())
        self._ground.fill(QColor(colours.surface))
        with QPainter(self._ground) as painter:
            painter.fillRect(0, 0, self.width(), height, QColor(colours.tint(colours.muted, 0.08)))
            self._mark_points(painter, scale, height)
            time, value = self._overview.time, self._overview.value
            if np.isfinite(value).any():
                low, high = np.fmin.reduce(value), np.fmax.reduce(value)
                y = height - 4 - (value - low) / ((high - low) or 1) * (height - 8)
                painter.setPen(QColor(colours.colour(0)))
                painter.drawPath(pg.arrayToQPath(time * scale, y, connect="finite"))

    def _mark_points(self, painter: QPainter, scale: float, height: int) -> None:
        colours, free = theme(), 0.0
        painter.setFont(sized(self.font(), 11))
        painter.setPen(QColor(colours.muted))
        for point in self._points:
            if capture := point.capture:
                width = max((capture.end - capture.start) * scale, 2)
                window = QRectF(capture.start * scale, 0, width, height)
                shade = colours.muted if point.excluded else colours.good
                painter.fillRect(window, QColor(colours.tint(shade, 0.3)))
                left = min(max(window.center().x() - 12, 0), self.width() - 24)
                if left >= free:
                    place = QRectF(left, height, 24, _NUMBERS)
                    painter.drawText(place, Qt.AlignmentFlag.AlignCenter, str(point.number))
                    free = place.right()
