"""What the sections of the set-up share."""

from PySide6.QtCore import QObject, QTimer, Signal

from daq.bench import Bench
from daq.editing import Draft
from daq.editing.probing import Probe
from daq.plan import Plan
from daq.runs import RunHeader
from daq.units import DisplayUnits

_TYPING_PAUSE_MS = 350


class Editing(QObject):
    """`checked` follows each validation. `recorded` is the run whose bench is being corrected."""

    checked = Signal()

    def __init__(
        self,
        bench: Draft[Bench],
        plan: Draft[Plan],
        units: DisplayUnits,
        recorded: RunHeader | None = None,
    ) -> None:
        super().__init__()
        self.bench, self.plan, self.units, self.recorded = bench, plan, units, recorded
        #: The last one started. It must have let go of its ports before anything else opens them.
        self.probe: Probe | None = None
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.check)
        self.check()

    def check_soon(self) -> None:
        """Half a number is not an error worth showing."""
        self._pause.start()

    def check(self) -> None:
        self._pause.stop()
        self.bench.check()
        self.plan.check()
        self.checked.emit()
