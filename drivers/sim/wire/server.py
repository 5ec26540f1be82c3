"""The thread that puts mocks on a port, and the faults of the line."""

import select
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any, Self

from drivers.sim.wire.endpoints import Connection, Loopback
from drivers.sim.wire.mock import Fault, Mock

_TICK = 0.02
_MAX_HEARD = 1024
_MAX_QUEUED = 4096
_PIECE, _PIECE_GAP = 5, 0.002
# A request that had to wait is still worked on before it is answered.
_TURNAROUND = 0.01
_AFTER_ACKNOWLEDGING = 0.01


@dataclass
class _Voice:
    """One mock on one connection. Its replies leave in order, so a late one holds up the rest."""

    mock: Mock
    connection: Connection
    heard: bytes = b""
    previous: bytes = b""
    next_frame: float = 0.0
    connected: float = field(default_factory=time.monotonic)
    queued: deque[tuple[float, bytes]] = field(default_factory=lambda: deque(maxlen=_MAX_QUEUED))

    @property
    def booting(self) -> bool:
        age = time.monotonic() - self.connected
        return self.mock.has(Fault.SLOW_BOOT) and age < self.mock.boot_time

    def hear(self, data: bytes) -> None:
        if self.booting:
            return
        requests, rest = self.mock.split(self.heard + data)
        self.heard = rest[-_MAX_HEARD:]
        for request in filter(self.mock.is_addressed, requests):
            if not self.mock.shows(Fault.SILENCE):
                earliest = self.queued[-1][0] + _TURNAROUND if self.queued else 0.0
                if acknowledgement := self.mock.acknowledgement():
                    earliest = max(time.monotonic(), earliest)
                    self.queued.append((earliest, acknowledgement))
                    earliest += _AFTER_ACKNOWLEDGING
                self._say(self.mock.answer(request), earliest)

    def speak(self) -> None:
        now = time.monotonic()
        if now >= self.next_frame and not self.booting:
            self.next_frame = now + self.mock.mocked.period
            if (frames := self.mock.unasked()) and not self.mock.shows(Fault.SILENCE):
                self._say(frames)
        while self.queued and self.queued[0][0] <= time.monotonic():
            with suppress(OSError):  # like a wire, it drops what nobody takes
                self.connection.send(self.queued.popleft()[1])

    def _say(self, reply: bytes, earliest: float = 0.0) -> None:
        if not reply:
            return
        mock, data = self.mock, reply
        if mock.shows(Fault.CORRUPT):
            data = mock.damage(data)
        if mock.shows(Fault.GLUED):
            data = (self.previous or reply) + data
        self.previous = reply
        due = max(time.monotonic(), earliest) + (mock.delay if mock.shows(Fault.LATE) else 0.0)
        size = _PIECE if mock.shows(Fault.SPLIT) else len(data)
        for number, start in enumerate(range(0, len(data), size)):
            self.queued.append((due + number * _PIECE_GAP, data[start : start + size]))


class WireServer:
    """The mocks of one port, running until `close`. Their methods may be called from any thread."""

    def __init__(self, mocks: Sequence[Mock], endpoint: Loopback, *, visa: bool = False) -> None:
        self.mocks = tuple(mocks)
        self._endpoint = endpoint
        self._visa = visa
        self._voices: dict[Connection, list[_Voice]] = {}
        self._jobs: SimpleQueue[tuple[Callable[[], None], Future[None]]] = SimpleQueue()
        self._closing = False
        endpoint.plug()
        self._thread = threading.Thread(target=self._run, name=f"mock {self.port}", daemon=True)
        self._thread.start()

    @property
    def port(self) -> str:
        return self.changes["port"]

    @property
    def changes(self) -> dict[str, str]:
        """The bench keys that point each of these instruments at this server."""
        return self._endpoint.keys(self._visa) | ({"visa_library": "py"} if self._visa else {})

    def unplug(self) -> None:
        self._on_thread(self._endpoint.unplug)

    def replug(self) -> None:
        self.unplug()
        self._on_thread(self._endpoint.plug)

    def close(self) -> None:
        self._closing = True
        self._thread.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _on_thread(self, job: Callable[[], None]) -> None:
        done: Future[None] = Future()
        self._jobs.put((job, done))
        done.result(timeout=30)

    def _run(self) -> None:
        try:
            while not self._closing:
                self._do_jobs()
                self._serve()
        finally:
            self._endpoint.unplug()

    def _do_jobs(self) -> None:
        while not self._jobs.empty():
            job, done = self._jobs.get()
            try:
                job()
            except OSError as error:
                done.set_exception(error)
            else:
                done.set_result(None)

    def _serve(self) -> None:
        self._voices = {
            connection: self._voices.get(connection) or [_Voice(m, connection) for m in self.mocks]
            for connection in self._endpoint.connections
        }
        voices = [voice for voices in self._voices.values() for voice in voices]
        for voice in voices:
            voice.speak()
        ready = self._wait(_PIECE_GAP if any(voice.queued for voice in voices) else _TICK)
        for mock in self.mocks:
            mock.tick()
        for source in ready:
            if source is self._endpoint.listener:
                self._endpoint.accept()
            else:
                self._receive(source)

    def _wait(self, seconds: float) -> list[Any]:
        sources = [*self._voices, *filter(None, [self._endpoint.listener])]
        if not sources:  # Windows refuses to select on nothing
            time.sleep(seconds)
            return []
        return select.select(sources, [], [], seconds)[0]

    def _receive(self, connection: Connection) -> None:
        try:
            data = connection.recv(_MAX_HEARD)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self._endpoint.connections.remove(connection)
            connection.close()
        for voice in self._voices[connection]:
            voice.hear(data)
