"""Facts, tables and text as reportlab flowables. Every string is plain text, never markup."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from daq.report.characters import BOLD as BOLD, FONT as FONT, font_file
from daq.report.elements import Fact, Table

INK, MUTED, ACCENT, RULE, SHADE, ALERT = map(
    HexColor, ("#1A1A1A", "#555F69", "#14466E", "#C5CDD5", "#F2F5F8", "#B3261E")
)
MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN
_CELL_SIZE, _PADDING = 7.2, 3.2
_WIDEST_WORD, _WIDEST_GAP = 110.0, 60.0
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff]")


def style(size: float, font: str = FONT, **more: Any) -> ParagraphStyle:
    """Type of `size` points. `more` are reportlab's own settings."""
    settings: dict[str, Any] = {"textColor": INK, "leading": size * 1.32, "bulletFontName": FONT}
    return ParagraphStyle("", fontName=font, fontSize=size, **(settings | more))


TITLE = style(16, BOLD, textColor=ACCENT, leading=19)
SUBTITLE = style(11, textColor=INK)
LABORATORY = style(8.5, BOLD, alignment=TA_RIGHT)
HEADING = style(10.5, BOLD, textColor=ACCENT, spaceBefore=9, spaceAfter=4)
SHEET_HEADING = style(9, BOLD, textColor=ACCENT, spaceBefore=5, spaceAfter=2)
CAPTION = style(8, BOLD, spaceBefore=4, spaceAfter=3)
NOTE = style(8, spaceBefore=3)
SMALL = style(6.8, textColor=MUTED)
BULLET = style(7.4, spaceBefore=1, leftIndent=9, bulletFontSize=7.4)
NAME, VALUE = style(7.8, textColor=MUTED), style(7.8)
_CELL, _HEAD = style(_CELL_SIZE), style(_CELL_SIZE, textColor=ACCENT)
_HEAD_RIGHT = style(_CELL_SIZE, textColor=ACCENT, alignment=TA_RIGHT)


@cache
def load_fonts() -> None:
    for name in (FONT, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(font_file(name))))


def printable(text: str) -> str:
    """Without control characters, and with each accent joined to its letter."""
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", text))


def one_line(text: str, font: str, size: float, width: float) -> str:
    """Cut short to fit a running head."""
    text = " ".join(printable(text[:300]).split())
    while pdfmetrics.stringWidth(text, font, size) > width:
        text = text[:-2] + "…"
    return text


def paragraph(text: str, look: ParagraphStyle = NOTE) -> platypus.Paragraph:
    markup = escape(printable(text)).replace("\n", "<br/>").replace(" %", "\u00a0%")
    return platypus.Paragraph(markup, look, "•" if look is BULLET else None)


def facts_grid(facts: Sequence[Fact]) -> platypus.Table:
    """Two columns of names and values if the values are short, and otherwise one."""
    pairs: list[list[Any]] = [[paragraph(f.name, NAME), paragraph(f.text, VALUE)] for f in facts]
    longest = max(len(fact.text) for fact in facts), max(len(fact.name) for fact in facts)
    widths = [0.4, 0.6] if longest[1] > 20 else [0.2, 0.8]
    if len(facts) > 3 and longest[0] <= 60 and longest[1] <= 36:
        half = (len(pairs) + 1) // 2
        right = [*pairs[half:], ["", ""]]
        pairs = [left + right[row] for row, left in enumerate(pairs[:half])]
        widths = [0.28, 0.22] * 2 if longest[1] > 14 else [0.16, 0.34] * 2
    rules = [*cell_style(), ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE)]
    return platypus.Table(pairs, [share * WIDTH for share in widths], style=rules, splitInRow=1)


def table_grids(table: Table, *, fill: bool = False) -> Iterator[platypus.Table]:
    """A table too wide for the page goes on in further ones, each with its first column.

    With `fill`, even one of few columns is as wide as the text.
    """
    rows = table.text_rows()
    spans = [_span(table, rows, index) for index in range(len(table.columns))]
    filled = [index for index in range(len(spans)) if any(row[index] for row in rows)]
    for part in _parts(filled, [least for least, _most in spans]) if filled else ():
        numbers_last = table.columns[part[-1]].numeric
        widths = _widths([spans[index] for index in part], numbers_last=numbers_last)
        if fill or sum(widths) > 0.7 * WIDTH:
            widths = [width * WIDTH / sum(widths) for width in widths]
        yield _grid(table, rows, part, widths)


