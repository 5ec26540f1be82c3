"""The last minutes of every channel, for settling, capture and strip charts."""

import math
import threading
from collections.abc import Iterable

import numpy as np

from daq.stream import Sample, SampleSource, Series

_FIRST_CAPACITY = 256


class LiveBuffer:
    """Keeps at least `seconds` of samples, and never much more. Any thread may read it.

    The `held` window, a start and an end, is kept however old it grows.
    """

    def __init__(self, seconds: float) -> None:
        self.held: tuple[float, float] | None = None
        self._seconds = seconds
        self._lock = threading.Lock()
        self._rows: dict[str, np.ndarray] = {}
        self._counts: dict[str, int] = {}

    def add(self, samples: Iterable[Sample]) -> None:
        with self._lock:
            for sample in samples:
                name = sample.channel
                if name not in self._rows:
                    self._rows[name], self._counts[name] = np.empty((4, _FIRST_CAPACITY)), 0
                elif self._counts[name] == self._rows[name].shape[1]:
                    self._make_room(name, sample.time)
                self._rows[name][:, self._counts[name]] = sample[1:]
                self._counts[name] += 1

    def series(self, channel: str, start: float = -math.inf, end: float = math.inf) -> Series:
        with self._lock:
            if channel not in self._rows:
                return Series.empty()
            rows = self._rows[channel][:, : self._counts[channel]]
            first, last = rows[0].searchsorted((start, end))
            time, value, raw, quality = rows[:, first:last].copy()
        return Series(time, value, raw, quality.astype(np.uint8))

    def _make_room(self, name: str, now: float) -> None:
        rows = self._rows[name]
        wanted = rows[0] >= now - self._seconds
        if self.held:
            wanted |= (self.held[0] <= rows[0]) & (rows[0] < self.held[1])
        kept = rows[:, wanted]
        count = kept.shape[1]
        self._rows[name] = np.empty((4, max(count + count // 4, count + _FIRST_CAPACITY)))
        self._rows[name][:, :count], self._counts[name] = kept, count


class KeptWindows:
    """A `SampleSource` that keeps every window read through it.

    A corrected point is computed again, perhaps long after the buffer has dropped its samples.
    """

    def __init__(self, source: SampleSource) -> None:
        self.source = source
        self._windows: dict[tuple[str, float, float], Series] = {}

    def series(self, channel: str, start: float = -math.inf, end: float = math.inf) -> Series:
        if (key := (channel, start, end)) not in self._windows:
            self._windows[key] = self.source.series(channel, start, end)
        return self._windows[key]
