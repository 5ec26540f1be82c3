"""Sections as a notebook shows them: HTML, DataFrames and matplotlib figures."""

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from html import escape
from typing import TYPE_CHECKING

from daq.errors import for_python
from daq.i18n import _, ngettext
from daq.quantities import EFFICIENCY_FIRST, Use, names_for
from daq.report.display import Display, Heading
from daq.report.elements import Chart, Column, Section, Table
from daq.results import Results
from daq.results.wording import point_faults

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

_MOST_ROWS = 30


def sections_html(title: str, sections: Iterable[Section], warnings: Sequence[str] = ()) -> str:
    """The warnings, then each section that was computed, folded under its title."""
    parts = [f"<b>{escape(title)}</b>", _list_html(warnings)]
    for section in sections:
        if not section.is_empty:
            body = "".join(_section_parts(section))
            parts.append(f"<details><summary>{escape(section.title)}</summary>{body}</details>")
    return f"<div>{''.join(parts)}</div>"


def results_html(results: Results) -> str:
    """The warnings, and the main quantities of the first points."""
    names = [n for n in names_for(Use.HEADLINE, EFFICIENCY_FIRST) if n in results.quantities]
    rows = (
        (
            point.number,
            *map(point.value, names),
            ", ".join([_("Excluded")] * point.excluded + point_faults(point)),
        )
        for point in results.points
    )
    headings: list[Heading] = [Column(_("Point"), decimals=0), *names, (_("Flags"), None)]
    table = Display(results.display(), results.simulated).table(_("Points"), headings, rows)
    title = f"<b>{escape(repr(results)[1:-1])}</b>"
    return f"<div>{title}{_list_html(results.warnings)}{table_html(table)}</div>"


def _section_parts(section: Section) -> Iterator[str]:
    yield _list_html([f"{fact.name}: {fact.text}" for fact in section.facts])
    yield from map(table_html, section.tables)
    yield _list_html(section.notes)


def _list_html(lines: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(for_python(line))}</li>" for line in lines)
    return items and f"<ul>{items}</ul>"


def table_html(table: Table) -> str:
    """Its first rows, and how many more there are."""
    shown = Table(table.title, table.columns, table.rows[:_MOST_ROWS])
    head = "".join(f"<th>{escape(heading)}</th>" for heading in table.headings)
    rows = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in shown.text_rows())
    body = "".join(f"<tr>{row}</tr>" for row in (head, *rows))
    html = f"<table><caption>{escape(table.title)}</caption>{body}</table>"
    if (more := len(table.rows) - _MOST_ROWS) > 0:
        words = ngettext("and {count} more row", "and {count} more rows", more)
        html += f"<p>{words.format(count=more)}</p>"
    return html


def table_frame(table: Table) -> "DataFrame":
    """The table with its headings, in the units that they name."""
    import pandas

    return pandas.DataFrame(list(table.rows), columns=table.headings)


def chart_figure(chart: Chart) -> "Figure":
    """The chart as a figure that a notebook shows, even one that has not loaded pyplot."""
    from daq.report.figures import draw_chart

    figure = draw_chart(chart)
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure


def _png(figure: "Figure") -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return buffer.getvalue()
