"""A `View` on screen: values, curves, models, strip charts, points and events."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QTabWidget, QWidget

from daq.i18n import _
from daq.report.live_charts import PowerComparison, compare_power, live_curves
from daq.results import Results
from daq.session import View
from gui.common.preferences import Preferences
from gui.common.tasks import InTurn
from gui.common.theme import theme
from gui.common.widgets import card, column, label, row, set_tip
from gui.common.wording import for_window
from gui.live.charts import Charts
from gui.live.lists import Events, Points, Rows, Steps
from gui.live.strips import SeriesOf, Strips
from gui.live.tiles import Tiles

_SPANS = (1, 3, 10)
_HEIGHT_FOR_NOTE = 150


class Models(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.charts, self.errors = Charts(live=False), Rows()
        self._note = label(role="muted", wrap=True)
        self._note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.errors.setFixedWidth(310)
        self.setLayout(column(row(self.charts, self.errors), self._note, spacing=2))

    def present(self, found: PowerComparison) -> None:
        self.charts.setVisible(bool(found.charts))
        self.errors.setVisible(bool(found.charts))
        self._note.setText(" ".join(map(for_window, found.section.notes[:2])))
        set_tip(self, self._note.text())
        self._fit_note()
        if found.charts:
            self.charts.show_charts(found.charts)
            rows = [[cells[0], cells[3]] for cells in found.section.tables[0].text_rows()]
            self.errors.fill([_("Model"), _("Mean\n|error|\n%")], rows, range(1, 2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_note()

    def _fit_note(self) -> None:
        """Above a data sheet on a low screen, the note is left to the tooltip."""
        self._note.setVisible(self.charts.isHidden() or self.height() >= _HEIGHT_FOR_NOTE)


class Dashboard(QWidget):
    """Only what is in sight, and has changed, is redrawn.

    `channels` are those with a stream of samples. `steps` is for the page to place.
    """

    def __init__(
        self,
        channels: Sequence[str],
        preferences: Preferences,
        series_of: SeriesOf,
        results: Callable[[], Results],
    ) -> None:
        super().__init__()
        self._preferences = preferences
        self._series_of, self._results = series_of, results
        self._shown: dict[str, Any] = {}
        self.units = results().display(preferences.units)
        self.tiles, self.steps = Tiles(results(), channels), Steps()
        self.curves, self.models = Charts(live=bool(channels)), Models()
        self.strips = Strips(channels)
        self.points, self.events = Points(list(self.tiles.tiles)), Events()
        self._curves_work = InTurn(self, self.curves.show_charts)
        self._models_work = InTurn(self, self.models.present)
        self._span = QComboBox()
        self._span.addItems([f"{minutes} min" for minutes in _SPANS])
        self.tabs = QTabWidget()
        self.tabs.setCornerWidget(self._span)
        self.tabs.addTab(self.curves, _("Curves"))
        self.tabs.addTab(self.models, _("Power models"))
        self.tabs.addTab(self.strips, _("Strip charts"))
        self.tabs.addTab(self.points, _("Points"))
        self.tabs.addTab(self.events, _("Events"))
        layout = column(self.tiles, card(column(self.tabs), 6))
        layout.setStretch(1, 1)
        self.setLayout(layout)
        preferences.changed.connect(self._take_units)

    def show_view(self, view: View) -> None:
        units, tab = self.units, self.tabs.currentWidget()
        current = view.prompt.step_index if view.prompt else None
        self._span.setVisible(tab is self.strips)
        if fresh := self._changed("live", view.live, view.points, tab):
            self.tiles.show_view(view, units)
        if self._changed("steps", view.steps, current, theme()):
            self.steps.present(view.steps, current, units)
        if tab is self.curves and self._changed("curves", view.points):
            steps = [state.step for state in view.steps]
            self._curves_work.ask(partial(live_curves, self._so_far(view), steps, units))
        if tab is self.curves and fresh:
            self.curves.show_live(view.live.result.values, units)
        elif tab is self.models and self._changed("models", view.points):
            self._models_work.ask(partial(compare_power, self._so_far(view), units))
        elif tab is self.strips:
            self._show_strips(view)
        elif tab is self.points and self._changed("points", view.points):
            self.points.present(view.points, units)
        elif tab is self.events and self._changed("events", view.event_count):
            self.events.present(view.events, units)

    def _show_strips(self, view: View) -> None:
        minutes = _SPANS[self._span.currentIndex()]
        # A long span moves by less than a pixel in a frame.
        moment = view.time if minutes == 1 else round(view.time * 10 / minutes)
        if self._changed("strips", moment, minutes, self.strips.size()):
            self.strips.span = 60.0 * minutes
            self.strips.show_view(view, self.units, self._series_of)

    def _so_far(self, view: View) -> Results:
        return replace(self._results(), points=view.points)

    def _changed(self, part: str, *state: object) -> bool:
        before, self._shown[part] = self._shown.get(part), state
        return before != state

    def _take_units(self, name: str) -> None:
        if name == "units":
            self.units = self._results().display(self._preferences.units)
            self._shown.clear()
