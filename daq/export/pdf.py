"""The PDF reports: of one test, and of a study."""

from collections.abc import Iterator, Sequence
from functools import partial

from reportlab import platypus
from reportlab.lib.units import mm

from daq.errors import Notice
from daq.export import typesetting as look
from daq.export.front_page import front_page
from daq.export.logo import read_logo
from daq.export.options import ExportOptions
from daq.export.pages import Letterhead, letterhead_block, pdf_bytes
from daq.export.typesetting import facts_grid, paragraph, table_grids
from daq.export.vector_charts import VectorFigure
from daq.i18n import _
from daq.report import description
from daq.report.characters import lacking_characters
from daq.report.elements import Section, texts_of
from daq.report.figures.drawing import draw_printed
from daq.report.printed import PrintedTest
from daq.report.study_report import StudyReport
from daq.results import Results

_CHART_HEIGHT = 62 * mm
# A table up to this long is never split between pages.
_SHORT_TABLE = 12


def pump_test_pdf(
    results: Results, printed: PrintedTest, options: ExportOptions
) -> tuple[bytes, tuple[Notice, ...]]:
    """The report of one test with the sections that `options` choose, and its warnings."""
    look.load_fonts()
    logo, warnings = read_logo(results.bench)
    head = Letterhead(
        title=_("Pump test report"),
        subject=results.bench.sections.pump.model or results.bench.name or results.name,
        laboratory=description.stated(results, "laboratory"),
        logo=logo,
        file=results.source.name if results.source else results.name,
        simulated=results.simulated,
    )
    sections = printed.chosen(options.sections, options.without)
    story = [front_page(letterhead_block(head), printed.front)]
    if sections:
        story += [platypus.PageBreak(), *_body(sections)]
    texts = texts_of([*vars(head).values(), *vars(printed.front).values(), sections])
    warnings += (*printed.absences(options.sections), *lacking_characters(texts))
    return pdf_bytes(head, story), warnings


def study_pdf(report: StudyReport) -> tuple[bytes, tuple[Notice, ...]]:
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
    for chart in section.charts:
        figure = [
            platypus.Spacer(1, 2 * mm),
            VectorFigure(partial(draw_printed, chart), _CHART_HEIGHT),
        ]
        if chart is section.charts[0] and len(blocks) == 1 and not blocks[0][1]:
            blocks[0][0].extend(figure)
        else:
            blocks.append((figure, False))
    return blocks


class _Bookmark(platypus.Flowable):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title

    def draw(self) -> None:
        self.canv.bookmarkHorizontal(self._title, 0, 0)
        self.canv.addOutlineEntry(self._title, self._title)
