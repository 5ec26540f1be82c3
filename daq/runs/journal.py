"""Appending to a journal, on a disk that may fill up or vanish."""

import errno
import io
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from daq.files import file_error, retry_while_held
from daq.runs.model import Trouble
from daq.runs.paths import journal_path, replacing

PIECE = 4 * 2**20
_LOW_DISK = 200 * 2**20
_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


def _missing() -> OSError:
    return FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))


def _pieces_of(file: IO[bytes], size: int) -> Iterator[bytes]:
    file.seek(0)
    while size > 0:
        if not (piece := file.read(min(PIECE, size))):
            raise _missing()
        size -= len(piece)
        yield piece


def _write_all(file: IO[bytes], data: bytes) -> None:
    view = memoryview(data)
    while view:
        view = view[file.write(view) :]


class Journal:
    """Frames go to the system at once, and also wait in memory until the disk confirms them.

    Confirmed bytes are copied to a nameless spare file in the system's temporary folder, so the
    whole run can be carried elsewhere even after its drive was pulled out.
    """

    def __init__(self, run: Path, opening: Iterable[bytes]) -> None:
        self.path = journal_path(run)
        self.trouble: Trouble | None = None
        self.failing = False
        self.waiting = bytearray()
        self._size = 0
        self._spare: IO[bytes] | None = None
        with suppress(OSError):
            self._spare = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        try:
            self._begin(run, opening)
        except BaseException:
            self._drop_spare()
            raise

    def append(self, frame: bytes) -> None:
        self.waiting += frame
        if not self.failing:
            try:
                written = self._file.write(frame)
                if written != len(frame):
                    _write_all(self._file, frame[written:])
            except OSError as error:
                self._fail(error)

    def sync(self) -> bool:
        """Whether everything is now on disk. After a failure this tries again."""
        try:
            if self.failing or self.path.stat().st_size != self._size + len(self.waiting):
                self._write_again()
            if self.waiting:
                os.fsync(self._file.fileno())
        except OSError as error:
            self._fail(error)
            return False
        self.failing = False
        self._confirm(bytes(self.waiting))
        self._check_space()
        return True

    def content(self) -> Iterator[bytes]:
        """Every byte, waiting ones too. OSError if the confirmed part is out of reach."""
        if self._spare:
            yield from _pieces_of(self._spare, self._size)
        elif self.is_in_place():
            with self.path.open("rb") as file:
                yield from _pieces_of(file, self._size)
        else:
            raise _missing()
        yield bytes(self.waiting)

    def is_readable(self) -> bool:
        return self._spare is not None or self.is_in_place()

    def is_in_place(self) -> bool:
        """Whether the file at `path` is still this journal."""
        try:
            with self.path.open("rb") as file:
                return file.read(len(self._start)) == self._start
        except OSError:
            return False

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()
        self._drop_spare()

    def let_go(self) -> None:
        """Free the file for a recovery, but keep what is needed to save the run elsewhere."""
        self.failing = True
        with suppress(OSError):
            self._file.close()

    def _begin(self, run: Path, opening: Iterable[bytes]) -> None:
        with replacing(run, self.path) as scratch, scratch.open("xb") as file:
            for piece in opening:
                file.write(piece)
                self._confirm(piece)
        try:
            self._file = retry_while_held(lambda: io.FileIO(self.path, "r+"))
            self._start = self._file.read(64)
            self._file.seek(self._size)
        except OSError as error:
            raise file_error(self.path, error) from error
        self._check_space()

    def _write_again(self) -> None:
        # A drive that came back needs a new handle. After a failed sync the system may have
        # dropped the data, so all that waits is written again, over its own place.
        if not self.is_in_place() or self.path.stat().st_size < self._size:
            raise _missing()
        file = io.FileIO(self.path, "r+")
        with suppress(OSError):
            self._file.close()
        self._file = file
        file.seek(self._size)
        for first in range(0, len(self.waiting), PIECE):
            _write_all(file, bytes(self.waiting[first : first + PIECE]))

    def _confirm(self, data: bytes) -> None:
        if self._spare:
            try:
                self._spare.seek(self._size)
                _write_all(self._spare, data)
            except OSError:
                self._drop_spare()
        # One step, so that Ctrl-C cannot leave the same bytes both confirmed and waiting.
        self._size, self.waiting = self._size + len(data), bytearray()

    def _drop_spare(self) -> None:
        if self._spare:
            with suppress(OSError):
                self._spare.close()
        self._spare = None

    def _fail(self, error: OSError) -> None:
        self.failing = True
        self.trouble = Trouble.DISK_FULL if error.errno in _FULL else Trouble.FOLDER_GONE

    def _check_space(self) -> None:
        self.trouble = None
        with suppress(OSError):
            # Closing writes the HDF5 file, up to three times as large, before the journal goes.
            if shutil.disk_usage(self.path.parent).free < _LOW_DISK + 3 * self._size:
                self.trouble = Trouble.DISK_LOW
