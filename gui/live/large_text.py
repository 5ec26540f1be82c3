"""Labels large enough to read from two metres."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

_SMALLEST = 11


def sized(font: QFont, pixels: int, *, bold: bool = False) -> QFont:
    made = QFont(font)
    made.setPixelSize(pixels)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return made


def enlarge(widget: QWidget, pixels: int, *, bold: bool = True) -> None:
    """By style sheet, because a change of status or theme would undo `setFont`."""
    weight = 600 if bold else 400
    sheet = f"{type(widget).__name__} {{ font-size: {pixels}px; font-weight: {weight}; }}"
    if sheet != widget.styleSheet():
        widget.setStyleSheet(sheet)


class FittedLabel(QLabel):
    """Keeps its box, so that nothing around it jumps, and shrinks a long text to fit."""

    def __init__(self, pixels: int, height: int, *, bold: bool = False) -> None:
        super().__init__()
        self._pixels, self._height, self._bold = pixels, height, bold
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(height)

    def setText(self, text: str) -> None:
        if text != self.text():
            super().setText(text)
            self._fit()

    def minimumSizeHint(self) -> QSize:
        return QSize(60, self._height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        room = self.contentsRect()
        for pixels in range(self._pixels, _SMALLEST - 1, -1):
            font = sized(self.font(), pixels, bold=self._bold)
            needed = QFontMetrics(font).boundingRect(room, Qt.TextFlag.TextWordWrap, self.text())
            if needed.height() <= room.height() and needed.width() <= room.width():
                break
        enlarge(self, pixels, bold=self._bold)
