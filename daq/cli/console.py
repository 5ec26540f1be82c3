"""Typed lines and the signals that end a program, without ever blocking the caller."""

import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_LONGEST_LINE = 10_000
# Windows' console events for a closed window, a log-off and a shutdown.
_CONSOLE_CLOSING = (2, 5, 6)
# A callback must outlive any call that Windows is still making to it.
_HANDLERS: list[object] = []


@contextmanager
def ending_signals() -> Iterator[list[int]]:
    """Ctrl-C and its like only fill this list, so that nothing is cut off half done."""
    caught: list[int] = []
    numbers = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {n: signal.signal(n, lambda number, _frame: caught.append(number)) for n in numbers}
    try:
        with _console_held_open(caught):
            yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def closing_handler(caught: list[int], finished: threading.Event) -> Callable[[int], bool]:
    """A Windows console handler. The process ends as it returns, so it waits for `finished`."""

    def handle(event: int) -> bool:
        if event not in _CONSOLE_CLOSING:
            return False
        caught.append(signal.SIGTERM)
        finished.wait()
        return True

    return handle


@contextmanager
def _console_held_open(caught: list[int]) -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        finished = threading.Event()
        prototype = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)
        handler = prototype(closing_handler(caught, finished))
        _HANDLERS.append(handler)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            # In this order: Windows holds the lock on its handlers while one of them runs.
            finished.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
    else:
        yield


class Keyboard:
    """Standard input, a line at a time.

    `overhear` is given each line as it comes, on the reading thread, before its turn to be taken.
    """

    def __init__(self, overhear: Callable[[str], None] | None = None) -> None:
        #: True once no more can be typed, even if lines are still waiting.
        self.ended = False
        self._overhear = overhear
        self.interactive = _input_is_a_terminal()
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
                for raw in self._raw_lines():
                    line = raw.strip().lstrip("\ufeff")
                    if self._overhear:
                        self._overhear(line)
                    self._lines.put(line)
        finally:
            self.ended = True
            self._lines.put(None)

    def _raw_lines(self) -> Iterator[str]:
        # A reader of its own: Python cannot exit while a thread holds the lock of `sys.stdin`.
        with os.fdopen(os.dup(sys.stdin.fileno()), "rb", buffering=0) as stream:
            while line := stream.readline(_LONGEST_LINE):
                try:
                    yield line.decode("utf-8")
                except UnicodeDecodeError:
                    yield line.decode("cp1252", errors="replace")


def _input_is_a_terminal() -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        # Windows counts NUL, the input of an unattended job, as a terminal too.
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True
