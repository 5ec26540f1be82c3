"""Head, efficiency and power side by side, over one legend."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame

from daq.i18n import _
from daq.report.elements import Chart
from daq.report.overview import MAIN_CURVES
from gui.common.legend import Legend
from gui.common.widgets import column, label, row
from gui.results.chart_view import ChartView


class ChartRow(QFrame):
    point_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.views = [ChartView(legend=False) for _names in MAIN_CURVES]
        self._legend = Legend()
        self._nothing = label(_("No point has a flow and a head or a power."), "muted", wrap=True)
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        plots = row(*self.views, self._nothing)
        for at, view in enumerate(self.views):
            plots.setStretch(at, 1)
            view.point_clicked.connect(self.point_clicked)
        layout = column(plots, self._legend, spacing=0)
        layout.setContentsMargins(6, 6, 6, 6)
        self.setLayout(layout)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        """Those that are not main curves are passed over."""
        by_key, drawn = {chart.key: chart for chart in charts}, []
        for view, names in zip(self.views, MAIN_CURVES, strict=True):
            chart = next((by_key[name] for name in names if name in by_key), None)
            view.setVisible(chart is not None)
            if chart:
                view.show_chart(chart)
                drawn.append(chart)
        self._legend.show_series(each for chart in drawn for each in chart.series)
        self._nothing.setVisible(not drawn)

    def mark(self, numbers: Collection[int]) -> None:
        for view in self.views:
            view.mark(numbers)
