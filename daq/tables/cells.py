"""What one cell holds, judged by itself."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache

from daq.errors import InputError
from daq.units import Kind, Unit, find_unit

Cell = str | float | bool | dt.time | dt.date | dt.datetime | dt.timedelta

_NUMBER = (
    r"[+\-−–]?\s?(?:[0-9]{1,3}(?:[.,\s'’][0-9]{3})+(?:[.,][0-9]+)?|[0-9]+[.,]?[0-9]*|[.,][0-9]+)"
    r"(?:[eE][+-]?[0-9]+)?"
)
_PLAIN = re.compile(_NUMBER)
_WITH_UNIT = re.compile(rf"({_NUMBER})\s*([^0-9\s.,:/-].{{0,11}})")
_MOMENT = re.compile(
    r"(?:[0-9]{1,4}[-/. ](?:[0-9]{1,2}|[a-z]{3,9}\.?)[-/. ][0-9]{1,4}[,T ]*)?"
    r"(?:[0-9]{1,3}[:h][0-9]{2}[0-9:.,+\- apmzutc]*)?",
    re.IGNORECASE,
)
# By whole names, or the title “Marca 2 1750” would be a date.
_MONTH_FIRST = re.compile(
    r"(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?"
    r"|september|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.? ([0-9]{1,2}),? ([0-9]{4})",
    re.IGNORECASE,
)
_IN_LETTERS = re.compile(r"([0-9])h ?([0-9]{2})m(?:in)?(?: ?([0-9]{2}(?:[.,][0-9]+)?)s)?$", re.I)
_NOTHING = re.compile(r"[-–—−_=*?.+:\s]*|n[/.]?[ad]\.?|nan|null|none|s/[dn]|#n/[ad]", re.IGNORECASE)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad"))
_CONTROL = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f]")
_NO_UNIT = re.compile(r"[04-9]|[0-9]{2}|[A-Za-z]{9}|\S \S+ \S+ \S")
_LONGEST = 64
_LONGEST_UNIT = 16


def text_of(cell: Cell) -> str:
    """The cell as a person would read it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(_CONTROL.sub("", text).split())


def bare(cell: str) -> str:
    """Without padding, or the marks that make a spreadsheet keep a number as text."""
    text = cell.strip() if cell.isascii() else cell.translate(_INVISIBLE).strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")


def moment_text(cell: Cell) -> str:
    """With “Mar 14, 2025” turned into “14 Mar 2025”, and “23h59m00s” into “23:59:00”."""
    text = bare(str(cell))
    # A log has up to a million of these, nearly all with a figure at both ends.
    if text[:1].isalpha() and (date := _MONTH_FIRST.match(text)):
        text = date.expand(r"\2 \1 \3") + text[date.end() :]
    if text[-1:].isalpha():
        text = _IN_LETTERS.sub(lambda match: f"{match[1]}:{match[2]}:{match[3] or '00'}", text)
    return text


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and _NOTHING.fullmatch(bare(cell)) is not None


def is_value(cell: Cell) -> bool:
    """A number, with or without a unit, or a date or a time."""
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    text = bare(cell)
    if not 0 < len(text) <= _LONGEST:
        return False
    if _PLAIN.fullmatch(text) or _MOMENT.fullmatch(text) or split_unit(text)[1]:
        return True
    return bool(_MOMENT.fullmatch(moment_text(text)))


def split_unit(text: str) -> tuple[str, str]:
    """
    >>> split_unit("1,5 bar"), split_unit("1e3")
    (('1,5', 'bar'), ('1e3', ''))
    """
    match = _WITH_UNIT.fullmatch(text) if len(text) <= _LONGEST else None
    return (match[1], match[2]) if match and known_unit(match[2]) else (text, "")


@lru_cache(maxsize=4096)
def known_unit(text: str, kind: Kind | None = None) -> Unit | None:
    # A miss is slow, as a near spelling is looked for, and a Power Log has thousands of headers.
    if not 0 < len(text) <= _LONGEST_UNIT or _NO_UNIT.search(text):
        return None
    try:
        return find_unit(text, kind)
    except InputError:
        return None
