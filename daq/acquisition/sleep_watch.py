"""Notices when the computer has slept or the program was suspended, from a thread of its own."""

import math
import threading
import time
from collections.abc import Callable
from typing import Self

_TICK = 0.25
_LONGEST_GAP = 2.0


class SleepWatch:
    """Use it as a context manager. A read that is merely slow does not count as a sleep."""

    def __init__(
        self,
        steady: Callable[[], float] = time.perf_counter,
        wall: Callable[[], float] = time.time,
    ) -> None:
        self._steady, self._wall = steady, wall
        self._last = (steady(), wall())
        self._woke = -math.inf
        self._lock = threading.Lock()
        self._ending = threading.Event()

    def __enter__(self) -> Self:
        self._last = (self._steady(), self._wall())
        threading.Thread(target=self._run, name="sleep watch", daemon=True).start()
        return self

    def __exit__(self, *details: object) -> None:
        self._ending.set()

    def now(self) -> float:
        """The time to give to `woke_after` later."""
        with self._lock:
            before, self._last = self._last, (self._steady(), self._wall())
            # In a sleep the steady clock stops on Linux and goes on on Windows.
            if max(self._last[0] - before[0], self._last[1] - before[1]) > _LONGEST_GAP:
                self._woke = self._last[0]
            return self._last[0]

    def woke_after(self, moment: float) -> bool:
        self.now()
        return self._woke >= moment

    def _run(self) -> None:
        while not self._ending.wait(_TICK):
            self.now()
