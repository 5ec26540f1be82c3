"""One copy of a journal on a disk that may fill up, vanish and come back."""

import errno
import io
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from daq.files import retry_while_held
from daq.runs.frames import PREAMBLE

#: The bytes read at a time. Turning them into HDF5 takes some five times as much memory.
PIECE = 2**19

#: Gives a journal's bytes from an offset on.
Content = Callable[[int], Iterator[bytes]]


def missing_file() -> OSError:
    return FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))


def read_pieces(file: IO[bytes], start: int, end: int) -> Iterator[bytes]:
    file.seek(start)
    while start < end:
        if not (piece := file.read(min(PIECE, end - start))):
            raise missing_file()
        start += len(piece)
        yield piece


def write_all(file: IO[bytes], data: bytes | bytearray) -> None:
    view = memoryview(data)
    while view:
        view = view[file.write(view) :]


class JournalFile:
    """An existing journal, open for appending. The disk has confirmed its first `saved` bytes.

    After an error it is `failing`, and takes no frames until a `sync` succeeds.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.failing = False
        self._file = retry_while_held(lambda: io.FileIO(path, "r+"))
        self._preamble = self._file.read(PREAMBLE.size)
        self.saved = self._file.seek(0, os.SEEK_END)

    def append(self, frame: bytes) -> None:
        try:
            written = self._file.write(frame)
            if written != len(frame):
                write_all(self._file, frame[written:])
        except OSError:
            self.failing = True
            raise

    def sync(self, size: int, content: Content) -> None:
        """Have `size` bytes confirmed, taking from `content` any that the file may lack."""
        try:
            if self.failing or self.path.stat().st_size != size:
                self._write_again(content)
            if size > self.saved:
                os.fsync(self._file.fileno())
        except OSError:
            self.failing = True
            raise
        self.saved, self.failing = size, False

    def is_in_place(self) -> bool:
        """Whether the file at `path` is still this journal."""
        try:
            with self.path.open("rb") as file:
                return file.read(PREAMBLE.size) == self._preamble
        except OSError:
            return False

    def close(self) -> None:
        """Free the file. A later `sync` opens it again."""
        self.failing = True
        with suppress(OSError):
            self._file.close()

    def _write_again(self, content: Content) -> None:
        # A drive that came back needs a new handle. After a failed sync the system may have
        # dropped the data, so all that is unconfirmed is written again, over its own place.
        if not self.is_in_place() or self.path.stat().st_size < self.saved:
            raise missing_file()
        file = io.FileIO(self.path, "r+")
        self.close()
        self._file = file
        file.seek(self.saved)
        for piece in content(self.saved):
            write_all(file, piece)
