"""Recognise what an instrument sends unasked: Lutron's frames, or lines of text with numbers."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any
from unicodedata import normalize

from pydantic import ValidationError

from drivers.frames import latest_readings
from drivers.links import Line
from drivers.lutron import FrameSplitter, decode_frame
from drivers.readings import Reading
from drivers.search.findings import Candidate, Finding, Protocol, bench_keys
from drivers.search.link import Heard, joined
from drivers.serial_line import (
    LineSplitter,
    SerialLine,
    SerialLineSettings,
    line_text,
    without_checksum,
)
from drivers.text import NUMBER

_COMMA_NUMBER = r"[+-]?[0-9]+(?:,[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?"
_WORDS = r"(?<![A-Za-z])(?i:[+-]?(?:nan|inf|ovf|OL))(?![A-Za-z])"
# Digits inside a name or a unit, as in A0= and m3/h, are no reading.
_NAMES = r"[A-Za-z_]+[0-9]+(?= *[=:\"]|[/A-Za-z])|m[23](?![0-9.])"
_LABEL = re.compile(r"([A-Za-z_][A-Za-z0-9_]{0,30})\"? *[=:] *$")
_UNIT = re.compile(r" *([^\s,;|]+) *(?:$|[,;|\t]| [A-Za-z_]\w* *[=:])| *([^\s,;|=:]+) +$")
# Lutron's frames have three control characters of their own.
_UNREADABLE = re.compile(r"[^ -~\t\r\n\x02\x18\x19°º²³µμΩà-ü]")
_MOST_SHAPES = 12
_LEAST_MATCHED = 0.6


@dataclass(frozen=True)
class StreamHints:
    """What the application knows of lines of text.

    `known` has the keys of `serial_line` for the sketches that it ships. `unit_of` gives the
    symbol of a unit as it was printed, or None if that is no unit.
    """

    known: Sequence[Mapping[str, Any]] = ()
    unit_of: Callable[[str], str | None] = lambda text: None


def as_text(heard: Heard, line: Line | None) -> tuple[Heard, Line | None] | None:
    """The bytes as they were meant, and the line that gives them so; None unless they are text.

    Seven data bits that are read as eight have the parity, or a second stop bit, on top.
    """
    data = joined(heard)[1:]  # listening may have begun within the first
    if line and line.data_bits == 8 and line.parity == "none" and not data.isascii():
        ones = Counter(byte.bit_count() % 2 for byte in data)
        seven = None
        if min(data) >= 0x80:
            seven = replace(line, data_bits=7, stop_bits=2)
        elif len(ones) == 1:
            seven = replace(line, data_bits=7, parity="odd" if ones[1] else "even")
        if seven:
            heard = [(time, bytes(byte & 0x7F for byte in piece)) for time, piece in heard]
            data, line = joined(heard)[1:], seven
    text = line_text(data)
    return (heard, line) if text and len(_UNREADABLE.findall(text)) <= len(text) / 20 else None


def recognise(heard: Heard, line: Line | None, hints: StreamHints) -> Finding | None:
    """The stream in this text, once it has repeated itself."""
    return _lutron(joined(heard), line) or _lines(heard, line, hints)


def readings_in(heard: Heard, candidate: Candidate) -> Mapping[str, Reading]:
    """What a candidate reads in more of its stream; nothing until that has repeated itself."""
    if candidate.driver == "lutron":
        found = _lutron(joined(heard), None)
        return found.candidates[0].readings if found else {}
    again = _candidate(candidate.keys, _timed_lines(heard), None)
    return again.readings if again else {}


def _timed_lines(heard: Heard) -> Heard:
    splitter = LineSplitter()
    return [(time, each) for time, piece in heard for each in splitter.feed(piece)]


def _lutron(data: bytes, line: Line | None) -> Finding | None:
    frames = FrameSplitter().feed(data)
    if len(frames) < 2:
        return None
    readings = dict(sorted(latest_readings(map(decode_frame, frames)).items(), key=_by_number))
    candidate = Candidate("lutron", bench_keys("lutron", line), readings)
    return Finding(Protocol.LUTRON, line, None, (candidate,))


def _by_number(item: tuple[str, object]) -> tuple[int, str]:
    return len(item[0]), item[0]


def _lines(heard: Heard, line: Line | None, hints: StreamHints) -> Finding | None:
    timed = _timed_lines(heard)
    lines = [each for _time, each in timed]
    known = [keys for keys in hints.known if line is None or keys.get("baud") == line.baud]
    shipped = [{k: v for k, v in keys.items() if k != "baud"} for keys in known]
    tried = (_candidate(keys, timed, line) for keys in (*shipped, *propose_keys(lines, hints)))
    if not (candidates := tuple(filter(None, tried))):
        return None
    said = "".join(letter if letter.isprintable() else " " for letter in line_text(lines[-1]))
    return Finding(Protocol.LINES, line, None, candidates, said)


def _candidate(keys: Mapping[str, Any], timed: Heard, line: Line | None) -> Candidate | None:
    """With what the driver itself reads, if most lines fit these keys."""
    try:
        settings = SerialLineSettings.model_validate({**keys, "port": "COM1", "gate": 0})
    except ValidationError:
        return None
    now = 0.0
    driver = SerialLine(settings, lambda: now)
    driver.wanted = tuple(driver.outputs)
    fitting = [(time, each) for time, each in timed if driver.fields_of(each)]
    if len(fitting) < max(2, _LEAST_MATCHED * len(timed)):
        return None
    frames = []
    # A counter's rate is then taken over all the time that was listened.
    for time, each in (fitting[0], fitting[-1]) if settings.counters else fitting:
        now = time
        frames += driver.decode_lines([each])
    return Candidate(
        "serial_line", bench_keys("serial_line", line, **keys), latest_readings(frames)
    )


def propose_keys(lines: Sequence[bytes], hints: StreamHints) -> Iterator[dict[str, Any]]:
    """Keys of `serial_line` for these lines: two sets, where a comma may be a decimal mark or not.

    >>> list(propose_keys([b"P1=2.5 bar; n=30", b"P1=2.4 bar; n=31"], StreamHints()))
    [{'pattern': 'P1={p1} bar; n={n}'}]
    """
    bodies = list(filter(None, map(without_checksum, lines)))
    checked = len(bodies) > len(lines) / 2
    texts = [line_text(each).replace("\t", " ").strip() for each in (bodies if checked else lines)]
    texts = [text for text in texts if text.isprintable()]
    for decimal in _decimal_marks("\n".join(texts)):
        number = _COMMA_NUMBER if decimal == "comma" else NUMBER.pattern
        shapes = _shapes(texts, f"{_NAMES}|({number}|{_WORDS})") or _shapes(texts, f"({number})")
        if not 0 < len(shapes) <= _MOST_SHAPES:
            continue
        units: dict[str, str | None] = {}
        patterns = [_pattern(shape, units, hints) for shape in shapes]
        keys = {
            "pattern": patterns[0] if len(patterns) == 1 else patterns,
            "decimal": decimal if decimal == "comma" else None,
            "checksum": checked,
            "units": {name: unit for name, unit in units.items() if unit},
        }
        yield {key: value for key, value in keys.items() if value}


def _decimal_marks(text: str) -> tuple[str, ...]:
    if re.search(r"[0-9]\.[0-9]|[0-9],[-+0-9]+,[-+0-9]", text) or not re.search(
        "[0-9],[0-9]", text
    ):
        return ("point",)
    return ("comma", "point") if re.search("[; A-Za-z]", text) else ("point", "comma")


def _shapes(texts: Sequence[str], field: str) -> list[tuple[str, ...]]:
    """The text around the numbers, for each kind of line that came more than once."""
    shapes: Counter[tuple[str, ...]] = Counter()
    for text in texts:
        spans = [found.span() for found in re.finditer(field, text) if found[1]]
        edges = [0, *(edge for span in spans for edge in span), len(text)]
        parts = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
        # A display pads its numbers with blanks, more or fewer as they change.
        parts = [re.sub(" +", " ", part) for part in parts]
        parts[:-1] = [re.sub("(?<=[=:,;]) $", "", part) for part in parts[:-1]]
        if spans:
            shapes[tuple(parts)] += 1
    return [shape for shape, count in shapes.items() if count > 1]


def _pattern(shape: Sequence[str], units: dict[str, str | None], hints: StreamHints) -> str:
    """Each field is named after its label, if it has one, and is entered in `units`."""
    pattern = shape[0]
    for before, after in pairwise(shape):
        label = _LABEL.search(normalize("NFKD", before).encode("ascii", "ignore").decode())
        name = label[1].lower() if label else ""
        while not name or name in units:
            name = f"{name or 'value'}{len(units) + 1}"
        # In “V 1 A 2” the word after a number is the next one's label.
        unit = _UNIT.match(after) if label or not shape[0] else None
        units[name] = hints.unit_of(unit[1] or unit[2]) if unit else None
        pattern += f"{{{name}}}{after}"
    return pattern
