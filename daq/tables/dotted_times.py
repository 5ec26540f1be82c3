"""Times of day written with a dot, as in 6.30 for half past six."""

import re

from daq.errors import Remedy
from daq.i18n import _
from daq.tables.cells import Cell, bare
from daq.tables.headings import Heading
from daq.tables.table import Table
from daq.tables.values import decimal_marks

_DOTTED = re.compile(r"([01]?[0-9]|2[0-4])(?:[.,]([0-5][0-9])(?:\.([0-5][0-9]))?)?")
_HOURS = frozenset({"hour", "hours", "hora", "horas", "horario"})
# Nobody writes these as hundredths of an hour.
_QUARTERS = ("15", "30", "45")


def read_dotted_times(table: Table, heading: Heading, role: str) -> None:
    """Write such a column again with colons, unless its numbers are more likely decimal."""
    given = table.options.units.get(role, "")
    unit = (given or heading.meaning.unit).lower()
    is_clock = bool(re.match("hh?[:.]m", unit))
    if not (is_clock or not unit or (unit == "h" and not given)):
        return
    matches = []
    for cell in table.cells(heading):
        text = f"{cell:.2f}" if isinstance(cell, float) and round(cell, 2) == cell else str(cell)
        if not (match := _DOTTED.fullmatch(bare(text))):
            return
        matches.append(match)
    doubtful = [match for match in matches if int(match[2] or 0)]
    if not (doubtful or is_clock):
        return
    others = (c for row in table.sample for k, c in enumerate(row[:100]) if k != heading.index)
    beside_commas = decimal_marks(others) == {","} and not any("," in m[0] for m in matches)
    cells: list[Cell] = [f"{m[1]}:{m[2] or '00'}:{m[3] or '00'}" for m in matches]
    if is_clock or beside_commas or any(match[3] for match in matches):
        table.rewrite(heading, cells)
    elif role == "hour" or heading.meaning.words & _HOURS:
        message = _("“{text}” is read as decimal hours, not as hours and minutes")
        other = Remedy("unit", f"{role}=hh:mm")
        if quarters := [match for match in doubtful if match[2] in _QUARTERS]:
            table.rewrite(heading, cells)
            message = _("“{text}” is read as hours and minutes, not as decimal hours")
            other, doubtful = Remedy("unit", f"{role}=h"), quarters
        table.warn("dotted_hours", message.format(text=doubtful[0][0]), other, at=heading)
