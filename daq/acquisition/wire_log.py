"""The wire log: every byte to and from the instruments, with its time, in a bounded text file.

Like `logging`, it is one for the whole program, so it can be switched on in the middle of a test.
Each line is seconds, an instrument's name, a sign, and what the sign announces:

    0.0000 meter = {"driver": "keller30", "keys": {"port": "COM3"}, "outputs": ["pressure"]}
    0.0002 meter > 01 03 00 02 00 02 65 CB
    0.0214 meter < 01 03 04 40 8A 45 A2 7D 30
    1.5310 meter ! silence
"""

import json
import logging
import queue
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import IO

from daq.bench import BenchInstrument
from daq.errors import InputError
from daq.files import file_error, refuse_existing
from daq.i18n import _
from daq.version import SOFTWARE
from drivers.links import Direction
from drivers.readings import DriverError

LARGEST_WIRE_LOG = 5_000_000
TITLE = "# pumpbench wire log 1"
_MOST_WAITING = 20_000
_CLOSING_TIME = 5.0
_SIGNS = {Direction.SENT: ">", Direction.RECEIVED: "<"}

_log = logging.getLogger(__name__)
_current: "WireLog | None" = None


class WireLog:
    """The file. It has a thread of its own, so that a slow disk never delays an order to stop.

    When it is full, its middle is dropped: the start has each instrument's greeting, and the end
    the latest trouble.
    """

    def __init__(self, path: Path, *, force: bool = False, largest: int = LARGEST_WIRE_LOG) -> None:
        refuse_existing(path, force=force)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("w+b")
        except OSError as error:
            raise file_error(path, error) from error
        self.path, self._largest, self._start = path, largest, time.perf_counter()
        self._waiting: queue.Queue[str | None] = queue.Queue(_MOST_WAITING)
        self._lost = False
        self._waiting.put(f"{TITLE}; {SOFTWARE}; {datetime.now().astimezone():%Y-%m-%d %H:%M %z}")
        self._thread = threading.Thread(target=self._run, args=[file], name="wire log", daemon=True)
        self._thread.start()

    def add(self, name: str, sign: str, text: str) -> None:
        """Never waits."""
        try:
            self._waiting.put_nowait(
                f"{time.perf_counter() - self._start:.4f} {name} {sign} {text}"
            )
        except queue.Full:
            self._lost = True

    def close(self) -> None:
        with suppress(queue.Full):
            self._waiting.put(None, timeout=_CLOSING_TIME if self._thread.is_alive() else 0)
        self._thread.join(_CLOSING_TIME)

    def _run(self, file: IO[bytes]) -> None:
        try:
            with file:
                while (line := self._waiting.get()) is not None:
                    if self._lost:
                        self._lost = False
                        file.write(b"# lines are missing near here: the disk was too slow\n")
                    data = line.encode(errors="replace") + b"\n"
                    if file.tell() + len(data) > self._largest:
                        self._drop_middle(file)
                    file.write(data)
                    if self._waiting.empty():
                        file.flush()
        except OSError as error:
            _log.warning("the wire log %s ends here: %s", self.path, error)

    def _drop_middle(self, file: IO[bytes]) -> None:
        file.seek(0)
        data = file.read()
        start, end = (data.rfind(b"\n", 0, len(data) * tenths // 10) + 1 for tenths in (1, 6))
        middle = data[start:end].splitlines(keepends=True)
        described = [line for line in middle if line.split(b" ", 3)[2:3] == [b"="]]
        # A probe that is started again and again must not fill the file with descriptions.
        latest = {line.split(b" ", 2)[1]: line for line in described}
        file.seek(start)
        file.writelines([b"# lines were dropped here\n", *latest.values(), data[end:]])
        file.truncate()


class WireTap:
    """What passes one instrument's bytes and failures to the wire log, while there is one."""

    def __init__(
        self, instrument: BenchInstrument, outputs: Collection[str], *, simulated: bool
    ) -> None:
        self._instrument, self._outputs, self._simulated = instrument, outputs, simulated
        self._described_in: WireLog | None = None

    def passed(self, direction: Direction, data: bytes) -> None:
        self._add(_SIGNS[direction], data.hex(" ").upper())

    def failed(self, error: DriverError) -> None:
        self._add("!", " ".join([error.problem, *error.detail.split()]))

    def _add(self, sign: str, text: str) -> None:
        if (log := _current) is None:
            return
        instrument = self._instrument
        if self._described_in is not log:
            self._described_in = log
            about = {
                "driver": instrument.driver,
                "keys": instrument.settings.model_dump(exclude_unset=True),
                "outputs": sorted(self._outputs),
                "simulated": self._simulated,
            }
            log.add(instrument.name, "=", json.dumps(about, default=str))
        log.add(instrument.name, sign, text)


class SearchTap:
    """The same for a search of a port. Before each try, a “?” line gives its settings."""

    _NAME = "find"

    def __init__(self, port: str) -> None:
        self._add("=", json.dumps({"search": port}))

    def trying(self, settings: str) -> None:
        self._add("?", settings)

    def passed(self, direction: Direction, data: bytes) -> None:
        self._add(_SIGNS[direction], data.hex(" ").upper())

    def _add(self, sign: str, text: str) -> None:
        if log := _current:
            log.add(self._NAME, sign, text)


def current_wire_log() -> Path | None:
    """The file that is being written, if one is."""
    return _current.path if _current else None


def start_wire_log(path: Path, *, force: bool = False) -> None:
    global _current
    stop_wire_log()
    _current = WireLog(path, force=force)


def stop_wire_log() -> None:
    global _current
    log, _current = _current, None
    if log:
        log.close()


@contextmanager
def logging_wire(
    path: Path | None, *, force: bool = False, in_use: Collection[Path | None] = ()
) -> Iterator[None]:
    """Keep a wire log meanwhile, if there is a `path` for it. It is never one of `in_use`."""
    if path:
        if any(each and each.resolve() == path.resolve() for each in in_use):
            cause = _("the wire log needs a file of its own")
            raise InputError(cause, file=path, code="wire_log_in_use")
        start_wire_log(path, force=force)
    try:
        yield
    finally:
        if path:
            stop_wire_log()
