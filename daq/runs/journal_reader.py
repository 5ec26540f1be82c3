"""Reading a journal back in bounded memory, past any damage."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from zlib import crc32

import numpy as np

from daq.errors import InputError
from daq.i18n import _
from daq.runs import frames
from daq.runs.checks import check_event, check_header, storable
from daq.runs.frames import CRC_SIZE, HEAD, PREAMBLE, RESIDUE, Kind
from daq.runs.layout import NewerError
from daq.runs.model import RunHeader
from daq.stream import Event, Series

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
        self._row = np.dtype(
            [
                ("head", f"S{HEAD.size}"),
                ("time", "<f8"),
                ("values", "<f8", (len(self.header.channels),)),
                ("crc", "<u4"),
            ]
        )

    def blocks(self) -> Iterator[tuple[str, Series]]:
        while self._fill(_OVERHEAD):
            mark, _kind, length = HEAD.unpack_from(self._buffer, self._at)
            if mark == self._mark and length <= frames.MAX_PAYLOAD:
                self._fill(length + _OVERHEAD)
            spans = self._sound_spans()
            if spans:
                yield from self._decode(spans)
                self._reach = min(4 * self._reach, _FULL_REACH)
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

    def _sound_spans(self) -> list[tuple[int, int, int]]:
        """Kind, start and end of the buffered frames, up to the first bad one."""
        spans = self._spans(join_rows=True)
        if not spans or self._intact(self._at, spans[-1][2]):
            return spans
        return list(takewhile(lambda span: self._intact(*span[1:]), self._spans(join_rows=False)))

    def _spans(self, *, join_rows: bool) -> list[tuple[int, int, int]]:
        spans = []
        buffer, at, size = self._buffer, self._at, len(self._buffer)
        row, rows_seen = int(Kind.ROW), 0
        unpack, own_mark = HEAD.unpack_from, self._mark
        last = min(size - _OVERHEAD, at + self._reach)
        while at <= last:
            mark, kind, length = unpack(buffer, at)
            end = at + length + _OVERHEAD
            if mark != own_mark or end > size:
                break
            rows_seen = rows_seen + 1 if kind == row and end - at == self._row.itemsize else 0
            if join_rows and rows_seen > 16:
                end = self._end_of_rows(at)
            spans.append((kind, at, end))
            at = end
        return spans

    def _end_of_rows(self, at: int) -> int:
        count = min(2048, (len(self._buffer) - at) // self._row.itemsize)
        heads = np.frombuffer(self._buffer, self._row, count, at)["head"]
        others = np.flatnonzero(heads != heads[0])
        return at + self._row.itemsize * (int(others[0]) if len(others) else count)

    def _skip_damage(self) -> None:
        found = self._buffer.find(self._mark, self._at + 1)
        resume = found if found >= 0 else len(self._buffer) - len(self._mark) + 1
        self.lost_bytes += resume - self._at
        self._at = resume
        # Damage comes in clusters, and each bad frame wastes all the parsing beyond it.
        self._reach = 1024
        if self._gap_start is None:
            self._gap_start = self.duration

    def _decode(self, spans: list[tuple[int, int, int]]) -> Iterator[tuple[str, Series]]:
        view = memoryview(self._buffer)
        samples, rows, times = [], [], []
        samples_kind, row_kind, sample_size = (
            int(Kind.SAMPLES),
            int(Kind.ROW),
            frames.SAMPLE.itemsize,
        )
        for kind, start, end in spans:
            if kind == samples_kind and (end - start - _OVERHEAD) % sample_size == 0:
                samples.append(view[start + HEAD.size : end - CRC_SIZE])
            elif kind == row_kind and (end - start) % self._row.itemsize == 0:
                rows.append(view[start:end])
            else:
                times += self._note(kind, bytes(view[start + HEAD.size : end - CRC_SIZE]))
        self._at = spans[-1][2]
        if spans[-1][0] != Kind.END:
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

    def _split_rows(self, parts: list[memoryview]) -> Iterator[tuple[str, Series]]:
        if not parts:
            return
        rows = np.frombuffer(b"".join(parts), self._row)
        time, good = rows["time"].copy(), np.zeros(len(rows), np.uint8)
        for name, values in zip(self.header.channels, rows["values"].T.copy(), strict=True):
            yield name, Series(time, values, values, good)

    def _split_samples(self, parts: list[memoryview]) -> Iterator[tuple[str, Series]]:
        records = np.frombuffer(b"".join(parts), frames.SAMPLE)
        channels = records["channel"].copy()
        order = np.argsort(channels, kind="stable")
        edges = np.searchsorted(channels[order], range(len(self.header.channels) + 1))
        for name, first, last in zip(self.header.channels, edges, edges[1:], strict=False):
            if last > first:
                own = records.take(order[first:last])
                yield name, Series(*(own[column].copy() for column in Series._fields))
