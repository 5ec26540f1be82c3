"""The journal of a test being recorded, with the copies that outlast a failure of its disk."""

import errno
import logging
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from daq.files import file_error
from daq.runs.journal_file import JournalFile, missing_file, read_pieces, write_all
from daq.runs.model import Trouble
from daq.runs.paths import journal_path, replacing
from daq.runs.rescue import RescueJournal

_log = logging.getLogger(__name__)
_LOW_DISK = 200 * 2**20
_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


class Journal:
    """Frames go to the system at once, and also wait in memory until a disk confirms them.

    Confirmed bytes are copied to a nameless spare file in the system's temporary folder, so the
    whole run is at hand even after its drive was pulled out. While the run's own disk fails,
    the whole run and each new frame go to a rescue journal.
    """

    def __init__(self, run: Path, identity: bytes, opening: Iterable[bytes]) -> None:
        self.path = journal_path(run)
        self.trouble: Trouble | None = None
        self.waiting = bytearray()
        self._run, self._identity = run, identity
        self._confirmed = 0
        self._rescue: RescueJournal | None = None
        self._spare: IO[bytes] | None = None
        with suppress(OSError):
            self._spare = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        try:
            self._begin(opening)
        except BaseException:
            self._drop_spare()
            raise

    @property
    def is_stranded(self) -> bool:
        """Whether new frames reach no disk at all."""
        return all(file.failing for file in self._files())

    def append(self, frame: bytes) -> None:
        self.waiting += frame
        if not self._file.failing:
            try:
                self._file.append(frame)
            except OSError as error:
                self._fail(error)
        elif self._rescue:
            self._rescue.append(frame)

    def sync(self) -> bool:
        """Whether everything is now on the run's own disk. After a failure this tries again."""
        try:
            self._file.sync(self._size, self.content)
        except OSError as error:
            self._fail(error)
            return False
        self._confirm(self.waiting)
        self._drop_rescue()
        self._check_space()
        return True

    def rescue(self) -> None:
        """Put everything in the rescue journal, if that can be written."""
        if self._rescue and not self._rescue.file.is_in_place():
            self._drop_rescue()
        try:
            if self._rescue:
                self._rescue.sync(self._size, self.content)
            elif self.is_readable():
                self._rescue = RescueJournal(self._run, self._identity, self._size, self.content)
            else:
                return
        except OSError as error:
            _log.debug("no rescue journal for %s: %s", self._run, error)
            self._make_room()
        else:
            self._confirm(self.waiting)

    def content(self, start: int = 0) -> Iterator[bytes]:
        """The bytes from `start` on, waiting ones too. OSError if some are out of reach."""
        if start < self._confirmed:
            if self._spare:
                yield from read_pieces(self._spare, start, self._confirmed)
            elif path := self._file_holding(self._confirmed):
                with path.open("rb") as file:
                    yield from read_pieces(file, start, self._confirmed)
            else:
                raise missing_file()
        yield bytes(self.waiting[max(start - self._confirmed, 0) :])

    def whole_copy(self) -> Path | None:
        """The file that holds every frame, if one does."""
        return self._file_holding(self._size)

    def is_readable(self) -> bool:
        return bool(self._spare or self._file_holding(self._confirmed))

    def is_in_place(self) -> bool:
        """Whether the file at `path` is still this journal."""
        return self._file.is_in_place()

    def close(self) -> None:
        """Call once the run is safe elsewhere: the spare and the rescue journal go."""
        self._file.close()
        self._drop_spare()
        self._drop_rescue()

    def let_go(self) -> None:
        """Free the files for a recovery, but keep what is needed to save the run elsewhere."""
        if not self.whole_copy():
            self.rescue()
        self._file.close()
        if self._rescue:
            self._rescue.let_go()

    @property
    def _size(self) -> int:
        return self._confirmed + len(self.waiting)

    def _files(self) -> list[JournalFile]:
        return [self._file, self._rescue.file] if self._rescue else [self._file]

    def _file_holding(self, size: int) -> Path | None:
        return next((f.path for f in self._files() if f.saved >= size and f.is_in_place()), None)

    def _begin(self, opening: Iterable[bytes]) -> None:
        with replacing(self._run, self.path) as scratch, scratch.open("xb") as file:
            for piece in opening:
                file.write(piece)
                self._confirm(piece)
        try:
            self._file = JournalFile(self.path)
        except OSError as error:
            raise file_error(self.path, error) from error
        self._check_space()

    def _confirm(self, data: bytes | bytearray) -> None:
        if self._spare:
            try:
                self._spare.seek(self._confirmed)
                write_all(self._spare, data)
            except OSError:
                self._drop_spare()
        # One step, so that Ctrl-C cannot leave the same bytes both confirmed and waiting.
        self._confirmed, self.waiting = self._confirmed + len(data), bytearray()

    def _make_room(self) -> None:
        """On a PC with one disk, and that full, the spare's room is better used by the journal."""
        if (
            self._spare
            and self.trouble == Trouble.DISK_FULL
            and self._file_holding(self._confirmed)
        ):
            with suppress(OSError):
                if os.fstat(self._spare.fileno()).st_dev == self.path.stat().st_dev:
                    self._drop_spare()

    def _drop_spare(self) -> None:
        if self._spare:
            with suppress(OSError):
                self._spare.close()
        self._spare = None

    def _drop_rescue(self) -> None:
        if self._rescue:
            self._rescue.discard()
        self._rescue = None

    def _fail(self, error: OSError) -> None:
        self.trouble = Trouble.DISK_FULL if error.errno in _FULL else Trouble.FOLDER_GONE
        self.rescue()

    def _check_space(self) -> None:
        self.trouble = None
        with suppress(OSError):
            # Closing writes the HDF5 file, up to three times as large, before the journal goes.
            if shutil.disk_usage(self.path.parent).free < _LOW_DISK + 3 * self._confirmed:
                self.trouble = Trouble.DISK_LOW
