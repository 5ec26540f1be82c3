"""The Start page's history: recent runs, every test, and the saved benches."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from daq.i18n import _
from gui.common.preferences import Preferences
from gui.common.widgets import button, column, label, row
from gui.history.benches import SavedBenches
from gui.history.past_tests import PastTests
from gui.shell.recent import RecentRuns

if TYPE_CHECKING:
    from daq.history.benches import SavedBench
    from daq.history.past_tests import PastTest
    from gui.shell.flows import Flows


class HistoryTabs(QTabWidget):
    def __init__(self, preferences: Preferences, flows: "Flows") -> None:
        super().__init__()
        self.recent = RecentRuns(preferences)
        self.recent.open_requested.connect(flows.open_path)
        self.recent.resume_requested.connect(flows.resume)
        self.recent.repeat_requested.connect(flows.repeat)
        self.tests, self.benches = PastTests(preferences), SavedBenches(preferences)
        self._open = self._for_test(_("Open"), lambda test: flows.open_path(test.path))
        self._repeat = self._for_test(_("Repeat this test"), lambda test: flows.repeat(test.path))
        self._trend = self._for_test(
            _("The pump over time"), lambda test: flows.show_trend(test, self.tests.tests)
        )
        self._use = self._for_bench(_("Test on this bench"), lambda b: flows.open_path(b.path))
        self._watch = self._for_bench(_("Watch its instruments"), flows.watch_bench)
        self._no_bench = label(_("Benches that you save or open will be listed here."), "muted")
        self._add(_("Recent runs"), self.recent)
        self._add(_("Search tests"), self.tests, self._open, self._repeat, self._trend)
        self._add(_("Saved benches"), self.benches, self._use, self._watch, self._no_bench)
        self.tests.activated.connect(self._open.click)
        self.benches.itemActivated.connect(self._use.click)
        for each in (self.tests, self.benches):
            each.chosen_changed.connect(self._follow)
        self.currentChanged.connect(self._focus_search)
        self._follow()

    def _add(self, title: str, content: QWidget, *below: QWidget) -> None:
        page, layout = QWidget(), column(content, *([row(*below, None)] if below else []))
        layout.setContentsMargins(0, 10, 0, 0)
        page.setLayout(layout)
        self.addTab(page, title)

    def _for_test(self, text: str, action: Callable[["PastTest"], object]) -> QPushButton:
        return button(text, lambda: (test := self.tests.chosen) and action(test))

    def _for_bench(self, text: str, action: Callable[["SavedBench"], object]) -> QPushButton:
        return button(text, lambda: (bench := self.benches.chosen) and action(bench))

    def _focus_search(self) -> None:
        if self.tests.isVisible():
            self.tests.search.setFocus()

    def _follow(self) -> None:
        test, bench = self.tests.chosen, self.benches.chosen
        self._open.setEnabled(bool(test and test.state != "recording"))
        self._repeat.setEnabled(bool(test and test.points is not None and test.state != "imported"))
        self._trend.setEnabled(test is not None and self.tests.complete)
        self._use.setVisible(bench is not None)
        self._watch.setVisible(bench is not None)
        self._watch.setEnabled(bool(bench and bench.connected))
        self._no_bench.setVisible(bench is None)
