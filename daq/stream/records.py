"""The records of the stream: `Sample`, `Event`, and a channel's samples as a `Series`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray


class Quality(IntEnum):
    """Stored with every sample. Only a good one has a value."""

    GOOD = 0
    MISSING = 1
    STALE = 2
    OUT_OF_RANGE = 3
    FAULT = 4


class Sample(NamedTuple):
    """`raw` is in the channel's raw unit; `value` is calibrated, in internal units, or NaN."""

    channel: str
    time: float
    value: float
    raw: float
    quality: int = Quality.GOOD


class EventKind(StrEnum):
    """Stored by name. `docs/run-format.md` lists each one's data.

    Release 0.1.0 lists a kind that it does not know, and otherwise ignores it. A new kind that
    changes a point therefore needs a new format version, for the runs that hold it.
    """

    CONNECTED = "connected"
    FAULT = "fault"
    RESTORED = "restored"
    PORT_CHANGED = "port_changed"
    ZERO = "zero"
    STEP = "step"
    STEP_ADDED = "step_added"
    STEP_SKIPPED = "step_skipped"
    TYPED = "typed"
    TYPED_DROPPED = "typed_dropped"
    POINT = "point"
    POINT_EXCLUDED = "point_excluded"
    POINT_INCLUDED = "point_included"
    POINT_ALWAYS_FITTED = "point_always_fitted"
    POINT_MOVED = "point_moved"
    READING_CORRECTED = "reading_corrected"
    READING_CONFIRMED = "reading_confirmed"
    ROWS_PASTED = "rows_pasted"
    BENCH_REVISED = "bench_revised"
    LOG_MERGED = "log_merged"
    NOTE = "note"
    PAUSED = "paused"
    CONTINUED = "continued"
    ALARM = "alarm"
    DRIVE = "drive"
    CLOCK_JUMP = "clock_jump"
    RECOVERED = "recovered"
    RESUMED = "resumed"
    SHARED_OUTPUT = "shared_output"


@dataclass(frozen=True)
class Event:
    """Something that happened. `data` is plain JSON, with codes and figures in place of wording."""

    time: float
    kind: str
    data: Mapping[str, Any] = field(default_factory=dict)


class Series(NamedTuple):
    """One channel's samples, in time order."""

    time: NDArray[np.float64]
    value: NDArray[np.float64]
    raw: NDArray[np.float64]
    quality: NDArray[np.uint8]

    @classmethod
    def empty(cls) -> "Series":
        return cls(np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.uint8))

    def between(self, start: float, end: float) -> "Series":
        """Samples with start ≤ time < end."""
        part = slice(*np.searchsorted(self.time, (start, end)))
        return Series(self.time[part], self.value[part], self.raw[part], self.quality[part])


class SampleSource(Protocol):
    """Samples in memory or in a file; results are derived from either by the same code."""

    def series(self, channel: str, start: float = -math.inf, end: float = math.inf) -> Series:
        """Samples with start ≤ time < end; empty for a channel that has none."""
        ...
