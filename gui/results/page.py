"""The results of one test: a list of views on the left, and the chosen one beside it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from daq.errors import InputError
from daq.i18n import _
from daq.results import Results
from gui.common import dialogs
from gui.common.dialogs import problem_words
from gui.common.preferences import Preferences
from gui.common.theme import Status
from gui.common.widgets import button, column, label, row, show_status
from gui.common.wording import with_fields
from gui.results.axes import Axes
from gui.results.contents import Contents, Entry
from gui.results.exporting import export
from gui.results.latest import Latest
from gui.results.options import Options
from gui.results.panels import CombinePanel, ComparePanel, Panel, SchedulePanel, SystemPanel
from gui.results.points import PointsView
from gui.results.revising import Reviser
from gui.results.saving import Saver
from gui.results.section_view import SectionView
from gui.results.studying import Studied, study_all
from gui.results.summary import SummaryView
from gui.sheet.view import SheetView


class ResultsPage(QWidget):
    """`point_selected` carries the point's number."""

    point_selected = Signal(int)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences, self._saver = preferences, Saver(self, preferences)
        self._results: Results | None = None
        self._studied: Studied | None = None
        self._reason = Status.INFO, _("There are no results yet. Run a test, or open one.")
        self._stale = False
        self.options, self.contents = Options(preferences), Contents()
        self.points, self.section = PointsView(), SectionView(self._saver)
        self.summary, self.axes = SummaryView(), Axes()
        self.sheet, self.reviser = SheetView(), Reviser(self)
        #: Whether the results are those of a test under way.
        self.testing = False
        self.panels: dict[str, Panel] = {
            panel.key: panel(preferences, self.options, self._saver)
            for panel in (ComparePanel, CombinePanel, SystemPanel, SchedulePanel)
        }
        self._latest, self._views = Latest(), QStackedWidget()
        for view in (self.section, self.summary, self.points, self.sheet, *self.panels.values()):
            self._views.addWidget(view)
        self._lay_out()
        self.options.changed.connect(self._refresh)
        self.contents.chosen.connect(self._show_view)
        self.points.fit_asked.connect(self.reviser.always_fit)
        self.points.exclusion_asked.connect(self.reviser.exclude)
        self.sheet.edited.connect(self.reviser.run_edited)
        self.reviser.table_revised.connect(self.show_results)
        self.reviser.bench_saved.connect(self._show_all)
        self.summary.settle_asked.connect(self.reviser.settle)
        self.summary.sheet_asked.connect(lambda: self.contents.choose("data_sheet"))
        self.summary.warnings_asked.connect(self._tell_warnings)
        self.summary.charts.point_clicked.connect(self._go_to_point)
        self.axes.changed.connect(self._show_view)
        self.points.point_selected.connect(self.point_selected)
        self.section.point_clicked.connect(self._pick_point)
        self._latest.cancelled.connect(self._cancelled)
        preferences.changed.connect(self._preference_changed)
        self._show_all()

    def show_results(self, results: Results) -> None:
        """Choices and inputs last only while the results come from the same file."""
        same = self._results is not None and self._results.source == results.source
        self._results = self.reviser.results = results
        self._saver.name, self._saver.source = results.name, results.source
        self._simulated.setVisible(results.simulated)
        if not same:
            self._latest.drop()
            self.options.forget()
            self.axes.forget()
            self.contents.forget()
            for panel in self.panels.values():
                panel.forget()
            self.reviser.unsaved_bench = ""
            self.points.table.clearSelection()
            self._fail(Status.INFO, _("Computing…"))
        for panel in self.panels.values():
            panel.set_results(results)
        self._refresh()

    def forget(self) -> None:
        """The next results are of another test, even if they come from the same file."""
        self._results = None

    def take_place_of(self, other: "ResultsPage") -> None:
        self.options.take_place_of(other.options)
        for key, panel in self.panels.items():
            panel.take_place_of(other.panels[key])
        self.axes.take_place_of(other.axes)
        self._results, self.reviser.unsaved_bench = other._results, other.reviser.unsaved_bench
        if self._results:
            self._fail(Status.INFO, _("Computing…"))

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()

    def _lay_out(self) -> None:
        self._simulated = label(role="banner")
        show_status(self._simulated, Status.WARNING, _("SIMULATED"))
        self._simulated.hide()
        self._warnings = button("", self._tell_warnings)
        self._export = button(_("Export…"), self._open_export, "primary")
        self._save_bench = button(_("Save the bench…"), self.reviser.save_bench)
        self._save_bench.setToolTip(_("The bench was changed here, and is in no file yet."))
        below = self._latest, self._save_bench, self._warnings, self._simulated
        left = column(self._export, self.contents, *below, spacing=5)
        right = column(self.options.fit, *self.options.cards.values(), self.axes, self._views)
        right.setStretchFactor(self._views, 1)
        layout = row(left, right, spacing=10)
        layout.setStretchFactor(right, 1)
        layout.setContentsMargins(12, 8, 12, 10)
        self.setLayout(layout)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        QShortcut(QKeySequence("Ctrl+E"), self).activated.connect(self._export.click)
        self._export.setToolTip("Ctrl+E")

    def _preference_changed(self, name: str) -> None:
        if name == "units":
            self._refresh()

    def _refresh(self) -> None:
        if (results := self._results) is None:
            return
        # Nothing is fitted behind a running test's back: it has better use for the processor.
        self._stale = not self.isVisible()
        if self._stale:
            return
        if _has_data_sheet(results):
            self.sheet.present(results, self._preferences.units)
        for panel in self.panels.values():
            panel.refresh()
        if not results.points:
            self._latest.drop()
            self._fail(Status.INFO, _("This test has no points."))
            return
        units, options, unread = self._preferences.units, self.options.judged(), ""
        try:
            options = self.options.whole()
        except InputError as error:
            unread = problem_words(error)
        self._latest.run(
            lambda: study_all(results, options, units, unread),
            self._done,
            lambda error: self._fail(Status.BAD, problem_words(error)),
        )

    def _done(self, studied: Studied) -> None:
        self._studied = studied
        self.points.show_points(studied.points)
        if _has_data_sheet(results := studied.study.results):
            outliers = list(studied.study.outliers.values())
            self.sheet.present(results, self._preferences.units, outliers)
        self._show_all()

    def _cancelled(self) -> None:
        self._fail(Status.INFO, _("Cancelled. Change a choice to compute again."))

    def _fail(self, status: Status, reason: str) -> None:
        self._studied, self._reason = None, (status, reason)
        self._show_all()

    def _show_all(self) -> None:
        self.contents.offer(*self._entries())
        self._save_bench.setVisible(bool(self.reviser.unsaved_bench))
        count = len(self._warning_list())
        self._warnings.setText(f"{Status.WARNING.symbol} " + _("Warnings") + f": {count}")
        self._warnings.setVisible(count > 0)
        self._export.setEnabled(self._results is not None)
        self.options.fit.setVisible(self._results is not None)
        self._show_view()

    def _entries(self) -> tuple[list[Entry], list[Entry]]:
        """The views of this test, and the studies, which wait for the user's inputs."""
        own, studies = [Entry("summary", _("Summary"))], list[Entry]()
        if self._results is None:
            return own, studies
        own.append(Entry("points", _("Points")))
        if _has_data_sheet(self._results):
            own.append(Entry("data_sheet", _("Data sheet")))
        for key, section in self._studied.sections.items() if self._studied else ():
            if key == "conversion":
                studies.append(Entry(key, section.title))
            elif key not in ("summary", "points"):
                own.append(Entry(key, section.title, section.is_empty))
        studies.append(Entry("plot", _("Custom plot")))
        return own, studies + [Entry(key, _(panel.title)) for key, panel in self.panels.items()]

    def _show_view(self) -> None:
        key, units = self.contents.key, self._preferences.units
        for name, inputs in self.options.cards.items():
            inputs.setVisible(name == key)
        self.axes.setVisible(key == "plot" and self._studied is not None)
        view: QWidget = self.section
        if key in self.panels:
            view = self.panels[key]
        elif key == "data_sheet":
            view = self.sheet
        elif self._studied is None:
            self.section.show_reason(*self._reason)
        elif key == "points":
            view = self.points
        elif key == "summary":
            view = self.summary
            self.summary.show_study(self._studied.study, units, testing=self.testing)
        else:
            study, sections = self._studied.study, self._studied.sections
            section = self.axes.section(study, units) if key == "plot" else sections[key]
            self.section.show_sections([section], simulated=study.results.simulated)
            self.section.mark(self.points.selected)
        self._views.setCurrentWidget(view)

    def _pick_point(self, number: int) -> None:
        self.points.select(number)
        self.section.mark([number])

    def _go_to_point(self, number: int) -> None:
        self.contents.choose("points")
        self.points.select(number)

    def _warning_list(self) -> Sequence[str]:
        if self._studied:
            return self._studied.study.warnings
        return self._results.warnings if self._results else ()

    def _tell_warnings(self) -> None:
        words = "\n".join(f"• {with_fields(warning)}" for warning in self._warning_list())
        dialogs.tell(self, _("Warnings"), words, Status.WARNING)

    def _open_export(self) -> None:
        assert self._results
        try:
            options = self.options.whole()
        except InputError as error:
            dialogs.show_error(self, error)
            return
        charts = self._studied.charts if self._studied else ()
        key = self.contents.key
        extra = self.panels[key].study if key in self.panels else None
        section = self._studied.sections.get(key) if self._studied else None
        shown = key if section and not section.is_empty else ""
        export(
            self,
            self._results,
            options,
            charts,
            self._preferences,
            extra,
            section=shown,
            testing=self.testing,
        )


def _has_data_sheet(results: Results) -> bool:
    return bool(results.header and results.bench.typed_channels)
