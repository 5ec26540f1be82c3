"""Text to be read from two metres."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

_SMALLEST = 11


def sized(font: QFont, pixels: int, *, bold: bool = False) -> QFont:
    made = QFont(font)
    made.setPixelSize(pixels)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return made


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
        if font != self.font():
            self.setFont(font)
