"""Where a server listens: a loopback socket or a pseudo-terminal."""

import os
import socket
import sys
from contextlib import suppress
from typing import Protocol


class Connection(Protocol):
    def fileno(self) -> int: ...
    def recv(self, size: int, /) -> bytes: ...
    def send(self, data: bytes, /) -> int: ...
    def close(self) -> None: ...


class Loopback:
    """It listens on port `number`, or on any free one, and keeps it when plugged in again."""

    def __init__(self, number: int = 0) -> None:
        self.number = number
        self.listener: socket.socket | None = None
        self.connections: list[Connection] = []

    def plug(self) -> None:
        self.listener = socket.create_server(("127.0.0.1", self.number))
        self.listener.setblocking(False)
        self.number = self.listener.getsockname()[1]

    def accept(self) -> None:
        if self.listener:
            with suppress(OSError):
                connection, _ = self.listener.accept()
                connection.setblocking(False)
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.connections.append(connection)

    def unplug(self) -> None:
        if self.listener:
            self.listener.close()
            self.listener = None
        while self.connections:
            self.connections.pop().close()

    def keys(self, visa: bool) -> dict[str, str]:
        if visa:
            return {"port": f"TCPIP::127.0.0.1::{self.number}::SOCKET"}
        return {"port": f"socket://127.0.0.1:{self.number}"}


class Terminal(Loopback):
    """It may come back under another name, as a USB adapter does. Not on Windows."""

    def plug(self) -> None:
        self._pty = _Pty()
        self.connections.append(self._pty)

    def keys(self, visa: bool) -> dict[str, str]:
        # A pseudo-terminal has no parity, and some systems refuse to pretend.
        name = self._pty.name
        return {"port": f"ASRL{name}::INSTR" if visa else name, "parity": "none"}


class _Pty:
    name: str
    _near: int
    _far: int

    def __init__(self) -> None:
        if sys.platform == "win32":
            raise OSError("pty")
        import tty

        # The far end stays open here too, or the near one would fail between clients.
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.name = os.ttyname(self._far)

    def fileno(self) -> int:
        return self._near

    def recv(self, size: int, /) -> bytes:
        return os.read(self._near, size)

    def send(self, data: bytes, /) -> int:
        return os.write(self._near, data)

    def close(self) -> None:
        os.close(self._near)
        os.close(self._far)
