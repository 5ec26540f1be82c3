"""A side view of the pump and its gauges, with the heights and their signs."""

from contextlib import suppress

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from daq.errors import InputError
from daq.forms import Document
from daq.forms.entries import show_quantity
from daq.i18n import N_, _
from daq.units import Kind, parse_quantity
from gui.common.theme import theme

_WIDTH, _HEIGHT = 480, 330
_AXIS, _STEP = 190, 62
_SUCTION_X, _PUMP_X, _DISCHARGE_X = 130, 225, 320
_HEADS = {
    "gauge": "(p2 − p1)/ρg + (v2² − v1²)/2g + Δz",
    "absolute": "(p2 + patm − p1)/ρg + (v2² − v1²)/2g + Δz",
    "vacuum": "(p2 + p1)/ρg + (v2² − v1²)/2g + Δz",
    "flooded": "p2/ρg + v2²/2g + Δz",
}
_SIGNS = {
    "gauge": N_("p1 is zero in the open air, and negative under a vacuum."),
    "absolute": N_("p1 reads the atmosphere in the open air, and less under a vacuum."),
    "vacuum": N_("p1 is zero in the open air, and positive under a vacuum."),
    "flooded": N_("Heights start at the water's surface. Suction losses count against the pump."),
}


class TapsSketch(QWidget):
    """Not to scale: each gauge is drawn above, level with or below what it is measured from."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(360, 320)
        self.show_taps(Document(""))

    def show_taps(self, bench: Document) -> None:
        reference = bench.get(("taps", "suction_reference"))
        self.reference = reference if reference in list(_HEADS) else "gauge"
        self._written = {key: bench.get(("taps", key)) for key in bench.names(("taps",))}
        self.formula = f"{_('Head')} = {_HEADS[self.reference]}"
        self.signs = _(_SIGNS[self.reference])
        suction, difference = self._height("suction_height"), self._height("height_difference")
        # With nothing given yet, the picture shows which way is positive.
        if not self._written.keys() & {"suction_height", "height_difference"}:
            suction = difference = 1.0
        levels = sorted({0.0, suction, suction + difference})
        self.suction_y, self.discharge_y = (
            _AXIS - _STEP * _steps(levels.index(level) - levels.index(0.0))
            for level in (suction, suction + difference)
        )
        self.update()

    def _height(self, key: str) -> float:
        with suppress(InputError):
            return parse_quantity(str(self._written.get(key)), Kind.LENGTH)
        return 0.0

    def _named(self, symbol: str, key: str) -> str:
        number, unit = show_quantity(self._written.get(key), Kind.LENGTH)
        return f"{symbol} = {number} {unit}" if unit else symbol

    def paintEvent(self, event: QPaintEvent) -> None:
        scale = min(self.width() / _WIDTH, self.height() / _HEIGHT)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.rect().center())
            painter.scale(scale, scale)
            painter.translate(-_WIDTH / 2, -_HEIGHT / 2)
            font = painter.font()
            font.setPixelSize(13)
            painter.setFont(font)
            self._paint_rig(painter)
            self._paint_heights(painter)

    def _paint_rig(self, painter: QPainter) -> None:
        colours, flooded = theme(), self.reference == "flooded"
        water = QColor(colours.tint(colours.accent, 0.25))
        painter.setPen(QPen(QColor(colours.muted), 1.5))
        painter.setBrush(water)
        if flooded:
            self._paint_tank(painter)
        else:
            painter.drawRect(QRectF(95, _AXIS - 12, _PUMP_X - 95, 24))
        painter.drawRect(QRectF(_PUMP_X, _AXIS - 9, 135, 18))
        painter.setBrush(QColor(colours.tint(colours.accent, 0.45)))
        painter.drawEllipse(QPointF(_PUMP_X, _AXIS), 30, 30)
        painter.setBrush(QColor(colours.surface))
        painter.drawPolygon([QPointF(_PUMP_X + x, _AXIS + y) for x, y in _PUMP_ARROW])
        gauges = [(_DISCHARGE_X, self.discharge_y, "p2", "D2", "discharge_bore")]
        gauges += [] if flooded else [(_SUCTION_X, self.suction_y, "p1", "D1", "suction_bore")]
        for x, y, name, bore, key in gauges:
            painter.setPen(QPen(QColor(colours.muted), 2))
            painter.drawLine(QLineF(x, _AXIS, x, y))
            painter.setPen(QPen(QColor(colours.text), 1.5))
            painter.drawEllipse(QPointF(x, y), 16, 16)
            _write(painter, x, y, name)
            _write(painter, x, _AXIS + (-32 if y > _AXIS else 32), self._named(bore, key))

    def _paint_tank(self, painter: QPainter) -> None:
        bottom = max(self.suction_y, _AXIS) + 28
        pipe = QPen(painter.brush(), 16, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
        painter.fillRect(QRectF(95, self.suction_y, 70, bottom - self.suction_y), painter.brush())
        top = self.suction_y - 14
        walls = ((95, top), (95, bottom), (165, bottom), (165, top))
        painter.drawPolyline([QPointF(*corner) for corner in walls])
        painter.save()
        pipe.setColor(QColor(theme().tint(theme().accent, 0.45)))
        painter.setPen(pipe)
        route = ((_SUCTION_X, bottom - 10), (_SUCTION_X, _AXIS), (_PUMP_X, _AXIS))
        painter.drawPolyline([QPointF(*corner) for corner in route])
        painter.restore()

    def _paint_heights(self, painter: QPainter) -> None:
        colours = theme()
        painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(40, _AXIS, 95, _AXIS))
        painter.drawLine(QLineF(40, self.suction_y, _SUCTION_X - 18, self.suction_y))
        start = 362 if self.suction_y == _AXIS else _SUCTION_X + 18
        painter.drawLine(QLineF(start, self.suction_y, 440, self.suction_y))
        painter.drawLine(QLineF(_DISCHARGE_X + 18, self.discharge_y, 440, self.discharge_y))
        painter.setPen(QPen(QColor(colours.accent), 2))
        _dimension(painter, 50, _AXIS, self.suction_y, self._named("zs", "suction_height"))
        difference = self._named("Δz", "height_difference")
        _dimension(painter, 425, self.suction_y, self.discharge_y, difference)


_PUMP_ARROW = ((-11, -15), (-11, 15), (18, 0))


def _steps(rank: int) -> float:
    """There is less room below the pump than above it."""
    return rank * 1.2 if rank > 0 else rank * 0.85


def _dimension(painter: QPainter, x: float, start: float, end: float, text: str) -> None:
    """An arrow from the level that a height is measured from; up is positive."""
    _write(painter, x, min(start, end) - 13, text)
    if start != end:
        back = 8 if end < start else -8
        painter.drawLine(QLineF(x, start, x, end))
        painter.drawPolyline(
            [QPointF(x - 5, end + back), QPointF(x, end), QPointF(x + 5, end + back)]
        )
        _write(painter, x + 13, (start + end) / 2, "+" if end < start else "−")


def _write(painter: QPainter, x: float, y: float, text: str) -> None:
    painter.drawText(QRectF(x - 70, y - 10, 140, 20), Qt.AlignmentFlag.AlignCenter, text)
