"""How far each reading is from its target, and which way to turn."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from daq.bench import Bench
from daq.i18n import _
from daq.procedure import Gauge
from daq.units import DisplayUnits, format_number, quantity_name
from gui.common.theme import Status, theme
from gui.live.large_text import sized
from gui.live.wording import live_text

_TARGET_SHARE = 0.16
_VALVES = ("flow", "npsh_available")


def advice(gauge: Gauge) -> str:
    if gauge.silent:
        return f"{Status.BAD.symbol} " + _("no reading")
    if gauge.value is None:
        return ""
    if not gauge.direction:
        return f"{Status.GOOD.symbol} " + _("on target")
    if gauge.direction > 0:
        return (_("OPEN") if gauge.name in _VALVES else _("RAISE")) + " ►"
    return "◄ " + (_("CLOSE") if gauge.name in _VALVES else _("LOWER"))


def blind_hint(gauge: Gauge, bench: Bench) -> str:
    """With no live reading, the target as the instrument itself will show it."""
    channel = bench.channels.get(gauge.name)
    if channel and channel.typed and math.isfinite(raw := channel.raw_for(gauge.target)):
        reading = f"{format_number(raw, digits=3)} {channel.raw_unit.symbol}"
        return _("on the instrument: {reading}").format(reading=reading)
    return _("no live reading")


def position(gauge: Gauge) -> float:
    """From −1 to 1. The scale is finest at the target, and the needle never leaves it."""
    error = (gauge.value or 0.0) - gauge.target
    steepness = math.tan(_TARGET_SHARE * math.pi / 2)
    return math.atan2(error * steepness, gauge.tolerance) * 2 / math.pi


class Gauges(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        self.gauges: tuple[Gauge, ...] = ()
        self._units = DisplayUnits()

    def present(self, gauges: tuple[Gauge, ...], units: DisplayUnits) -> None:
        if (gauges, units) != (self.gauges, self._units):
            self.gauges, self._units = gauges, units
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        height = min(self.height() / max(len(self.gauges), 1), 62)
        top = (self.height() - height * len(self.gauges)) / 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, gauge in enumerate(self.gauges):
                area = QRectF(0, top + index * height, self.width(), height - 3)
                self._words(painter, gauge, area.adjusted(0, 0, 0, -0.42 * area.height()))
                self._bar(painter, gauge, area.adjusted(4, 0.6 * area.height(), -4, 0))

    def _words(self, painter: QPainter, gauge: Gauge, area: QRectF) -> None:
        colours, middle = theme(), Qt.AlignmentFlag.AlignVCenter
        painter.setFont(sized(self.font(), min(int(area.height() * 0.75), 22), bold=True))
        if gauge.direction == 0:
            painter.setFont(sized(self.font(), 15, bold=True))
        colour = colours.warning if gauge.direction else colours.good
        painter.setPen(QColor(colours.bad if gauge.silent else colour))
        painter.drawText(area, middle | Qt.AlignmentFlag.AlignRight, advice(gauge))
        room = int(area.width()) - painter.fontMetrics().horizontalAdvance(advice(gauge)) - 8
        painter.setFont(sized(self.font(), 14))
        painter.setPen(QColor(colours.text))
        target = live_text(self._units, gauge.name, gauge.target)
        text = f"{quantity_name(gauge.name)} → {target}"
        fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, room)
        painter.drawText(area, middle, fitted)

    def _bar(self, painter: QPainter, gauge: Gauge, area: QRectF) -> None:
        colours = theme()
        if gauge.value is None and not gauge.silent:
            painter.setPen(QColor(colours.muted))
            painter.setFont(sized(self.font(), 13))
            painter.drawText(area.adjusted(-4, -4, 0, 3), blind_hint(gauge, self._bench))
            return
        track = area.adjusted(0, 0.2 * area.height(), 0, -0.2 * area.height())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.tint(colours.muted, 0.2)))
        painter.drawRoundedRect(track, 4, 4)
        if gauge.silent:
            return
        outside = track.width() * (1 - _TARGET_SHARE) / 2
        painter.setBrush(QColor(colours.tint(colours.good, 0.55)))
        painter.drawRect(track.adjusted(outside, 0, -outside, 0))
        x = area.center().x() + position(gauge) * area.width() / 2
        pen = QPen(QColor(colours.warning if gauge.direction else colours.text), 6)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        painter.setPen(pen)
        painter.drawLine(QPointF(x, area.top() + 1), QPointF(x, area.bottom() - 1))
