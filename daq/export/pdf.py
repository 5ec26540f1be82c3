"""The PDF test report."""

import io
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import inch, mm
from reportlab.pdfgen.canvas import Canvas

from daq.export import typesetting as look
from daq.export.typesetting import facts_grid, one_line, paragraph, table_grids
from daq.i18n import _, language
from daq.report import description
from daq.report.elements import Chart, Section, Table
from daq.report.figures import chart_bytes
from daq.report.sections import ABOUT_TEST, Output, sections_of
from daq.results import Results
from daq.study import Study
from daq.units import DisplayUnits

_CHART_HEIGHT = 78 * mm
# A table up to this long is never split between pages.
_SHORT_TABLE = 12


def report_bytes(study: Study, chosen: DisplayUnits) -> bytes:
    look.load_fonts()
    rl_config.useA85 = 0  # encoding the pictures as text takes a second, and a quarter more room
    results, buffer = study.results, io.BytesIO()
    units, subject = results.display(chosen), _subject(results)
    by_key = {section.key: section for section in sections_of(study, units, Output.PDF)}
    story: list[platypus.Flowable] = [
        paragraph(_("Pump test report"), look.TITLE),
        paragraph(subject, look.SUBTITLE),
        facts_grid(by_key.pop("test").facts),
    ]
    sections = _numbered(list(by_key.values()), results)
    for number, section in enumerate(sections, 1):
        # Signatures alone on a page would vouch for nothing.
        ending = _signatures(results) if number == len(sections) else []
        story += _section(f"{number}. {section.title}", section, ending)
    document = platypus.BaseDocTemplate(
        buffer,
        pagesize=A4,
        title=f"{_('Pump test report')}: {subject}",
        author=one_line(description.stated(results, "laboratory"), look.FONT, 8, look.WIDTH),
        creator="pumpbench",
        lang=language().replace("_", "-"),
        initialFontName=look.FONT,
    )
    frame = platypus.Frame(look.MARGIN, 19 * mm, look.WIDTH, A4[1] - 41 * mm, 0, 0, 0, 0)
    document.addPageTemplates(platypus.PageTemplate(frames=[frame]))
    document.build(story, canvasmaker=partial(_Pages, results))
    return buffer.getvalue()


def _subject(results: Results) -> str:
    name = results.bench.sections.pump.model or results.bench.name or results.name
    return one_line(name, look.FONT, 11.5, look.WIDTH)


def _numbered(sections: list[Section], results: Results) -> list[Section]:
    """The sections that get a heading. Those not computed become a table in the method's."""
    headed = {*ABOUT_TEST, "points"}
    absent = [s for s in sections if s.is_empty and s.key not in headed]
    columns = description.text_columns(_("Not evaluated"), _("Reason"))
    reasons = Table("", columns, tuple((s.title, " ".join(s.notes)) for s in absent))
    shown = []
    for section in sections:
        if section.key == "method" and absent and results.points:
            shown.append(replace(section, tables=(*section.tables, reasons)))
        elif not section.is_empty or (section.notes and section.key in headed):
            shown.append(section)
    return shown


def _section(
    title: str, section: Section, ending: list[platypus.Flowable]
) -> Iterator[platypus.Flowable]:
    """A heading stays with what follows it, though a long table need not start a new page."""
    # KeepTogether does not count the space before its first item, so a spacer comes first.
    waiting = [platypus.Spacer(1, 1), _Bookmark(title), paragraph(title, look.HEADING)]
    blocks = _blocks(section)
    if ending:
        last, long = blocks[-1]
        last.extend([platypus.KeepTogether(ending)] if long else ending)
    for block, long in blocks:
        if long:
            yield from (platypus.CondPageBreak(50 * mm), *waiting, *block)
        else:
            yield platypus.KeepTogether([*waiting, *block])
        waiting = []


def _blocks(section: Section) -> list[tuple[list[platypus.Flowable], bool]]:
    """What belongs on one page, unless it is marked as long."""
    blocks: list[tuple[list[platypus.Flowable], bool]] = []
    if section.facts:
        blocks.append(([facts_grid(section.facts), platypus.Spacer(1, 6)], False))
    for table in section.tables:
        titled = table.title not in ("", section.title)
        for index, grid in enumerate(table_grids(table)):
            title = _("{title} (continued)").format(title=table.title) if index else table.title
            caption = [paragraph(title, look.CAPTION)] if titled else []
            blocks.append(([*caption, grid], len(table.rows) > _SHORT_TABLE))
    if section.notes:
        blocks = blocks or [([], False)]
        blocks[-1][0].extend(paragraph(note, look.BULLET) for note in section.notes)
    return blocks + [([platypus.Spacer(1, 3 * mm), _picture(c)], False) for c in section.charts]


def _picture(chart: Chart) -> platypus.Image:
    # Drawn larger than it is placed, so that its lettering matches the report's.
    size = (1.25 * look.WIDTH / inch, 1.25 * _CHART_HEIGHT / inch)
    picture = io.BytesIO(chart_bytes(chart, "png", size, dpi=160))
    return platypus.Image(picture, look.WIDTH, _CHART_HEIGHT)


def _signatures(results: Results) -> list[platypus.Flowable]:
    operator = one_line(description.stated(results, "operator"), look.FONT, 8, 0.3 * look.WIDTH)
    labels = (_("Tested by"), "", _("Approved by"), "", _("Date"))
    lines = platypus.Table(
        [labels, (operator, "", "", "", "")],
        [share * look.WIDTH for share in (0.35, 0.05, 0.35, 0.05, 0.2)],
        style=[
            ("FONT", (0, 0), (-1, -1), look.FONT, 8),
            ("LEFTPADDING", (0, 0), (-1, -1), 0),
            *(("LINEABOVE", (at, 0), (at, 0), 0.6, look.INK) for at in (0, 2, 4)),
        ],
    )
    scope = paragraph(_("These results hold only for the unit tested, as it was tested."))
    heading = paragraph(_("Signatures"), look.HEADING)
    return [heading, scope, platypus.Spacer(1, 16 * mm), lines]


class _Bookmark(platypus.Flowable):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title

    def draw(self) -> None:
        self.canv.bookmarkHorizontal(self._title, 0, 0)
        self.canv.addOutlineEntry(self._title, self._title)


class _Pages(Canvas):
    """Each page's footer is a form, drawn at the end, when the number of pages is known."""

    def __init__(self, results: Results, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._results = results

    def showPage(self) -> None:
        laboratory = description.stated(self._results, "laboratory")
        top = A4[1] - 15 * mm
        self._margin_line(top, top - 2 * mm, laboratory, _subject(self._results))
        if self._results.simulated:
            self._mark_simulated(top + 4.5 * mm)
        self.doForm(f"footer{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        count = self.getPageNumber() - 1
        name = self._results.source.name if self._results.source else self._results.name
        issued = _("{name}, issued {date}").format(name=name[:60], date=date.today())
        for page in range(1, count + 1):
            self.beginForm(f"footer{page}")
            number = _("Page {page} of {count}").format(page=page, count=count)
            self._margin_line(11 * mm, 15 * mm, issued, number)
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
        self.setFont(look.BOLD, 7.5)
        self.drawCentredString(A4[0] / 2, top, _("SIMULATED DATA: no real pump was measured"))
        self.saveState()
        self.setFillColor(look.ALERT, alpha=0.05)
        self.translate(A4[0] / 2, A4[1] / 2)
        self.rotate(55)
        self.setFont(look.BOLD, 100)
        self.drawCentredString(0, -35, _("SIMULATED"))
        self.restoreState()
