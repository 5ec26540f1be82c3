"""Charts on a PDF page as lines and text: a matplotlib renderer that draws with reportlab."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform
from reportlab import platypus
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from daq.export import typesetting as look

_POINTS_PER_INCH = 72
_CAPS = {"butt": 0, "round": 1, "projecting": 2}
# DejaVu Sans, as shares of the type size.
_ASCENT, _DESCENT = 0.76, 0.21


class VectorFigure(platypus.Flowable):
    """A figure as wide as the text. `make` draws it at a size in inches, when it is placed."""

    def __init__(self, make: Callable[[tuple[float, float]], Figure], height: float) -> None:
        super().__init__()
        self._make, self.width, self.height = make, look.WIDTH, height

    def wrap(self, *_room: float) -> tuple[float, float]:
        return self.width, self.height

    def draw(self) -> None:
        figure = self._make((self.width / _POINTS_PER_INCH, self.height / _POINTS_PER_INCH))
        figure.set_dpi(_POINTS_PER_INCH)
        # The page's watermark shows through.
        figure.set_frameon(False)
        for axes in figure.axes:
            axes.set_facecolor("none")
        renderer = _Renderer(self.canv, self.width, self.height)
        _Surface(figure, renderer)
        figure.draw(renderer)


class _Surface(FigureCanvasBase):
    """Gives the figure's layout the renderer to measure its text with."""

    def __init__(self, figure: Figure, renderer: RendererBase) -> None:
        super().__init__(figure)
        self._renderer = renderer

    def get_renderer(self) -> RendererBase:
        return self._renderer


class _Renderer(RendererBase):
    """One pixel is one point. matplotlib builds markers and collections from `draw_path`."""

    def __init__(self, canvas: Canvas, width: float, height: float) -> None:
        super().__init__()
        self._canvas, self._size = canvas, (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        width = pdfmetrics.stringWidth(look.printable(s), _font(prop), size)
        return width, (_ASCENT + _DESCENT) * size, _DESCENT * size

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        canvas = self._canvas
        canvas.saveState()
        canvas.translate(x, y)
        canvas.rotate(angle)
        canvas.setFillColorRGB(*gc.get_rgb()[:3])
        canvas.setFont(_font(prop), prop.get_size_in_points())
        canvas.drawString(0, 0, look.printable(s))
        canvas.restoreState()

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        canvas, edge = self._canvas, gc.get_rgb()
        stroke = gc.get_linewidth() > 0 and edge[3] > 0
        opacity = 0 if rgbFace is None else rgbFace[3] if len(rgbFace) > 3 else gc.get_alpha()
        outline = self._outline(path, transform) if stroke or opacity else None
        if outline is None:
            return
        canvas.saveState()
        if box := gc.get_clip_rectangle():
            clip = canvas.beginPath()
            clip.rect(*box.bounds)
            canvas.clipPath(clip, stroke=0)
        if stroke:
            canvas.setStrokeColorRGB(*edge[:3])
            canvas.setLineWidth(gc.get_linewidth())
            canvas.setLineCap(_CAPS[gc.get_capstyle()])
            canvas.setLineJoin(1)
            offset, dashes = gc.get_dashes()
            if dashes is not None:
                canvas.setDash(np.asarray(dashes, dtype=float).tolist(), offset)
        if opacity:
            red, green, blue = rgbFace[:3]
            canvas.setFillColorRGB(red, green, blue, alpha=opacity if opacity < 1 else None)
        canvas.drawPath(outline, int(stroke), int(opacity > 0))
        canvas.restoreState()

    def _outline(self, path: Path, transform: Transform) -> Any:
        """None if nothing of the path is known."""
        outline, drawn = self._canvas.beginPath(), False
        for vertices, code in path.iter_segments(transform, simplify=False):
            numbers = vertices.round(2).tolist()
            if code == Path.MOVETO:
                outline.moveTo(*numbers)
            elif code == Path.CLOSEPOLY:
                outline.close()
            elif code == Path.CURVE4:
                outline.curveTo(*numbers)
            else:
                outline.lineTo(*numbers[-2:])
            drawn = True
        return outline if drawn else None


def _font(prop: FontProperties) -> str:
    return look.BOLD if prop.get_weight() == "bold" else look.FONT
