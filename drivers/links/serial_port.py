"""Serial ports, through pyserial."""

import errno
import os
import time
from collections.abc import Callable, Sequence

import serial

from drivers.links.base import MAX_BYTES, PATIENCE, ByteLink, Line
from drivers.links.ports import USB_IDENTITY, Port, find_device, list_ports, matching_ports
from drivers.readings import DriverError, Problem

# pyserial reprograms the port whenever its time-out changes, so waits are made of fixed slices.
_SLICE = 0.01
_BUSY = {errno.EBUSY, errno.EAGAIN, errno.EACCES, errno.EPERM}


class SerialLink(ByteLink):
    """A device, a USB identity or a pyserial URL. `ports` lists the adapters present."""

    def __init__(
        self, port: str, line: Line, ports: Callable[[], Sequence[Port]] = list_ports
    ) -> None:
        super().__init__(_canonical(port), line)
        self._name = port
        self._line = line
        self._ports = ports
        self._identity = port if USB_IDENTITY.fullmatch(port) else None

    def _open(self) -> None:
        try:
            device = find_device(self._identity, self._ports()) if self._identity else self._name
            self._identity = self._identity or self._identity_of(device)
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

    def _identity_of(self, device: str) -> str | None:
        """The identity by which to follow `device`, if it tells this adapter from all others."""
        if "://" in device:
            return None
        ports = self._ports()
        for port in ports:
            if port.serial_number and port.identity and _same_device(port.device, device):
                return port.identity if len(matching_ports(port.identity, ports)) == 1 else None
        return None

    def _close(self) -> None:
        self._port.close()

    def _write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except Exception as error:  # an unplugged port raises more than OSError
            raise DriverError(Problem.DISCONNECTED, str(error)) from error

    def _read(self, wait: float) -> bytes:
        deadline = time.perf_counter() + wait
        data = b""
        try:
            while not data and time.perf_counter() < deadline:
                data = self._port.read(1)
            return data + self._port.read(min(self._port.in_waiting, MAX_BYTES))
        except Exception as error:  # an unplugged port raises more than OSError
            raise DriverError(Problem.DISCONNECTED, str(error)) from error


def opening_problem(error: Exception) -> Problem:
    # On Windows pyserial keeps only the repr of the system's error, whose words are translated.
    if getattr(error, "errno", None) in _BUSY or "PermissionError(" in str(error):
        return Problem.PORT_IN_USE
    return Problem.PORT_NOT_FOUND


def _canonical(port: str) -> str:
    name = port.removeprefix("\\\\.\\")
    if USB_IDENTITY.fullmatch(name):
        return name.lower()
    return name.upper() if name[:3].upper() == "COM" and name[3:].isdigit() else name


def _same_device(listed: str, named: str) -> bool:
    return _canonical(listed) == _canonical(named) or (
        named.startswith("/") and listed == os.path.realpath(named)
    )
