"""Checks on what a Python program passes in. Each gives the value in its proper type."""

import math
import os
from collections.abc import Collection, Iterable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeVar

from daq.errors import InputError
from daq.i18n import _
from daq.quantities import QUANTITIES
from daq.units import DisplayUnits, Kind, internal_unit, parse_quantity

Member = TypeVar("Member", bound=StrEnum)
Given = TypeVar("Given")


class ArgumentError(InputError, ValueError):
    """A wrong argument. A program may catch it as either of its parents."""


def refused(cause: str, name: str, code: str) -> ArgumentError:
    """The error for the parameter `name`, which each front end calls by its own word."""
    option = "group" if name == "group_by" else name.replace("_", "-")
    return ArgumentError(cause, option=option, code=code)


def wrong_type(value: object, expected: str, name: str) -> ArgumentError:
    """`expected` names Python types, and so is not translated."""
    cause = _("must be {expected}, not {given}")
    return refused(cause.format(expected=expected, given=type(value).__name__), name, "wrong_type")


def instance(value: object, kind: type[Given], name: str) -> Given:
    if not isinstance(value, kind):
        raise wrong_type(value, kind.__name__, name)
    return value


def path(value: object, name: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(value, "str | Path", name)
    return Path(value)


def switch(value: object, name: str) -> bool:
    """True or False. The text "no" would count as true."""
    if isinstance(value, str) or value not in (True, False, None):
        raise wrong_type(value, "bool", name)
    return bool(value)


def member(value: object, kind: type[Member], name: str) -> Member:
    """A member of `kind`, or its value as text in either case, with "-" or "_"."""
    for each in kind:
        if isinstance(value, str) and _spelling(value) == _spelling(each):
            return each
    cause = _("must be one of: {expected}").format(expected=", ".join(kind))
    raise refused(cause, name, "invalid_choice")


def one_of(value: object, known: Collection[str], name: str, *, first: bool = False) -> str:
    """One of the `known` names. With `first`, None stands for the first of them."""
    if value is None and first and known:
        return next(iter(known))
    if not isinstance(value, str) or value not in known:
        cause = _("must be one of: {expected}").format(expected=", ".join(known))
        raise refused(cause if known else _("this study has none"), name, "invalid_choice")
    return value


def display_units(value: object) -> DisplayUnits:
    """The units to show, from a dictionary such as {"flow": "L/s"}."""
    if value is None or isinstance(value, DisplayUnits):
        return value or DisplayUnits()
    if not isinstance(value, Mapping):
        raise wrong_type(value, "dict", "units")
    units = DisplayUnits({name: instance(unit, str, "units") for name, unit in value.items()})
    for name in units.chosen:
        try:
            units.unit(one_of(name, QUANTITIES, "units"))
        except InputError as error:
            raise refused(error.cause, "units", error.code) from error
    return units


def _spelling(text: str) -> str:
    return text.strip().lower().replace("_", "-")


def number(value: Any, name: str) -> float:
    """A finite number of any type: an int, a float or one of numpy's."""
    if (
        isinstance(value, bool | str)
        or not hasattr(value, "__float__")
        or getattr(value, "ndim", 0) > 0
    ):
        raise wrong_type(value, "float", name)
    if not math.isfinite(value):
        raise refused(_("must be a number"), name, "invalid_value")
    return float(value)


def whole(value: object, name: str, low: int = 1, high: int = 10**9) -> int:
    found = number(value, name)
    if not (found.is_integer() and low <= found <= high):
        cause = _("must be a whole number from {low} to {high}").format(low=low, high=high)
        raise refused(cause, name, "out_of_range")
    return int(found)


def quantity(
    value: object, kind: Kind | None, name: str, *, signed: bool = False, most: float = 1e6
) -> float:
    """A number in internal units, or text with its unit. With no `kind`, a plain number.

    >>> quantity("190 mm", Kind.LENGTH, "diameter"), quantity(0.19, Kind.LENGTH, "diameter")
    (0.19, 0.19)
    """
    if kind and isinstance(value, str):
        try:
            value = parse_quantity(value, kind)
        except InputError as error:
            raise refused(error.cause, name, error.code) from error
    found = number(value, name)
    if found <= 0 and not signed:
        raise refused(_("must be more than zero"), name, "not_positive")
    if abs(found) > most:
        symbol = internal_unit(kind).symbol if kind and kind is not Kind.FRACTION else ""
        cause = _("must be at most {le}").format(le=f"{most:g} {symbol}".rstrip())
        raise refused(cause, name, "out_of_range")
    return found


def optional_quantity(
    value: object, kind: Kind | None, name: str, *, signed: bool = False, most: float = 1e6
) -> float | None:
    return None if value is None else quantity(value, kind, name, signed=signed, most=most)


def several(value: object) -> list[Any]:
    """A list of the values in a collection, or of a lone value. Text and a table are each one."""
    is_one = isinstance(value, str) or hasattr(value, "columns") or not isinstance(value, Iterable)
    return [value] if is_one else list(value)  # type: ignore[call-overload]
