"""Connect the window to a session: send commands to its thread, without waiting for them."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from daq.errors import InputError
from daq.session import Session, SessionThread
from gui.common.wording import with_fields


class Conductor(QObject):
    """`refused` carries the words of a command that could not be obeyed."""

    refused = Signal(str)
    _answered = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        #: Called on the session's thread after each tick.
        self.each_tick: Callable[[], None] | None = None
        self.pending = 0
        self._answered.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.worker = SessionThread(session, self._after_tick)

    def do(
        self,
        command: Callable[[Session], Any],
        then: Callable[[], object] | None = None,
        otherwise: Callable[[BaseException], object] | None = None,
    ) -> None:
        self.pending += 1
        future = self.worker.call(command)
        future.add_done_callback(lambda done: self._answered.emit((done, then, otherwise)))

    def _after_tick(self) -> None:
        if hook := self.each_tick:
            hook()

    def _deliver(self, answer: tuple[Future[Any], Any, Any]) -> None:
        future, then, otherwise = answer
        self.pending -= 1
        if (error := future.exception()) is None:
            if then:
                then()
        elif otherwise:
            otherwise(error)
        elif isinstance(error, InputError):
            self.refused.emit(with_fields(error))
        else:
            raise error
