"""Choosing another window for a point, by dragging it over the samples or typing its ends."""

import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor, QValidator
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLineEdit, QWidget

from daq.i18n import _
from daq.session import Replay
from daq.stream import Capture
from daq.units import DisplayUnits, quantity_name
from gui.common.dialogs import Question
from gui.common.legend import screen_pen
from gui.common.plot import Plot
from gui.common.theme import theme
from gui.common.widgets import column, label, row
from gui.live.strips import thinned

_AROUND = 90.0


class _Seconds(QDoubleSpinBox):
    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        """Qt would drop the other language's decimal mark, and read 2.5 as 25."""
        mark = self.locale().decimalPoint()
        return super().validate(text.replace(",", mark).replace(".", mark), position)


class MoveDialog(Question):
    def __init__(
        self, parent: QWidget, replay: Replay, point: Capture, units: DisplayUnits
    ) -> None:
        body = QWidget()
        title = _("Move the window of point {number}").format(number=point.number)
        text = _("Drag the window or its edges. The samples stay as they were recorded.")
        super().__init__(parent, title, text, [_("Move")], cancel=_("Cancel"), body=body)
        self._replay, self._units = replay, units
        self._span = (max(point.start - _AROUND, 0), min(point.end + _AROUND, replay.duration))
        self._channel = QComboBox()
        for name in replay.channels:
            self._channel.addItem(quantity_name(name), name)
        self._plot = Plot()
        self._plot.setMinimumSize(720, 280)
        self._plot.setMouseEnabled(x=True, y=False)
        self._trace = self._plot.plot(pen=screen_pen(theme().colour(0), 1))
        shade = QColor(theme().good)
        shade.setAlpha(50)
        self.region = pg.LinearRegionItem(
            (point.start, point.end), brush=shade, pen=theme().good, bounds=(0, replay.duration)
        )
        self._plot.addItem(self.region)
        self.start, self.end = (self._seconds(each) for each in (point.start, point.end))
        self.reason = QLineEdit()
        ends = row(self._channel, None, label(_("From")), self.start, label(_("To")), self.end)
        body.setLayout(column(ends, self._plot, row(label(_("Reason")), self.reason)))
        self.region.sigRegionChanged.connect(self._dragged)
        self._channel.currentIndexChanged.connect(self._draw)
        self.reason.textChanged.connect(self._check)
        self._draw()
        self._check()

    def _seconds(self, value: float) -> QDoubleSpinBox:
        box = _Seconds(decimals=1, maximum=self._replay.duration, suffix=" s")
        box.setValue(value)
        box.valueChanged.connect(self._typed)
        return box

    def _draw(self) -> None:
        name = self._channel.currentData()
        series = self._replay.series(name, *self._span)
        time, value = thinned(series.time, series.value, *self._span, 2000)
        self._trace.setData(time, self._units.unit(name).from_inside(value), connect="finite")
        self._plot.set_titles(_("Time (s)"), self._units.heading(name))

    def _dragged(self) -> None:
        for box, value in zip((self.start, self.end), self.region.getRegion(), strict=True):
            with QSignalBlocker(box):
                box.setValue(value)
        self._check()

    def _typed(self) -> None:
        with QSignalBlocker(self.region):
            self.region.setRegion((self.start.value(), self.end.value()))
        self._check()

    def _check(self) -> None:
        ordered = self.start.value() < self.end.value()
        self.choices[0].setEnabled(ordered and bool(self.reason.text().strip()))
