"""A report's pages as pictures, to look at before it is saved.

The Qt that pumpbench installs has no PDF viewer. This draws the few operators that our own reports
are made of (ISO 32000-1, chapters 8 and 9), and is no reader of other PDFs.
"""

import io
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image
from pypdf import PdfReader
from pypdf.generic import ContentStream

from daq.report.characters import BOLD, FONT, font_file

_Colour = tuple[float, ...]
_CODE_AND_CHARACTER = re.compile(rb"<([0-9A-F]{2})> <([0-9A-F]{4,6})>")
_SEGMENTS = {"m": [Path.MOVETO], "l": [Path.LINETO], "c": [Path.CURVE4] * 3}
_PAINTING = ("S", "f", "f*", "B", "B*", "n")


def page_count(pdf: bytes) -> int:
    return len(PdfReader(io.BytesIO(pdf)).pages)


def page_picture(pdf: bytes, index: int, width: int) -> bytes:
    """Page `index`, from 0, as a PNG that is `width` pixels wide."""
    page = PdfReader(io.BytesIO(pdf)).pages[index]
    scale = width / float(page.mediabox.width)
    painter = _Painter(width, round(scale * float(page.mediabox.height)), scale)
    painter.paint(page.get_contents(), page["/Resources"])
    buffer = io.BytesIO()
    painter.picture().save(buffer, "png", compress_level=1)
    return buffer.getvalue()


@dataclass(frozen=True)
class _State:
    """PDF's graphics state, as far as our reports set it."""

    matrix: Affine2D
    fill: _Colour = (0.0, 0.0, 0.0)
    stroke: _Colour = (0.0, 0.0, 0.0)
    opacity: float = 1.0
    width: float = 1.0
    dashes: tuple[float, ...] = ()
    clip: Bbox | None = None
    font: Any = None
    size: float = 0.0
    leading: float = 0.0
    word_space: float = 0.0


