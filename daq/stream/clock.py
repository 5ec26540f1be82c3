"""The clocks that give the seconds since a run began: a real one and a manual one."""

import time
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float: ...

    def sleep(self, seconds: float) -> None: ...


class RealClock:
    """Monotonic, so a change of the wall clock cannot move it. `speed` hurries a simulation."""

    def __init__(self, start: float = 0.0, speed: float = 1.0) -> None:
        self._start = start
        self._speed = speed
        # perf_counter, because monotonic ticks every 16 ms on Windows before Python 3.13.
        self._origin = time.perf_counter()

    def now(self) -> float:
        return self._start + (time.perf_counter() - self._origin) * self._speed

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds / self._speed)


class ManualClock:
    """Moves only when slept on, so a simulated test runs as fast as it computes."""

    def __init__(self, start: float = 0.0) -> None:
        self._now = start

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float) -> None:
        self._now += seconds
