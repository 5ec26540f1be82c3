"""The link that a search lends to the drivers. It passes reads only, and minds other talkers."""

from collections import deque
from collections.abc import Callable, Hashable
from contextlib import suppress

from drivers.counters import Clock
from drivers.links import ByteLink, Line
from drivers.links.base import MAX_BYTES, Reply, excerpt
from drivers.links.network import SocketLink
from drivers.links.serial_port import SerialLink
from drivers.links.visa import VisaLink
from drivers.readings import DriverError, Problem
from drivers.search.findings import Ending, Stop
from drivers.search.traffic import only_reads, request_in

#: What came, piece by piece, each with the time of its arrival.
Heard = list[tuple[float, bytes]]
PORT_FAILURES = (Problem.DISCONNECTED, Problem.PORT_NOT_FOUND, Problem.PORT_IN_USE)

_SLICE = 0.1
# Seconds within one reply: a USB adapter or a device server passes bytes on in lots.
_GAP = 0.15
_LONGEST_REPLY = 600
# What a bus gives when it turns round, and the echo of a line's end.
_IDLE_BYTES = b"\x00\xff\r\n\x11\x13"


def joined(heard: Heard) -> bytes:
    return b"".join(data for _time, data in heard)


class SearchLink(ByteLink):
    """Wraps the real `port`. Drivers' own time-outs give way to `patience`.

    Any call may raise `Stop`: on being cancelled, or on hearing another master's request.
    """

    def __init__(self, port: ByteLink, clock: Clock, cancelled: Callable[[], bool]) -> None:
        super().__init__(port.key, port.line)
        self.port, self.clock, self._cancelled = port, clock, cancelled
        #: Seconds to wait for a reply to begin, once its request has left the wire.
        self.patience = 1.0
        #: Seconds that the last reply took to begin.
        self.latency = 0.0
        #: Bytes that were neither a reply nor an echo. Whoever looks at them empties it.
        self.stray = b""
        #: A VISA bus must not be read unasked, and has SCPI instruments only.
        self.is_visa = isinstance(port, VisaLink)
        #: The settings that the adapter would not take, in order.
        self.refused_lines: dict[Line, None] = {}
        self._sent: deque[bytes] = deque(maxlen=2)

    @property
    def serial_line(self) -> Line | None:
        return self.line if isinstance(self.line, Line) else None

    def _open(self) -> None:
        self.port.open()

    def _close(self) -> None:
        self.port.close()

    def _write(self, data: bytes) -> None:
        if not only_reads(data):
            raise PermissionError(f"a search may only read: {excerpt(data)}")
        self._check_cancelled()
        self._sent.append(data)
        self.port.send(data)

    def _read(self, wait: float) -> bytes:
        self._check_cancelled()
        try:
            return self.port.receive(wait if self.is_visa else min(wait, _SLICE))
        except DriverError:
            # A server may hang up on a protocol that is not its own.
            if not (self._sent and isinstance(self.port, SocketLink)):
                raise
            self.reconnect()
            return b""

    def reconnect(self) -> None:
        """Start a socket afresh, so that no leftover of one protocol joins a request in another."""
        if self._sent and isinstance(self.port, SocketLink):
            self._sent.clear()
            self.port.close()
            self.port.open()

    def tune(self, line: Line) -> bool:
        """Take these line settings, if the port has any. False if its adapter refuses them."""
        if isinstance(self.port, SerialLink) and self.line not in (None, line):
            self._set_aside(self.receive(0))
            if not self.port.change_line(line):
                self.refused_lines[line] = None
                return False
            self.line = line
        return True

    def listen(self, seconds: float, *, until_heard: bool = False) -> Heard:
        heard: Heard = []
        deadline, size = self.clock() + seconds, 0
        while size < 4 * MAX_BYTES and (left := deadline - self.clock()) > 0:
            if data := self.receive(left):
                heard.append((self.clock(), data))
                size += len(data)
                if until_heard:
                    break
        return heard

    def end_line(self, ending: bytes) -> None:
        """Empty a text instrument's buffer of what earlier tries left there. Drop any reply."""
        if not self.is_visa:
            self.drain()
            self.send(ending)
            self._without_own(joined(self.listen(self._wire_time(16) + 0.03)))

    def drain(self, silence: float = 0.0) -> None:
        if not self.is_visa:
            self._set_aside(self.receive(0) + joined(self.listen(silence)))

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
        self.drain(pause)
        self.send(request)
        sent_at = self.clock() + self._wire_time(len(request))
        deadline, received, self.latency = sent_at + self.patience, b"", 0.0
        while len(received) < _LONGEST_REPLY and (left := deadline - self.clock()) > 0:
            if not (data := self.receive(left)):
                continue
            if request.startswith(received):
                self.latency = max(self.clock() - sent_at, 0.0)
            received += data
            deadline = max(deadline, self.clock() + _GAP)
            self._without_own(received)
            try:
                reply = parse(received)
            except DriverError as error:
                if error.problem is not Problem.CORRUPT_REPLY:
                    raise
                received += joined(self.listen(_GAP))
                break
            if reply is not None:
                return reply
        problem = Problem.CORRUPT_REPLY if self._set_aside(received) else Problem.SILENCE
        raise DriverError(problem, excerpt(received))

    def _set_aside(self, data: bytes) -> bytes:
        foreign = self._without_own(data)
        if not foreign.strip(_IDLE_BYTES):
            return b""
        self.stray = (self.stray + foreign)[-MAX_BYTES:]
        return foreign

    def _without_own(self, data: bytes) -> bytes:
        """What is left without the adapter's echo. A request in that is another master's."""
        for sent in reversed(self._sent):
            with suppress(ValueError):
                # A bare line ending would also be found in what others say.
                start = data.index(sent, 0, None if len(sent) > 3 else len(sent))
                data = data[:start] + data[start + len(sent) :]
        if request := request_in(data):
            raise Stop(Ending.OTHER_MASTER, excerpt(request))
        return data

    def _wire_time(self, characters: int) -> float:
        return 11 * characters / self.line.baud if isinstance(self.line, Line) else 0.0

    def _check_cancelled(self) -> None:
        if self._cancelled():
            raise Stop(Ending.CANCELLED)
