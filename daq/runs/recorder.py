"""Recording a run. What a call has accepted survives the death of the process."""

import math
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from time import perf_counter
from typing import Any, Self

from daq.errors import InputError
from daq.files import discard_file, file_error, refuse_existing
from daq.i18n import _
from daq.runs import paths
from daq.runs.checks import as_series, as_stored, check_header
from daq.runs.frames import Framer, Kind, data_frames
from daq.runs.hdf5_reader import RunFile
from daq.runs.journal import Journal
from daq.runs.journal_reader import Scan
from daq.runs.model import RECORDING, Ending, Recovery, RunHeader, Trouble
from daq.runs.reading import Run
from daq.runs.recovery import missing_journal_error, open_finished, recover_locked
from daq.runs.rescue import RescuedRun, UnsavedError
from daq.runs.writing import run_writer, write_copy
from daq.stream import Clock, Event, EventKind, Sample, Series, captures_from

# With a tick every tenth of a second, no sample waits a whole second.
_SYNC_INTERVAL = 0.8
_SYNC_BYTES = 8 * 2**20
HELD_BYTES = 48 * 2**20
_SYNCED_AT_ONCE = (EventKind.POINT, EventKind.TYPED, EventKind.ZERO, EventKind.READING_CORRECTED)


class Recorder:
    """Get one from `create` or `resume`, and use it from one thread at a time.

    The clock only paces the syncs; the default, real time, also suits a hurried simulation.
    """

    _lock: paths.RunLock
    _journal: Journal

    def __init__(self, path: Path, header: RunHeader, clock: Clock | None) -> None:
        self.path = path
        self.header = header
        self.events: list[Event] = []
        self.duration = 0.0
        self.saved_up_to = 0.0
        # As `saved_up_to`, but the rescue journal counts too.
        self._on_disk_up_to = 0.0
        self._now = clock.now if clock else perf_counter
        self._due = self._now() + _SYNC_INTERVAL
        self._framer = Framer(header)
        self._number_of = {name: number for number, name in enumerate(header.channels)}.__getitem__
        self._samples = 0
        self._dropped: tuple[float, float, int] | None = None
        self._open = True
        self._finished = False
        self._has_placeholder = False

    @classmethod
    def create(
        cls, path: Path, header: RunHeader, *, force: bool = False, clock: Clock | None = None
    ) -> Self:
        path = Path(path).absolute()
        check_header(header, path)
        recorder = cls(path, header, clock)
        recorder._settle(path, [recorder._framer.opening()], force=force)
        return recorder

    @classmethod
    def create_rescued(cls, origin: Path, header: RunHeader) -> tuple[Self, RescuedRun]:
        """Record in the rescue folder, for want of `origin`. End with `relocate` or `set_aside`."""
        recorder = cls(origin, header, None)
        rescued = RescuedRun.of(origin, recorder._framer.identity)
        recorder._settle(rescued.path, [recorder._framer.opening()], force=False)
        discard_file(rescued.path)
        with suppress(OSError):
            rescued.write_origin()
        return recorder, rescued

    @classmethod
    def resume(cls, path: Path, clock: Clock | None = None) -> Self:
        """Continue a closed or interrupted run. Give new data times from `duration` on."""
        path = Path(path).absolute()
        if not paths.has_journal(path):
            RunFile(path).close()
        with ExitStack() as stack:
            lock = stack.enter_context(paths.RunLock(path))
            recover_locked(path)
            with ExitStack() as undo:
                with open_finished(path) as run:
                    if run.missing_journal:
                        raise missing_journal_error(path)
                    recorder = cls(path, run.header, clock)
                    identity = recorder._framer.identity
                    recorder._journal = Journal(path, identity, recorder._frames_of(run))
                    undo.callback(discard_file, recorder._journal.path)
                    undo.callback(recorder._journal.close)
                    recorder.events = list(run.events)
                    recorder.duration = recorder.saved_up_to = run.duration
                    recorder._on_disk_up_to = run.duration
                    recorder._samples = run.sample_count
                # From now on the file is only the run's start, and must say so wherever it goes.
                with paths.replacing(path) as scratch, open_finished(path) as run:
                    write_copy(run, scratch, run.header, [], {}, continued_in=identity.hex())
                undo.pop_all()
            recorder._lock = lock
            stack.pop_all()
        return recorder

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if self._open:
            failed = Ending.ERROR if kind and issubclass(kind, Exception) else Ending.INTERRUPTED
            self.close(failed if kind else Ending.COMPLETED)

    @property
    def trouble(self) -> Trouble | None:
        return self._journal.trouble

    def add_samples(self, samples: Iterable[Sample]) -> None:
        # Every tick comes through here, so the batch is packed in one call, not sample by sample.
        fields: list[Any] = []
        for sample in samples:
            fields += sample
        if times := fields[1::5]:
            fields[::5] = map(self._number_of, fields[::5])
            if not math.isfinite(sum(times)):
                raise ValueError("a sample needs a finite time")
            self._accept(self._framer.samples(len(times), fields), max(times), len(times))

    def add_series(self, channel: str, series: Series) -> None:
        """Many samples of one channel at once."""
        for frame, part in self._framer.series(self._number_of(channel), as_series(series)):
            self._accept(frame, float(part.time.max()), len(part.time))

    def add_event(self, event: Event) -> None:
        self._require_open()
        self._log(as_stored(event))
        if event.kind in _SYNCED_AT_ONCE or self._now() >= self._due:
            self._sync()

    def add_events(self, events: Iterable[Event]) -> None:
        """Many events at once, with one wait for the disk."""
        self._require_open()
        for event in events:
            self._log(as_stored(event))
        self._sync()

    def tick(self) -> None:
        """Call ten times a second: syncs when due, watches the disk, and retries a failed one."""
        if self._open and self._now() >= self._due:
            self._sync()

    def relocate(self, path: Path, *, force: bool = False) -> None:
        """Carry the run on at `path`; also after a `close` that failed."""
        if self._finished:
            raise ValueError("the run is closed")
        old_path, old_journal, old_lock = self.path, self._journal, self._lock
        remove_placeholder = self._has_placeholder
        path, whole = Path(path).absolute(), old_journal.is_readable()
        leaves_twin = old_lock.is_held and old_journal.is_in_place()
        self._settle(path, old_journal.content() if whole else self._remains(), force=force)
        old_journal.close()
        if not whole:
            self._report_loss(0.0, self._on_disk_up_to, 0)
        elif leaves_twin:
            if remove_placeholder:
                discard_file(old_path)
            discard_file(old_journal.path)
        old_lock.release()
        self._open = True
        self._sync()

    def close(self, ending: str) -> None:
        """Write the HDF5 file. On UnsavedError the data stays: try again, or `relocate`."""
        if self._finished:
            return
        try:
            self._end_and_write(ending)
        except BaseException as error:
            self._let_go()
            if isinstance(error, InputError):
                raise UnsavedError(error, self._journal.whole_copy()) from error
            raise
        self._finished = True
        self.saved_up_to = self.duration
        self._journal.close()
        self._journal.trouble = None
        discard_file(self._journal.path)
        self._lock.release()

    def set_aside(self, ending: str) -> Path | None:
        """End as a failed `close` does. Returns the journal that holds it all, if one does."""
        if self._open:
            self._end_journal(ending)
        self._let_go()
        return self._journal.whole_copy()

    def _let_go(self) -> None:
        self._open = False
        self._journal.let_go()
        self._lock.release()

    def _end_and_write(self, ending: str) -> None:
        if not self._open:
            self._take_back()
        self._end_journal(ending)
        self._write_file(ending)

    def _end_journal(self, ending: str) -> None:
        self._report_dropped()
        self._journal.append(self._framer.frame(Kind.END, str(ending).encode()))
        self._sync()
        self._open = False

    def _accept(self, frame: bytes, time: float, samples: int) -> None:
        journal = self._journal
        if not self._open:
            self._require_open()
        waiting = len(journal.waiting)
        if waiting > HELD_BYTES and journal.is_stranded:
            start, end, size = self._dropped or (self.duration, time, 0)
            self._dropped = (start, max(start, end, time), size + len(frame))
        else:
            journal.append(frame)
            self._samples += samples
        if time > self.duration:
            self.duration = time
        if self._now() >= self._due or (waiting > _SYNC_BYTES and not journal.is_stranded):
            self._sync()

    def _require_open(self) -> None:
        if not self._open:
            raise ValueError("the run is closed")

    def _log(self, event: Event) -> None:
        self._journal.append(self._framer.event(event))
        self.events.append(event)
        self.duration = max(self.duration, event.time)

    def _sync(self) -> None:
        self._due = self._now() + _SYNC_INTERVAL
        journal = self._journal
        if journal.trouble == Trouble.FOLDER_GONE and not self._lock_again():
            journal.rescue()
        elif journal.sync():
            self.saved_up_to = self.duration
        if not journal.waiting:
            self._on_disk_up_to = self.duration
            self._report_dropped()

    def _report_dropped(self) -> None:
        if self._dropped:
            self._report_loss(*self._dropped)
            self._dropped = None

    def _report_loss(self, start: float, end: float, size: int) -> None:
        counts = (self._samples, len(self.events), len(captures_from(self.events)))
        loss = Recovery(True, *counts, self.duration, size, ((start, end),))
        self._log(as_stored(loss.to_event()))

    def _settle(self, path: Path, content: Iterable[bytes], *, force: bool) -> None:
        """Start a journal at `path`, and a file without data that a file dialog can show."""
        with ExitStack() as undo:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                lock = undo.enter_context(paths.RunLock(path))
                paths.refuse_interrupted(path)
                refuse_existing(path, force=force)
            except OSError as error:
                raise file_error(path, error) from error
            journal = Journal(path, self._framer.identity, content)
            undo.callback(discard_file, journal.path)
            undo.callback(journal.close)
            with paths.replacing(path) as scratch, run_writer(scratch, self.header) as writer:
                writer.finish([], RECORDING, 0.0, self._framer.identity.hex())
            undo.pop_all()
        self.path, self._lock, self._journal, self._has_placeholder = path, lock, journal, True

    def _frames_of(self, run: Run) -> Iterator[bytes]:
        yield self._framer.opening()
        for name, series in run.blocks():
            yield from (
                frame for frame, _part in self._framer.series(self._number_of(name), series)
            )
        yield from map(self._framer.event, run.events)

    def _remains(self) -> Iterator[bytes]:
        """What memory holds, for when neither the journal nor its spare can be read."""
        yield self._framer.opening()
        yield from data_frames(bytes(self._journal.waiting))
        yield from map(self._framer.event, self.events)

    def _lock_again(self) -> bool:
        """A drive that was pulled out comes back unlocked."""
        if not self._journal.is_in_place():
            return False
        self._lock.release()
        try:
            self._lock = paths.RunLock(self.path, patience=0)
        except InputError:
            return False
        return True

    def _take_back(self) -> None:
        """After a failed close, someone may have recovered the run and gone on with it."""
        if self._journal.is_in_place():
            self._lock = paths.RunLock(self.path)
        if not self._journal.is_in_place():
            self._lock.release()
            raise self._gone()

    def _gone(self) -> InputError:
        cause = _("the run's folder is gone; save it in another one")
        return InputError(cause, file=self.path, code="folder_gone")

    def _write_file(self, ending: str) -> None:
        if not (self._lock.is_held and self._journal.is_in_place()):
            raise self._gone()
        with paths.replacing(self.path) as scratch:
            scan = Scan(self._journal.content(), self._journal.path)
            with run_writer(scratch, self.header) as writer:
                writer.add(scan.blocks())
                if scan.lost_bytes:
                    cause = _("the journal did not read back as it was written; recover the run")
                    raise InputError(cause, file=self.path, code="journal_damaged")
                writer.finish(scan.events, ending, self.duration, scan.identity.hex())
