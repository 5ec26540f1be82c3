"""The `sections` method that every study has offered since release 0.1.0."""

from typing import TYPE_CHECKING

from daq.units import DisplayUnits

if TYPE_CHECKING:
    from daq.report.elements import Section


class Reportable:
    """A study that `daq.report` can describe. This is the one import from a study to a report."""

    def sections(self, units: DisplayUnits | None = None) -> "list[Section]":
        """The study as facts, tables and charts. A section not computed holds only the reason."""
        from daq.report.sections import Output, sections_of

        return sections_of(self, units, Output.PYTHON)
