"""Typed lines and the signals that end a program, without ever blocking the caller."""

import os
import queue
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_LONGEST_LINE = 10_000


@contextmanager
def ending_signals() -> Iterator[list[int]]:
    """Ctrl-C and its like only fill this list, so that nothing is cut off half done."""
    caught: list[int] = []
    numbers = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {n: signal.signal(n, lambda number, _frame: caught.append(number)) for n in numbers}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class Keyboard:
    """Standard input, a line at a time."""

    def __init__(self) -> None:
        self.interactive = bool(sys.stdin and sys.stdin.isatty())
        self._lines: queue.Queue[str | None] = queue.Queue(maxsize=1000)
        self._held: str | None = None
        self._closed = False
        threading.Thread(target=self._read, name="keyboard", daemon=True).start()

    @property
    def exhausted(self) -> bool:
        return self.peek() is None and self._closed

    def peek(self) -> str | None:
        if self._held is None and not self._closed:
            with suppress(queue.Empty):
                self._held = self._lines.get_nowait()
                self._closed = self._held is None
        return self._held

    def take(self) -> str | None:
        line, self._held = self.peek(), None
        return line

    def _read(self) -> None:
        try:
            with suppress(OSError, ValueError, AttributeError):
                for line in self._raw_lines():
                    self._lines.put(line.strip().lstrip("\ufeff"))
        finally:
            self._lines.put(None)

    def _raw_lines(self) -> Iterator[str]:
        # A reader of its own: Python cannot exit while a thread holds the lock of `sys.stdin`.
        with os.fdopen(os.dup(sys.stdin.fileno()), "rb", buffering=0) as stream:
            while line := stream.readline(_LONGEST_LINE):
                try:
                    yield line.decode("utf-8")
                except UnicodeDecodeError:
                    yield line.decode("cp1252", errors="replace")
