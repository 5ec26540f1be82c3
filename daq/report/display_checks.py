"""Which of a run's connected channels were checked against their instruments' displays."""

from dataclasses import replace

from daq.i18n import _, with_decimal_mark
from daq.report.elements import Column, Section, Table
from daq.results import Results
from daq.results.display_checks import checks_of
from daq.units import quantity_name, quantity_names
from daq.units.dates import format_date


def with_display_checks(section: Section, results: Results) -> Section:
    """Add a table of the channels that were checked, and a note naming those that were not."""
    if (checks := checks_of(results)) is None:
        return section
    if checks:
        names = _("Quantity"), _("The display showed"), _("The program read"), _("Date")
        rows = tuple(
            (
                quantity_name(name),
                with_decimal_mark(check.shown),
                with_decimal_mark(check.read),
                format_date(check.date),
            )
            for name, check in checks.items()
        )
        columns = tuple(Column(name, numeric=False) for name in names)
        table = Table(_("Checked against the instrument's display"), columns, rows)
        section = replace(section, tables=(*section.tables, table))
    if others := [each.name for each in results.bench.live_channels if each.name not in checks]:
        note = _("Not checked against the instrument's display: {names}.")
        note = note.format(names=quantity_names(others))
        section = replace(section, notes=(*section.notes, note))
    return section
