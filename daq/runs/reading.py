"""A finished run, open for reading."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import h5py
import numpy as np
from numpy.typing import NDArray

from daq.runs.hdf5_reader import RunFile
from daq.runs.layout import CHUNK
from daq.runs.model import Envelope
from daq.runs.paths import journal_path
from daq.stream import Series

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 32 * CHUNK
_CHUNKS_KEPT = 3


class _Log:
    """One channel's datasets. A seek reads a few chunks of times, and remembers their starts.

    The last chunks read are kept, as points and replay ask for many small spans close together.
    """

    def __init__(self, datasets: list[h5py.Dataset]) -> None:
        self.datasets = datasets
        self.count = len(datasets[0])
        self._starts: dict[int, float] = {}
        self._recent: dict[int, list[NDArray[Any]]] = {}

    def index(self, time: float) -> int:
        """How many samples come before `time`."""
        if math.isinf(time):
            return self.count if time > 0 else 0
        chunk = bisect_left(range(0, self.count, CHUNK), time, key=self._time_at) - 1
        if chunk < 0:
            return 0
        return chunk * CHUNK + int(self._chunk(chunk)[0].searchsorted(time))

    def span(self, first: int, last: int) -> list[NDArray[Any]]:
        chunk, start = divmod(first, CHUNK)
        if last - first > CHUNK - start:
            return self.read(first, last)
        return [column[start : start + last - first].copy() for column in self._chunk(chunk)]

    def read(self, first: int, last: int, columns: int = 4) -> list[NDArray[Any]]:
        arrays = [dataset[first:last] for dataset in self.datasets[:columns]]
        time = arrays[0]
        if len(time) and not ((time[1:] >= time[:-1]).all() and math.isfinite(time[-1] - time[0])):
            raise ValueError("times out of order")
        return arrays

    def _chunk(self, number: int) -> list[NDArray[Any]]:
        if (columns := self._recent.get(number)) is None:
            columns = self.read(number * CHUNK, (number + 1) * CHUNK)
            # Replaced whole, since two threads may be reading.
            self._recent = dict([*self._recent.items(), (number, columns)][-_CHUNKS_KEPT:])
        return columns

    def _time_at(self, index: int) -> float:
        if index not in self._starts:
            self._starts[index] = float(self.datasets[0][index])
        return self._starts[index]


class Run:
    """A recorded run, from `open_run`. Samples are read on demand, so close it, or use `with`.

    Attributes:
        path: Its file.
        header: Its description, such as `channels`, `started` and `simulated`.
        events: Everything that happened in it, each with a `time`, a `kind` and `data`.
        duration: Its length, s.
        ending: How it ended, such as "completed".

    >>> import daq
    >>> with daq.open_run("run.h5") as run:
    ...     first_seconds = run.series("flow", 0, 10)
    >>> bool(first_seconds.time.max() < 10)
    True
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = file = RunFile(path)
        with ExitStack() as stack, file.guard():
            stack.callback(file.close)
            self.header, self.events, datasets = file.contents()
            self.ending = file.text("ending")
            self.duration = file.number("duration")
            self.software = file.text("software")
            self.journal = file.text("journal")
            self.continued_in = file.continued_in()
            self._logs = {name: _Log(columns) for name, columns in datasets.items()}
            stack.pop_all()
        self.on_close = ExitStack()
        self._closed = False

    def __repr__(self) -> str:
        marks = ["simulated"] * self.header.simulated + ["closed"] * self._closed
        words = [f"{len(self.header.channels)} channels", f"{self.duration:.0f} s", *marks]
        return f"<Run {self.path.name!r}: {', '.join(words)}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the file."""
        self._closed = True
        self._file.close()
        self.on_close.close()

    @property
    def missing_journal(self) -> Path | None:
        """The journal with the rest of this run, if it was resumed and then parted from it."""
        return journal_path(self.path) if self.continued_in else None

    @property
    def sample_count(self) -> int:
        """How many samples it holds, over all channels."""
        return sum(log.count for log in self._logs.values())

    @property
    def first_time(self) -> float:
        """When its first sample was taken; 0 if it has none."""
        with self._file.guard():
            firsts = [
                float(log.read(0, 1, columns=1)[0][0]) for log in self._logs.values() if log.count
            ]
        return min(firsts, default=0.0)

    def series(self, channel: str, start: float = -math.inf, end: float = math.inf) -> Series:
        """Samples with start ≤ time < end; empty for a channel that has none."""
        log = self._log(channel)
        if log is None or not start < end:
            return Series.empty()
        with self._file.guard(channel):
            return Series(*log.span(log.index(start), log.index(end)))

    def envelope(self, channel: str, start: float, end: float, bins: int) -> Envelope:
        """The extremes in each of `bins` equal spans, so that a chart shows every spike."""
        log = self._log(channel)
        parts = [(np.empty(0, np.intp), np.empty(0), np.empty(0), np.empty(0))]
        if log is not None and log.count and start < end:
            with self._file.guard(channel):
                first, last = log.index(start), log.index(end)
                start = start if math.isfinite(start) else float(log.datasets[0][0])
                end = end if math.isfinite(end) else float(log.datasets[0][-1])
                edges = np.linspace(start, end, max(bins, 1), endpoint=False)
                for at in range(first, last, _BLOCK):
                    time, value = log.read(at, min(at + _BLOCK, last), columns=2)
                    parts.append(_extremes(edges, time, value))
        # A bin that straddles two blocks appears twice.
        numbers, time, low, high = (np.concatenate(column) for column in zip(*parts, strict=True))
        firsts = np.unique(numbers, return_index=True)[1]
        return Envelope(time[firsts], np.fmin.reduceat(low, firsts), np.fmax.reduceat(high, firsts))

    def frame(self) -> "pd.DataFrame":
        """The values, a column a channel, indexed by time; NaN where a channel has none then."""
        import pandas as pd

        logs, shared = {}, {}
        for name, log in self._logs.items():
            with self._file.guard(name):
                times_id = log.datasets[0].id
                if times_id not in shared:
                    shared[times_id] = log.read(0, log.count, columns=1)[0]
                logs[name] = (shared[times_id], log.datasets[1][:])
        times = next(iter(logs.values()))[0] if logs else np.empty(0)
        if all(time is times or np.array_equal(time, times) for time in shared.values()):
            values = {name: value for name, (_time, value) in logs.items()}
        else:
            times, rows = _join_times(list(shared.values()))
            rows_of = dict(zip(map(id, shared.values()), rows, strict=True))
            values = dict(zip(logs, np.full((len(logs), len(times)), np.nan), strict=True))
            for name, (time, value) in logs.items():
                values[name][rows_of[id(time)]] = value
        return pd.DataFrame(values, index=pd.Index(times, name="time"), copy=False)

    def blocks(self) -> Iterator[tuple[str, Series]]:
        """Every sample, channel after channel, in bounded memory."""
        for name, log in self._logs.items():
            for first in range(0, log.count, _BLOCK):
                with self._file.guard(name):
                    series = Series(*log.read(first, first + _BLOCK))
                yield name, series

    def verify(self) -> int:
        """Read everything against its checksums, and count the samples."""
        distinct = {dataset.id: dataset for log in self._logs.values() for dataset in log.datasets}
        for dataset in distinct.values():
            with self._file.guard(dataset.name):
                for first in range(0, len(dataset), _BLOCK):
                    dataset[first : first + _BLOCK]
        return self.sample_count

    def _log(self, channel: str) -> _Log | None:
        if self._closed:
            raise ValueError("the run is closed")
        return self._logs.get(channel)


