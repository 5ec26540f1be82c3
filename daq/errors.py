"""Errors and warnings that users are meant to read, and what settles each.

A cause never names an option or a field. It carries `Remedy` values, and the terminal, the window
and Python each word those in their own terms.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self


@dataclass(frozen=True)
class Remedy:
    """An option, a bench key or a command that settles an error or a warning.

    `name` is an option without its dashes ("date-order"), a dotted key ("motor.poles") or a command
    ("import"). `value` is what to give it, where that is known ("flow=m3/h").
    """

    name: str
    value: str = ""
    kind: Literal["option", "key", "command"] = "option"


class Notice(str):
    """A warning: its translated cause as a string, with a stable code and what settles it.

    >>> notice = Notice("two sheets hold tables", code="several_sheets", remedies=[Remedy("sheet")])
    >>> notice, notice.code
    ('two sheets hold tables', 'several_sheets')
    """

    code: str
    remedies: tuple[Remedy, ...]

    def __new__(cls, cause: str, *, code: str = "", remedies: Iterable[Remedy] = ()) -> Self:
        notice = super().__new__(cls, cause)
        notice.code = code
        notice.remedies = tuple(remedies)
        return notice


class InputError(Exception):
    """Bad input: the file, the place in it (a key, a cell, an option) and the translated cause.

    `code` is the same in every language and release. `remedies` are the ways to settle it.
    """

    def __init__(
        self,
        cause: str,
        *,
        file: Path | str | None = None,
        place: str = "",
        code: str = "",
        remedies: Iterable[Remedy] = (),
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.code = code
        self.remedies = tuple(remedies)

    @property
    def parts(self) -> list[str]:
        """The file, the place and the cause: whichever of them there are, with no hint."""
        return [str(part) for part in (self.file, self.place, self.cause) if part]

    def __str__(self) -> str:
        return ": ".join(self.parts)
