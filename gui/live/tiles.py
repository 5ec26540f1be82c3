"""The five large live values."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from daq.i18n import _
from daq.procedure.targets import may_be_running
from daq.report.live_charts import curve_quantities
from daq.results import Results
from daq.session import View
from daq.stream import Quality
from daq.units import DisplayUnits, quantity_name
from gui.common.theme import Status, theme
from gui.common.widgets import row
from gui.live.large_text import sized
from gui.live.wording import clock_text, live_number, symbol

_FROM_MOTOR = ("pump_efficiency", "shaft_power")
_HYDRAULIC = {
    *("flow", "head", "suction_pressure", "discharge_pressure"),
    *("temperature", "atmospheric_pressure"),
}
_SMALLEST = 12
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class Tile(QFrame):
    """A live value is dark; an earlier point's is grey; a stale one is struck out as well."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.title = self.number = self.unit = self.note = ""
        self.status = Status.GOOD

    def sizeHint(self) -> QSize:
        return QSize(120, 92)

    def present(self, title: str, number: str, unit: str, note: str, status: Status) -> None:
        shown = (title, number, unit, note, status)
        if shown != (self.title, self.number, self.unit, self.note, self.status):
            if title != self.title:
                metrics = QFontMetrics(sized(self.font(), _SMALLEST))
                self.setMinimumWidth(metrics.horizontalAdvance(title) + 26)
            self.title, self.number, self.unit, self.note, self.status = shown
            self.setAccessibleName(" ".join(shown[:4]))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colours, width = theme(), self.width() - 24
        stale = self.status is Status.WARNING
        is_faulty = stale or self.status is Status.BAD
        with QPainter(self) as painter:
            painter.setPen(QColor(colours.muted))
            self._line(painter, QRect(12, 6, width, 20), self.title, 14)
            painter.setPen(QColor(colours.warning if is_faulty else colours.muted))
            self._line(painter, QRect(12, 71, width, 17), self.note, 12)
            painter.setPen(QColor(colours.muted))
            painter.setFont(sized(self.font(), 16))
            room = width - painter.fontMetrics().horizontalAdvance(f" {self.unit}")
            font = sized(self.font(), 44, bold=True)
            if (needed := QFontMetrics(font).horizontalAdvance(self.number)) > room:
                font.setPixelSize(max(44 * room // needed - 1, 12))
            painter.drawText(18 + QFontMetrics(font).horizontalAdvance(self.number), 65, self.unit)
            font.setStrikeOut(stale)
            painter.setFont(font)
            painter.setPen(QColor(colours.text if self.status is Status.GOOD else colours.muted))
            painter.drawText(12, 65, self.number)

    def _line(self, painter: QPainter, area: QRect, text: str, pixels: int) -> None:
        for size in range(pixels, _SMALLEST - 1, -1):
            painter.setFont(sized(self.font(), size))
            if painter.fontMetrics().horizontalAdvance(text) <= area.width():
                break
        fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
        painter.drawText(area, _LEFT, fitted)


class Tiles(QWidget):
    def __init__(self, results: Results, channels: Sequence[str]) -> None:
        super().__init__()
        bench, self._live = results.bench, channels
        self._read = {*bench.channels, *channels, *(n for p in results.points for n in p.readings)}
        _head, efficiency, power = curve_quantities(bench)
        self._estimated = not {"torque", "shaft_power"} & self._read
        once = {name for name, channel in bench.channels.items() if channel.ask_once}
        # Typed readings and merged logs give values at the points only.
        self._typed = bool(self._read - {*channels, *once, "atmospheric_pressure"})
        names = ("flow", "head", "active_power" if self._estimated else power, efficiency, "speed")
        self.tiles = {name: Tile() for name in names}
        self.setLayout(row(*self.tiles.values()))

    def show_view(self, view: View, units: DisplayUnits) -> None:
        for name, tile in self.tiles.items():
            value, note, status = self._reading(name, view)
            unit = "" if value is None else symbol(units, name)
            tile.present(quantity_name(name), live_number(units, name, value), unit, note, status)
            # With gauges and a flow meter alone, the motor's tiles would be dashes throughout.
            is_possible = name in _HYDRAULIC or not self._read <= _HYDRAULIC
            tile.setVisible(is_possible or value is not None)

    def _reading(self, name: str, view: View) -> tuple[float | None, str, Status]:
        channel = view.live.channels.get(name)
        if channel and name in self._live and channel.quality is not Quality.GOOD:
            note = _("no reading")
            if math.isfinite(channel.age):
                note = f"{clock_text(channel.age)} {note}"
            stale = Status.IDLE if channel.value is None else Status.WARNING
            return channel.value, f"{Status.WARNING.symbol} {note}", stale
        if name in view.live.impossible:
            if not may_be_running(view.live.result.values):
                return None, "", Status.IDLE
            return None, f"{Status.WARNING.symbol} " + _("beyond 100 %"), Status.BAD
        estimated = name in _FROM_MOTOR and self._estimated
        estimated |= name == "speed" and name not in self._read
        notes = [_("estimated")] if estimated else []
        if (value := view.live.result.values.get(name)) is not None:
            return value, ", ".join(notes), Status.GOOD
        if self._typed and view.points and (value := view.points[-1].value(name)) is not None:
            notes.insert(0, _("at point {number}").format(number=view.points[-1].number))
            return value, ", ".join(notes), Status.IDLE
        return (
            None,
            _("after the first point") if self._typed and not view.points else "",
            Status.IDLE,
        )
