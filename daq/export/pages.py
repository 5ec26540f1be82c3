"""A PDF's pages: their head and foot, the letterhead, and the mark of simulated data."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

from PIL import Image
from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from daq.export import typesetting as look
from daq.export.typesetting import one_line, paragraph
from daq.i18n import _, language
from daq.units.dates import format_date
from daq.version import SOFTWARE

_BOTTOM = 17 * mm
FIRST_HEIGHT, _LATER_HEIGHT = A4[1] - _BOTTOM - 15 * mm, A4[1] - _BOTTOM - 19 * mm
_LOGO_BOX = (44 * mm, 16 * mm)


@dataclass(frozen=True)
class Letterhead:
    """What every page says of its report. `file` names the data."""

    title: str
    subject: str
    laboratory: str
    logo: Image.Image | None
    file: str
    simulated: bool


def letterhead_block(head: Letterhead) -> platypus.Table:
    """The top of page 1: title and subject on the left, laboratory and logo on the right."""
    subject = one_line(head.subject, look.FONT, look.SUBTITLE.fontSize, look.WIDTH)
    cells: list[Any] = [[paragraph(head.title, look.TITLE), paragraph(subject, look.SUBTITLE)]]
    widths = [look.WIDTH]
    if head.laboratory:
        name = one_line(head.laboratory, look.BOLD, look.LABORATORY.fontSize, 0.75 * look.WIDTH)
        cells.append(paragraph(name, look.LABORATORY))
        widths.append(0.28 * look.WIDTH)
    if head.logo:
        scale = min(room / size for room, size in zip(_LOGO_BOX, head.logo.size, strict=True))
        picture = io.BytesIO()
        head.logo.save(picture, "png")
        cells.append(platypus.Image(picture, scale * head.logo.width, scale * head.logo.height))
        widths.append(scale * head.logo.width + 3 * mm)
    widths[0] -= sum(widths[1:])
    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), look.FONT),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP")),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 5),
        ("LINEBELOW", (0, 0), (-1, -1), 1.4, look.ACCENT),
    ]
    return platypus.Table([cells], widths, style=style, spaceAfter=5)


def pdf_bytes(head: Letterhead, story: Sequence[platypus.Flowable]) -> bytes:
    """The story on A4 pages."""
    rl_config.useA85 = 0  # encoding the streams as text takes time, and a quarter more room
    buffer = io.BytesIO()
    document = platypus.BaseDocTemplate(
        buffer,
        pagesize=A4,
        title=one_line(f"{head.title}: {head.subject}", look.FONT, 8, look.WIDTH),
        author=one_line(head.laboratory, look.FONT, 8, look.WIDTH),
        creator="pumpbench",
        lang=language().replace("_", "-"),
        initialFontName=look.FONT,
    )
    for name, height in (("first", FIRST_HEIGHT), ("later", _LATER_HEIGHT)):
        frame = platypus.Frame(look.MARGIN, _BOTTOM, look.WIDTH, height, 0, 0, 0, 0)
        document.addPageTemplates(
            platypus.PageTemplate(name, [frame], autoNextPageTemplate="later")
        )
    document.build(list(story), canvasmaker=partial(_Pages, head))
    return buffer.getvalue()


class _Pages(Canvas):
    """Each page's footer is a form, drawn at the end, when the number of pages is known."""

    def __init__(self, head: Letterhead, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._head = head

    def showPage(self) -> None:
        head, top = self._head, A4[1] - 14 * mm
        if self.getPageNumber() > 1:
            self._margin_line(top, top - 2 * mm, head.laboratory or head.title, head.subject)
        if head.simulated:
            self._mark_simulated(top + 4 * mm)
        self.doForm(f"footer{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        count = self.getPageNumber() - 1
        issued = _("{name}, issued {date}")
        issued = issued.format(name=self._head.file[:60], date=format_date(date.today()))
        issued = f"{issued} · {SOFTWARE}"
        for page in range(1, count + 1):
            self.beginForm(f"footer{page}")
            number = _("Page {page} of {count}").format(page=page, count=count)
            self._margin_line(10 * mm, 14 * mm, issued, number)
            self.endForm()
        super().save()

    def _margin_line(self, y: float, rule: float, left: str, right: str) -> None:
        self.setFont(look.FONT, 7)
        self.setFillColor(look.MUTED)
        self.drawString(look.MARGIN, y, one_line(left, look.FONT, 7, 0.66 * look.WIDTH))
        self.drawRightString(
            A4[0] - look.MARGIN, y, one_line(right, look.FONT, 7, 0.32 * look.WIDTH)
        )
        self.setStrokeColor(look.RULE)
        self.setLineWidth(0.5)
        self.line(look.MARGIN, rule, A4[0] - look.MARGIN, rule)

    def _mark_simulated(self, top: float) -> None:
        self.setFillColor(look.ALERT)
        self.setFont(look.BOLD, 9)
        self.drawCentredString(A4[0] / 2, top, _("SIMULATED DATA: no real pump was measured"))
        self.saveState()
        self.setFillColor(look.ALERT, alpha=0.05)
        self.translate(A4[0] / 2, A4[1] / 2)
        self.rotate(55)
        self.setFont(look.BOLD, 100)
        self.drawCentredString(0, -35, _("SIMULATED"))
        self.restoreState()
