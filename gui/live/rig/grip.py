"""A hold on a valve or a knob of the simulated rig."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractSlider, QWidget

from daq.i18n import _
from gui.common.theme import theme
from gui.common.widgets import set_tip


class Grip(QAbstractSlider):
    """An invisible slider over a part of the picture. Right or up is more.

    A drag moves it from where it was, by `pace` steps a pixel, so that a click upsets nothing.
    """

    def __init__(self, parent: QWidget, title: str, steps: int, pace: float) -> None:
        super().__init__(parent)
        self._pace, self._exact, self._pointer = pace, 0.0, QPointF()
        self.setRange(0, steps)
        self.setPageStep(10)
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setAccessibleName(title)
        how = _("Drag it left or right, or roll the mouse wheel. With Shift, a drag is finer.")
        set_tip(self, f"{title}\n{how}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._exact, self._pointer = self.value(), event.position()
            self.setSliderDown(True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            moved, self._pointer = event.position() - self._pointer, event.position()
            fine = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            change = (moved.x() - moved.y()) * self._pace * (0.1 if fine else 1.0)
            self._exact = min(max(self._exact + change, 0), self.maximum())
            self.setValue(round(self._exact))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setPen(QColor(theme().accent))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0, 0, -1, -1), 5, 5)
