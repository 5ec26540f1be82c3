"""A legend outside the plots, where it hides no point, and the look of each series."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QBrush, QColor, QGuiApplication, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from daq.i18n import _
from daq.report.elements import Series, Style
from gui.common.theme import marker, theme

_SAMPLE, _GAP, _LONGEST, _MOST = 22, 12, 260, 16
_SYMBOLS = {Style.LEFT_OUT: "x", Style.BEST: "star", Style.TARGET: "d"}


def symbol_of(series: Series) -> Any:
    return _SYMBOLS.get(series.style) or marker(series.group)


def ink_of(series: Series) -> tuple[QPen, QBrush]:
    """The outline and the fill of a series' symbols."""
    colours, none = theme(), QPen(Qt.PenStyle.NoPen)
    if series.style is Style.TARGET:
        return screen_pen(colours.colour(series.group), 2), QBrush()
    fill = colours.text if series.style is Style.BEST else colours.colour(series.group)
    return none, QBrush(QColor(fill))


def screen_pen(colour: str, width: float) -> QPen:
    """As thick on a fine screen as on a coarse one, whatever the plot's scale."""
    pen = QPen(QColor(colour), width * QGuiApplication.primaryScreen().devicePixelRatio())
    pen.setCosmetic(True)
    return pen


def pen_of(series: Series) -> QPen:
    dashed = series.style is Style.DASHED
    # Wide dashes are slow, and a test draws them at every frame.
    pen = screen_pen(theme().colour(series.group), 1 if dashed else 1.6)
    if dashed:
        pen.setDashPattern([6, 4])
    return pen


def ring_pen() -> QPen:
    """For the live point, and around chosen ones."""
    return screen_pen(theme().text, 2.2)


class Legend(QWidget):
    """With `live`, it begins with the live point's ring."""

    def __init__(self, *, live: bool = False) -> None:
        super().__init__()
        self._live = live
        self._entries: Sequence[tuple[str, Series | None]] = ()

    def show_series(self, series: Iterable[Series]) -> None:
        ordered = sorted(series, key=lambda each: each.group is None)
        named: dict[str, Series] = {}
        for each in filter(lambda each: each.name, ordered):
            # One name for lines of several colours, as the catalogue has, is shown in grey.
            alike = named.get(each.name, each).group == each.group
            named[each.name] = each if alike or each.numbers else replace(each, group=None)
        more = [(f"+{len(named) - _MOST}", None)] * (len(named) > _MOST)
        now = [(_("Now"), None)] * self._live
        self._entries = [*now, *list(named.items())[:_MOST], *more]
        self._fit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._live:
                painter.setPen(ring_pen())
                painter.drawEllipse(4, self.fontMetrics().height() // 2 - 5, 11, 11)
            for (name, series), place in zip(self._entries, self._places(), strict=True):
                room = place.adjusted(_SAMPLE, 0, 0, 0)
                words = self.fontMetrics().elidedText(
                    " ".join(name.split()), Qt.TextElideMode.ElideMiddle, room.width()
                )
                painter.setPen(QColor(theme().text))
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, words)
                if series:
                    _draw_sample(painter, series, place)

    def _fit(self) -> None:
        self.setFixedHeight(max((place.bottom() + 1 for place in self._places()), default=0))

    def _places(self) -> Iterator[QRect]:
        x, y, metrics = 0, 0, self.fontMetrics()
        for name, _series in self._entries:
            width = _SAMPLE + min(metrics.horizontalAdvance(name) + 2, _LONGEST)
            if x and x + width > self.width():
                x, y = 0, y + metrics.height()
            yield QRect(x, y, width, metrics.height())
            x += width + _GAP


def _draw_sample(painter: QPainter, series: Series, place: QRect) -> None:
    painter.save()
    painter.translate(place.left() + 9, place.center().y() + 1)
    if series.style in (Style.LINE, Style.DASHED):
        painter.setPen(pen_of(series))
        painter.drawLine(-9, 0, 9, 0)
    else:
        size = 14 if series.style in (Style.BEST, Style.TARGET) else 10
        drawSymbol(painter, symbol_of(series), size, *ink_of(series))
    painter.restore()
