"""The XLSX workbook: the points, a sheet for each section, and charts that Excel can edit."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from daq.export.workbook_charts import ChartWriter
from daq.i18n import _
from daq.report.elements import Cell, Column, Section, Table
from daq.report.points_table import exported_points
from daq.report.record import events_table
from daq.report.sections import ABOUT_TEST, Output, sections_of
from daq.report.study_report import StudyReport
from daq.study import Study
from daq.units import DisplayUnits

_LEFT: dict[str, Any] = {"align": "left", "indent": 1}
_CHART_ROWS = 21
_LONGEST_SHEET_NAME = 31


def workbook_bytes(study: Study, chosen: DisplayUnits) -> bytes:
    results, buffer = study.results, io.BytesIO()
    units = results.display(chosen)
    sections = sections_of(study, units, Output.WORKBOOK)
    studied = [section for section in sections if section.key not in ABOUT_TEST]
    shown = [section for section in studied if not section.is_empty]
    absent = (f"{s.title}: {note}" for s in studied if s.is_empty for note in s.notes)
    about = [section for section in sections if section.key in ABOUT_TEST]
    about.append(Section("warnings", _("Warnings"), notes=(*study.warnings, *absent)))
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        writer = _Writer(book, simulated=results.simulated)
        writer.listing(exported_points(results, chosen), titled=False)
        sheets = [writer.sheet(section.title) for section in shown]
        writer.sections(writer.sheet(_("Bench")), about)
        if results.events:
            writer.listing(events_table(_("Events"), results.events, units), titled=True)
        writer.fill(sheets, shown)
    return buffer.getvalue()


def study_workbook(report: StudyReport) -> bytes:
    """A sheet for each section of a study of several tests, a system or a schedule."""
    buffer = io.BytesIO()
    shown = [section for section in report.sections if not section.is_empty]
    absent = [section for section in report.sections if section.is_empty]
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        writer = _Writer(book, simulated=report.simulated)
        sheets = [writer.sheet(section.title) for section in shown]
        writer.sections(writer.sheet(report.about.title), [report.about, *absent])
        writer.fill(sheets, shown)
    return buffer.getvalue()


class _Writer:
    """Text goes in through `write_string` alone, so none of it becomes a formula or a link."""

    def __init__(self, book: Any, *, simulated: bool) -> None:
        self._book = book
        self._mark = _("SIMULATED DATA: no real pump was measured") if simulated else ""
        self._formats: dict[str, Any] = {}

    def sheet(self, title: str) -> Any:
        base = re.sub(r"[\[\]:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME].strip()
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        name = f"{base[:27]} {len(taken)}" if base.lower() in taken else base
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_header(f"&C&B{self._mark}" if self._mark else "")
        return sheet

    def fill(self, sheets: Sequence[Any], sections: Sequence[Section]) -> None:
        """Each section on its own sheet, with its charts under it."""
        charts = ChartWriter(self._book, lambda: self.sheet(_("Chart data")))
        for sheet, section in zip(sheets, sections, strict=True):
            row = self.sections(sheet, [section])
            tops = [row + index * _CHART_ROWS for index in range(len(section.charts))]
            sheet.set_h_pagebreaks(tops)
            for top, chart in zip(tops, section.charts, strict=True):
                charts.insert(sheet, top, chart)

    def listing(self, table: Table, *, titled: bool) -> None:
        """A sheet that is one table."""
        sheet = self.sheet(table.title)
        top = self._banner(sheet) if titled else 0
        self._table(sheet, top, table, alike=True)
        sheet.set_row(top, 48 if len(table.columns) > 2 else None)
        sheet.freeze_panes(top + 1, 1)
        sheet.repeat_rows(top)
        for index, column in enumerate(table.columns):
            longest = max((len(str(row[index] or "")) for row in table.rows), default=0)
            sheet.set_column(index, index, 14 if column.numeric else min(max(longest + 3, 12), 80))

    def sections(self, sheet: Any, sections: Sequence[Section]) -> int:
        """Returns the first free row."""
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)
        for index, width in _widths(sections).items():
            sheet.set_column(index, index, width)
        row = self._banner(sheet)
        for section in sections:
            sheet.write_string(row, 0, section.title, self._format(bold=True, font_size=14))
            for fact in section.facts:
                row += 1
                self._cell(sheet, row, 0, Column(fact.name, fact.unit).heading, **_LEFT)
                number = _number_format([fact.value], fact.decimals)
                self._cell(sheet, row, 1, fact.value, number, **_LEFT)
            for table in section.tables:
                if table.title != section.title:
                    row += 1
                    self._cell(sheet, row + 1, 0, table.title, bold=True)
                row = self._table(sheet, row + 2, table, alike=False)
            row += bool(section.facts or section.tables)
            for note in section.notes:
                row += 1
                self._cell(sheet, row, 0, note, italic=True)
            row += 2
        return row

    def _banner(self, sheet: Any) -> int:
        self._cell(sheet, 0, 0, self._mark, bold=True, font_color="#B3261E")
        return 2 if self._mark else 0

    def _table(self, sheet: Any, top: int, table: Table, *, alike: bool) -> int:
        """Returns its last row. If `alike`, a column is one quantity, and has one format."""
        look = {"bold": True, "text_wrap": alike, "bg_color": "#DCE6F0", "bottom": 1}
        for index, column in enumerate(table.columns):
            indent = {"align": "right"} if column.numeric else _LEFT
            self._cell(sheet, top, index, column.heading, "General", **indent, **look)
            cells = [row[index] for row in table.rows]
            shared = _number_format(cells, column.decimals)
            for row, cell in enumerate(cells, top + 1):
                own = shared if alike else _number_format([cell], column.decimals)
                self._cell(sheet, row, index, cell, own, **indent)
        return top + len(table.rows)

    def _cell(
        self, sheet: Any, row: int, column: int, cell: Cell, number: str = "General", **look: Any
    ) -> None:
        if isinstance(cell, str):
            if cell:
                # The prefix keeps it text even after someone edits the cell.
                quoted = cell[0] in "=+-@"
                style = self._format(quote_prefix=quoted, **look)
                sheet.write_string(row, column, cell.encode(errors="replace").decode(), style)
        elif cell is not None and math.isfinite(cell):
            sheet.write_number(row, column, cell, self._format(num_format=number, **look))

    def _format(self, **look: Any) -> Any:
        key = repr(sorted(look.items()))
        if key not in self._formats:
            self._formats[key] = self._book.add_format(look)
        return self._formats[key]


def _widths(sections: Sequence[Section]) -> dict[int, int]:
    """In characters. The last text of a row may run on into the empty cells beside it."""
    rows: list[Sequence[Cell]] = [(f"{f.name} ({f.unit})", "") for s in sections for f in s.facts]
    for table in (table for section in sections for table in section.tables):
        rows += [(*table.headings, ""), *table.rows]
    widths: dict[int, int] = {}
    for row in rows:
        for index, cell in enumerate(row[:-1]):
            needed = len(cell) + 4 if isinstance(cell, str) else 0
            widths[index] = min(max(widths.get(index, 16), needed), 70)
    return widths


def _number_format(cells: Sequence[Cell], decimals: int | None) -> str:
    """
    >>> _number_format([71.6, 0.02], None), _number_format([3], None), _number_format([2e-7], None)
    ('0.00', '0', '0.000E+00')
    """
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    if decimals is None:
        largest = max(sizes, default=0.0)
        if 0 < largest < 1e-3:
            return "0.000E+00"
        decimals = max(3 - math.floor(math.log10(largest)), 0) if largest else 0
    return f"0.{'0' * decimals}".rstrip(".")
