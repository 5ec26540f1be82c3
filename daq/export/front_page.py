"""The layout of a test's first page. Its charts take whatever height the rest leaves."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.units import mm

from daq.export import typesetting as look
from daq.export.pages import FIRST_HEIGHT
from daq.export.typesetting import one_line, paragraph, table_grids
from daq.export.vector_charts import VectorFigure
from daq.i18n import _
from daq.report.elements import Fact, Table
from daq.report.figures.drawing import draw_stacked
from daq.report.front_sheet import FrontSheet

_LEAST_CHARTS = 90 * mm
_TALLEST_CHARTS = (0, 125 * mm, 150 * mm, 170 * mm)
# A verdict's sign and colour: the sign serves a print in grey.
_VERDICTS = {
    True: ("✔", HexColor("#1B6E3C")),
    False: ("✘", look.ALERT),
    None: ("?", HexColor("#8A5A00")),
}


def front_page(letterhead: platypus.Flowable, sheet: FrontSheet) -> platypus.Flowable:
    """One page, whatever it holds: if that is too much even for the smallest charts, it shrinks."""
    above = [letterhead, *_alarms(sheet.alarms), _identification(sheet.facts), *_verdict(sheet)]
    below = [*_results(sheet), *_lines(_("Assumptions that matter"), sheet.assumptions)]
    below += _lines(_("Warnings"), sheet.warnings)
    signatures = _signatures(sheet.operator)
    room = FIRST_HEIGHT - _height([*above, *below, *signatures]) - 2
    height = min(max(room, _LEAST_CHARTS), _TALLEST_CHARTS[len(sheet.charts)])
    if sheet.charts:
        above.append(VectorFigure(partial(draw_stacked, sheet.charts), height))
    parts = [*above, *below, platypus.Spacer(1, max(room - height, 0)), *signatures]
    return _OnePage(parts)


class _OnePage(platypus.Flowable):
    """Parts one under another, made smaller all together if they are taller than the page."""

    def __init__(self, parts: Sequence[platypus.Flowable]) -> None:
        super().__init__()
        self._parts, self.width, self.height = parts, look.WIDTH, FIRST_HEIGHT

    def draw(self) -> None:
        scale, top = min(self.height / _height(self._parts), 1.0), 0.0
        self.canv.translate(self.width * (1 - scale) / 2, self.height)
        self.canv.scale(scale, scale)
        for part in self._parts:
            top -= part.getSpaceBefore() + part.wrap(self.width, self.height)[1]
            part.drawOn(self.canv, 0, top)
            top -= part.getSpaceAfter()


def _height(parts: Sequence[platypus.Flowable]) -> float:
    return sum(
        each.wrap(look.WIDTH, FIRST_HEIGHT)[1] + each.getSpaceBefore() + each.getSpaceAfter()
        for each in parts
    )


def _box(
    rows: list[list[Any]], widths: list[float], colour: Color, weight: float
) -> platypus.Table:
    everywhere = ((0, 0), (-1, -1))
    style = [
        *look.cell_style(),
        ("BOX", *everywhere, weight, colour),
        ("VALIGN", *everywhere, "MIDDLE"),
        *((f"{side}PADDING", *everywhere, 3.5) for side in ("TOP", "BOTTOM")),
    ]
    return platypus.Table(rows, widths, style=style, spaceAfter=4)


def _alarms(alarms: Sequence[str]) -> list[platypus.Flowable]:
    style = look.style(8.5, look.BOLD, textColor=look.ALERT)
    sign = paragraph("⚠", look.style(16, textColor=look.ALERT))
    cells = [sign, [paragraph(alarm, style) for alarm in alarms]]
    return [_box([cells], [9 * mm, look.WIDTH - 9 * mm], look.ALERT, 1.6)] if alarms else []


def _identification(facts: Sequence[Fact]) -> platypus.Table:
    """The pump and then the test, in two columns of one length."""

    def side(facts: Sequence[Fact], width: float) -> platypus.Table:
        rows = [[paragraph(f.name, look.NAME), paragraph(f.text, look.VALUE)] for f in facts]
        style = [*look.cell_style(), ("LINEBELOW", (0, 0), (-1, -1), 0.3, look.RULE)]
        return platypus.Table(rows, [27 * mm, width - 27 * mm], style=style)

    half = look.WIDTH / 2
    style = [
        *look.cell_style(),
        *((f"{each}PADDING", (0, 0), (-1, -1), 0) for each in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
    ]
    middle = (len(facts) + 1) // 2
    cells = [side(facts[:middle], half - 4 * mm), side(facts[middle:], half)]
    return platypus.Table([cells], [half, half], style=style, spaceAfter=6)


def _verdict(sheet: FrontSheet) -> list[platypus.Flowable]:
    parts: list[platypus.Flowable] = []
    for passed, words, reasons in sheet.verdicts:
        sign, colour = _VERDICTS[passed]
        lines = [paragraph(words, look.style(10, look.BOLD, textColor=colour))]
        if reasons:
            lines.append(paragraph(reasons, look.style(7.2)))
        cells = [paragraph(sign, look.style(12, look.BOLD, textColor=colour)), lines]
        parts.append(_box([cells], [8 * mm, look.WIDTH - 8 * mm], colour, 1))
    return [*parts, *_table(sheet.guarantee, sheet.guarantee_note), platypus.Spacer(1, 4)]


def _results(sheet: FrontSheet) -> list[platypus.Flowable]:
    caption = [paragraph(sheet.results.title, look.SHEET_HEADING)] if sheet.results else []
    return [*caption, *_table(sheet.results, sheet.results_note)]


def _table(table: Table | None, note: str) -> list[platypus.Flowable]:
    grids = list(table_grids(table, fill=True)) if table else []
    for grid in grids:
        grid.spaceAfter = 2
    return [*grids, *([paragraph(note, look.SMALL)] if note else [])]


def _lines(title: str, lines: Sequence[str]) -> list[platypus.Flowable]:
    bullets = [paragraph(line, look.BULLET) for line in lines]
    return [paragraph(title, look.SHEET_HEADING), *bullets] if lines else []


def _signatures(operator: str) -> list[platypus.Flowable]:
    tested = f"{_('Tested by')}: {operator}" if operator else _("Tested by")
    labels = (
        one_line(tested, look.FONT, 8, 0.35 * look.WIDTH),
        "",
        _("Approved by"),
        "",
        _("Date"),
    )
    lines = platypus.Table(
        [labels],
        [share * look.WIDTH for share in (0.36, 0.04, 0.36, 0.04, 0.2)],
        style=[
            ("FONT", (0, 0), (-1, -1), look.FONT, 8),
            ("LEFTPADDING", (0, 0), (-1, -1), 0),
            *(("LINEABOVE", (at, 0), (at, 0), 0.6, look.INK) for at in (0, 2, 4)),
        ],
    )
    scope = paragraph(
        _("These results hold only for the unit tested, as it was tested."), look.SMALL
    )
    return [platypus.Spacer(1, 10 * mm), lines, scope]
