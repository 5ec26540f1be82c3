"""Serial ports, through pyserial."""

import errno
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

import serial

from drivers.links.base import MAX_BYTES, PATIENCE, ByteLink, Line
from drivers.links.ports import AdapterFollower, Port, canonical_name, list_ports
from drivers.readings import DriverError, Problem

# pyserial reprograms the port whenever its time-out changes, so waits are made of fixed slices.
_SLICE = 0.01
_BUSY = {errno.EBUSY, errno.EAGAIN, errno.EACCES, errno.EPERM}


class SerialLink(ByteLink):
    """A device, a USB identity or a pyserial URL. `ports` lists the adapters present."""

    def __init__(
        self, port: str, line: Line, ports: Callable[[], Sequence[Port]] = list_ports
    ) -> None:
        super().__init__(canonical_name(port), line)
        self._name = port
        self._line = line
        self._ports = ports
        self.follower = AdapterFollower(port)

    def _open(self) -> None:
        try:
            device = self._name if "://" in self._name else self.follower.device(self._ports())
            self._port = self._configured(device)
            self._port.open()
        except DriverError:
            raise
        except Exception as error:  # termios.error, for one, is no OSError
            raise DriverError(opening_problem(error), str(error)) from error

    def _configured(self, device: str) -> serial.Serial:
        line = self._line
        port = serial.serial_for_url(
            device,
            baudrate=line.baud,
            bytesize=line.data_bits,
            parity=line.parity[0].upper(),
            stopbits=line.stop_bits,
            xonxoff=line.xon_xoff,
            timeout=_SLICE,
            write_timeout=None if device.lower().startswith("rfc2217:") else PATIENCE,
            exclusive=True,
            do_not_open=True,
        )
        # Set before opening: pyserial would raise both, and a relay may hang on either.
        port.dtr, port.rts = line.dtr, line.rts
        return port

    def change_line(self, line: Line) -> bool:
        """Change an open port's settings; opening it again would restart an Arduino.

        False, with the settings as they were, if the adapter refuses these.
        """
        try:
            self._apply(line)
        except Exception:  # termios.error, for one, is no OSError
            with suppress(Exception):  # a lost port shows at the next read
                self._apply(self._line)
            return False
        self.line = self._line = line
        return True

    def _apply(self, line: Line) -> None:
        port = self._port
        settings = {
            "baudrate": line.baud,
            "bytesize": line.data_bits,
            "parity": line.parity[0].upper(),
            "stopbits": line.stop_bits,
            "xonxoff": line.xon_xoff,
        }
        port.apply_settings(settings)
        with suppress(OSError):  # a pseudo-terminal has no such lines
            port.dtr, port.rts = line.dtr, line.rts

    def _close(self) -> None:
        self._port.close()

    def _write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except Exception as error:  # an unplugged port raises more than OSError
            self.follower.was_lost = True
            raise DriverError(Problem.DISCONNECTED, str(error)) from error

    def _read(self, wait: float) -> bytes:
        deadline = time.perf_counter() + wait
        data = b""
        try:
            while not data and time.perf_counter() < deadline:
                data = self._port.read(1)
            return data + self._port.read(min(self._port.in_waiting, MAX_BYTES))
        except Exception as error:  # an unplugged port raises more than OSError
            self.follower.was_lost = True
            raise DriverError(Problem.DISCONNECTED, str(error)) from error


def opening_problem(error: Exception) -> Problem:
    # On Windows pyserial keeps only the repr of the system's error, whose words are translated.
    if getattr(error, "errno", None) in _BUSY or "PermissionError(" in str(error):
        return Problem.PORT_IN_USE
    return Problem.PORT_NOT_FOUND
