"""Writing the HDF5 file. It is always written whole, beside its place, and then moved there."""

import errno
import io
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from daq.runs.checks import event_json, storable
from daq.runs.layout import CHUNK, COLUMNS, FORMAT, text_checksum, version_needed
from daq.runs.model import Ending, RunHeader
from daq.runs.reading import Run
from daq.stream import Event, EventKind, Quality, Series, captures_from
from daq.version import SOFTWARE

_TEXT = h5py.string_dtype()
_EVENT = np.dtype([("time", "<f8"), ("kind", _TEXT), ("data", _TEXT)])
_ABOUT = np.dtype([("key", _TEXT), ("value", _TEXT)])
_INSTRUMENT = np.dtype([("instrument", _TEXT), ("driver", _TEXT), ("identity", _TEXT)])
_COPY_BLOCK = 32 * CHUNK
_TARGETS = ("frequency", "speed", "flow", "npsh")
_POINT = np.dtype(
    [
        *[("number", "<i4"), ("start", "<f8"), ("end", "<f8"), ("label", _TEXT)],
        *[(f"target_{name}", "<f8") for name in _TARGETS],
        *[("typed", _TEXT), ("unsteady", _TEXT), ("excluded", "u1"), ("reason", _TEXT)],
    ]
)


class _PatientFile(io.FileIO):
    """Keeps write errors from HDF5, which after one can neither close the file nor forget it."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        view = memoryview(data).cast("B")
        size = len(view)
        try:
            while view and not self.error:
                view = view[super().write(view) :]
        except OSError as error:
            self.error = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = error
            return size or 0


class _Column:
    """A dataset that grows by whole chunks, so that none is read back and checksummed twice."""

    def __init__(self, group: h5py.Group, name: str) -> None:
        self._group = group
        self._name = name
        self._dataset: h5py.Dataset | None = None
        self._written = 0
        self._held = np.empty(0, COLUMNS[name])

    def add(self, values: NDArray[Any]) -> None:
        values = np.concatenate((self._held, values))
        whole = len(values) // CHUNK * CHUNK
        if whole:
            self._write(values[:whole])
        self._held = values[whole:].copy()

    def first(self, count: int) -> Iterator[NDArray[Any]]:
        """The first `count` values that were added, in bounded memory."""
        stored = min(count, self._written)
        for start in range(0, stored, _COPY_BLOCK):
            assert self._dataset is not None
            yield self._dataset[start : min(start + _COPY_BLOCK, stored)]
        yield self._held[: count - stored]

    def finish(self) -> h5py.Dataset:
        self._write(self._held)
        return self._dataset

    def _write(self, values: NDArray[Any]) -> None:
        if self._dataset is None:
            chunk = min(len(values), CHUNK) or 1
            self._dataset = self._group.create_dataset(
                self._name, data=values, maxshape=(None,), chunks=(chunk,), fletcher32=True
            )
        elif len(values):
            # Assigning to a slice costs more in h5py's checks than the writing does.
            dataset = self._dataset.id
            dataset.set_extent((self._written + len(values),))
            place = dataset.get_space()
            place.select_hyperslab((self._written,), values.shape)
            dataset.write(h5py.h5s.create_simple(values.shape), place, values)
        self._written += len(values)


class _Channel:
    """One channel's datasets.

    Channels of one instrument have the same times. As long as this one's equal its `leader`'s it
    stores none, and if they do to the end, both share one dataset.
    """

    def __init__(self, group: h5py.Group) -> None:
        self.count = 0
        self.leader: _Channel | None = None
        self._group = group
        self._columns = {name: _Column(group, name) for name in COLUMNS}
        self._latest: NDArray[np.float64] = np.empty(0)
        self._last = -math.inf
        self._ordered = True

    def add(self, series: Series, others: Iterable["_Channel"]) -> None:
        time = series.time
        if not len(time):
            return
        if not self.count:
            self.leader = next((o for o in others if o._leads(0, time)), None)
        elif self.leader and not self.leader._leads(self.count, time):
            self._store_own_times()
        self._ordered &= bool(time[0] >= self._last and (time[1:] >= time[:-1]).all())
        self._latest, self._last = time, time[-1]
        self.count += len(time)
        series = _consistent(series)
        for name, column in self._columns.items():
            if not (self.leader and name == "time"):
                column.add(getattr(series, name))

    def settle_times(self) -> None:
        """Call on every channel before `finish` on any."""
        if self.leader and not (self._ordered and self.leader.count == self.count):
            self._store_own_times()

    def finish(self) -> None:
        own = (name for name in COLUMNS if not (self.leader and name == "time"))
        datasets = {name: self._columns[name].finish() for name in own}
        if not self._ordered:
            order = np.argsort(datasets["time"][:], kind="stable")
            for dataset in datasets.values():
                dataset[:] = dataset[:][order]

    def link_times(self) -> None:
        """Call after `finish` on every channel."""
        if self.leader:
            self._group["time"] = self.leader._group["time"]

    def _leads(self, start: int, time: NDArray[np.float64]) -> bool:
        """Whether the times just stored here are `time`, from sample `start` on."""
        in_step = self.leader is None and self.count == start + len(time)
        return in_step and np.array_equal(self._latest, time)

    def _store_own_times(self) -> None:
        assert self.leader is not None
        for times in self.leader._columns["time"].first(self.count):
            self._columns["time"].add(times)
        self.leader = None


def _consistent(series: Series) -> Series:
    """A sample has a value exactly when it is good."""
    finite, good = np.isfinite(series.value), series.quality == Quality.GOOD.value
    if (finite & good).all():
        return series
    quality = np.where(good & ~finite, Quality.MISSING, series.quality).astype(np.uint8)
    return series._replace(value=np.where(good & finite, series.value, np.nan), quality=quality)


class RunWriter:
    def __init__(self, file: h5py.File, disk: _PatientFile, header: RunHeader) -> None:
        self._file = file
        self._disk = disk
        self._header = header
        groups = file.create_group("channels", track_order=True)
        self._channels = {name: _Channel(groups.create_group(name)) for name in header.channels}
        self.events = 0

    @property
    def samples(self) -> int:
        return sum(channel.count for channel in self._channels.values())

    def add(self, blocks: Iterable[tuple[str, Series]]) -> None:
        for name, series in blocks:
            self._channels[name].add(series, self._channels.values())
            if self._disk.error:
                raise self._disk.error

    def mark_continued(self, journal: str) -> None:
        self._file.attrs["continued_in"] = journal

    def finish(
        self,
        events: Sequence[Event],
        ending: str,
        duration: float,
        journal: str,
        software: str = SOFTWARE,
    ) -> None:
        header = self._header
        groups = list(self._file["channels"].values())
        for step in (_Channel.settle_times, _Channel.finish, _Channel.link_times):
            for channel in self._channels.values():
                step(channel)
        for group, name in zip(groups, self._channels, strict=True):
            _describe_channel(group, header, name)
        rows = [(event.time, event.kind.encode(), event_json(event)) for event in events]
        self.events = len(rows)
        _write_header(self._file, header)
        self._file["events"] = np.array(rows, _EVENT)
        self._file["instruments"] = _instruments(events)
        self._file["points"] = _points(events)
        self._file.attrs.update(
            format=FORMAT,
            format_version=version_needed(events),
            software=software,
            started=header.started.isoformat(),
            simulated=bool(header.simulated),
            ending=str(ending),
            duration=float(duration),
            journal=journal,
            text_crc32=text_checksum(header, ending, rows),
        )


@contextmanager
def run_writer(scratch: Path, header: RunHeader) -> Iterator[RunWriter]:
    """Call `add` and `finish`. The file is then read back in full; OSError if it is not right."""
    with _PatientFile(scratch, "x+") as disk:
        try:
            # The 1.10 format checksums its own structure.
            with h5py.File(disk, "w", libver=("v110", "v110"), rdcc_nbytes=0) as file:
                writer = RunWriter(file, disk, header)
                yield writer
        finally:
            if disk.error:
                raise disk.error
    with Run(scratch) as run:
        if (run.verify(), len(run.events)) != (writer.samples, writer.events):
            raise OSError(errno.EIO, os.strerror(errno.EIO))


def write_copy(
    run: Run,
    scratch: Path,
    header: RunHeader,
    events: list[Event],
    added: Mapping[str, Series],
    *,
    continued_in: str | None = None,
) -> None:
    """All of `run`, with more events and channels.

    `continued_in` is the journal that holds the rest of the run; by default, as in `run`.
    """
    continued_in = run.continued_in if continued_in is None else continued_in
    ending = Ending.INTERRUPTED if continued_in else run.ending
    with run_writer(scratch, header) as writer:
        writer.add(run.blocks())
        writer.add(added.items())
        writer.finish([*run.events, *events], ending, run.duration, run.journal, run.software)
        if continued_in:
            writer.mark_continued(continued_in)


def _describe_channel(group: h5py.Group, header: RunHeader, name: str) -> None:
    info = header.channels[name]
    group.attrs.update(NX_class="NXlog", signal="value", axes="time")
    group["time"].attrs.update(units="s", start=header.started.isoformat())
    group["value"].attrs["units"] = str(info.units)
    group["raw"].attrs["units"] = str(info.raw_units)
    group["quality"].attrs["meanings"] = ", ".join(f"{q.value} {q.name.lower()}" for q in Quality)


def _write_header(file: h5py.File, header: RunHeader) -> None:
    file["bench"] = str(header.bench)
    file["plan"] = str(header.plan)
    file["about"] = np.array([(str(k), str(v)) for k, v in header.about.items()], _ABOUT)
    group = file.create_group("attachments", track_order=True)
    for number, (name, data) in enumerate(header.attachments.items()):
        content = np.frombuffer(data, np.uint8)
        dataset = group.create_dataset(str(number), data=content, fletcher32=bool(data))
        dataset.attrs["name"] = str(name)


def _instruments(events: Sequence[Event]) -> NDArray[np.void]:
    connected = (event.data for event in events if event.kind == EventKind.CONNECTED)
    rows = (_identity(data) for data in connected)
    return np.array(list(dict.fromkeys(rows)), _INSTRUMENT)


def _identity(data: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(storable(data.get(key) or "") for key in ("instrument", "driver", "identity"))


def _points(events: Sequence[Event]) -> NDArray[np.void]:
    rows = []
    for point in captures_from(events):
        targets = [getattr(point, name) for name in _TARGETS]
        rows.append(
            (
                *(point.number, point.start, point.end, storable(point.label)),
                *(math.nan if target is None else target for target in targets),
                json.dumps(dict(point.typed)),
                ", ".join(map(storable, point.unsteady)),
                *(point.excluded, storable(point.reason)),
            )
        )
    return np.array(rows, _POINT)
