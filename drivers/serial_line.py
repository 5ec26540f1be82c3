"""Arduinos, panel meters and anything else that prints numbers in lines of text."""

import math
import re
import time
from collections.abc import Mapping, Sequence
from functools import partial, reduce
from operator import xor
from typing import Any, Literal, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drivers.counters import Clock, Gate, PulseRate
from drivers.frames import latest_readings
from drivers.instrument import Instrument
from drivers.line_pattern import MAX_LINE, LinePattern
from drivers.links.base import MAX_BYTES, excerpt
from drivers.readings import DriverError, Problem, Reading, Side
from drivers.text import ENDINGS, NUMBER, OneLine, corrupt
from drivers.wired import Alternatives, OutputName, Timeout, WiredInstrument, WiredSettings

_LISTEN = 0.25
_LONG_WAIT = 1.0
_USB_DELAY = 0.02
# Line endings, prompts and acknowledgements that no value could be mistaken for.
_EMPTY_TALK = re.compile(rb"(?:[\s>#*\x00\x03\x06\x11\x13]|OK|ACK)*", re.IGNORECASE)
# A status code, such as the “0” with which some meters acknowledge a request.
_LONE_DIGIT = re.compile(r"[+-]?0*[0-9]")
# A stream may mix in lines of other kinds, but this many bytes with no match is a wrong set-up.
_MAX_UNMATCHED = 1024
_CHECKED = re.compile(rb"(\$?)(.*)\*([0-9A-Fa-f]{2})", re.DOTALL)
_OVERLOAD = re.compile(
    r"[OU]L|[OU]FL?|OV[FLR]?|OVLD|(OVER|UNDER)(FLOW|LOAD|RANGE)?|INF(INITY)?|HI(GH)?|LOW?|H+|L+",
    re.IGNORECASE,
)


class SerialLineSettings(WiredSettings):
    dtr: bool = True
    request: OneLine = ""
    ending: Literal["lf", "crlf", "cr", "none"] = "lf"
    pattern: str | tuple[str, ...] = Field("{value}", min_length=1, max_length=200)
    decimal: Literal["point", "comma"] = "point"
    unit: str | None = None
    units: dict[OutputName, str] = Field(default_factory=dict)
    markers: tuple[float, ...] = ()
    counters: tuple[OutputName, ...] = ()
    counter_bits: Literal[16, 24, 32] = 32
    gate: Gate = 2.0
    timeout: Timeout = 1.0
    checksum: bool = False
    skip_lines: int = Field(0, ge=0, le=20)
    boot_time: float = Field(5.0, ge=0, le=60)

    @property
    def patterns(self) -> tuple[str, ...]:
        return (self.pattern,) if isinstance(self.pattern, str) else self.pattern

    def compiled(self) -> list[LinePattern]:
        mark = "," if self.decimal == "comma" else "."
        return [LinePattern(pattern, mark) for pattern in self.patterns]

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        try:
            names = {name for pattern in self.compiled() for name in pattern.names}
        except ValueError as error:
            context = {"pattern": str(error)}
            raise PydanticCustomError("line_pattern", "pattern = {pattern}", context) from None
        if unknown := sorted({*self.units, *self.counters} - names):
            context = {"key": ", ".join(unknown), "other": "pattern"}
            raise PydanticCustomError("keys_conflict", "{key} ≠ {other}", context)
        if self.skip_lines and not self.request:
            context = {"key": "skip_lines", "other": 'request = ""'}
            raise PydanticCustomError("keys_conflict", "{key} ≠ {other}", context)
        return self


class LineSplitter:
    """Whole lines from a stream. The first is dropped: “123.4” joined late would read “3.4”."""

    def __init__(self) -> None:
        self.pending = b""
        self._whole = False

    def feed(self, data: bytes) -> list[bytes]:
        *lines, rest = re.split(rb"[\r\n]", self.pending + data)
        self.pending = rest[: MAX_LINE + 1]
        if lines and not self._whole:
            self._whole = True
            del lines[0]
        return [line for line in lines if 0 < len(line) <= MAX_LINE]