class _Painter:
    def __init__(self, width: int, height: int, scale: float) -> None:
        self._renderer: Any = RendererAgg(width, height, 72)  # type: ignore[no-untyped-call]
        self._state = _State(Affine2D().scale(scale))
        self._saved: list[_State] = []
        self._vertices: list[Any] = []
        self._codes: list[Any] = []
        self._line, self._advance = Affine2D(), 0.0
        self._characters: dict[str, dict[int, str]] = {}

    def picture(self) -> Image.Image:
        drawn = Image.fromarray(np.asarray(self._renderer.buffer_rgba()))
        return Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")

    def paint(self, contents: Any, resources: Any) -> None:
        for operands, code in ContentStream(contents, None, "bytes").operations:
            name = code.decode()
            if name in (*_SEGMENTS, *_PAINTING, "re", "h", "W", "W*"):
                self._path(name, [float(each) for each in operands])
            elif name in ("BT", "Tm", "Td", "T*", "Tj"):
                self._text(name, operands)
            elif name == "Do":
                self._object(resources["/XObject"][operands[0]])
            elif name == "q":
                self._saved.append(self._state)
            elif name == "Q":
                self._state = self._saved.pop()
            else:
                self._state = replace(self._state, **self._setting(name, operands, resources))

    def _setting(self, name: str, operands: Any, resources: Any) -> dict[str, Any]:
        match name:
            case "cm":
                return {"matrix": _then(_matrix(operands), self._state.matrix)}
            case "rg" | "RG":
                return {"fill" if name == "rg" else "stroke": tuple(map(float, operands))}
            case "w" | "TL" | "Tw":
                field = {"w": "width", "TL": "leading", "Tw": "word_space"}[name]
                return {field: float(operands[0])}
            case "d":
                return {"dashes": tuple(map(float, operands[0]))}
            case "gs":
                settings = resources["/ExtGState"][operands[0]]
                return {"opacity": float(settings.get("/ca", self._state.opacity))}
            case "Tf":
                return {"font": resources["/Font"][operands[0]], "size": float(operands[1])}
        return {}

    def _path(self, name: str, numbers: list[float]) -> None:
        if name in _SEGMENTS:
            self._vertices += zip(numbers[::2], numbers[1::2], strict=True)
            self._codes += _SEGMENTS[name]
        elif name == "re":
            x, y, width, height = numbers
            self._vertices += [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
            self._codes += [Path.MOVETO, *[Path.LINETO] * 3]
            self._path("h", [])
        elif name == "h":
            self._vertices.append(self._vertices[-1])
            self._codes.append(Path.CLOSEPOLY)
        elif name in ("W", "W*"):
            corners = self._state.matrix.transform(self._vertices)
            self._state = replace(self._state, clip=Bbox([corners.min(0), corners.max(0)]))
        else:
            if self._vertices and name != "n":
                path = Path(self._vertices, self._codes)
                self._draw(path, self._state.matrix, fill=name != "S", stroke=name[0] in "SB")
            self._vertices, self._codes = [], []

    def _draw(self, path: Path, matrix: Affine2D, *, fill: bool, stroke: bool) -> None:
        state, context = self._state, self._renderer.new_gc()
        scale = float(np.sqrt(abs(np.linalg.det(state.matrix.get_matrix()))))
        context.set_snap(False)
        context.set_linewidth(scale * state.width if stroke else 0)
        context.set_foreground(_rgba(state.stroke, 1.0))
        context.set_clip_rectangle(state.clip)
        if state.dashes:
            context.set_dashes(0, [scale * each for each in state.dashes])
        face = _rgba(state.fill, state.opacity) if fill else None
        self._renderer.draw_path(context, path, matrix, face)

    def _text(self, name: str, operands: Any) -> None:
        if name == "Tj":
            self._show(bytes(operands[0]))
            return
        if name in ("BT", "Tm"):
            self._line = _matrix(operands) if operands else Affine2D()
        else:
            x, y = map(float, operands) if operands else (0.0, -self._state.leading)
            self._line = _then(Affine2D().translate(x, y), self._line)
        self._advance = 0.0

    def _show(self, codes: bytes) -> None:
        state, vertices, kinds = self._state, [], []
        subset = str(state.font["/BaseFont"])
        if subset not in self._characters:
            pairs = _CODE_AND_CHARACTER.findall(state.font["/ToUnicode"].get_data())
            self._characters[subset] = {int(code, 16): chr(int(char, 16)) for code, char in pairs}
        widths = state.font["/Widths"]
        for code in codes:
            character = self._characters[subset].get(code, "\0")
            outline, segments = _glyph(character, BOLD if subset.endswith(BOLD) else FONT)
            vertices.append(outline * state.size + (self._advance, 0))
            kinds.append(segments)
            self._advance += widths[code] * state.size / 1000 + state.word_space * (code == 32)
        if any(map(len, kinds)):
            path = Path(np.concatenate(vertices), np.concatenate(kinds))
            self._draw(path, _then(self._line, state.matrix), fill=True, stroke=False)

    def _object(self, item: Any) -> None:
        """A page's footer, or the logo."""
        if item["/Subtype"] == "/Form":
            before = self._state
            self.paint(item, item["/Resources"])
            self._state = before
            return
        (left, bottom), (right, top) = self._state.matrix.transform([(0, 0), (1, 1)])
        size = max(round(right - left), 1), max(round(top - bottom), 1)
        picture = item.decode_as_image().convert("RGBA").resize(size, Image.Resampling.LANCZOS)
        pixels = np.ascontiguousarray(np.asarray(picture)[::-1])
        self._renderer.draw_image(self._renderer.new_gc(), round(left), round(bottom), pixels)


def _rgba(colour: _Colour, opacity: float) -> tuple[float, float, float, float]:
    return colour[0], colour[1], colour[2], opacity


def _matrix(numbers: Any) -> Affine2D:
    return Affine2D.from_values(*map(float, numbers))


def _then(first: Affine2D, second: Affine2D) -> Affine2D:
    return Affine2D(second.get_matrix() @ first.get_matrix())


@cache
def _glyph(character: str, font: str) -> tuple[Any, Any]:
    """A character's outline at size 1. One that the font lacks has the code 0, and is a box."""
    face = FontProperties(fname=font_file(font))
    vertices, codes = text_to_path.get_text_path(face, character.replace("\0", "□"))
    outline = np.asarray(vertices, dtype=float).reshape(-1, 2) / text_to_path.FONT_SCALE
    return outline, np.asarray(codes, dtype=Path.code_type)
