"""Play sounds for an operator who is looking at the valve."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

_BEEP_GAP_MS = 180
_RINGING_MS = 2000


class Cue(Enum):
    """Each tone's hertz and milliseconds."""

    STEADY = ((880, 140),)
    CAPTURED = ((880, 110), (1320, 220))
    ALARM = ((1760, 220), (1175, 220), (1760, 220), (1175, 220))


def play(cue: Cue) -> None:
    """Returns at once. Where there is only the system's beep, the count tells the cues apart."""
    if sys.platform == "win32":
        import winsound

        def sound() -> None:
            with suppress(RuntimeError):
                for hertz, milliseconds in cue.value:
                    winsound.Beep(hertz, milliseconds)

        threading.Thread(target=sound, name="sound", daemon=True).start()
    else:
        for index in range(len(cue.value)):
            QTimer.singleShot(index * _BEEP_GAP_MS, QApplication.beep)


@contextmanager
def ringing() -> Iterator[None]:
    """Repeat the alarm until the block ends, even with sound turned off."""
    timer = QTimer(interval=_RINGING_MS)
    timer.timeout.connect(lambda: play(Cue.ALARM))
    timer.start()
    play(Cue.ALARM)
    try:
        yield
    finally:
        timer.stop()
