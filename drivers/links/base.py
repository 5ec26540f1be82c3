"""The base class of links, and the handling of requests and replies that they share."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeVar

from drivers.links.late_replies import Doubt, NotAsked
from drivers.readings import DriverError, Problem

#: No reply or frame is longer, so no buffer grows past it.
MAX_BYTES = 4096
#: Seconds allowed for reaching a port or handing it a request.
PATIENCE = 3.0

Reply = TypeVar("Reply")


class Direction(StrEnum):
    SENT = "sent"
    RECEIVED = "received"


Tap = Callable[[Direction, bytes], None]


@dataclass(frozen=True)
class Line:
    """The electrical settings of a serial port."""

    baud: int = 9600
    data_bits: int = 8
    parity: str = "none"
    stop_bits: int = 1
    dtr: bool = False
    rts: bool = False
    xon_xoff: bool = False


class Link(ABC):
    """A way to one port. Instruments whose links have one `key` share it, and need one `line`."""

    def __init__(self, key: str, line: Hashable = None) -> None:
        self.key = key
        self.line = line
        #: Called on the port's thread with every byte that passes, discarded ones included.
        self.tap: Tap | None = None

    @abstractmethod
    def open(self) -> None:
        """Reach the port, sending nothing, or raise `DriverError`."""

    @abstractmethod
    def close(self) -> None:
        """Release the port. May be repeated, and never raises."""


class ByteLink(Link):
    """A link that carries bytes. A transport supplies `_open`, `_close`, `_write` and `_read`."""

    def __init__(self, key: str, line: Hashable = None) -> None:
        super().__init__(key, line)
        self._is_open = False
        # By perf_counter: on Windows monotonic may tick every 16 ms, longer than a frame's gap.
        self._last_activity = 0.0
        self._silence_owed = 0.0
        self._doubts: dict[Hashable, Doubt] = {}
        #: When the port was last opened, by `time.perf_counter`.
        self.opened_at = 0.0

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...

    @abstractmethod
    def _write(self, data: bytes) -> None: ...

    @abstractmethod
    def _read(self, wait: float) -> bytes: ...

    def open(self) -> None:
        if not self._is_open:
            self._open()
            self._is_open = True
            self.opened_at = time.perf_counter()

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            # Closing an unplugged device fails in as many ways as there are system drivers.
            with suppress(Exception):
                self._close()

    def send(self, data: bytes) -> None:
        self._require_open()
        if self.tap:
            self.tap(Direction.SENT, data)
        self._write(data)
        self._last_activity = time.perf_counter()

    def receive(self, wait: float) -> bytes:
        """The bytes that have come, waiting up to `wait` seconds for the first."""
        self._require_open()
        data = self._read(max(wait, 0.0))
        if data:
            self._last_activity = time.perf_counter()
            if self.tap:
                self.tap(Direction.RECEIVED, data)
        return data

    def drain(self, silence: float = 0.0) -> None:
        """Discard input until none has come for `silence` seconds."""
        give_up = time.perf_counter() + 2 * silence + 0.5
        while noise := self.receive(self._last_activity + silence - time.perf_counter()):
            if time.perf_counter() > give_up:
                raise DriverError(Problem.CORRUPT_REPLY, excerpt(noise))

    def exchange(
        self,
        request: bytes,
        parse: Callable[[bytes], Reply | None],
        timeout: float,
        *,
        pause: float = 0.0,
        peer: Hashable = None,
        labelled: bool = False,
    ) -> Reply:
        """Send `request` after `pause` seconds of silence, and return what `parse` makes of it.

        `parse` sees all that has come so far: it returns None for more, or raises `DriverError`.

        After a failure the line must stay silent for a whole `timeout`. A reply may be later
        still, so for a while that `peer` (the address, where replies carry one) is doubted: see
        `Doubt`. A `labelled` reply names its request and needs no such care.
        """
        doubt = Doubt() if labelled else self._doubts.setdefault(peer, Doubt())
        if time.perf_counter() < doubt.left_alone_until:
            raise NotAsked(Problem.SILENCE, excerpt(request))
        try:
            self.drain(max(pause, self._silence_owed, timeout if doubt.wants_silence else 0.0))
            self._silence_owed = 0.0
            if doubt.wants_repeat(request):
                self._ask(request, parse, timeout)
                self.drain(pause)
            reply = self._ask(request, parse, timeout)
        except Exception as error:  # a bug in `parse` also leaves a reply on the line
            self._silence_owed = timeout
            self._last_activity = time.perf_counter()
            problem = error.problem if isinstance(error, DriverError) else Problem.DRIVER_ERROR
            doubt.failed(problem, self._last_activity, timeout)
            raise
        doubt.answered(request)
        return reply

    def _ask(self, request: bytes, parse: Callable[[bytes], Reply | None], timeout: float) -> Reply:
        self.send(request)
        deadline = time.perf_counter() + timeout
        received = b""
        while len(received) < MAX_BYTES:
            remaining = deadline - time.perf_counter()
            if data := self.receive(remaining):
                received += data
                if (reply := parse(received)) is not None:
                    return reply
            if not data or remaining <= 0:
                break
        # Some RS-485 adapters echo the request even when no instrument is there.
        if received in (b"", request):
            raise DriverError(Problem.SILENCE, excerpt(request))
        raise DriverError(Problem.CORRUPT_REPLY, excerpt(received))

    def _require_open(self) -> None:
        if not self._is_open:
            raise DriverError(Problem.DISCONNECTED, self.key)


def excerpt(data: bytes) -> str:
    r"""The start of `data` for an error's detail: as text if it is text, or else in hexadecimal.

    >>> excerpt(b"DQH\r"), excerpt(b"\x01\x83\x02")
    ('DQH', '01 83 02')
    """
    start = data[:48]
    text = start.decode("latin-1").strip("\r\n")
    return text if text and text.isascii() and text.isprintable() else start.hex(" ").upper()
