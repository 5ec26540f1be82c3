"""Recent runs, with date, pump and state. An interrupted or rescued one is offered for recovery."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from daq.errors import InputError
from daq.files import has_rescued_tests
from daq.i18n import N_, _
from daq.units.dates import date_in_digits
from gui.common.dialogs import confirm, save_file, show_error
from gui.common.filters import run_filter
from gui.common.loading import load
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, column, label, set_tip, show_status
from gui.common.wording import for_window

if TYPE_CHECKING:
    from daq.runs import RescuedRun, RunSummary

_STATES = {
    "completed": (Status.GOOD, N_("Completed")),
    "imported": (Status.GOOD, N_("Imported")),
    "stopped": (Status.IDLE, N_("Ended early")),
    "interrupted": (Status.WARNING, N_("Interrupted")),
    "error": (Status.BAD, N_("Ended by an error")),
    "recording": (Status.INFO, N_("Recording")),
}
_RESUMABLE = ("stopped", "interrupted", "error")


class _Entry(NamedTuple):
    """One line of the list. `rescued` is set for a test that waits in the rescue folder."""

    path: Path
    summary: "RunSummary | InputError"
    rescued: "RescuedRun | None" = None


def _list_runs(recent: list[Path]) -> list[_Entry]:
    """Rescued tests first, each in place of the run that it was meant to be."""
    if not (recent or has_rescued_tests()):
        return []
    load("daq.runs")
    from daq.runs import peek_run, rescued_runs

    def peek(path: Path) -> "RunSummary | InputError":
        try:
            return peek_run(path)
        except InputError as error:
            return error

    rescued = [_Entry(each.path, peek(each.path), each) for each in rescued_runs()]
    origins = {entry.rescued.origin for entry in rescued if entry.rescued}
    entries = (_Entry(path, peek(path)) for path in recent)
    return rescued + [
        entry
        for entry in entries
        if not (entry.path in origins and isinstance(entry.summary, InputError))
    ]


class RecentRuns(QScrollArea):
    open_requested = Signal(object)
    resume_requested = Signal(object)
    repeat_requested = Signal(object)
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
        run_task(self, lambda _task: _list_runs(paths), lambda found: self._show(found, serial))

    def _show(self, found: list[_Entry], serial: int) -> None:
        if serial != self._serial:
            return
        content, grid = QWidget(), QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(12)
        grid.setColumnStretch(0, 1)
        for index, entry in enumerate(found):
            self._add_row(grid, index, entry)
        empty = label(_("Your runs will be listed here."), "muted")
        content.setLayout(column(grid if found else empty, None))
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(content)
        content.setAutoFillBackground(False)
        self.listed.emit()

    def _add_row(self, grid: QGridLayout, index: int, entry: _Entry) -> None:
        path, summary, rescued = entry
        stem = rescued.origin.stem if rescued and rescued.origin else path.stem
        name, about, state = ShortLabel(stem), ShortLabel(role="muted"), label()
        name.setStyleSheet("font-weight: 600")
        set_tip(name, str(path))
        grid.addLayout(column(name, about, spacing=0), index, 0)
        grid.addWidget(state, index, 1)

        def offer(place: int, text: str, action: Callable[[Path], None], role: str = "") -> None:
            grid.addWidget(button(text, lambda: action(path), role), index, place)

        about.setText(summary.cause if isinstance(summary, InputError) else _describe(summary))
        if rescued:
            show_status(state, Status.BAD, _("Rescued, not saved"))
            offer(2, _("Save…"), lambda _path: self._save_rescued(rescued), "primary")
            offer(3, _("Delete"), lambda _path: self._delete_rescued(rescued))
            return
        if isinstance(summary, InputError):
            show_status(state, Status.BAD, _("Unavailable"))
            offer(3, _("Forget"), self._forget)
            return
        status, words = _STATES.get(summary.state, (Status.IDLE, summary.state))
        show_status(state, status, _(words))
        if summary.lacks_journal:
            show_status(state, Status.BAD, _("Journal missing"))
            offer(2, _("Resume"), self._resume_without_journal)
        elif summary.needs_recovery:
            offer(2, _("Recover and resume"), self.resume_requested.emit, "primary")
        elif summary.state in _RESUMABLE:
            offer(2, _("Resume"), self.resume_requested.emit)
        elif summary.state == "completed":
            offer(2, _("Repeat"), self.repeat_requested.emit)
        if summary.state != "recording":
            offer(3, _("Open"), self.open_requested.emit)

    def _save_rescued(self, rescued: "RescuedRun") -> None:
        from daq.runs import recover

        def saved(path: Path) -> None:
            self._preferences.remember(path)
            self.refresh()

        suggested = rescued.origin or rescued.path
        if not (rescued.origin and os.path.isdir(rescued.origin.parent)):  # noqa: PTH112
            suggested = Path.home() / suggested.name
        if path := save_file(self, _("Save the rescued test"), run_filter(), suggested):
            self._recover(lambda: recover(rescued.path, path, force=True), lambda: saved(path))

    def _delete_rescued(self, rescued: "RescuedRun") -> None:
        text = _("It has not been saved, and its readings cannot be brought back.")
        if confirm(self, _("Delete the rescued test?"), text, _("Delete"), risky=True):
            rescued.discard()
            self.refresh()

    def _resume_without_journal(self, path: Path) -> None:
        from daq.runs import missing_journal_error, recover

        text = for_window(missing_journal_error(path).at(file=""))
        if confirm(self, _("Journal missing"), text, _("Go on without it"), risky=True):
            self._recover(
                lambda: recover(path, without_journal=True),
                lambda: self.resume_requested.emit(path),
            )

    def _recover(self, work: Callable[[], object], then: Callable[[], None]) -> None:
        """The list is disabled meanwhile, so that a second click cannot start it again."""

        def done(_recovery: object) -> None:
            self.setEnabled(True)
            then()

        def failed(error: Exception) -> None:
            self.setEnabled(True)
            show_error(self, error)

        self.setEnabled(False)
        run_task(self, lambda _task: work(), done, on_error=failed)

    def _forget(self, path: Path) -> None:
        self._preferences.forget(path)
        self.refresh()


def _describe(summary: "RunSummary") -> str:
    date = date_in_digits(summary.started, hour=True)
    pump = summary.about.get("pump") or summary.about.get("bench")
    return "  ·  ".join(filter(None, [date, _("SIMULATED") if summary.simulated else "", pump]))
