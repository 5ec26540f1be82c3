"""Arduinos, panel meters and anything else that prints numbers in lines of text."""

import math
import re
import time
from collections.abc import Mapping
from typing import Literal, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drivers.counters import Clock, Gate, PulseRate
from drivers.line_pattern import MAX_LINE, LinePattern
from drivers.readings import Problem, Reading, Side
from drivers.text import ENDINGS, NUMBER, OneLine, ask, corrupt
from drivers.wired import Alternatives, OutputName, Timeout, WiredInstrument, WiredSettings

_LISTEN = 0.25
# A stream may mix in lines of other kinds, but this many bytes with no match is a wrong set-up.
_MAX_UNMATCHED = 1024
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
    settings_model = SerialLineSettings

    def __init__(self, settings: SerialLineSettings, clock: Clock = time.perf_counter) -> None:
        super().__init__(settings)
        self.streams = not settings.request
        self._patterns = settings.compiled()
        self._rates = {
            name: PulseRate(settings.counter_bits, settings.gate, clock)
            for name in settings.counters
        }
        self._splitter = LineSplitter()
        self._unmatched = 0

    @property
    def outputs(self) -> Mapping[str, str | None]:
        units = self.settings.units | dict.fromkeys(self._rates, "Hz")
        names = (name for pattern in self._patterns for name in pattern.names)
        return {name: units.get(name, self.settings.unit) for name in names}

    def prepare(self) -> str:
        for rate in self._rates.values():
            rate.reset()
        self._splitter, self._unmatched = LineSplitter(), 0
        if self.streams:
            self.link.drain()
        return ""

    def read(self) -> Mapping[str, Reading]:
        fields = self._listen() if self.streams else self._poll()
        return {name: self._reading(name, fields[name]) for name in self.wanted if name in fields}

    def suggestions(self) -> Alternatives:
        endings = () if self.streams else ("lf", "crlf", "cr", "none")
        choices = {"ending": endings, "decimal": ("point", "comma")}
        return super().suggestions() | self.untried(choices)

    def _poll(self) -> dict[str, str]:
        def decode(line: str) -> dict[str, str]:
            if (fields := self._fields(line.encode("latin-1"))) is None:
                raise corrupt(line)
            return dict.fromkeys(self.wanted, "") | fields

        request = self.settings.request + ENDINGS[self.settings.ending]
        return ask(self.link, request, decode, self.settings.timeout)

    def _listen(self) -> dict[str, str]:
        deadline = time.monotonic() + _LISTEN
        latest: dict[str, str] = {}
        while not latest and (remaining := deadline - time.monotonic()) > 0:
            data = self.link.receive(remaining)
            self._unmatched += len(data)
            for line in self._splitter.feed(data):
                if (fields := self._fields(line)) is not None:
                    latest |= fields
                    self._unmatched = 0
                elif _is_noise(line):
                    raise corrupt(line.decode("latin-1"))
            if self._unmatched > _MAX_UNMATCHED:
                raise corrupt(data.decode("latin-1"))
        return latest

    def _fields(self, line: bytes) -> dict[str, str] | None:
        matches = (pattern.match(_text(line)) for pattern in self._patterns)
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


def _is_noise(line: bytes) -> bool:
    """Whether a line that fits no pattern was damaged, and is not just of another kind."""
    return not _text(line).replace("\t", " ").isprintable()


def _text(line: bytes) -> str:
    """A degree sign comes in UTF-8 from an Arduino and in Latin-1 from a panel meter."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("latin-1")
