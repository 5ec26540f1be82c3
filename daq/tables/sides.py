"""Tables that stand side by side, each under a title of its own, joined into one."""

from dataclasses import replace
from itertools import groupby

from daq.tables.headings import Heading
from daq.tables.limits import MAX_READINGS
from daq.tables.table import Table
from daq.tables.vocabulary import MEASURED, PRESSURES


def join_sides(table: Table) -> None:
    """Each has the same columns, flow among them. Its rows take its title as their section."""
    groups = [list(found) for title, found in groupby(table.headings, lambda h: h.group) if title]
    groups = [group for group in groups if any(h.meaning.role == "flow" for h in group)]
    titles = [group[0].group for group in groups]
    if len(set(titles)) < max(len(titles), 2) or len(table.rows) > MAX_READINGS:
        return
    # With a reading outside them, each row is one moment, and the groups are views of it.
    outside = {h.meaning.role for h in table.headings if h.group not in titles}
    if outside & set(MEASURED) or table.options.columns.keys() & {"flow", "head", *PRESSURES}:
        return
    layouts = [[_own_part(heading) for heading in group] for group in groups]
    # Under “Flow 1” and “Flow 2”, the columns are one quantity's repeats.
    if any(each != layouts[0] for each in layouts) or len({h.meaning.role for h in groups[0]}) < 2:
        return
    sides = {same[0].index: list(same) for same in zip(*groups, strict=True)}
    later = {heading for group in groups[1:] for heading in group}
    headings = [heading for heading in table.headings if heading not in later]
    for first in headings:
        same = sides.get(first.index, [first] * len(groups))
        table.rewrite(first, [cell for heading in same for cell in table.cells(heading)])
    sections = [title for title in titles for _row in table.rows]
    rows = table.rows * len(groups)
    table.block = replace(table.block, headings=headings, rows=rows, sections=sections)
    table.sides = sides


def _own_part(heading: Heading) -> tuple[str | None, str, str | None]:
    return heading.meaning.role, heading.meaning.unit, heading.meaning.reference
