"""Which of a run's connected channels were checked against their instruments' displays."""

from dataclasses import replace

from daq.bench.display_checks import DisplayCheck, in_language, standing_checks
from daq.i18n import _
from daq.report.elements import Column, Section, Table
from daq.results import Results
from daq.runs import Ending
from daq.units import quantity_name
from daq.units.dates import format_date


def checks_of(results: Results) -> dict[str, DisplayCheck] | None:
    """Those that held when the run was recorded, and hold for the bench that it is computed with.

    None if no real instrument was read.
    """
    header, bench = results.header, results.bench
    if header is None or header.simulated or results.ending == Ending.IMPORTED:
        return None
    then = standing_checks(header.bench, header.attachments)
    now = standing_checks(bench.text, {**header.attachments, **bench.attachments})
    return {
        name: check
        for name, check in then.items()
        if name in now and now[name].settings == check.settings
    }


def with_display_checks(section: Section, results: Results) -> Section:
    """Add a table of the channels that were checked, and a note naming those that were not."""
    if (checks := checks_of(results)) is None:
        return section
    if checks:
        names = _("Quantity"), _("The display showed"), _("The program read"), _("Date")
        rows = tuple(
            (
                quantity_name(name),
                in_language(check.shown),
                in_language(check.read),
                format_date(check.date),
            )
            for name, check in checks.items()
        )
        columns = tuple(Column(name, numeric=False) for name in names)
        table = Table(_("Checked against the instrument's display"), columns, rows)
        section = replace(section, tables=(*section.tables, table))
    if others := [each.name for each in results.bench.live_channels if each.name not in checks]:
        note = _("Not checked against the instrument's display: {names}.")
        note = note.format(names=", ".join(map(quantity_name, others)))
        section = replace(section, notes=(*section.notes, note))
    return section
