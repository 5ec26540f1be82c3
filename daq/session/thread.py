"""Runs a session on a thread of its own, so that a busy screen cannot hold up the recording."""

import queue
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from daq.errors import InputError
from daq.i18n import _
from daq.runs import Ending
from daq.session.session import Session

Result = TypeVar("Result")
_TICK = 0.02
_ES_CONTINUOUS_SYSTEM_AND_DISPLAY = 0x80000003


def _keep_awake() -> None:
    """Nobody touches the PC during a test. Windows forgets the request when this thread ends."""
    if sys.platform == "win32":
        import ctypes

        flags = ctypes.c_uint(_ES_CONTINUOUS_SYSTEM_AND_DISPLAY)
        ctypes.windll.kernel32.SetThreadExecutionState(flags)


class SessionThread:
    """`each_tick` runs on that thread too. If the session fails, it is closed and `error` is set.

    Commands are served until `end`, even after a close, so that a failed close can be retried.
    """

    def __init__(self, session: Session, each_tick: Callable[[], None] | None = None) -> None:
        self.session = session
        self.error: Exception | None = None
        self._each_tick = each_tick
        self._commands: queue.Queue[tuple[Callable[[Session], Any], Future[Any]]] = queue.Queue()
        self._alive = threading.Event()
        self._ending = threading.Event()
        # A command queued after the thread's last look at the queue would never be answered.
        self._accepting = threading.Lock()
        self._thread = threading.Thread(target=self._run, name="session", daemon=True)
        self._thread.start()

    def call(self, command: Callable[[Session], Result]) -> Future[Result]:
        """When the future is done, `session.view` shows the command's effect."""
        future: Future[Result] = Future()
        with self._accepting:
            if not self._ending.is_set():
                self._commands.put((command, future))
                return future
        future.set_exception(InputError(_("the test has ended"), code="test_ended"))
        return future

    def heartbeat(self) -> None:
        """Call from the screen's thread. The drive stops if either thread hangs."""
        self._alive.set()

    def end(self) -> None:
        """Close the session if it is still open, and wait for the thread."""
        with self._accepting:
            self._ending.set()
        self._thread.join()

    def _run(self) -> None:
        _keep_awake()
        while not (self._ending.is_set() and self._commands.empty()):
            with suppress(queue.Empty):
                self._obey(*self._commands.get(timeout=_TICK))
                continue
            self._tick()
        if not self.session.closed:
            self._close(None)

    def _obey(self, command: Callable[[Session], Any], future: Future[Any]) -> None:
        if not future.set_running_or_notify_cancel():
            return
        try:
            result = command(self.session)
        except Exception as error:
            self._tick()
            future.set_exception(error)
        else:
            self._tick()
            future.set_result(result)

    def _tick(self) -> None:
        if self.session.closed:
            return
        try:
            if self._alive.is_set():
                self._alive.clear()
                self.session.heartbeat()
            self.session.tick()
            if self._each_tick:
                self._each_tick()
        except Exception as error:
            self._close(Ending.ERROR)
            self.error = error

    def _close(self, ending: Ending | None) -> None:
        try:
            self.session.close(ending)
        except Exception as error:
            self.error = error
