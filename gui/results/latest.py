"""Run a background task with a progress bar. A new task replaces the one before."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from daq.i18n import _
from gui.common.tasks import Result, Task, run_task
from gui.common.widgets import button, row

_QUIET_MS = 300


class Latest(QWidget):
    """A progress bar with Cancel, seen only while the work lasts. New work replaces the old."""

    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._task: Task | None = None
        self._delay = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._delay.timeout.connect(self.show)
        bar = QProgressBar(textVisible=False, maximum=0)
        bar.setFixedSize(100, 10)
        self.setLayout(row(bar, button(_("Cancel"), self._cancel)))
        self.hide()

    def run(
        self,
        work: Callable[[], Result],
        on_done: Callable[[Result], object],
        on_error: Callable[[Exception], object],
    ) -> None:
        def ending(then: Callable[[Any], object]) -> Callable[[Any], None]:
            def end(outcome: object) -> None:
                self.drop()
                then(outcome)

            return end

        self.drop()
        self._delay.start()
        self._task = run_task(
            self, lambda _task: work(), ending(on_done), on_error=ending(on_error)
        )

    def drop(self) -> None:
        if self._task:
            self._task.cancel()
        self._task = None
        self._delay.stop()
        self.hide()

    def _cancel(self) -> None:
        self.drop()
        self.cancelled.emit()
