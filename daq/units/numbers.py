"""Numbers with a decimal comma or point, whatever the system's locale."""

import math
import re
from typing import Literal

from daq.errors import InputError
from daq.i18n import _, with_decimal_mark

_LONGEST_NUMBER = 64
_EXPONENT = r"(?:[eE][+-]?[0-9]{1,3})?"
_PLAIN = re.compile(rf"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+){_EXPONENT}")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<mark>[., ])[0-9]{3}(?:(?P=mark)[0-9]{3})*"
    r"(?:(?!(?P=mark))[.,][0-9]+)?"
)
#: Nobody reads a thousand of these on a bench, so “1.013 bar” is not ambiguous.
ALWAYS_DECIMAL = frozenset(
    {"bar", "MPa", "atm", "kgf/cm²", "mca", "m³/s", "m/s²", "m/s", "g/cm³", "in", "%"}
    | {"°C", "mA", "kV", "1"}
)


class AmbiguousNumberError(InputError):
    """`1.750` is one and three quarters to some people, and 1750 to others."""

    def __init__(self, text: str, as_decimal: float, as_thousands: float) -> None:
        cause = _("“{text}” could be {small} or {large}; write it as one of those")
        small = text.rstrip("0").rstrip(".,") if text.endswith("0") else f"{text}0"
        super().__init__(cause.format(text=text, small=small, large=f"{as_thousands:.0f}"))
        self.as_decimal = as_decimal
        self.as_thousands = as_thousands


def parse_number(text: str, decimal: Literal[".", ",", "either"] | None = None) -> float:
    """Read a number. `decimal` names the decimal mark; "either" takes a lone mark as decimal.

    Without it, a lone mark before exactly three digits raises `AmbiguousNumberError`.

    >>> parse_number("1,5"), parse_number("1.234,5"), parse_number("1.750", decimal=",")
    (1.5, 1234.5, 1750.0)
    """
    cleaned = re.sub(r"\s", " ", text.strip()).replace("−", "-")
    readings = []
    if len(cleaned) <= _LONGEST_NUMBER:
        other = {".": ",", ",": "."}.get(decimal or "")
        if _PLAIN.fullmatch(cleaned) and not (other and other in cleaned):
            readings.append(float(cleaned.replace(",", ".")))
        grouped = _GROUPED.fullmatch(cleaned)
        if grouped and grouped["mark"] != decimal:
            digits = cleaned.replace(grouped["mark"], "")
            if not (other and other in digits):
                readings.append(float(digits.replace(",", ".")))
    if not readings or not math.isfinite(readings[0]):
        raise InputError(
            _("“{text}” is not a number").format(text=text[:_LONGEST_NUMBER]), code="not_a_number"
        )
    if len(readings) == 2 and decimal != "either":
        raise AmbiguousNumberError(cleaned, *readings)
    return readings[0]


def parse_number_in(text: str, symbol: str) -> float:
    """Read a number of the unit `symbol`, which may settle what a lone comma or point means.

    >>> parse_number_in("1.013", "bar")
    1.013
    """
    return parse_number(text, "either" if symbol in ALWAYS_DECIMAL else None)


def write_number(value: float) -> str:
    """Text in the current language that `parse_number` reads back with no doubt.

    >>> write_number(12000.0), write_number(1.234)
    ('12000', '1.2340')
    """
    text = repr(float(value)).removesuffix(".0")
    if _GROUPED.fullmatch(text):
        text += "0"
    return with_decimal_mark(text)


def format_number(value: float | None, decimals: int | None = None, *, digits: int = 4) -> str:
    """For people, in the current language: to `decimals` places, or about `digits` figures."""
    if value is None or not math.isfinite(value):
        return "—"
    if decimals is None:
        magnitude = math.floor(math.log10(abs(value))) if value else 0
        decimals = min(max(digits - 1 - magnitude, 0), 9)
    text = f"{value:z.{decimals}f}"
    return with_decimal_mark(text)
