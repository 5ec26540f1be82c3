"""The bench and plan being edited, shared by the sections of the set-up."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from daq.bench import Bench
from daq.forms import Draft
from daq.forms.probing import Probe
from daq.plan import Plan
from daq.runs import RunHeader
from daq.units import DisplayUnits
from gui.common.tasks import Task, run_task

_TYPING_PAUSE_MS = 350


class Editing(QObject):
    """`checked` follows each validation. `recorded` is the run whose bench is being corrected."""

    checked = Signal()

    def __init__(
        self,
        owner: QWidget,
        bench: Draft[Bench],
        plan: Draft[Plan],
        units: DisplayUnits,
        recorded: RunHeader | None = None,
    ) -> None:
        super().__init__(owner)
        self._owner = owner
        self._task: Task | None = None
        self._waiting: list[Callable[[], object]] = []
        self.bench, self.plan, self.units, self.recorded = bench, plan, units, recorded
        #: The last one started. It must have let go of its ports before anything else opens them.
        self.probe: Probe | None = None
        #: Whether the user has said, in this set-up, that instruments are connected.
        self.has_cables = False
        #: By channel: the number and unit on its display, kept while a mend rebuilds the form.
        self.to_compare: dict[str, tuple[str, str]] = {}
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.check)
        self.check()

    def check_soon(self) -> None:
        """Half a number is not an error worth showing."""
        self._pause.start()

    def check(self, then: Callable[[], object] | None = None) -> None:
        """A bench that names files is checked on another thread; `then` waits for that."""
        self._pause.stop()
        self._waiting += [then] if then else []
        if self._task:
            self._task.cancel()
        self.plan.check()
        bench, text = self.bench, self.bench.text

        def take(verdict: Any) -> None:
            if bench is self.bench and text == bench.text:
                bench.parsed, bench.problems = verdict
                self._announce()
            else:
                self.check()

        if bench.names_files:
            self._task = run_task(self._owner, lambda _task: bench.verdict(text), take)
        else:
            take(bench.verdict(text))

    def _announce(self) -> None:
        waiting, self._waiting = self._waiting, []
        self.checked.emit()
        for then in dict.fromkeys(waiting):
            then()
