"""The PDF reports: of one test, and of a study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from reportlab import platypus
from reportlab.lib.units import mm

from daq.export import typesetting as look
from daq.export.logo import read_logo
from daq.export.pages import Letterhead, letterhead_block, pdf_bytes
from daq.export.typesetting import facts_grid, one_line, paragraph, table_grids
from daq.export.vector_charts import VectorFigure
from daq.i18n import _
from daq.report import description
from daq.report.characters import lacking_characters
from daq.report.elements import Section, Table, texts_of
from daq.report.figures.drawing import draw_printed
from daq.report.sections import ABOUT_TEST, Output, sections_of
from daq.report.study_report import StudyReport
from daq.results import Results
from daq.study import Study
from daq.units import DisplayUnits

_CHART_HEIGHT = 60 * mm
# A table up to this long is never split between pages.
_SHORT_TABLE = 12


def report_bytes(study: Study, chosen: DisplayUnits) -> bytes:
    look.load_fonts()
    results = study.results
    by_key = {s.key: s for s in sections_of(study, results.display(chosen), Output.PDF)}
    head = Letterhead(
        title=_("Pump test report"),
        subject=_subject(results),
        laboratory=description.stated(results, "laboratory"),
        logo=read_logo(results.bench)[0],
        file=results.source.name if results.source else results.name,
        simulated=results.simulated,
    )
    story = [letterhead_block(head), facts_grid(by_key.pop("test").facts)]
    story += _body(_numbered(list(by_key.values()), results))
    return pdf_bytes(head, [*story, platypus.KeepTogether(_signatures(results))])


def study_pdf(report: StudyReport) -> tuple[bytes, tuple[str, ...]]:
    """The report of a comparison, a combination, a system or a schedule, and its warnings."""
    look.load_fonts()
    logo, warnings = read_logo(report.bench)
    head = Letterhead(
        title=report.title,
        subject=report.subject,
        laboratory=report.bench.sections.report.laboratory if report.bench else "",
        logo=logo,
        file=report.title,
        simulated=report.simulated,
    )
    sections = [section for section in report.sections if not section.is_empty]
    story = [letterhead_block(head), facts_grid(report.about.facts), platypus.Spacer(1, 3)]
    story += [paragraph(note, look.BULLET) for note in report.about.notes]
    content = pdf_bytes(head, [*story, *_body(sections)])
    return content, (*warnings, *lacking_characters(texts_of([report.about, sections])))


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


def _body(sections: Sequence[Section]) -> Iterator[platypus.Flowable]:
    for number, section in enumerate(sections, 1):
        yield from _section(f"{number}. {section.title}", section)


def _section(title: str, section: Section) -> Iterator[platypus.Flowable]:
    """A heading stays with what follows it, though a long table need not start a new page."""
    # KeepTogether does not count the space before its first item, so a spacer comes first.
    waiting = [platypus.Spacer(1, 1), _Bookmark(title), paragraph(title, look.HEADING)]
    for block, long in _blocks(section):
        if long:
            yield from (platypus.CondPageBreak(35 * mm), *waiting, *block)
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
    figures = (VectorFigure(partial(draw_printed, c), _CHART_HEIGHT) for c in section.charts)
    return blocks + [([platypus.Spacer(1, 2 * mm), figure], False) for figure in figures]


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
