"""The account of a table: what became of each column, its constants, and what is still open."""

from dataclasses import dataclass
from typing import Any, Literal

from daq.errors import InputError, Notice, Remedy, for_python
from daq.i18n import N_, _

Origin = Literal[
    "cell", "sheet", "merged", "block", "heights", "velocity", "bench", "option", "guess"
]
Use = Literal[
    "read", "compared", "curves", "agrees", "zeros", "empty", "doubt", "guessed", "unused"
]

_ORIGINS = {
    "cell": N_("from {place}"),
    "sheet": N_("from the name of the sheet “{place}”"),
    "merged": N_("from the merged {place}"),
    "block": N_("carried down from {place}"),
    "heights": N_("from the heights of the gauges"),
    "velocity": N_("from the flow and the velocity under {place}"),
    "bench": N_("assumed: the bench's rated value"),
    "option": N_("as given"),
    "guess": N_("a guess"),
}
_USES = {
    "compared": N_("compared with the computed value"),
    "curves": N_("splits the rows into curves"),
    "agrees": N_("agrees with another column"),
    "zeros": N_("all zeros"),
    "empty": N_("empty"),
    "doubt": N_("in doubt"),
    "guessed": N_("unit guessed"),
}


@dataclass(frozen=True)
class Entry:
    """One column. `unit` is as read, or else as written.

    `role` is empty if the column is not used. `likely_role` is the one that a doubt kept from it.
    """

    letter: str
    header: str
    first_values: tuple[str, ...]
    role: str
    likely_role: str
    unit: str
    use: Use

    @property
    def remark(self) -> str:
        return _(_USES[self.use]) if self.use in _USES else ""


@dataclass(frozen=True)
class Constant:
    """A value that stands for several rows. `value` is in internal units; `text` as it is shown.

    `lines` are the first and the last row that took it, counted from 1.
    """

    role: str
    value: float
    text: str
    origin: Origin
    place: str
    lines: tuple[int, int]

    @property
    def source(self) -> str:
        return _(_ORIGINS[self.origin]).format(place=self.place)

    @property
    def remedy(self) -> Remedy:
        """The option that states it otherwise."""
        return Remedy("set", f"{self.role}=VALUE")


@dataclass(frozen=True)
class Account:
    """`answers` are options that together settle the `questions`.

    A unit or a constant among them is a guess. It ends in “?”, and gives a warning when used.
    """

    entries: tuple[Entry, ...] = ()
    constants: tuple[Constant, ...] = ()
    questions: tuple[Notice, ...] = ()
    answers: tuple[Remedy, ...] = ()

    def json(self) -> dict[str, Any]:
        return {
            "columns": [
                vars(entry)
                | {
                    "first_values": list(entry.first_values),
                    "role": entry.role or None,
                    "likely_role": entry.likely_role or None,
                }
                for entry in self.entries
            ],
            "constants": [vars(each) | {"lines": list(each.lines)} for each in self.constants],
            "questions": [{"code": each.code, "cause": str(each)} for each in self.questions],
            "answers": [{"option": each.name, "value": each.value} for each in self.answers],
        }


class OpenQuestions(InputError):
    """A table that cannot be read yet. This is the first question; `account` holds them all."""

    def __init__(self, first: InputError, account: Account) -> None:
        super().__init__(first.cause)
        vars(self).update(vars(first))
        self.account = account

    def __str__(self) -> str:
        return "\n".join([for_python(self), *map(for_python, self.account.questions[1:])])


def as_notice(error: InputError) -> Notice:
    """The place and the cause, as a warning."""
    return error.notice.reworded(": ".join(filter(None, [error.place, error.cause])))