class SerialLine(WiredInstrument[SerialLineSettings]):
    """An instrument that streams lines or, given a `request`, answers each one with lines."""

    settings_model = SerialLineSettings

    def __init__(self, settings: SerialLineSettings, clock: Clock = time.perf_counter) -> None:
        super().__init__(settings)
        self.streams = not settings.request
        self.boot_time = settings.boot_time
        self._patterns = settings.compiled()
        self._rates = {
            name: PulseRate(settings.counter_bits, settings.gate, clock)
            for name in settings.counters
        }
        self._splitter = LineSplitter()
        self._unmatched = 0
        self._answered_at = -math.inf
        #: Whether a reply since connecting was heard out, and had no line too many.
        self._reply_proven = False
        self._last_fields: dict[str, str] = {}

    @property
    def outputs(self) -> Mapping[str, str | None]:
        units = self.settings.units | dict.fromkeys(self._rates, "Hz")
        names = (name for pattern in self._patterns for name in pattern.names)
        return {name: units.get(name, self.settings.unit) for name in names}

    def prepare(self) -> str:
        for rate in self._rates.values():
            rate.reset()
        self._splitter, self._unmatched, self._reply_proven = LineSplitter(), 0, False
        if self.streams:
            self.link.drain()
        return ""

    def read(self) -> Mapping[str, Reading]:
        return latest_readings(self.read_frames())

    def read_frames(self) -> Sequence[Mapping[str, Reading]]:
        return self._listen() if self.streams else self._poll()

    def collides_with(self, other: Instrument[Any]) -> bool:
        return isinstance(other, SerialLine) and other.settings.request == self.settings.request

    def suggestions(self) -> Alternatives:
        endings = () if self.streams else ("lf", "crlf", "cr", "none")
        choices = {"ending": endings, "decimal": ("point", "comma"), "dtr": (True, False)}
        return super().suggestions() | self.untried(choices)

    def _poll(self) -> list[dict[str, Reading]]:
        link, settings = self.link, self.settings
        request = (settings.request + ENDINGS[settings.ending]).encode("ascii")
        age = time.perf_counter() - link.opened_at
        booting = age < self.boot_time and self._answered_at < link.opened_at
        proven, self._reply_proven = self._reply_proven, False
        if proven and _has_content(unread := link.receive(0)):
            raise DriverError(Problem.EXTRA_LINES, excerpt(unread))
        try:
            parse = partial(self._whole_reply, proven)
            fields = link.exchange(request, parse, settings.timeout, labelled=booting)
        except DriverError as error:
            if booting and error.problem is Problem.SILENCE:
                return []  # a failure would reopen the port, which resets an Arduino again
            raise
        self._answered_at, self._reply_proven = time.perf_counter(), True
        self._last_fields = fields
        return [{name: self._reading(name, fields.get(name, "")) for name in self.wanted}]

    def _whole_reply(self, proven: bool, received: bytes) -> dict[str, str] | None:
        """The reply's fields, once the line has stayed quiet after them.

        An acknowledgement such as “0” looks like a value, and only the line after it gives it away.
        So the first reply is heard out at length, as is one that changes to a lone digit, and each
        other one for a moment.
        """
        if (fields := self._reply_fields(received)) is None:
            return None
        proven = proven and not self._may_be_acknowledgement(fields)
        began = time.perf_counter()
        while True:
            complete = proven and fields.keys() >= set(self.wanted)
            wait = self._short_wait() if complete else min(self.settings.timeout, _LONG_WAIT)
            if not (more := self.link.receive(wait)):
                break
            received += more
            fields = self._reply_fields(received) or fields
            if len(received) > MAX_BYTES or time.perf_counter() > began + 2 * _LONG_WAIT:
                raise DriverError(Problem.EXTRA_LINES, excerpt(received))
        if _has_content(re.split(rb"[\r\n]", received)[-1]):
            raise DriverError(Problem.EXTRA_LINES, excerpt(received))
        return fields

    def _may_be_acknowledgement(self, fields: dict[str, str]) -> bool:
        first, *others = fields.values() or [""]
        return not others and fields != self._last_fields and bool(_LONE_DIGIT.fullmatch(first))

    def _short_wait(self) -> float:
        """The time of a few characters, and a USB adapter's delay in passing them on."""
        return _USB_DELAY + 40 / self.settings.baud

    def _reply_fields(self, received: bytes) -> dict[str, str] | None:
        """The fields of the lines that have ended, or None while there are none."""
        lines = [line for line in re.split(rb"[\r\n]", received)[:-1] if line]
        if lines and lines[0] == self.settings.request.encode("ascii"):
            del lines[0]  # an echo
        found: dict[str, str] = {}
        for line in filter(_has_content, lines[self.settings.skip_lines :]):
            fields = self.fields_of(line)
            if found and (fields is None or found.keys() & fields.keys()):
                raise DriverError(Problem.EXTRA_LINES, " | ".join(map(excerpt, lines[:4])))
            if fields is None:
                raise corrupt(line.decode("latin-1"))
            found |= fields
        return found or None

    def _listen(self) -> list[dict[str, Reading]]:
        deadline = time.monotonic() + _LISTEN
        frames: list[dict[str, Reading]] = []
        while not frames and (remaining := deadline - time.monotonic()) > 0:
            data = self.link.receive(remaining)
            self._unmatched += len(data)
            frames = self.decode_lines(self._splitter.feed(data))
            if self._unmatched > _MAX_UNMATCHED:
                raise corrupt(data.decode("latin-1"))
        return frames

    def decode_lines(self, lines: list[bytes]) -> list[dict[str, Reading]]:
        """The wanted readings in each of these lines, which came together."""
        matches = [self.fields_of(line) for line in lines]
        last = {name: fields for fields in matches if fields for name in fields}
        frames = []
        for line, fields in zip(lines, matches, strict=True):
            if fields is not None:
                self._unmatched = 0
                # Counts are timed on arrival, which is true only of the last in a burst.
                names = [n for n in fields if n not in self._rates or last[n] is fields]
                frames.append({n: self._reading(n, fields[n]) for n in names if n in self.wanted})
            elif _is_noise(line) or (self.settings.checksum and without_checksum(line) is None):
                damaged = Reading.invalid(Problem.CORRUPT_REPLY, excerpt(line))
                frames.append(dict.fromkeys(self.wanted, damaged))
        return [readings for readings in frames if readings]

    def fields_of(self, line: bytes) -> dict[str, str] | None:
        """The text of each field, or None if the line fits no pattern."""
        if (body := without_checksum(line) if self.settings.checksum else line) is None:
            return None
        matches = (pattern.match(line_text(body)) for pattern in self._patterns)
        return next((fields for fields in matches if fields is not None), None)

    def _reading(self, name: str, text: str) -> Reading:
        number = text.replace(",", ".")
        if not NUMBER.fullmatch(number):
            return _word_reading(text)
        value = float(number)
        if value in self.settings.markers:
            return Reading.out_of_range(None, text)
        if math.isinf(value):
            return Reading.out_of_range(Side.of(value), text)
        if name not in self._rates:
            return Reading(value, self.outputs[name])
        if not value.is_integer():
            return Reading.invalid(Problem.CORRUPT_REPLY, text)
        return self._rates[name].update(int(value))


