"""The bar across the top: the pages, what is open, whether it is simulated, and room for STOP."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame

from daq.i18n import N_, _
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, label, row, show_status

PAGES = {
    "start": N_("Start"),
    "setup": N_("Set up"),
    "test": N_("Test"),
    "replay": N_("Replay"),
    "results": N_("Results"),
}


class Bar(QFrame):
    def __init__(
        self,
        go_to: Callable[[str], None],
        settings: Callable[[], None],
        show_help: Callable[[], None],
    ) -> None:
        super().__init__()
        self.setProperty("role", "bar")
        self.setFixedHeight(46)
        self.tabs = {name: button("", partial(go_to, name), "page") for name in PAGES}
        for number, tab in enumerate(self.tabs.values(), start=1):
            QShortcut(QKeySequence(f"Ctrl+{number}"), self).activated.connect(tab.click)
            tab.setToolTip(f"Ctrl+{number}")
            tab.setCheckable(True)
            tab.setFixedHeight(45)
            tab.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._name, self._simulated = ShortLabel(role="muted"), label(role="banner")
        self._name.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._simulated.setFixedHeight(30)
        self._settings = button("", settings)
        self._settings.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._help = button("", show_help)
        self._help.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._help.setToolTip("F1")
        QShortcut(QKeySequence("F1"), self).activated.connect(self._help.click)
        tabs = row(*self.tabs.values(), spacing=0)
        brand = ShortLabel("pumpbench", "heading")
        self.row = row(
            brand, tabs, self._name, self._simulated, self._settings, self._help, spacing=10
        )
        self.row.setStretch(2, 1)
        self.row.setContentsMargins(14, 0, 10, 0)
        self.setLayout(self.row)

    def present(self, current: str, reachable: Collection[str], name: str, simulated: bool) -> None:
        for page, tab in self.tabs.items():
            tab.setText(_(PAGES[page]))
            tab.setChecked(page == current)
            tab.setEnabled(page in reachable)
        self._settings.setText(_("Preferences"))
        self._help.setText(_("Help"))
        self._name.setText(name)
        self._simulated.setVisible(simulated)
        show_status(self._simulated, Status.WARNING, _("SIMULATED"))
