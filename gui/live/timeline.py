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
    """A drag with Shift held marks a stretch, whose start and end `marked` then carries."""

    sought = Signal(float)
    marked = Signal(float, float)

    def __init__(self, start: float, end: float) -> None:
        super().__init__()
        self._start, self._duration = start, max(end - start, 1e-6)
        self._marked_from: float | None = None
        self._marked_to = 0.0
        self._points: tuple[Point, ...] = ()
        self._ground = QPixmap()
        self._drawn_for: object = None
        self._time = 0.0
        self._overview = Series.empty()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(_("Timeline"))
        self.setToolTip(_("Hold Shift and drag to make a point from a stretch."))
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
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._marked_from = self._time_at(event)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._marked_to = self._time_at(event)
        self.sought.emit(self._marked_to)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        first, last, self._marked_from = self._marked_from, self._time_at(event), None
        self.update()
        if first is not None and first != last:
            self.marked.emit(min(first, last), max(first, last))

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
            if self._marked_from is not None:
                left, length = self._marked_from - self._start, self._marked_to - self._marked_from
                shade = QColor(colours.accent)
                shade.setAlpha(70)
                painter.fillRect(
                    QRectF(left * scale, 0, length * scale, height).normalized(), shade
                )
            cursor = QRectF((self._time - self._start) * scale, 0, 3, height)
            painter.fillRect(cursor, QColor(colours.text))

    def _time_at(self, event: QMouseEvent) -> float:
        return self._start + min(max(event.position().x() / self.width(), 0), 1) * self._duration

    def _draw_ground(self, scale: float, height: int) -> None:
        colours = theme()
        self._ground = QPixmap(self.size() * self.devicePixelRatio())
        self._ground.setDevicePixelRatio(self.devicePixelRatio())
        self._ground.fill(QColor(colours.surface))
        with QPainter(self._ground) as painter:
            painter.fillRect(0, 0, self.width(), height, QColor(colours.tint(colours.muted, 0.08)))
            self._mark_points(painter, scale, height)
            time, value = self._overview.time - self._start, self._overview.value
            if np.isfinite(value).any():
                low, high = np.fmin.reduce(value), np.fmax.reduce(value)
                y = height - 4 - (value - low) / ((high - low) or 1) * (height - 8)
                painter.setPen(QColor(colours.colour(0)))
                painter.drawPath(pg.arrayToQPath(time * scale, y, connect="finite"))

    def _mark_points(self, painter: QPainter, scale: float, height: int) -> None:
        colours, free = theme(), 0.0
        painter.setFont(sized(self.font(), 11))
        painter.setPen(QColor(colours.muted))
        for point in sorted(
            self._points, key=lambda each: each.capture.start if each.capture else 0
        ):
            if capture := point.capture:
                width = max((capture.end - capture.start) * scale, 2)
                window = QRectF((capture.start - self._start) * scale, 0, width, height)
                shade = colours.muted if point.excluded else colours.good
                painter.fillRect(window, QColor(colours.tint(shade, 0.3)))
                left = min(max(window.center().x() - 12, 0), self.width() - 24)
                if left >= free:
                    place = QRectF(left, height, 24, _NUMBERS)
                    painter.drawText(place, Qt.AlignmentFlag.AlignCenter, str(point.number))
                    free = place.right()
