"""Read XLSX, XLS and ODS workbooks, checking their size first."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from xml.parsers import expat

from daq.errors import InputError
from daq.i18n import _
from daq.tables.cells import Cell
from daq.tables.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, MEGABYTE, check_extent
from daq.tables.options import column_index

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,12})")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        if content.startswith(_ZIP):
            _measure(content)
        with _reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def find(self, wanted: str) -> str:
        """A sheet by its name, or else by its number."""
        for name in sorted(self.sheets, key=lambda name: name != wanted):
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        numbered = {str(number): name for number, name in enumerate(self.sheets, 1)}
        if wanted in numbered:
            return numbered[wanted]
        cause = _("there is no sheet “{name}”; the sheets are: {known}")
        raise InputError(
            cause.format(name=wanted, known=", ".join(self.sheets)),
            option="sheet",
            code="no_such_sheet",
        )

    def read(self, name: str) -> tuple[Sequence[Sequence[Cell]], tuple[tuple[int, int, int], ...]]:
        """A sheet's rows; and the column, first row and last row of each cell merged downwards."""
        with _reading():
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            _check_sheet(last_row + 1, last_column + 1)
            ranges = sheet.merged_cell_ranges or ()
            merges = tuple((top[1], top[0], end[0]) for top, end in ranges if end[0] > top[0])
            return sheet.to_python(skip_empty_area=False), merges


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine reports some damage as a Rust panic
        cause = _("the workbook is damaged or has a password; save it again as XLSX or CSV")
        raise InputError(cause, code="damaged_workbook") from error


def _check_sheet(rows: int, columns: int) -> None:
    check_extent(rows, columns)
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            _("a sheet spans more than {limit} cells").format(limit=MAX_SHEET_CELLS),
            code="sheet_too_large",
        )


def _measure(content: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far cell could take gigabytes."""
    with _reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = _("the workbook unpacks to more than {limit} MB; save the sheet as CSV")
            raise InputError(
                cause.format(limit=MAX_UNPACKED_BYTES // MEGABYTE), code="workbook_too_large"
            )
        if "xl/workbook.bin" in archive.namelist():
            raise InputError(
                _("binary workbooks are not read; save it as XLSX or CSV"), code="binary_workbook"
            )
        for member in archive.infolist():
            if member.filename.lower().endswith(".xml") and member.file_size:
                parser = expat.ParserCreate()
                parser.StartElementHandler = _Extent().element
                with archive.open(member) as part:
                    parser.ParseFile(part)


class _Extent:
    """Follows the cells of an XLSX or ODS sheet, and refuses a value that lies too far out."""

    def __init__(self) -> None:
        self._row = self._column = self._rows = self._columns = 0

    def element(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "c":
                self._column += 1
                if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                    self._row, self._column = int(reference[2]), column_index(reference[1]) + 1
            case "v" | "is" | "f":
                self._filled()
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            case "table":
                self._row = self._column = self._rows = self._columns = 0
            case "table-row":
                self._row += int(attributes.get("table:number-rows-repeated", 1))
                self._column = 0
            case "table-cell" | "covered-table-cell":
                self._column += int(attributes.get("table:number-columns-repeated", 1))
                if any(name.startswith("office:") for name in attributes):
                    self._filled()

    def _filled(self) -> None:
        if self._row > self._rows or self._column > self._columns:
            self._rows, self._columns = max(self._rows, self._row), max(self._columns, self._column)
            _check_sheet(self._rows, self._columns)
