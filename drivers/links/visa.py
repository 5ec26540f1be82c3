"""VISA resources, through pyvisa. Nothing here searches for instruments."""

import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from drivers.links.base import MAX_BYTES, PATIENCE, ByteLink, Line
from drivers.links.serial_port import opening_problem
from drivers.readings import DriverError, Problem

# pyvisa keeps one manager for each library, and does not guard its creation.
_MANAGER_LOCK = threading.Lock()


class VisaLink(ByteLink):
    """A resource that carries whole messages: USB-TMC, GPIB, VXI-11, HiSLIP."""

    def __init__(self, resource: str, library: str, line: Line | None = None) -> None:
        super().__init__(re.sub(r"^(TCPIP|USB|GPIB)::", r"\g<1>0::", resource.upper()), line)
        self._name = resource
        self._library = library
        self._resource: Any = None

    def _open(self) -> None:
        import pyvisa

        self._resource = None
        try:
            with _MANAGER_LOCK:
                # Never closed: that would close the resources of every other port.
                manager = pyvisa.ResourceManager(self._library)
            self._resource = manager.open_resource(self._name, open_timeout=int(PATIENCE * 1000))
            self._resource.timeout = PATIENCE * 1000
            self._prepare()
        except Exception as error:  # pyvisa-py raises bare Exception, among others
            with suppress(Exception):
                self._close()
            codes = pyvisa.constants.StatusCode
            busy = (codes.error_resource_busy, codes.error_resource_locked)
            in_use = getattr(error, "error_code", None) in busy
            problem = Problem.PORT_IN_USE if in_use else opening_problem(error)
            raise DriverError(problem, f"{self._name}: {error}") from error

    def _prepare(self) -> None:
        self._resource.read_termination = "\n"

    def _close(self) -> None:
        self._resource.close()

    def _write(self, data: bytes) -> None:
        with _failures():
            self._allow(PATIENCE)
            self._resource.write_raw(data)

    def _read(self, wait: float) -> bytes:
        data = self._take(MAX_BYTES, wait)
        # The bus marks the end of a message, so an instrument may leave out the line feed.
        return data + b"\n" if 0 < len(data) < MAX_BYTES and not data.endswith(b"\n") else data

    def drain(self, silence: float = 0.0) -> None:
        # Reading unasked is an error on these buses; a device clear drops the pending reply.
        self._require_open()
        if silence:
            # Not every back end can clear, and a lost port shows at the next write.
            with suppress(Exception):
                self._allow(PATIENCE)
                self._resource.clear()

    def _allow(self, seconds: float) -> None:
        self._resource.timeout = seconds * 1000

    def _take(self, count: int, wait: float) -> bytes:
        from pyvisa.constants import StatusCode

        resource = self._resource
        try:
            with _failures(), resource.ignore_warning(StatusCode.success_max_count_read):
                self._allow(wait)
                return bytes(resource.visalib.read(resource.session, count)[0])
        except DriverError as error:
            if error.problem is Problem.SILENCE:
                return b""
            raise


class VisaSocketLink(VisaLink):
    """`TCPIP::host::port::SOCKET`.

    It is read by the byte and never cleared: pyvisa-py drops a partial reply at a time-out,
    ignores the time-out while bytes trickle in, and never returns from clearing a closed socket.
    """

    drain = ByteLink.drain

    def _prepare(self) -> None:
        # pyvisa-py opens a refused connection without complaint; the first read tells.
        self._read(0.0)

    def _read(self, wait: float) -> bytes:
        data = self._take(1, wait)
        while 0 < len(data) < MAX_BYTES and (more := self._take(1, 0.0)):
            data += more
        return data


class VisaSerialLink(VisaLink):
    """`ASRL…::INSTR`. It is polled, since each change of time-out would reprogram the port."""

    drain = ByteLink.drain

    def _prepare(self) -> None:
        from pyvisa.constants import ControlFlow, Parity, StopBits

        line, resource = self.line, self._resource
        assert isinstance(line, Line)
        resource.baud_rate = line.baud
        resource.data_bits = line.data_bits
        resource.parity = Parity[line.parity]
        resource.stop_bits = StopBits.one if line.stop_bits == 1 else StopBits.two
        if line.xon_xoff:
            resource.flow_control = ControlFlow.xon_xoff

    def _allow(self, seconds: float) -> None:
        """The time-out stays as it was set on opening."""

    def _read(self, wait: float) -> bytes:
        deadline = time.perf_counter() + wait
        with _failures():
            while not (count := self._resource.bytes_in_buffer):
                if time.perf_counter() >= deadline:
                    return b""
                time.sleep(0.005)
            return bytes(self._resource.read_bytes(min(count, MAX_BYTES)))


@contextmanager
def _failures() -> Iterator[None]:
    from pyvisa.constants import StatusCode

    try:
        yield
    except Exception as error:  # each back end lets its own library's errors through
        timed_out = getattr(error, "error_code", None) == StatusCode.error_timeout
        problem = Problem.SILENCE if timed_out else Problem.DISCONNECTED
        raise DriverError(problem, str(error)) from error