def _word_reading(word: str) -> Reading:
    """What a word in place of a number means. Only a sign tells the side of an overload.

    >>> [str(_word_reading(word).problem) for word in ("O.L", "ovf", "nan", "----")]
    ['out_of_range', 'out_of_range', 'no_data', 'no_data']
    """
    if not _OVERLOAD.fullmatch(word.strip("+-").replace(".", "")):
        return Reading.invalid(Problem.NO_DATA, word)
    sign = "" if word.endswith("-") else word[0]  # the dashes of “-OL-” are only a frame
    return Reading.out_of_range({"+": Side.ABOVE, "-": Side.BELOW}.get(sign), word)


def without_checksum(line: bytes) -> bytes | None:
    """The line without its checksum, or None if that is wrong. The checksum is NMEA 0183's.

    >>> without_checksum(b"$GPGLL,4916.45,N,12311.12,W,225444,A*31")
    b'$GPGLL,4916.45,N,12311.12,W,225444,A'
    >>> without_checksum(b"$GPGLL,4916.46,N,12311.12,W,225444,A*31") is None
    True
    """
    found = _CHECKED.fullmatch(line)
    if found and reduce(xor, found[2], 0) == int(found[3], 16):
        return found[1] + found[2]
    return None


def _has_content(data: bytes) -> bool:
    return not _EMPTY_TALK.fullmatch(data)


def _is_noise(line: bytes) -> bool:
    """Whether a line that fits no pattern was damaged, and is not just of another kind."""
    return not line_text(line).replace("\t", " ").isprintable()


def line_text(line: bytes) -> str:
    """A degree sign comes in UTF-8 from an Arduino and in Latin-1 from a panel meter."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("latin-1")
