"""How the window shares the interpreter with the recording's thread and the background tasks."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

# Python's usual 5 ms would let another thread cost the screen whole frames.
_SWITCH_INTERVAL = 0.001
_COLLECT_MS = 250


def share_interpreter(owner: QObject) -> None:
    """Garbage is collected on this thread only: Qt may crash if another one frees its objects.

    The timer also lets Python hear signals while the window is idle.
    """
    sys.setswitchinterval(_SWITCH_INTERVAL)
    gc.disable()
    timer = QTimer(owner, interval=_COLLECT_MS)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
    due = [generation for generation, (count, most) in enumerate(counts) if count > most > 0]
    if due:
        gc.collect(max(due))
