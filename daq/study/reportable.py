"""What every study offers a program: its sections, tables, figures and short forms."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from daq import arguments
from daq.units import DisplayUnits

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from daq.report.elements import Chart, Section

Units = DisplayUnits | Mapping[str, str] | None


class Reportable:
    """What `study_results`, `compare`, `combine`, `system` and `schedule` all return.

    `json()` gives the numbers that its command prints with `--json`. `warnings` are its warnings,
    and `assumptions` the inputs that nobody measured, the one with the largest effect first.
    """

    # This class holds the only imports from a study to a report.

    def __init_subclass__(cls) -> None:
        # A dataclass keeps a repr of its own. The one that it would write lists every point.
        cls.__repr__ = Reportable.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        counts = (f"{len(getattr(self, name))} {name}" for name in ("warnings", "assumptions"))
        return f"<{type(self).__name__}: {', '.join((*self._subject(), *counts))}>"

    def _subject(self) -> list[str]:
        """A few words for what was studied."""
        return ["simulated"] if getattr(getattr(self, "pump", self), "simulated", False) else []

    def _repr_html_(self) -> str:
        from daq.report.notebook import sections_html

        return sections_html(repr(self)[1:-1], self.sections(), getattr(self, "warnings", ()))

    def sections(self, units: Units = None) -> "list[Section]":
        """The study as facts, tables and charts. A section not computed holds only the reason."""
        from daq.report.sections import Output, sections_of

        return sections_of(self, arguments.display_units(units), Output.PYTHON)

    def tables(self, units: Units = None) -> "dict[str, list[DataFrame]]":
        """The tables of each section, by its key. `units` is like {"flow": "L/s"}."""
        from daq.report.notebook import table_frame

        sections = (section for section in self.sections(units) if section.tables)
        return {section.key: list(map(table_frame, section.tables)) for section in sections}

    def figures(self, units: Units = None) -> "dict[str, Figure]":
        """Every chart as a matplotlib figure, by its key. No window opens."""
        from daq.report.notebook import chart_figure

        return {key: chart_figure(chart) for key, chart in self._charts(units).items()}

    def figure(self, key: str | None = None, units: Units = None) -> "Figure":
        """One chart as a matplotlib figure, such as "head"; by default the first."""
        from daq.report.notebook import chart_figure

        charts = self._charts(units)
        return chart_figure(charts[arguments.one_of(key, charts, "key", first=True)])

    def _charts(self, units: Units) -> "dict[str, Chart]":
        return {str(chart.key): chart for part in self.sections(units) for chart in part.charts}