def _join_times(
    columns: list[NDArray[np.float64]],
) -> tuple[NDArray[np.float64], list[NDArray[np.intp]]]:
    """The times of a table that holds every sample, and each column's rows in it.

    A time that a column has twice gets two rows.
    """
    times = np.concatenate(columns)
    order = np.argsort(times, kind="stable")  # which merges the sorted columns, unlike np.unique
    times = times[order]
    is_new = np.append(True, times[1:] != times[:-1])
    distinct, places = times[is_new], np.empty_like(order)
    places[order] = np.cumsum(is_new) - 1
    own_places = np.split(places, np.cumsum([len(column) for column in columns])[:-1])
    if all((column[1:] > column[:-1]).all() for column in columns):
        return distinct, own_places
    counts = [np.bincount(place, minlength=len(distinct)) for place in own_places]
    repeats = np.maximum.reduce(counts)
    first_rows = np.cumsum(repeats) - repeats
    rows = [
        (first_rows - (np.cumsum(count) - count))[place] + np.arange(len(place))
        for place, count in zip(own_places, counts, strict=True)
    ]
    return np.repeat(distinct, repeats), rows


def _extremes(
    edges: NDArray[np.float64], time: NDArray[np.float64], value: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    starts = np.searchsorted(time, edges)
    numbers = np.flatnonzero(np.diff(starts, append=len(time)))
    starts = starts[numbers]
    return numbers, time[starts], np.fmin.reduceat(value, starts), np.fmax.reduceat(value, starts)
