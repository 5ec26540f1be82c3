"""Notices what deserves a sound: steady readings, a captured point, an alarm."""

import math
import time

from daq.procedure import Phase
from daq.session import View
from gui.live.sounds import Cue
from gui.live.watch import is_grave

_ALARM_INTERVAL = 4.0


class Cues:
    def __init__(self, view: View) -> None:
        self._before = view
        self._alarmed = -math.inf

    def next(self, view: View) -> Cue | None:
        """An alarm repeats for as long as it holds."""
        before, self._before = self._before, view
        if any(map(is_grave, view.alarms)) and time.monotonic() - self._alarmed > _ALARM_INTERVAL:
            self._alarmed = time.monotonic()
            return Cue.ALARM
        if len(view.points) > len(before.points):
            return Cue.CAPTURED
        if view.prompt and before.prompt:
            settled = view.prompt.phase in (Phase.READY, Phase.TYPING)
            if settled and before.prompt.phase in (Phase.ADJUSTING, Phase.SETTLING):
                return Cue.STEADY
        return None
