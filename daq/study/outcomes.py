"""The absence of a result, with its reason."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ParamSpec, TypeVar

from analysis.outcomes import AnalysisError
from daq.errors import InputError, Notice
from daq.study.messages import (
    failure_notice,
    notice,
)

Found = TypeVar("Found")
Given = ParamSpec("Given")


@dataclass(frozen=True)
class Absent:
    """No result. It is false, like None."""

    reason: Notice

    def __bool__(self) -> bool:
        return False


def attempt(
    method: Callable[Given, Found], *arguments: Given.args, **keywords: Given.kwargs
) -> Found | Absent:
    """Call a function of `analysis`. If the data cannot support it, the result is absent."""
    try:
        return method(*arguments, **keywords)
    except AnalysisError as error:
        return Absent(failure_notice(error))


def present(result: Found | Absent) -> Found:
    """The result, for a program that asked for it. If it is absent, its reason is an error."""
    if isinstance(result, Absent):
        raise InputError(result.reason, code=result.reason.code, remedies=result.reason.remedies)
    return result


def absent(code: str, **figures: object) -> Absent:
    """No result, for the reason that `daq.study.messages` lists under `code`."""
    return Absent(notice(code, **figures))
