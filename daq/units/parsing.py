"""A number with its unit, as written in bench files, options and typed readings."""

import re
from functools import lru_cache

from daq.errors import InputError
from daq.i18n import _
from daq.units.numbers import parse_number_in
from daq.units.table import Kind, Unit, find_unit, units_of

_QUANTITY = re.compile(r"([+\-−]?[0-9.,]+(?:\s[0-9]{3}(?![0-9])[0-9.,]*)*(?:[eE][+-]?[0-9]+)?)(.*)")


@lru_cache(maxsize=256)
def split_quantity(text: str, kind: Kind | None = None) -> tuple[float, Unit]:
    """The number as written, and its unit."""
    match = _QUANTITY.fullmatch(text.strip())
    if not match or not (match[2].strip() or kind is Kind.FRACTION):
        cause = _("“{text}” needs a number and a unit, such as “{example}”")
        example = f"10 {units_of(kind or Kind.FLOW)[0].symbol}"
        raise InputError(cause.format(text=text[:64], example=example), code="unit_missing")
    unit = find_unit(match[2].strip() or "1", kind)
    return parse_number_in(match[1], unit.symbol), unit


def parse_quantity(text: str, kind: Kind) -> float:
    """The value in internal units.

    >>> parse_quantity("1,5 bar", Kind.PRESSURE)
    150000.0
    """
    number, unit = split_quantity(text, kind)
    return unit.to_internal(number)
