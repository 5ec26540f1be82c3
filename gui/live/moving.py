"""Choosing a window for a point, by dragging it over the samples or typing its ends."""

import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor, QValidator
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLineEdit, QWidget

from daq.i18n import _
from daq.plan import Step
from daq.procedure import describe_step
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


class WindowDialog(Question):
    def __init__(
        self,
        parent: QWidget,
        replay: Replay,
        units: DisplayUnits,
        window: tuple[float, float],
        *,
        title: str,
        action: str,
    ) -> None:
        body = QWidget()
        text = _("Drag the window or its edges. The samples stay as they were recorded.")
        super().__init__(parent, title, text, [action], cancel=_("Cancel"), body=body)
        self._replay, self._units = replay, units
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
            window, brush=shade, pen=theme().good, bounds=(replay.start, replay.duration)
        )
        self._plot.addItem(self.region)
        self.start, self.end = (self._seconds(each) for each in window)
        self.reason = QLineEdit()
        ends = row(self._channel, None, label(_("From")), self.start, label(_("To")), self.end)
        self.last_row = row(label(_("Reason")), self.reason)
        body.setLayout(column(ends, self._plot, self.last_row))
        self.region.sigRegionChanged.connect(self._dragged)
        self._channel.currentIndexChanged.connect(self._draw)
        self.reason.textChanged.connect(self._check)
        self._draw()
        self._check()

    @property
    def stretch(self) -> tuple[float, float]:
        return self.start.value(), min(self.end.value(), self._replay.duration)

    def _seconds(self, value: float) -> QDoubleSpinBox:
        box = _Seconds(decimals=1, maximum=self._replay.duration, suffix=" s")
        box.setValue(value)
        box.valueChanged.connect(self._typed)
        return box

    def _draw(self) -> None:
        name = self._channel.currentData()
        first, last = sorted(self.stretch)
        span = max(first - _AROUND, self._replay.start), min(last + _AROUND, self._replay.duration)
        span = min(span), max(span)
        series = self._replay.series(name, *span)
        time, value = thinned(series.time, series.value, *span, 2000)
        self._trace.setData(time, self._units.unit(name).from_internal(value), connect="finite")
        self._plot.set_titles(_("Time (s)"), self._units.heading(name))

    def _dragged(self) -> None:
        for box, value in zip((self.start, self.end), self.region.getRegion(), strict=True):
            with QSignalBlocker(box):
                box.setValue(value)
        self._check()

    def _typed(self) -> None:
        with QSignalBlocker(self.region):
            self.region.setRegion((self.start.value(), self.end.value()))
        self._draw()
        self._check()

    def _check(self) -> None:
        ordered = self.start.value() < self.end.value()
        self.choices[0].setEnabled(ordered and bool(self.reason.text().strip()))


class MoveDialog(WindowDialog):
    def __init__(
        self, parent: QWidget, replay: Replay, point: Capture, units: DisplayUnits
    ) -> None:
        title = _("Move the window of point {number}").format(number=point.number)
        window = point.start, point.end
        super().__init__(parent, replay, units, window, title=title, action=_("Move"))


class NewPointDialog(WindowDialog):
    """Where the run's points have labels or set speeds, it asks which the new one has."""

    def __init__(
        self, parent: QWidget, replay: Replay, window: tuple[float, float], units: DisplayUnits
    ) -> None:
        title = _("Make a point from a stretch of the run")
        super().__init__(parent, replay, units, window, title=title, action=_("Make the point"))
        self._captures = [point.capture for point in replay.results.points if point.capture]
        self.setting, self._picked = QComboBox(), False
        settings = {self._setting_of(each): each.number for each in self._captures}
        for words, number in settings.items():
            self.setting.addItem(words, number)
        if any(each.label or each.frequency or each.speed for each in self._captures):
            self.last_row.addWidget(label(_("Taken at")))
            self.last_row.addWidget(self.setting)
        self.setting.activated.connect(lambda: setattr(self, "_picked", True))
        self.region.sigRegionChanged.connect(self._follow_window)
        self.end.valueChanged.connect(self._follow_window)
        self._follow_window()
        self.reason.setFocus()

    @property
    def like(self) -> int | None:
        """A point with the chosen label and setting."""
        return self.setting.currentData() if self._captures else None

    def _setting_of(self, capture: Capture) -> str:
        if not (capture.label or capture.frequency or capture.speed):
            return _("no set speed")
        step = Step(label=capture.label, frequency=capture.frequency, speed=capture.speed)
        return describe_step(step, self._units)

    def _follow_window(self) -> None:
        if self._captures and not self._picked:
            nearest = min(self._captures, key=lambda each: abs(each.end - self.end.value()))
            self.setting.setCurrentText(self._setting_of(nearest))
