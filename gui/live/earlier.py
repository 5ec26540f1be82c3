"""An earlier test, drawn behind the curves of this one."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from daq.history.charts import earlier_series
from daq.history.past_tests import PastTest
from daq.history.repeating import repeated_test
from daq.i18n import _
from daq.results import Results, load_results
from gui.common.dialogs import Question, discard, error_words, run_dialog
from gui.common.preferences import Preferences
from gui.common.tasks import InTurn, run_task
from gui.common.widgets import ShortLabel, button, row, set_tip
from gui.history.past_tests import PastTests
from gui.live.dashboard import Dashboard


class EarlierTest(QWidget):
    """The button beside the curves' legend. `own` is the run that the dashboard shows."""

    def __init__(self, dashboard: Dashboard, preferences: Preferences, own: Path) -> None:
        super().__init__()
        self._dashboard, self._preferences, self._own = dashboard, preferences, own
        self._results: Results | None = None
        self._wanted: Path | None = None
        self._work = InTurn(self, dashboard.curves.show_behind)
        self._fault = ShortLabel(role="muted")
        self._fault.hide()
        self._button = button(_("Earlier test…"), self._choose)
        self._button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._button.setStyleSheet("padding: 1px 10px")
        self.setLayout(row(self._fault, self._button))
        dashboard.curves.top.addWidget(self, alignment=Qt.AlignmentFlag.AlignTop)
        preferences.changed.connect(self._follow)

    @property
    def path(self) -> Path | None:
        return self._wanted

    def show_run(self, path: Path | None) -> None:
        def take(results: Results | None, fault: str = "") -> None:
            if path == self._wanted:
                self._take(results, fault)

        self._wanted = path
        if path is None:
            take(None)
        else:
            # No dialog for a failure: it would stand between the operator and the test.
            run_task(
                self,
                lambda _task: load_results(path),
                take,
                on_error=lambda error: take(None, error_words(error)),
            )

    def show_repeated(self, results: Results) -> None:
        """Draw the test that `results` repeat, if there is one."""

        def take(earlier: Results | None) -> None:
            if earlier and self._wanted is None:
                self._wanted = earlier.source
                self._take(earlier)

        run_task(self, lambda _task: repeated_test(results), take)

    def _take(self, results: Results | None, fault: str = "") -> None:
        self._results = results
        self._fault.setText(fault)
        self._fault.setVisible(bool(fault))
        set_tip(self._button, str(self._wanted) if results else "")
        self._draw()

    def _draw(self) -> None:
        results, units = self._results, self._dashboard.units
        self._work.ask(lambda: earlier_series(results, units) if results else {})

    def _follow(self, preference: str) -> None:
        if preference == "units":
            self._draw()

    def _choose(self) -> None:
        tests = PastTests(self._preferences, without=self._own)
        tests.setMinimumSize(720, 260)
        choices = [_("Draw it"), *([_("Draw none")] if self._wanted else [])]
        title = _("Draw an earlier test behind the curves")
        dialog = Question(self, title, "", choices, cancel=_("Cancel"), body=tests)
        chosen: list[PastTest | None] = [None]

        def follow() -> None:
            chosen[0] = tests.chosen
            dialog.choices[0].setEnabled(bool(tests.chosen and tests.chosen.points))

        tests.chosen_changed.connect(follow)
        tests.activated.connect(lambda: dialog.choices[0].click())
        follow()
        tests.search.setFocus()
        answer = run_dialog(dialog)
        discard(dialog)
        if answer:
            self.show_run(chosen[0].path if answer == 1 and chosen[0] else None)
