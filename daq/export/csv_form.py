"""CSV that Excel opens as it was meant, and whose numbers have one reading."""

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from daq.report.elements import Cell

# A leading apostrophe is doubled, so that a reader can always take one away.
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r']")
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def csv_text(cell: Cell, *, brazilian: bool) -> str:
    """
    >>> [csv_text(cell, brazilian=True) for cell in (1.753, -0.5, None, "=1+1")]
    ['1,7530', '-0,5', '', "'=1+1"]
    """
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if cell is None or not math.isfinite(cell):
        return ""
    text = f"{cell:z.12g}"
    if _LIKE_THOUSANDS.fullmatch(text):
        text += "0"
    return text.replace(".", ",") if brazilian else text


@contextmanager
def csv_rows(path: Path, *, brazilian: bool) -> Iterator[Callable[[Iterable[Cell]], object]]:
    """Yield a function that writes one row."""
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file, delimiter=";" if brazilian else ",")
        yield lambda row: writer.writerow([csv_text(cell, brazilian=brazilian) for cell in row])
