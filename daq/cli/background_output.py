"""Printing that never blocks the caller.

A Windows console holds up all output while text is selected in it, as does a terminal after Ctrl-S
or a full pipe. The thread that prints also gives an armed drive's heartbeat and hears “stop”.
"""

import queue
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO


class _QueuedStream:
    """Stands in for a text stream. An error in writing is raised by the next write."""

    def __init__(self, stream: TextIO, texts: "_Texts") -> None:
        self.stream, self._texts = stream, texts
        self.error: Exception | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        if self.error:
            raise self.error
        self._texts.put((self, text))
        return len(text)

    def flush(self) -> None:
        """The printing thread flushes after each write."""


_Texts = queue.SimpleQueue[tuple[_QueuedStream, str] | None]


@contextmanager
def background_output() -> Iterator[None]:
    """Standard output and error keep their order, and are all written by the end of the block."""
    texts = _Texts()
    streams = {
        name: _QueuedStream(stream, texts)
        for name in ("stdout", "stderr")
        if (stream := getattr(sys, name)) is not None
    }
    thread = threading.Thread(target=_print_all, args=(texts,), name="printing", daemon=True)
    thread.start()
    for name, queued in streams.items():
        setattr(sys, name, queued)
    try:
        yield
    finally:
        texts.put(None)
        thread.join()
        for name, queued in streams.items():
            setattr(sys, name, queued.stream)


def _print_all(texts: _Texts) -> None:
    while item := texts.get():
        queued, text = item
        try:
            queued.stream.write(text)
            queued.stream.flush()
        except Exception as error:
            queued.error = error
