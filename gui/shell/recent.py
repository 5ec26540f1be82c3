"""Recent runs, with date, pump and state. An interrupted one is offered for recovery."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from daq.errors import InputError
from daq.i18n import N_, _, language
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, column, label, set_tip, show_status
from gui.shell.loading import load

if TYPE_CHECKING:
    from daq.runs import RunSummary

_STATES = {
    "completed": (Status.GOOD, N_("Completed")),
    "imported": (Status.GOOD, N_("Imported")),
    "stopped": (Status.IDLE, N_("Ended early")),
    "interrupted": (Status.WARNING, N_("Interrupted")),
    "error": (Status.BAD, N_("Ended by an error")),
    "recording": (Status.INFO, N_("Recording")),
}
_RESUMABLE = ("stopped", "interrupted", "error")


def _peek(paths: list[Path]) -> dict[Path, "RunSummary | InputError"]:
    if not paths:
        return {}
    load("daq.runs")
    from daq.runs import peek_run

    found: dict[Path, RunSummary | InputError] = {}
    for path in paths:
        try:
            found[path] = peek_run(path)
        except InputError as error:
            found[path] = error
    return found


class RecentRuns(QScrollArea):
    open_requested = Signal(object)
    resume_requested = Signal(object)
    listed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self._serial = 0
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setAutoFillBackground(False)

    def refresh(self) -> None:
        self._serial += 1
        paths, serial = self._preferences.recent, self._serial
        run_task(self, lambda _task: _peek(paths), lambda found: self._show(found, serial))

    def _show(self, found: dict[Path, "RunSummary | InputError"], serial: int) -> None:
        if serial != self._serial:
            return
        content, grid = QWidget(), QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(12)
        grid.setColumnStretch(0, 1)
        for index, (path, summary) in enumerate(found.items()):
            self._add_row(grid, index, path, summary)
        empty = label(_("Your runs will be listed here."), "muted")
        content.setLayout(column(grid if found else empty, None))
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(content)
        content.setAutoFillBackground(False)
        self.listed.emit()

    def _add_row(
        self, grid: QGridLayout, index: int, path: Path, summary: "RunSummary | InputError"
    ) -> None:
        name, about, state = ShortLabel(path.stem), ShortLabel(role="muted"), label()
        name.setStyleSheet("font-weight: 600")
        set_tip(name, str(path))
        grid.addLayout(column(name, about, spacing=0), index, 0)
        grid.addWidget(state, index, 1)

        def offer(place: int, text: str, action: Callable[[Path], None], role: str = "") -> None:
            grid.addWidget(button(text, lambda: action(path), role), index, place)

        if isinstance(summary, InputError):
            about.setText(summary.cause)
            show_status(state, Status.BAD, _("Unavailable"))
            offer(3, _("Forget"), self._forget)
            return
        about.setText(_describe(summary))
        status, words = _STATES.get(summary.state, (Status.IDLE, summary.state))
        show_status(state, status, _(words))
        if summary.needs_recovery:
            offer(2, _("Recover and resume"), self.resume_requested.emit, "primary")
        elif summary.state in _RESUMABLE:
            offer(2, _("Resume"), self.resume_requested.emit)
        if summary.state != "recording":
            offer(3, _("Open"), self.open_requested.emit)

    def _forget(self, path: Path) -> None:
        self._preferences.forget(path)
        self.refresh()


def _describe(summary: "RunSummary") -> str:
    date = summary.started.strftime("%Y-%m-%d %H:%M" if language() == "en" else "%d/%m/%Y %H:%M")
    pump = summary.about.get("pump") or summary.about.get("bench")
    return "  ·  ".join(filter(None, [date, _("SIMULATED") if summary.simulated else "", pump]))
