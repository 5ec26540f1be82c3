"""Notices a sleep, a stall or a changed wall clock. Run time itself is monotonic."""

from collections.abc import Callable
from datetime import datetime

from daq.stream import Event, EventKind

_LONGEST_TICK = 5.0
_LARGEST_SLIP = 2.0


class ClockWatch:
    """`wall` gives seconds since the epoch."""

    def __init__(self, wall: Callable[[], float]) -> None:
        self._wall = wall
        self._last: tuple[float, float] | None = None

    def check(self, now: float) -> Event | None:
        wall = self._wall()
        (before, wall_before), self._last = self._last or (now, wall), (now, wall)
        # In a sleep the run's clock stops on Linux and goes on on Windows.
        gap, slip = now - before, (wall - wall_before) - (now - before)
        if gap <= _LONGEST_TICK and abs(slip) <= _LARGEST_SLIP:
            return None
        seconds = slip if abs(slip) > _LARGEST_SLIP else gap
        stamp = datetime.fromtimestamp(wall).astimezone().isoformat()
        return Event(now, EventKind.CLOCK_JUMP, {"seconds": seconds, "wall_time": stamp})
