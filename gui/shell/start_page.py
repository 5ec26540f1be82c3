"""The Start page."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QWidget

from daq.i18n import _
from gui.common.preferences import Preferences
from gui.common.widgets import button, card, column, label, literal, row
from gui.shell.history_tabs import HistoryTabs

if TYPE_CHECKING:
    from gui.shell.flows import Flows


class StartPage(QWidget):
    def __init__(self, preferences: Preferences, flows: "Flows") -> None:
        super().__init__()
        self._flows = flows
        self.history = HistoryTabs(preferences, flows)
        self.recent = self.history.recent
        self.examples = QMenu(self)
        self.examples.aboutToShow.connect(self._list_examples)
        from_example = button(_("From an example"))
        from_example.setMenu(self.examples)
        choices = column(
            _choice(
                _("Test a pump"),
                _("Describe the bench and the steps. Readings can be live, typed, or both."),
                button(_("New test"), lambda: flows.new_test(None), "primary"),
                from_example,
                button(_("Open a bench…"), flows.choose_bench),
            ),
            _choice(
                _("Free mode"),
                _("No plan and no file. Space captures a point, and starts a run."),
                button(_("Watch the instruments"), flows.watch),
            ),
            _choice(
                _("Study measurements"),
                _("Replay a run, analyse a spreadsheet, or add a Fluke log's power to a run."),
                button(_("Open a run or a table…"), flows.choose_data),
                button(_("Merge an analyser's log…"), flows.choose_merge),
            ),
            spacing=10,
        )
        halves = row(choices, card(column(self.history), 14), spacing=10)
        halves.setStretch(0, 4)
        halves.setStretch(1, 5)
        title = label(_("Guided pump tests"), "title")
        about = _("From the first reading to the curves, their uncertainty and the report.")
        top = row(
            column(title, label(about, "muted", wrap=True), spacing=2), _demo(flows), spacing=10
        )
        top.setStretch(0, 4)
        top.setStretch(1, 5)
        whole = column(top, halves, spacing=10)
        whole.setStretch(1, 1)
        whole.setContentsMargins(24, 12, 24, 14)
        self.setLayout(whole)

    def showEvent(self, event: QEvent) -> None:
        if not event.spontaneous():
            self.recent.refresh()

    def _list_examples(self) -> None:
        from daq.examples import EXAMPLES

        self.examples.clear()
        for name, words in EXAMPLES.items():
            self.examples.addAction(literal(_(words)), self._opener(name))

    def _opener(self, name: str) -> Callable[[], None]:
        return lambda: self._flows.new_test(name)


def _demo(flows: "Flows") -> QFrame:
    text = _("Watch a simulated test at four times real speed, or take the valve yourself.")
    words = column(
        label(_("First time here?"), "heading"), label(text, "muted", wrap=True), spacing=0
    )
    start = button(_("Try the demo"), flows.start_demo, "primary")
    start.setMinimumHeight(36)
    layout = row(words, start)
    layout.setStretch(0, 1)
    frame = card(layout)
    layout.setContentsMargins(14, 6, 14, 6)
    return frame


def _choice(title: str, text: str, *buttons: QPushButton) -> QFrame:
    words = label(text, "muted", wrap=True)
    words.setAlignment(Qt.AlignmentFlag.AlignTop)
    for each in buttons:
        each.setMinimumHeight(36)
    return card(column(label(title, "heading"), words, None, row(*buttons, None), spacing=6), 14)
