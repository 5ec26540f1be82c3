"""Text to rows of cells: finding the separator, and splitting on it."""

import csv
import re
from collections.abc import Iterator, Sequence

from daq.errors import InputError
from daq.i18n import _
from daq.tables.aligned import split_aligned
from daq.tables.cells import is_value
from daq.tables.limits import MAX_COLUMNS, check_extent
from daq.tables.lines import INNER_BREAK, SEPARATOR, Lines, Progress

_SEPARATORS = ("\t", ";", "|", ",", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=\n)', re.IGNORECASE)
_SAMPLED_LINES = 60
_SAMPLED_CHARACTERS = 1000
_BLOCK_CHARACTERS = 1 << 20
# A later separator must do clearly better, because a title may hold any of them.
_MARGIN = 1.25


def split_text(text: str, progress: Progress) -> tuple[Sequence[list[str]], str]:
    """The rows, and the separator; a space stands for aligned text."""
    check_extent(text.count("\n"), 0)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    separator = declared[1] if declared else _find_separator(_sample(text))
    if separator == " ":
        lines = text.split("\n")
        check_extent(0, max(len(line.split(maxsplit=MAX_COLUMNS)) for line in lines))
        return split_aligned(lines), separator
    # Often only the header is quoted.
    end = (text.find("\n", text.rfind('"')) + 1 or len(text)) if '"' in text else 0
    quoted = "".join(_unquoted(text[:end], separator)).encode(errors="replace")
    blocks = (text[k : k + _BLOCK_CHARACTERS] for k in range(end, len(text), _BLOCK_CHARACTERS))
    marks = separator.encode(), SEPARATOR.encode()
    rows = Lines([quoted, *(b.encode(errors="replace").replace(*marks) for b in blocks)], progress)
    check_extent(0, int(rows.widths.max()))
    return rows, separator


def _unquoted(text: str, separator: str) -> Iterator[str]:
    """Each row as a line for `Lines`."""
    number, line = 0, ""
    try:
        for row in csv.reader(_lines(text), delimiter=separator, skipinitialspace=True):
            if number:
                yield line + "\n"
            number, line = number + 1, SEPARATOR.join(row)
            if "\n" in line:
                inner = (part for cell in row for part in cell.split("\n")[1:])
                if any(sum(map(is_value, part.split(separator))) > 2 for part in inner):
                    raise _open_quote(number)
                line = line.replace("\n", INNER_BREAK)
    except csv.Error as error:
        raise _open_quote(number + 1) from error
    if line:
        raise _open_quote(number)


def _lines(text: str) -> Iterator[str]:
    """And an empty one. A quote that never closes swallows it, and so shows itself."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        yield from (line + "\n" for line in text[start:end].removesuffix("\n").split("\n"))
        start = end
    yield "\n"


def _open_quote(row: int) -> InputError:
    place = _("row {row}").format(row=row)
    return InputError(
        _("a quotation mark opens here and does not close"), place=place, code="open_quote"
    )


def _sample(text: str) -> list[str]:
    """Filled lines from all through the text."""
    if len(text) > _BLOCK_CHARACTERS and text.count("\n", 0, _BLOCK_CHARACTERS) > 1:
        starts = range(0, len(text), len(text) // _SAMPLED_LINES)
        starts_of_lines = (text.rfind("\n", 0, start) + 1 for start in starts)
        text = "\n".join(text[k : k + _SAMPLED_CHARACTERS].split("\n")[0] for k in starts_of_lines)
    filled = [line for line in text.split("\n") if line.strip()]
    return filled[:: max(len(filled) // _SAMPLED_LINES, 1)]


def _find_separator(sample: list[str]) -> str:
    sample = [line[:_SAMPLED_CHARACTERS] for line in sample]
    scores = {separator: _digits_set_apart(sample, separator) for separator in _SEPARATORS}
    if scores[";"] and all(";" in line for line in sample[len(sample) // 2 :]):
        del scores[" "]  # words such as “6h às 12h” hold more digits than the values beside them
    best = max(_SEPARATORS[:-1], key=lambda mark: any(mark in line for line in sample))
    for separator, score in scores.items():
        if score > scores[best] * _MARGIN:
            best = separator
    return best


def _digits_set_apart(lines: list[str], separator: str) -> int:
    """How many digits land in cells that are values: the right separator leaves none joined."""
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    values = (cell for row in rows if len(row) > 1 for cell in row if is_value(cell))
    return sum(character.isdigit() for cell in values for character in cell)
