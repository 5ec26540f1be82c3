"""How the window shares the interpreter with the recording's thread and the background tasks."""

import gc
import sys
import threading

from PySide6.QtCore import QObject, QTimer

# Python's usual 5 ms would let another thread cost the screen whole frames.
_SWITCH_INTERVAL = 0.001
_COLLECT_MS = 250
_page_gone = threading.Event()


def share_interpreter(owner: QObject) -> None:
    """Garbage is collected on this thread only: Qt may crash if another one frees its objects.

    The timer also lets Python hear signals while the window is idle.
    """
    sys.setswitchinterval(_SWITCH_INTERVAL)
    gc.disable()
    timer = QTimer(owner, interval=_COLLECT_MS)
    timer.timeout.connect(_collect)
    timer.start()


def free_when_destroyed(page: QObject) -> None:
    """Have a closed page's data freed soon. Left to Python, some forty pages would pile up."""
    page.destroyed.connect(_note_page_gone)


def _note_page_gone() -> None:
    _page_gone.set()


def _collect() -> None:
    if _page_gone.is_set():
        _page_gone.clear()
        gc.collect()
    counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
    due = [generation for generation, (count, most) in enumerate(counts) if count > most > 0]
    if due:
        gc.collect(max(due))
