"""Classify the content of one cell, without looking at its neighbours."""

import datetime as dt
import re
import unicodedata

from daq.units import Kind, Unit, unit_spelled

Cell = str | float | bool | dt.time | dt.date | dt.datetime | dt.timedelta

_NUMBER = (
    r"[+\-−–]?\s?(?:[0-9]{1,3}(?:[.,\s'’][0-9]{3})+(?:[.,][0-9]+)?|[0-9]+[.,]?[0-9]*|[.,][0-9]+)"
    r"(?:[eE][+-]?[0-9]+)?"
)
_PLAIN = re.compile(_NUMBER)
_WITH_UNIT = re.compile(rf"({_NUMBER})\s*([^0-9\s.,:/-].{{0,27}})")
_MOMENT = re.compile(
    r"(?:[0-9]{1,4}[-/. ](?:[0-9]{1,2}|[a-z]{3,9}\.?)[-/. ][0-9]{1,4}[,T ]*)?"
    r"(?:[0-9]{1,3}[:h][0-9]{2}[0-9:.,+\- apmzutc]*)?",
    re.IGNORECASE,
)
# By whole names, or the title “Marca 2 1750” would be a date.
_MONTH_FIRST = re.compile(
    r"(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?"
    r"|september|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
    r"\.? +([0-9]{1,2})(?:,? ([0-9]{4})|(?=,? [0-9]{1,2}:))",
    re.IGNORECASE,
)
#: Stands in for the year of a date that has none.
NO_YEAR = "0000"
_PLAIN_MOMENT = re.compile(r"(?:[0-9]+[-/.][0-9]+[-/.][0-9]+[ T]?)?(?:[0-9]+:[0-9:.,]+)?")
_DAY_AND_MONTH = re.compile(
    r"[0-9]{1,2}([-/. ])(?:[0-9]{1,2}|[a-z]{3,9})(?=\.?,? +[0-9]{1,2}:)", re.I
)
_TIME_FIRST = re.compile(
    r"([0-9]{1,2}:[0-9:.,]*[0-9](?: ?[ap]\.?m\.?)?(?: [+-][0-9:]{2,5})?)[,;]? +(?:- )?"
    r"((?![ap]\.?m)\w{1,9}[-/. ]\w{1,9}(?:,?[-/. ][0-9]{1,4})?)",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|s[aá]b|dom)[a-zç-]*\.?,? ", re.I
)
# Hours from UTC. Where a name has several meanings, the American one is taken.
_ZONES = {"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2}
_ZONES |= {"BRT": -3, "BRST": -2, "ART": -3, "AMT": -4, "CLT": -4, "CLST": -3, "COT": -5, "PET": -5}
_ZONES |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_ZONES |= {"EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "SAST": 2, "MSK": 3}
_ZONE = re.compile(
    rf"(?<=[0-9m.]) ?\(?({'|'.join(_ZONES)})([+-][0-9]{{1,2}})?(:?[0-9]{{2}})?\)?(?![a-z])", re.I
)
_IN_LETTERS = re.compile(r"([0-9])h ?([0-9]{2})m(?:in)?(?: ?([0-9]{2}(?:[.,][0-9]+)?)s)?$", re.I)
_NOTHING = re.compile(r"[-–—−_=*?.+:\s]*|n[/.]?[ad]\.?|nan|null|none|s/[dn]|#n/[ad]", re.IGNORECASE)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad"))
_CONTROL = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f]")
_LONGEST = 64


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
    """A date and a time in the one form that is parsed: date first, then the clock and its offset.

    >>> moment_text("Mar 14, 2025 23h59m00s"), moment_text("14 : 02 : 00 17-3-2031")
    ('14 Mar 2025 23:59:00', '17-3-2031 14:02:00')
    >>> moment_text("3/17 2:02:00 pm (EST)")
    '3/17/0000 2:02:00 pm -05'
    """
    text = bare(str(cell))
    # A log has up to a million of these, nearly all in the plain form.
    if _PLAIN_MOMENT.fullmatch(text):
        return text
    text = _WEEKDAY.sub("", re.sub(r"(?<=[0-9]) ?: ?(?=[0-9])", ":", text))
    if zone := _ZONE.search(text):
        hours = _ZONES[zone[1].upper()] + int(zone[2] or 0)
        text = f"{text[: zone.start()]} {hours:+03}{zone[3] or ''}{text[zone.end() :]}"
    if turned := _TIME_FIRST.fullmatch(text):
        text = f"{turned[2]} {turned[1]}"
    if date := _MONTH_FIRST.match(text):
        text = f"{date[2]} {date[1]} {date[3] or NO_YEAR}{text[date.end() :]}"
    elif date := _DAY_AND_MONTH.match(text):
        text = f"{date[0]}{date[1]}{NO_YEAR}{text[date.end() :]}"
    return _IN_LETTERS.sub(lambda match: f"{match[1]}:{match[2]}:{match[3] or '00'}", text)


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


def known_unit(text: str, kind: Kind | None = None) -> Unit | None:
    return unit_spelled(text, kind) if 0 < len(text) <= _LONGEST else None
