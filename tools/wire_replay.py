"""Play a wire log through today's drivers, and print what they read.

    python tools/wire_replay.py WIRE_LOG

Each request gets the bytes that followed the same request in the log, at their logged times on a
clock that does not wait. So a driver that was mended since is tried against the real instrument.
"""

import inspect
import json
import math
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from daq.acquisition.wire_log import TITLE
from drivers.links import ByteLink
from drivers.readings import DriverError, Reading
from drivers.registry import load_driver


@dataclass
class Exchange:
    """A request, and the timed pieces that came before the next. A stream has an empty request."""

    time: float
    request: bytes
    pieces: list[tuple[float, bytes]] = field(default_factory=list)


@dataclass
class Conversation:
    """One instrument's part of a log, from its description to its next one."""

    name: str
    about: dict[str, Any]
    exchanges: list[Exchange]


class EndOfLog(Exception):
    pass


def read_wire_log(path: Path) -> list[Conversation]:
    # A program that was killed may have left half a line.
    *lines, _unfinished = path.read_text(encoding="utf-8").split("\n")
    if not lines or not lines[0].startswith(TITLE):
        raise ValueError(f"{path} is not a wire log")
    conversations: list[Conversation] = []
    latest: dict[str, list[Exchange]] = {}
    for number, line in enumerate(lines, 1):
        if line.startswith("#") or not line.strip():
            continue
        try:
            seconds, name, sign, text = line.split(" ", 3)
            if sign == "=":
                latest[name] = [Exchange(float(seconds) - 1e-3, b"")]
                conversations.append(Conversation(name, json.loads(text), latest[name]))
            elif sign == ">":
                latest[name].append(Exchange(float(seconds), bytes.fromhex(text)))
            elif sign == "<":
                latest[name][-1].pieces.append((float(seconds), bytes.fromhex(text)))
        except (ValueError, KeyError) as error:
            raise ValueError(f"{path}, line {number}: {error!r}") from error
    # A search of a port has no driver to play it through.
    return [each for each in conversations if "search" not in each.about]


class LoggedLink(ByteLink):
    """The far end of a conversation. `numbered` requests start with Modbus TCP's own count."""

    def __init__(self, conversation: Conversation, line: Any, *, streams: bool, numbered: bool):
        super().__init__(conversation.name, line)
        first, *later = conversation.exchanges
        self.now, self._pieces, self._later = first.time, deque(first.pieces), deque(later)
        self._streams, self._skip = streams, 2 * numbered
        self._known = {each.request[self._skip :] for each in later}
        self._numbers = b"", b""

    @property
    def left(self) -> int:
        return len(self._later) + len(self._pieces)

    def exchange(self, *arguments: Any, **options: Any) -> Any:
        # The log already has the pauses in which a failing instrument was left alone.
        for doubt in self._doubts.values():
            doubt.left_alone_until = -math.inf
        return super().exchange(*arguments, **options)

    def _open(self) -> None:
        pass

    def _close(self) -> None:
        pass

    def _write(self, data: bytes) -> None:
        self._pieces.clear()
        if data[self._skip :] not in self._known:
            return  # the instrument was never asked this, so its answer is unknown
        while self._later and self._later[0].request[self._skip :] != data[self._skip :]:
            self._later.popleft()
        if not self._later:
            raise EndOfLog
        logged = self._later.popleft()
        self.now = logged.time
        self._pieces.extend(logged.pieces)
        self._numbers = logged.request[: self._skip], data[: self._skip]

    def _read(self, wait: float) -> bytes:
        if self._streams and not self._pieces:
            raise EndOfLog
        if not self._pieces or self._pieces[0][0] > self.now + wait:
            self.now += wait
            return b""
        self.now, data = self._pieces.popleft()
        logged, ours = self._numbers
        return ours + data.removeprefix(logged) if data.startswith(logged) else data


def replay(conversation: Conversation) -> Iterator[tuple[float, str, Reading]]:
    """The time, output and reading of all that the driver makes of the conversation."""
    about = conversation.about
    kind, wanted = load_driver(about["driver"]), frozenset(about["outputs"])
    clock = {"clock": lambda: link.now} if "clock" in inspect.signature(kind).parameters else {}
    driver = kind(kind.settings_model.model_validate(about["keys"]), **clock)
    numbered = getattr(driver.settings, "framing", "") == "tcp"
    line = driver.make_link().line
    link = LoggedLink(conversation, line, streams=driver.streams, numbered=numbered)
    link.open()
    connected, before = False, math.inf
    with suppress(EndOfLog):
        while link.left and (link.left < before or driver.streams):
            before = link.left
            try:
                if not connected:
                    driver.connect(link, wanted)
                connected, frames = True, driver.read_frames()
            except DriverError as error:
                failed = Reading.invalid(error.problem, error.detail)
                connected, frames = False, [dict.fromkeys(sorted(wanted), failed)]
            yield from ((link.now, *item) for frame in frames for item in frame.items())


def main() -> None:
    for conversation in read_wire_log(Path(sys.argv[1])):
        for time, output, reading in replay(conversation):
            found = f"{reading.problem} {reading.detail}" if reading.problem else reading.value
            print(f"{time:.3f} {conversation.name}.{output} {found} {reading.unit or ''}".rstrip())


if __name__ == "__main__":
    main()
