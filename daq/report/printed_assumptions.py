"""The assumptions as a client reads them: without the bench keys that would settle them."""

from collections.abc import Sequence
from dataclasses import replace

from daq.i18n import _
from daq.report.assumptions import assumptions_section
from daq.report.elements import Section, Table
from daq.results import Results
from daq.results.assumptions import Assumption
from daq.units import DisplayUnits


def printed_assumptions(
    assumptions: Sequence[Assumption], units: DisplayUnits, results: Results | None = None
) -> Section:
    """The list of assumptions, a line for each. What the test did not measure is left out."""
    section = assumptions_section(assumptions, units, results)
    tables = [_without(table, _("Settled by"), _("Affects")) for table in section.tables[:1]]
    return replace(section, tables=tuple(tables) if assumptions else ())


def _without(table: Table, *names: str) -> Table:
    kept = [at for at, column in enumerate(table.columns) if column.name not in names]
    rows = tuple(tuple(row[at] for at in kept) for row in table.rows)
    return Table(table.title, tuple(table.columns[at] for at in kept), rows)
