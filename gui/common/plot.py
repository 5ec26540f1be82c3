"""The plot that every chart starts from. Importing this loads pyqtgraph, which is slow."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QFrame

from daq.i18n import with_decimal_mark
from gui.common.theme import marker, theme, themes
from gui.common.widgets import escaped


class Axis(pg.AxisItem):  # type: ignore[misc]
    """Numbers as they are, never rescaled by a prefix, with the language's decimal mark."""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=1)

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        texts: list[str] = super().tickStrings(values, scale, spacing)
        return [with_decimal_mark(text) for text in texts]


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """Follows the theme. To recolour your own items, connect a method to `themes().changed`."""

    def __init__(self) -> None:
        axes = {side: Axis(side) for side in ("left", "bottom")}
        super().__init__(axisItems=axes, enableMenu=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.showGrid(x=True, y=True, alpha=0.16)
        self.getPlotItem().layout.setContentsMargins(4, 8, 12, 4)
        self._titles = ("", "", "")
        themes().changed.connect(self._colour_frame)
        self.getViewBox().sigResized.connect(self._fit_side_title)
        self._colour_frame()

    def set_titles(self, x: str, y: str, title: str = "") -> None:
        if (x, y, title) != self._titles:
            self._titles = (x, y, title)
            self._write_titles()

    def _write_titles(self) -> None:
        x, _y, title = self._titles
        self.getAxis("bottom").setLabel(escaped(x), color=theme().text)
        self._fit_side_title()
        self.getPlotItem().setTitle(escaped(title) or None, color=theme().text)

    def _fit_side_title(self) -> None:
        """In a low plot it is set smaller, so that its unit is not cut off."""
        text, axis = self._titles[1], self.getAxis("left")
        needed = max(self.fontMetrics().horizontalAdvance(text), 1)
        share = min(max(self.getViewBox().height() / needed, 0.6), 1)
        size = int(self.fontInfo().pixelSize() * share)
        style = {"color": theme().text, "font-size": f"{size}px"}
        if (escaped(text), style) != (axis.labelText, axis.labelStyle):
            axis.setLabel(escaped(text), **style)

    def _colour_frame(self) -> None:
        colours = theme()
        self.setBackground(colours.surface)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(colours.muted)
            self.getAxis(side).setTextPen(colours.muted)
        self._write_titles()


def point_style(group: int | None, size: int = 9) -> dict[str, Any]:
    """Keywords for `Plot.plot` that draw one series as markers."""
    return {
        "pen": None,
        "symbol": marker(group),
        "symbolSize": size,
        "symbolBrush": theme().colour(group),
        "symbolPen": theme().surface,
        "antialias": True,
    }
