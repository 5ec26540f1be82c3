"""Checks on the arguments of the public functions: each gives the value in its proper type.

A wrong type is a `TypeError` and a wrong value a `ValueError`. Both name the argument.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Member = TypeVar("Member", bound=StrEnum)
Given = TypeVar("Given")
Check = Callable[[Any, str], object]


def real(value: object, name: str) -> float:
    """Any number, even NaN. Text and truth values are not numbers."""
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    if isinstance(value, bool | np.bool_ | str | bytes) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, not {value!r:.60}")
    if not isinstance(value, Real) and getattr(value, "ndim", 0) > 0:
        raise TypeError(f"{name} must be one number, not several")
    return float(value)


def finite(value: object, name: str) -> float:
    if not math.isfinite(number := real(value, name)):
        raise ValueError(f"{name} must be finite, not {number}")
    return number


def positive(value: object, name: str) -> float:
    if (number := finite(value, name)) <= 0:
        raise ValueError(f"{name} must be more than zero, not {number:g}")
    return number


def not_negative(value: object, name: str) -> float:
    if (number := finite(value, name)) < 0:
        raise ValueError(f"{name} must not be negative, but is {number:g}")
    return number


def fraction(value: object, name: str) -> float:
    if not 0 <= (number := finite(value, name)) <= 1:
        raise ValueError(f"{name} must be a fraction from 0 to 1, not {number:g}; 5 % is 0.05")
    return number


def count(value: object, name: str) -> int:
    """A whole number from 1 up."""
    if (number := finite(value, name)) < 1 or not number.is_integer():
        raise ValueError(f"{name} must be a whole number from 1 up, not {number:g}")
    return int(number)


def switch(value: object, name: str) -> bool:
    """True or False. The text "no" would count as true."""
    if isinstance(value, str) or value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r:.60}")
    return bool(value)


def member(value: object, kind: type[Member], name: str) -> Member:
    """A member of `kind`, or its value as text in either case, with "-" or "_"."""
    if isinstance(value, kind):
        return value
    return one_of(value, tuple(kind), name)


def one_of(value: object, choices: Iterable[Given], name: str) -> Given:
    """The choice that `value` spells."""
    spelled = {_spelling(choice): choice for choice in choices}
    if _spelling(value) not in spelled:
        known = ", ".join(map(str, spelled.values()))
        raise ValueError(f"{name} must be one of {known}; not {value!r:.60}")
    return spelled[_spelling(value)]


def _spelling(value: object) -> str:
    return str(value).strip().lower().replace("_", "-").removesuffix(".0")


def instance(value: object, kind: type[Given], name: str) -> Given:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
    return value


def vector(values: ArrayLike, name: str) -> NDArray[np.float64]:
    """A list, array or series of numbers. None is NaN."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be a sequence of numbers: {error}") from error
    if array.ndim != 1:
        raise ValueError(f"{name} must be one sequence of numbers, but has {array.ndim} dimensions")
    return array


def numbers(values: ArrayLike, name: str) -> tuple[float, ...]:
    return tuple(finite(each, name) for each in vector(values, name).tolist())


def pairs(values: Any, name: str) -> tuple[tuple[float, float], ...]:
    """Pairs of numbers, from a list of pairs, an array of two columns or a dictionary."""
    rows = [
        numbers(row, name) for row in (values.items() if isinstance(values, Mapping) else values)
    ]
    if any(len(row) != 2 for row in rows):
        raise ValueError(f"{name} must be pairs of numbers")
    return tuple((first, second) for first, second in rows)


def optional(check: Check) -> Check:
    """`check`, letting None through."""
    return lambda value, name: None if value is None else check(value, name)


def check_fields(frozen: object, **checks: Check) -> None:
    """Put each named field of a frozen dataclass through its check."""
    for name, check in checks.items():
        object.__setattr__(frozen, name, check(getattr(frozen, name), name))
