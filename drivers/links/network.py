"""TCP, for Modbus TCP, LAN instruments and serial device servers.

pyserial's own `socket://` reports one waiting byte at most, leaves Nagle's delay on and sleeps
when closed.
"""

import socket
from urllib.parse import urlsplit

from drivers.links.base import MAX_BYTES, PATIENCE, ByteLink
from drivers.readings import DriverError, Problem


def socket_address(url: str) -> tuple[str, int]:
    """
    >>> socket_address("socket://Meter.lab:502")
    ('meter.lab', 502)
    """
    parts = urlsplit(url)
    if not parts.hostname or not parts.port:
        raise ValueError(url)
    return parts.hostname, parts.port


class SocketLink(ByteLink):
    def __init__(self, url: str) -> None:
        self._address = socket_address(url)
        super().__init__("socket://{}:{}".format(*self._address))

    def _open(self) -> None:
        try:
            self._socket = socket.create_connection(self._address, PATIENCE)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except (OSError, UnicodeError) as error:
            raise DriverError(Problem.PORT_NOT_FOUND, f"{self.key}: {error}") from error

    def _close(self) -> None:
        self._socket.close()

    def _write(self, data: bytes) -> None:
        try:
            self._socket.settimeout(PATIENCE)
            self._socket.sendall(data)
        except OSError as error:
            raise DriverError(Problem.DISCONNECTED, str(error)) from error

    def _read(self, wait: float) -> bytes:
        try:
            self._socket.settimeout(wait)
            data = self._socket.recv(MAX_BYTES)
        except (TimeoutError, BlockingIOError):
            return b""
        except OSError as error:
            raise DriverError(Problem.DISCONNECTED, str(error)) from error
        if not data:
            raise DriverError(Problem.DISCONNECTED, self.key)
        return data
