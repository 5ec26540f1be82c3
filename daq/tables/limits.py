"""How large a table may be. Each limit is far above any real file."""

from daq.errors import InputError
from daq.i18n import _

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 300 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 3_000_000
MAX_COLUMNS = 10_000
MAX_SHEET_CELLS = 10_000_000
MAX_READINGS = 10_000


def check_extent(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            _("the table has more than {limit} rows").format(limit=MAX_ROWS), code="too_many_rows"
        )
    if columns > MAX_COLUMNS:
        raise InputError(
            _("the table has more than {limit} columns").format(limit=MAX_COLUMNS),
            code="too_many_columns",
        )


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        cause = _("the file is larger than {limit} MB")
        raise InputError(cause.format(limit=MAX_FILE_BYTES // MEGABYTE), code="file_too_large")
