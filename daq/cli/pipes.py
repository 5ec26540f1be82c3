"""Handle a closed output pipe, as in `pumpbench analyze run.h5 | more`."""

import errno
import os
import pathlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO


class _Stream:
    """A stream that raises `BrokenPipeError` for a closed pipe. Windows gives EINVAL instead."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._watching():
            return self._stream.write(text)

    def flush(self) -> None:
        with self._watching():
            self._stream.flush()

    @contextmanager
    def _watching(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.EPIPE):
                raise
            # Python flushes once more as it exits, and would print a complaint.
            with suppress(OSError, ValueError), pathlib.Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error


@contextmanager
def watching_pipes() -> Iterator[None]:
    """Within this, printing to a closed pipe raises `BrokenPipeError`, on every system."""
    out, err = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = out and _Stream(out), err and _Stream(err)
    try:
        yield
        print(end="", flush=True)
    finally:
        sys.stdout, sys.stderr = out, err