def _parts(columns: Sequence[int], widths: Sequence[float]) -> list[list[int]]:
    first, *rest = columns
    for count in range(1, len(rest)):
        size = -(-len(rest) // count)
        parts = [[first, *rest[at : at + size]] for at in range(0, len(rest), size)]
        if all(sum(widths[index] for index in part) <= WIDTH for part in parts):
            return parts
    return [[first, index] for index in rest] or [[first]]


def _span(table: Table, rows: Sequence[Sequence[str]], index: int) -> tuple[float, float]:
    """The least width that breaks no number or short word, and the width that breaks nothing."""

    def widest(texts: Sequence[str]) -> float:
        sizes = (pdfmetrics.stringWidth(text, FONT, _CELL_SIZE) for text in texts)
        return max(sizes, default=0.0) + _PADDING + _left_padding(table, index) + 1

    column, cells = table.columns[index], [row[index] for row in rows]
    heading = widest([*column.name.split(), f"({column.unit})"])
    if column.numeric:
        return (max(heading, widest(cells)),) * 2
    words = min(widest([word for cell in cells for word in cell.split()]), _WIDEST_WORD)
    return max(heading, words), min(widest([*cells, column.name]), WIDTH)


def _left_padding(table: Table, index: int) -> float:
    """Text set left must stand clear of the number set right before it."""
    after_number = index > 0 and table.columns[index - 1].numeric
    return 3 * _PADDING if after_number and not table.columns[index].numeric else _PADDING


def _widths(spans: Sequence[tuple[float, float]], *, numbers_last: bool) -> list[float]:
    """Spare room goes first to text that would wrap, the shortest first, and then to all."""
    widths = [least for least, _most in spans]
    wanting = sorted((most - least, at) for at, (least, most) in enumerate(spans) if most > least)
    for done, (wanted, at) in enumerate(wanting):
        widths[at] += min(wanted, max(WIDTH - sum(widths), 0) / (len(wanting) - done))
    spare = min((WIDTH - sum(widths)) / max(len(widths) - 1, 1), _WIDEST_GAP)
    widths = [width + spare * (at > 0) for at, width in enumerate(widths)]
    return widths if numbers_last else [*widths[:-1], WIDTH - sum(widths[:-1])]


def _grid(
    table: Table, rows: Sequence[Sequence[str]], part: Sequence[int], widths: Sequence[float]
) -> platypus.Table:
    columns = [table.columns[index] for index in part]
    head = [
        paragraph(
            f"{c.name}\n({c.unit})" if c.unit else c.name, _HEAD_RIGHT if c.numeric else _HEAD
        )
        for c in columns
    ]
    body = [
        [row[i] if table.columns[i].numeric else paragraph(row[i], _CELL) for i in part]
        for row in rows
    ]
    rules = [
        *cell_style(),
        *(("ALIGN", (at, 0), (at, -1), "RIGHT") for at, c in enumerate(columns) if c.numeric),
        *(("LEFTPADDING", (at, 0), (at, -1), _left_padding(table, i)) for at, i in enumerate(part)),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("LINEABOVE", (0, 0), (-1, 0), 0.8, ACCENT),
        ("LINEBELOW", (0, 0), (-1, 0), 0.4, ACCENT),
        ("LINEBELOW", (0, -1), (-1, -1), 0.4, ACCENT),
        ("ROWBACKGROUNDS", (0, 1), (-1, -1), [None, SHADE]),
    ]
    tall = any(len(cell) > 300 for row in rows for cell in row)
    grid = platypus.Table([head, *body], widths, style=rules, repeatRows=1, splitInRow=int(tall))
    grid.hAlign, grid.spaceAfter = "LEFT", 4
    return grid


def cell_style() -> list[Any]:
    """The type and the padding of every table."""
    everywhere = ((0, 0), (-1, -1))
    return [
        ("FONT", *everywhere, FONT, _CELL_SIZE, _CELL_SIZE * 1.32),
        ("TEXTCOLOR", *everywhere, INK),
        ("VALIGN", *everywhere, "TOP"),
        *((f"{side}PADDING", *everywhere, _PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *everywhere, 1.2) for side in ("TOP", "BOTTOM")),
    ]
