"""Errors and warnings that users are meant to read, and what settles each.

A cause never names an option or a field. It carries `Remedy` values, and the terminal, the window
and Python each word those in their own terms.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from daq.i18n import _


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

    def reworded(self, cause: str) -> "Notice":
        """The same warning with other words, such as a file's name in front."""
        return Notice(cause, code=self.code, remedies=self.remedies)


class InputError(Exception):
    """Bad input. Printed, it names the place and the cause, and the Python that settles it.

    Attributes:
        cause: The translated sentence.
        file: The file at fault, if any.
        place: The key or the cell in it.
        option: The option whose value is wrong, spelt as in the terminal but without the dashes.
        code: The same in every language and release, such as "empty_file".
        remedies: The ways to settle it. Each has a `kind`, a `name` and perhaps a `value`.

    >>> import daq, pandas
    >>> try:
    ...     daq.load_results(pandas.DataFrame({"Flow": [0, 36], "Head (m)": [20, 18]}))
    ... except InputError as error:
    ...     print(error.code, error.remedies[0].name)
    unit_missing unit
    """

    def __init__(
        self,
        cause: str,
        *,
        file: Path | str | None = None,
        place: str = "",
        option: str = "",
        code: str = "",
        remedies: Iterable[Remedy] = (),
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.option = option
        self.code = code
        self.remedies = tuple(remedies)

    @property
    def parts(self) -> list[str]:
        """The file, the place and the cause: whichever of them there are, with no hint."""
        return [str(part) for part in (self.file, self.place, self.cause) if part]

    def at(
        self, *, file: Path | str | None = None, place: str | None = None, option: str | None = None
    ) -> Self:
        """The same error, with its code and remedies, at another file, place or option."""
        moved = type(self).__new__(type(self), *self.args)
        moved.__dict__.update(self.__dict__)
        moved.file = self.file if file is None else file
        moved.place = self.place if place is None else place
        moved.option = self.option if option is None else option
        return moved

    @property
    def notice(self) -> Notice:
        """The cause alone, as a warning with the same code and remedies."""
        if isinstance(self.cause, Notice) and self.cause.code == self.code and not self.remedies:
            return self.cause
        return Notice(self.cause, code=self.code, remedies=self.remedies)

    def __str__(self) -> str:
        return for_python(self)


def code_of(message: str) -> str:
    """A warning's code, or "" if it is plain text."""
    return message.code if isinstance(message, Notice) else ""


def worded(
    message: InputError | str, option: Callable[[str], str], hint: Callable[[Remedy], str]
) -> str:
    """An error or a warning in one front end's words.

    `option` names an option, and `hint` says what to do. Either gives "" for what it lacks.
    """
    if not isinstance(message, InputError | Notice):
        return message
    if isinstance(message, InputError):
        parts = (message.file, message.option and option(message.option), message.place)
        text = ": ".join(str(part) for part in (*parts, message.cause) if part)
    else:
        text = str(message)
    hints = [words for words in dict.fromkeys(map(hint, message.remedies)) if words]
    if not hints:
        return text
    return f"{text.removesuffix('.')}; {_(', or ').join(hints)}" + "." * text.endswith(".")


def key_hint(remedy: Remedy) -> str:
    """What to write in the bench file."""
    key = f"{remedy.name} = {remedy.value}" if remedy.value else remedy.name
    return _("set {key} in the bench").format(key=key)


def command_words(remedy: Remedy) -> str:
    """A command as it is typed, in quotes."""
    return f"“pumpbench {remedy.name} {remedy.value}".strip() + "”"


def for_python(message: InputError | str) -> str:
    """An error or a warning, followed by the Python that settles it.

    >>> for_python(Notice("the flow has no unit", remedies=[Remedy("unit", "flow=m3/h")]))
    "the flow has no unit; use TableOptions(units={'flow': 'm3/h'})"
    """
    return worded(message, _parameter, _python_hint)


# Options whose parameter has another name, and the classes that hold parameters.
_PARAMETERS = {
    "range": "cells",
    "column": "columns",
    "unit": "units",
    "set": "constants",
    "group": "group_by",
}
_HOLDERS = {
    "TableOptions": "sheet rows cells columns units decimal encoding date_order constants",
    "StudyOptions": "model degree group_by keep_all keep leave_out speed diameter density "
    "macintyre grade tolerances azevedo power_tolerance slip_tolerance",
    "ExportOptions": "figure csv_form",
}
_SWITCHES = ("force", "simulate", "keep_all", "macintyre", "azevedo")
_FUNCTIONS = {"import": "import_log", "analyze": "load_results"}


def _parameter(option: str) -> str:
    return _PARAMETERS.get(option, option.replace("-", "_"))


def _python_hint(remedy: Remedy) -> str:
    if remedy.kind == "key":
        return key_hint(remedy)
    if remedy.kind == "command":
        function = _FUNCTIONS.get(remedy.name)
        words = f"{function}()" if function else command_words(remedy)
        return _("use {words}").format(words=words)
    name = _parameter(remedy.name)
    words = f"{name}={_python_value(name, remedy.value)}"
    for holder, names in _HOLDERS.items():
        if name in names.split():
            words = f"{holder}({words})"
    return _("use {words}").format(words=words)


def _python_value(name: str, value: str) -> str:
    if name in _SWITCHES:
        return "True"
    if name in ("columns", "units", "constants") and "=" in value:
        role, _equals, given = value.partition("=")
        return repr({role: given})
    if name == "degree" and value:
        return value
    # Python takes the other options as numbers in internal units, not as the text of a command.
    textual = name in _HOLDERS["TableOptions"].split() or (value[:1].isalpha() and value.islower())
    return repr(value) if value and textual else "..."
