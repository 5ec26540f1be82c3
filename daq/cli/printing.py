"""Results go to standard output; progress and warnings to standard error."""

import json
import math
import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from daq.cli.hints import with_coded_warnings, with_hint
from daq.i18n import _
from daq.quantities import Use, names_for

if TYPE_CHECKING:
    from daq.results import Point
    from daq.units import DisplayUnits

_MOST_INDENTED = 1000


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(_("warning: {message}").format(message=with_hint(warning)))


def print_json(document: Any) -> None:
    """ASCII only, so that it survives any console's code page."""
    document = with_coded_warnings(document) if isinstance(document, dict) else document
    if isinstance(document, dict) and any(map(_is_long_list, document.values())):
        _print_long_json(document)
    else:
        print(json.dumps(document, indent=1, allow_nan=False))


def _is_long_list(value: object) -> bool:
    return isinstance(value, list) and len(value) > _MOST_INDENTED


def _print_long_json(document: dict[str, Any]) -> None:
    """A line for each key, or each entry of a long list. Indenting is slow and fills the memory."""
    encode = json.JSONEncoder(allow_nan=False).encode
    for number, (key, value) in enumerate(document.items()):
        print("," if number else "{", f" {encode(key)}: ", sep="\n", end="")
        if _is_long_list(value):
            for index, entry in enumerate(value):
                print("," if index else "[", f"  {encode(entry)}", sep="\n", end="")
            print("\n ]", end="")
        else:
            print(encode(value), end="")
    print("\n}")


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """No cell is cut short. A table wider than the screen comes in parts, each with column one."""
    cells = list(rows)
    headings = [heading.replace(" (", "\n(") for heading in headings]
    widths = [
        2 + max(len(text) for text in (*heading.split("\n"), *(row[index] for row in cells)))
        for index, heading in enumerate(headings)
    ]
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else math.inf
    parts = [[0]]
    for index in range(1, len(headings)):
        if len(parts[-1]) > 1 and sum(widths[each] for each in (*parts[-1], index)) > room:
            parts.append([0])
        parts[-1].append(index)
    columns = [(heading, [row[index] for row in cells]) for index, heading in enumerate(headings)]
    print(*(_laid_out([columns[index] for index in part]) for part in parts), sep="\n\n")


def _laid_out(columns: Sequence[tuple[str, Sequence[str]]]) -> str:
    """Words to the left and numbers to the right, under a rule. rich's own table is too slow for
    thousands of rows."""
    from rich.cells import cell_len

    depth = max(heading.count("\n") for heading, _cells in columns) + 1
    padded = []
    for heading, cells in columns:
        worded = any(character.isalpha() for character in set().union(*cells))
        lines = [*([""] * depth + heading.split("\n"))[-depth:], *map(_one_line, cells)]
        sizes = [len(line) if line.isascii() else cell_len(line) for line in lines]
        width = max(sizes)
        spaces = (" " * (width - size) for size in sizes)
        pairs = zip(lines, spaces, strict=True)
        padded.append([line + space if worded else space + line for line, space in pairs])
    rows = ["  ".join(row) for row in zip(*padded, strict=True)]
    rows.insert(depth, _rule() * cell_len(rows[0]))
    return "\n".join(row.rstrip() for row in rows)


def _one_line(cell: str) -> str:
    return cell if cell.isprintable() else "".join(c if c.isprintable() else " " for c in cell)


def _rule() -> str:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "─" if encoding.lower().startswith("utf") else "-"


def point_line(point: "Point", units: "DisplayUnits") -> str:
    from daq.results.wording import point_faults
    from daq.units import quantity_name

    values = [
        f"{quantity_name(name)} {units.text(name, point.value(name))}"
        for name in names_for(Use.HEADLINE)
        if point.value(name) is not None
    ]
    faults = "".join(f" [{fault}]" for fault in point_faults(point))
    return (
        _("Point {number}: {values}").format(number=point.number, values="; ".join(values)) + faults
    )
