"""Convert values between a form's fields and the TOML file.

An entry that cannot be read is written as it is, so that the file's own validation words the fault.
"""

import re
from contextlib import suppress
from typing import Any

from daq.errors import InputError
from daq.i18n import _, language
from daq.units import AmbiguousNumberError, Kind, find_unit, parse_number

_WRITTEN = re.compile(r"([+\-−]?[0-9.,][0-9., ]*(?:[eE][+-]?[0-9]+)?)\s*(.*)")
# A plan knows these very words, so they cannot be left to a translation.
_PORTUGUESE = {"open": "aberto", "closed": "fechado"}
_ACCURACY_TERMS = {
    "of reading": "da leitura",
    "of (full )?scale": "da escala",
    r"digit(?=s?\b)": "dígito",
    r"(?<![0-9.,])([0-9]+)\.([0-9]+)(?![0-9.,])": r"\1,\2",
}
_SPELLED = {"open": "open", "aberto": "open", "closed": "closed", "fechado": "closed"}
_BETWEEN_ITEMS = re.compile(rf"\s+(?=[-+−.0-9]|{'|'.join(_SPELLED)})", re.IGNORECASE)
# No sweep leaps from 1 to 500, and no item is written “000”: these spaces mark thousands.
_IN_THOUSANDS = re.compile(
    r"(?:(?<=(?<![\w.,])[1-9]) (?=[0-9]{3}(?![0-9]))|(?<=[0-9]) (?=0[0-9]{2}(?![0-9])))"
)


def _local(number: str) -> str:
    return number if language() == "en" or "," in number else number.replace(".", ",", 1)


def _flow_word(word: str) -> str:
    return word if language() == "en" else _PORTUGUESE[word]


def show_number(value: Any) -> str:
    """In the current language, and never in a form that could be read as thousands.

    >>> show_number(1.234), show_number(60.0)
    ('1.2340', '60')
    """
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    text = f"{value:.15g}"
    try:
        parse_number(text)
    except AmbiguousNumberError:
        text += "0"
    except InputError:
        return text
    return _local(text)


def write_number(text: str) -> float | int | str | None:
    if not (text := text.strip()):
        return None
    try:
        number = parse_number(text)
    except InputError:
        return text
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def show_quantity(value: Any, kind: Kind | None) -> tuple[str, str | None]:
    """The number and the unit's symbol; with no usable unit, the whole text and None.

    >>> show_quantity("80 m3/h", Kind.FLOW), show_quantity(0.87, Kind.FRACTION)
    (('80', 'm³/h'), ('87', '%'))
    """
    text = "" if value is None else str(value).strip()
    if match := _WRITTEN.fullmatch(text):
        with suppress(InputError):
            if kind is Kind.FRACTION and not match[2]:
                return show_number(round(100 * parse_number(text, "either"), 10)), "%"
            number, symbol = match[1].strip(), find_unit(match[2], kind).symbol
            return (_local(number) if number.count(".") == 1 else number), symbol
    return text, None


def write_quantity(text: str, symbol: str) -> str | None:
    """A unit typed after the number wins over the chosen one."""
    match = _WRITTEN.fullmatch(text := text.strip())
    return f"{text} {symbol}" if match and not match[2] else text or None


def split_list(text: str) -> list[str]:
    """Semicolons, line breaks or else spaces part the items. A comma alone never does.

    >>> split_list("1,5; 2,5"), split_list("60, 50 40,5")
    (['1,5', '2,5'], ['60', '50', '40,5'])
    """
    parts = re.split(r"[;\n\t]|,\s", text)
    if ";" not in text:
        parts = [item for part in parts for item in _BETWEEN_ITEMS.split(part)]
    return [part.strip() for part in parts if part.strip()]


def split_quantities(text: str) -> list[str]:
    """As `split_list`, for the steps of a sweep, which may have a space in their thousands."""
    return split_list(_IN_THOUSANDS.sub("", text))


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def show_numbers(value: Any) -> str:
    return "; ".join(map(show_number, _items(value)))


def write_numbers(text: str) -> list[Any] | None:
    return [write_number(item) for item in split_list(text)] or None


def show_quantities(value: Any, kind: Kind | None) -> tuple[str, str | None]:
    """The first unit is the list's; an item in another unit keeps its own."""
    shown = [show_quantity(item, kind) for item in _items(value)]
    common = next((symbol for _text, symbol in shown if symbol), None)
    items = [
        _flow_word(_SPELLED[text.lower()])
        if text.lower() in _SPELLED
        else f"{text} {symbol}"
        if symbol not in (None, common)
        else text
        for text, symbol in shown
    ]
    return "; ".join(items), common


def write_quantities(text: str, symbol: str) -> list[Any] | None:
    """
    >>> write_quantities("1 750 1 500 900", "rpm")
    ['1750 rpm', '1500 rpm', '900 rpm']
    """
    items = split_quantities(text)
    return [_SPELLED.get(item.lower()) or write_quantity(item, symbol) for item in items] or None


def show_accuracy(value: Any) -> str:
    """In Portuguese, with the Portuguese terms that a bench understands."""
    text = "" if value is None else str(value)
    if language() != "en":
        for english, portuguese in _ACCURACY_TERMS.items():
            text = re.sub(english, portuguese, text)
    return text


def show_pairs(value: Any) -> str:
    return "\n".join(map(show_numbers, _items(value)))


def write_pairs(text: str) -> list[Any] | None:
    return [write_numbers(line) for line in text.splitlines() if split_list(line)] or None


def show_lines(value: Any) -> str:
    if isinstance(value, dict):
        return "\n".join(f"{name} = {item}" for name, item in value.items())
    return "\n".join(map(str, _items(value)))


def write_lines(text: str) -> list[str] | None:
    return [line.strip() for line in text.splitlines() if line.strip()] or None


def write_mapping(text: str) -> dict[str, str] | None:
    parts = (line.partition("=") for line in write_lines(text) or ())
    return {name.strip(): item.strip() for name, _sign, item in parts} or None


def write_pasted_table(text: str) -> str | None:
    """A line break is what tells a pasted table from a file's name."""
    return text.strip("\n") + "\n" if text.strip() else None


def even_steps(first: str, last: str, count: int, *, closes: bool = False) -> str:
    """A list from `first` to `last`, as a form shows it. If it `closes`, zero reads “closed”.

    >>> even_steps("7,5", "0", 4, closes=True)
    '7.5; 5; 2.5; closed'
    """
    start, end = parse_number(first), parse_number(last)
    if start == end or count < 2:
        raise InputError(_("the first and the last must differ"), code="empty_span")
    steps = [
        float(f"{(start * (count - 1 - i) + end * i) / (count - 1):.4g}") for i in range(count)
    ]
    return "; ".join(
        _flow_word("closed") if closes and not step else show_number(step) for step in steps
    )
