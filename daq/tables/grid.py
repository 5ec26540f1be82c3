"""A file's cells, before any meaning is given to them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

from daq.errors import InputError
from daq.files import file_error
from daq.i18n import _
from daq.tables.cells import Cell
from daq.tables.decoding import decode_text
from daq.tables.delimited import split_text
from daq.tables.limits import MAX_FILE_BYTES, check_size
from daq.tables.lines import Progress, unwatched
from daq.tables.options import TableOptions, column_letter
from daq.tables.workbooks import Workbook, is_workbook


@dataclass(frozen=True)
class Grid:
    """One sheet. `separator` is empty for a workbook; `turned` means that rows were columns."""

    rows: Sequence[Sequence[Cell]]
    separator: str = ""
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    turned: bool = False
    #: The column, the first row and the last row of each cell that is merged downwards.
    merges: tuple[tuple[int, int, int], ...] = ()

    def place(self, row: int, column: int) -> str:
        """A cell's name, as a spreadsheet shows it."""
        if self.turned:
            row, column = column, row
        cell = _("cell {cell} (row {row})").format(
            cell=f"{column_letter(column)}{row + 1}", row=row + 1
        )
        return cell if len(self.sheets) < 2 else f"{self.sheet}, {cell}"

    def turn(self) -> "Grid":
        return replace(
            self, rows=list(zip_longest(*self.rows, fillvalue="")), turned=True, merges=()
        )


@contextmanager
def naming(file: Path | str) -> Iterator[None]:
    """Put the file's name on any complaint raised inside."""
    try:
        yield
    except InputError as error:
        error.file = error.file or file
        raise


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(_("this is a folder; name a file"), file=path, code="is_a_folder")
        with naming(path), path.open("rb") as file:
            check_size(path.stat().st_size)
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise file_error(path, error) from error


def load_grids(
    content: bytes, name: str, options: TableOptions, progress: Progress = unwatched
) -> list[Grid]:
    """The chosen sheet, or else every visible one."""
    check_size(len(content))
    if is_workbook(content):
        book = Workbook(content)
        names = [book.find(options.sheet)] if options.sheet else book.visible or book.sheets
        return [
            Grid(rows, sheet=sheet, sheets=tuple(book.sheets), merges=merges)
            for sheet, (rows, merges) in zip(names, map(book.read, names), strict=True)
        ]
    text = decode_text(content, name, options.encoding)
    if not text or text.isspace():
        raise InputError(_("the file is empty"), code="empty_file")
    if text[:200].lstrip().startswith(("%PDF", "{", "<")):
        raise InputError(
            _("this is not a table; save it as CSV, XLSX, XLS or ODS"), code="not_a_table"
        )
    return [Grid(*split_text(text, progress))]
