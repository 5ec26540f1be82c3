"""Convert a running count of pulses to a rate."""

import time
from collections import deque
from collections.abc import Callable
from typing import Annotated

from pydantic import Field

from drivers.readings import Problem, Reading

Clock = Callable[[], float]
#: Seconds over which pulses are counted.
Gate = Annotated[float, Field(ge=0, le=60)]

# No flow or speed pick-up is faster, so a count that implies more has been reset, not wrapped.
_FASTEST = 100e3
_MAX_MARKS = 1024
_COUNT = "count = "


def is_counting(problem: str, detail: str) -> bool:
    """Whether a reading is missing only because the first gate has not yet passed."""
    return problem == Problem.NO_DATA and detail.startswith(_COUNT)


class PulseRate:
    """The rate in Hz over the last `gate` seconds, or since the previous count if that is longer.

    >>> rate = PulseRate(bits=16, gate=1, clock=iter([0.0, 1.0, 2.0]).__next__)
    >>> [rate.update(count).value for count in (65400, 65500, 64)]
    [nan, 100.0, 100.0]
    """

    def __init__(self, bits: int, gate: float, clock: Clock = time.perf_counter) -> None:
        self._modulus = 1 << bits
        self._gate = gate
        self._clock = clock
        self._count = 0
        self._marks: deque[tuple[float, int]] = deque(maxlen=_MAX_MARKS)

    def reset(self) -> None:
        self._marks.clear()

    def update(self, count: int) -> Reading:
        now, marks = self._clock(), self._marks
        pulses = (count - self._count) % self._modulus
        restarted = bool(marks) and not self._is_plausible(pulses, count < self._count, now)
        if restarted:
            marks.clear()
        self._count = count
        marks.append((now, marks[-1][1] + pulses if marks else 0))
        while len(marks) > 2 and now - marks[1][0] >= self._gate:
            marks.popleft()
        elapsed = now - marks[0][0]
        if elapsed <= 0 or (elapsed < self._gate and len(marks) < _MAX_MARKS):
            return Reading.invalid(Problem.NO_DATA, f"{_COUNT}{count}")
        return Reading((marks[-1][1] - marks[0][1]) / elapsed, "Hz")

    def _is_plausible(self, pulses: int, went_back: bool, now: float) -> bool:
        (first_time, first_total), (last_time, last_total) = self._marks[0], self._marks[-1]
        if not went_back:
            return pulses <= _FASTEST * max(now - last_time, 1.0)
        # A wrap carries on at about the rate seen so far. When in doubt, it was a reset.
        span = last_time - first_time
        rate = (last_total - first_total) / span if span > 0 else 0.0
        return pulses <= 1.5 * rate * (now - last_time) + 2
