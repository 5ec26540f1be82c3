"""Slow work, off the window's thread."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget
from shiboken6 import isValid

from daq.i18n import _
from gui.common.dialogs import Question, show_error

Result = TypeVar("Result")
_QUIET_MS = 300
_STEPS = 1000
_running: set["Task"] = set()


class Cancelled(Exception):
    """Raised in the work by `Task.report`, once the user has cancelled."""


class Task(QObject):
    """Made by `run_task`. The work may use `report` and `cancelled`."""

    progressed = Signal(float)
    _ended = Signal(object, object)

    def __init__(
        self,
        owner: QWidget,
        on_done: Callable[[Any], object] | None,
        on_error: Callable[[Exception], object] | None,
    ) -> None:
        super().__init__()
        self.cancelled = False
        self._owner, self._on_done, self._on_error = owner, on_done, on_error
        self._dialog: Question | None = None
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    def report(self, fraction: float) -> None:
        """Say how much is done, from 0 to 1. Raises `Cancelled` when the work should stop."""
        if self.cancelled:
            raise Cancelled
        self.progressed.emit(fraction)

    def cancel(self) -> None:
        """Neither callback will be called."""
        self.cancelled = True

    def _work(self, work: Callable[["Task"], object]) -> None:
        try:
            self._ended.emit(work(self), None)
        except Exception as error:
            self._ended.emit(None, error)

    def _show_progress(self, title: str, cancellable: bool) -> None:
        if self not in _running or self.cancelled or not isValid(self._owner):
            return
        self._bar = QProgressBar(textVisible=False, maximum=0)
        self.progressed.connect(self._advance)
        self._dialog = Question(self._owner, title, "", [_("Cancel")], body=self._bar)
        self._dialog.choices[0].setEnabled(cancellable)
        if cancellable:
            self._dialog.finished.connect(self.cancel)
        self._dialog.open()

    def _advance(self, fraction: float) -> None:
        if isValid(self._bar):
            self._bar.setMaximum(_STEPS)
            self._bar.setValue(round(fraction * _STEPS))

    def _finish(self, result: object, error: Exception | None) -> None:
        _running.discard(self)
        if not isValid(self._owner):
            return
        if self._dialog:
            self._dialog.hide()
            self._dialog.deleteLater()
        if self.cancelled:
            return
        if error is None:
            if self._on_done:
                self._on_done(result)
        elif self._on_error:
            self._on_error(error)
        else:
            show_error(self._owner, error)


def run_task(
    owner: QWidget,
    work: Callable[[Task], Result],
    on_done: Callable[[Result], object] | None = None,
    *,
    title: str = "",
    cancellable: bool = True,
    on_error: Callable[[Exception], object] | None = None,
) -> Task:
    """Run `work` on a thread, and call back on the window's, unless `owner` has been deleted.

    With a `title`, work that lasts shows its progress. Errors are shown, or go to `on_error`.
    """
    task = Task(owner, on_done, on_error)
    _running.add(task)
    if title:
        QTimer.singleShot(_QUIET_MS, task, lambda: task._show_progress(title, cancellable))
    threading.Thread(target=task._work, args=(work,), name="task").start()
    return task


class InTurn(Generic[Result]):
    """Background work, one at a time. Of what is asked meanwhile, only the last is done."""

    def __init__(self, owner: QWidget, on_done: Callable[[Result], None]) -> None:
        self._owner, self._on_done = owner, on_done
        self._next: Callable[[], Result] | None = None
        self._busy = False

    def ask(self, work: Callable[[], Result]) -> None:
        self._next = work
        if not self._busy:
            self._go_on()

    def _go_on(self) -> None:
        work, self._next = self._next, None
        self._busy = work is not None
        if work:
            run_task(self._owner, lambda _task: work(), self._done, on_error=self._failed)

    def _done(self, result: Result) -> None:
        self._go_on()
        self._on_done(result)

    def _failed(self, error: Exception) -> None:
        """For the window's notice: a dialog would stand between the operator and the test."""
        self._go_on()
        raise error


def busy() -> bool:
    """Whether any task has yet to call back."""
    return bool(_running)


def cancel_all() -> None:
    for task in _running:
        task.cancel()
