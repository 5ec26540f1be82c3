"""STOP and the two keys that must work wherever the focus is."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QPushButton, QWidget
from shiboken6 import isValid

from daq.i18n import _
from daq.session import DriveState

_STYLE = """
    QPushButton { background: #c81e12; color: white; border: 3px solid #ffd21f; border-radius: 6px;
        font-size: 20px; font-weight: 700; padding: 0 16px; }
    QPushButton:pressed { background: #8f140b; }
"""
_KEY_EVENTS = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease)


def _red_button(stop: Callable[[], object], parent: QWidget | None = None) -> QPushButton:
    made = QPushButton("■ " + _("STOP (Esc)"), parent)
    made.setStyleSheet(_STYLE)
    made.setFixedHeight(40)
    made.setAutoDefault(False)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.pressed.connect(stop)
    return made


class Stop(QObject):
    """A dialog blocks the window's `button`, so it gets a `twin` that floats over that one."""

    def __init__(self, stop: Callable[[], object]) -> None:
        super().__init__()
        self._stop = stop
        self.button = _red_button(stop)
        self.button.hide()
        self.twin: QPushButton | None = None
        self._engaged = False

    def on_escape(self) -> bool:
        """Whether Esc was taken as STOP. With the drive disarmed, it still closes a dialog."""
        covered = QApplication.activeModalWidget() or QApplication.activePopupWidget()
        if stops := self._engaged or not (self.button.isHidden() or covered):
            self._stop()
        return stops

    def show_state(self, drive: DriveState) -> None:
        """The button is there whenever the drive may be commanded, armed or not."""
        self.button.setVisible(drive is not DriveState.GUIDE_ONLY)
        self._engaged = engaged = drive.engaged
        # The system's own file chooser would keep Esc and the twin from Qt.
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs, engaged)
        dialog = QApplication.activeModalWidget() if engaged else None
        if self.twin is not None and not (isValid(self.twin) and self.twin.parent() is dialog):
            if isValid(self.twin):
                self.twin.hide()
                self.twin.deleteLater()
            self.twin = None
        if dialog and self.twin is None:
            self.twin = _red_button(self._stop, dialog)
            self.twin.setWindowFlags(
                Qt.WindowType.Tool
                | Qt.WindowType.FramelessWindowHint
                | Qt.WindowType.WindowStaysOnTopHint
                | Qt.WindowType.WindowDoesNotAcceptFocus
            )
            self.twin.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
            self.twin.resize(self.button.size())
            self.twin.move(self.button.mapToGlobal(QPoint()))
            self.twin.show()


class Keys(QObject):
    """Filters the whole application: Esc stops the drive, and Space captures on `page`."""

    def __init__(
        self, page: QWidget, capture: Callable[[], None], on_escape: Callable[[], bool]
    ) -> None:
        super().__init__(page)
        self._page, self._capture, self._on_escape = page, capture, on_escape

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() in _KEY_EVENTS):
            return False
        pressed = event.type() == QEvent.Type.KeyPress
        if event.key() == Qt.Key.Key_Escape and pressed:
            return self._on_escape()
        if event.key() != Qt.Key.Key_Space or not self._is_for_page(watched):
            return False
        if pressed and not event.isAutoRepeat():
            self._capture()
        return True

    def _is_for_page(self, watched: QObject) -> bool:
        if not isinstance(watched, QWidget) or isinstance(watched, QLineEdit | QAbstractSpinBox):
            return False
        return self._page.isVisible() and watched.window() is self._page.window()
