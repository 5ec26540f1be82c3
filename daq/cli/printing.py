"""Results go to standard output; progress and warnings to standard error."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from daq.i18n import _

if TYPE_CHECKING:
    from daq.results import Point
    from daq.units import DisplayUnits

_HEADLINE = ("flow", "head", "speed", "active_power", "pump_efficiency", "overall_efficiency")


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(_("warning: {message}").format(message=warning))


def print_json(document: Any) -> None:
    """ASCII only, so that it survives any console's code page."""
    print(json.dumps(document, indent=1, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Never narrower than its cells: a number cut short would be a wrong number."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [list(row) for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        numeric = all(not any(map(str.isalpha, row[index])) for row in cells)
        table.add_column(Text(heading.replace(" (", "\n(")), justify="right" if numeric else "left")
    for row in cells:
        table.add_row(*map(Text, row))
    console = Console(width=10_000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def point_line(point: "Point", units: "DisplayUnits") -> str:
    from daq.results.wording import point_faults
    from daq.units import quantity_name

    values = [
        f"{quantity_name(name)} {units.text(name, point.value(name))}"
        for name in _HEADLINE
        if point.value(name) is not None
    ]
    faults = "".join(f" [{fault}]" for fault in point_faults(point))
    return (
        _("Point {number}: {values}").format(number=point.number, values="; ".join(values)) + faults
    )
