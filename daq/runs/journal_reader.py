"""Reading a journal back in bounded memory, past any damage."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise, takewhile
from pathlib import Path
from zlib import crc32

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from daq.errors import InputError
from daq.i18n import _
from daq.runs import frames
from daq.runs.checks import check_event, check_header, storable
from daq.runs.frames import CRC_SIZE, HEAD, PREAMBLE, RESIDUE, Kind
from daq.runs.layout import NewerError
from daq.runs.model import RunHeader
from daq.stream import Event, Series

Bytes = NDArray[np.uint8]
Offsets = NDArray[np.intp]

_HEAD = np.dtype([("mark", "<u4"), ("kind", "u1"), ("length", "<u4")])
_OVERHEAD = HEAD.size + CRC_SIZE
_FULL_REACH = 8 * 2**20
_MALFORMED = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


class DamagedJournalError(InputError):
    def __init__(self, path: Path) -> None:
        cause = _("the start of this journal is unreadable, so nothing can be recovered from it")
        super().__init__(cause, file=path, code="journal_damaged")


def journal_identity(journal: Path) -> bytes | None:
    """The random bytes that every copy of one journal starts with. None if unreadable."""
    with suppress(OSError, struct.error), journal.open("rb") as file:
        signature, _version, identity = PREAMBLE.unpack(file.read(PREAMBLE.size))
        return bytes(identity) if signature == frames.SIGNATURE else None
    return None


class Scan:
    """One pass over a journal's `pieces`. The totals are final once `blocks` is exhausted."""

    def __init__(self, pieces: Iterable[bytes], path: Path) -> None:
        self.path = path
        self.events: list[Event] = []
        self.ending: str | None = None
        self.samples = 0
        self.duration = 0.0
        self.lost_bytes = 0
        self.gaps: list[tuple[float, float]] = []
        self._pieces = iter(pieces)
        self._buffer = b""
        self._at = 0
        self._reach = _FULL_REACH
        self._gap_start: float | None = None
        self.identity, self.header = self._read_opening(path)
        self._mark = self.identity[:4]
        self._row = np.dtype([("time", "<f8"), ("values", "<f8", (len(self.header.channels),))])

    def blocks(self) -> Iterator[tuple[str, Series]]:
        while self._fill(_OVERHEAD):
            mark, _kind, length = HEAD.unpack_from(self._buffer, self._at)
            if mark == self._mark and length <= frames.MAX_PAYLOAD:
                self._fill(length + _OVERHEAD)
            edges = self._sound_frames()
            if len(edges) > 1:
                yield from self._decode(edges)
                self._reach = min(4 * int(edges[-1] - edges[0]), _FULL_REACH)
            else:
                self._skip_damage()
        self.lost_bytes += len(self._buffer) - self._at

    def _read_opening(self, path: Path) -> tuple[bytes, RunHeader]:
        if not self._fill(PREAMBLE.size + _OVERHEAD):
            raise DamagedJournalError(path)
        signature, version, identity = PREAMBLE.unpack_from(self._buffer)
        if signature == frames.SIGNATURE and version > frames.VERSION:
            raise NewerError(path)
        mark, _kind, length = HEAD.unpack_from(self._buffer, PREAMBLE.size)
        end = PREAMBLE.size + length + _OVERHEAD
        if not (
            (signature, mark) == (frames.SIGNATURE, identity[:4])
            and length <= frames.MAX_PAYLOAD
            and self._fill(end)
            and self._intact(PREAMBLE.size, end)
        ):
            raise DamagedJournalError(path)
        self._at = end
        try:
            header = frames.decode_header(self._buffer[end - CRC_SIZE - length : end - CRC_SIZE])
            check_header(header, path)
        except _MALFORMED as error:
            raise DamagedJournalError(path) from error
        return identity, header

    def _fill(self, size: int) -> bool:
        missing = size - (len(self._buffer) - self._at)
        if missing > 0:
            parts = [self._buffer[self._at :]]
            while missing > 0 and (piece := next(self._pieces, None)) is not None:
                parts.append(piece)
                missing -= len(piece)
            self._buffer, self._at = b"".join(parts), 0
        return missing <= 0

    def _intact(self, start: int, end: int) -> bool:
        return crc32(memoryview(self._buffer)[start:end], RESIDUE) == RESIDUE

    def _sound_frames(self) -> Offsets:
        """Where the buffered frames start, up to the first bad one, and where the last ends."""
        edges = self._chained_frames()
        if self._intact(self._at, edges[-1]):
            return edges
        good = takewhile(lambda span: self._intact(*span), pairwise(edges.tolist()))
        return edges[: sum(1 for _span in good) + 1]

    def _chained_frames(self) -> Offsets:
        """Frames that each start where the one before ends, found by their marks all at once."""
        data = np.frombuffer(self._buffer, np.uint8)
        last = min(len(data) - _OVERHEAD, self._at + self._reach)
        starts = self._at + np.flatnonzero(data[self._at : last + 1] == self._mark[0])
        heads = sliding_window_view(data, HEAD.size)[starts].view(_HEAD)[:, 0]
        ends = starts + heads["length"] + _OVERHEAD
        whole = (heads["mark"] == int.from_bytes(self._mark, "little")) & (ends <= len(data))
        edges = np.append(self._at, ends[whole])
        # A mark among a frame's numbers breaks the chain too. The next call goes on from there.
        return edges[: np.append(starts[whole] != edges[:-1], True).argmax() + 1]

    def _skip_damage(self) -> None:
        found = self._buffer.find(self._mark, self._at + 1)
        resume = found if found >= 0 else len(self._buffer) - len(self._mark) + 1
        self.lost_bytes += resume - self._at
        self._at = resume
        # Damage comes in clusters, and each bad frame wastes all the parsing beyond it.
        self._reach = 1024
        if self._gap_start is None:
            self._gap_start = self.duration

    def _decode(self, edges: Offsets) -> Iterator[tuple[str, Series]]:
        data = np.frombuffer(self._buffer, np.uint8)
        kinds, sizes = data[edges[:-1] + len(self._mark)], np.diff(edges) - _OVERHEAD
        has_samples = (kinds == Kind.SAMPLES) & (sizes % frames.SAMPLE.itemsize == 0)
        is_row = (kinds == Kind.ROW) & (sizes == self._row.itemsize)
        samples, rows = (_payloads(data, edges, chosen) for chosen in (has_samples, is_row))
        times = []
        for at in np.flatnonzero(~(has_samples | is_row)):
            payload = self._buffer[edges[at] + HEAD.size : edges[at + 1] - CRC_SIZE]
            times += self._note(kinds[at], payload)
        self._at = int(edges[-1])
        if kinds[-1] != Kind.END:
            self.ending = None
        for name, series in (*self._split_rows(rows), *self._split_samples(samples)):
            self.samples += len(series.time)
            times += [float(series.time.min()), float(series.time.max())]
            yield name, series
        if times:
            if self._gap_start is not None:
                self.gaps.append((self._gap_start, max(self._gap_start, min(times))))
                self._gap_start = None
            self.duration = max(self.duration, *times)

    def _note(self, kind: int, payload: bytes) -> list[float]:
        """Take in an event or the ending; gives the event's time."""
        try:
            if kind == Kind.END:
                self.ending = storable(payload.decode())
                return []
            event = frames.decode_event(payload)
            check_event(event)
        except _MALFORMED:
            self.lost_bytes += len(payload) + _OVERHEAD
            return []
        self.events.append(event)
        return [event.time]

    def _split_rows(self, payloads: Bytes) -> Iterator[tuple[str, Series]]:
        if not len(payloads):
            return
        rows = payloads.view(self._row)
        time, good = rows["time"].copy(), np.zeros(len(rows), np.uint8)
        for name, values in zip(self.header.channels, rows["values"].T.copy(), strict=True):
            yield name, Series(time, values, values, good)

    def _split_samples(self, payloads: Bytes) -> Iterator[tuple[str, Series]]:
        records = payloads.view(frames.SAMPLE)
        channels = records["channel"].copy()
        order = np.argsort(channels, kind="stable")
        edges = np.searchsorted(channels[order], range(len(self.header.channels) + 1))
        for name, first, last in zip(self.header.channels, edges, edges[1:], strict=False):
            if last > first:
                own = records.take(order[first:last])
                yield name, Series(*(own[column].copy() for column in Series._fields))


def _payloads(data: Bytes, edges: Offsets, chosen: NDArray[np.bool_]) -> Bytes:
    """The payloads of the chosen frames, joined."""
    if not chosen.any():
        return data[:0]
    # Each frame is three stretches: its head, its payload and its checksum.
    lengths = np.tile((HEAD.size, 0, CRC_SIZE), (len(chosen), 1))
    lengths[:, 1] = np.diff(edges) - _OVERHEAD
    kept = np.zeros(lengths.shape, bool)
    kept[:, 1] = chosen
    joined: Bytes = data[edges[0] : edges[-1]][np.repeat(kept, lengths.ravel())]
    return joined
