"""Read a file as any kind of table, and account for each of its columns."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, TypeVar

from daq.errors import InputError, Notice, Remedy
from daq.tables.account import Account, OpenQuestions, as_notice
from daq.tables.columns import Matcher
from daq.tables.grid import Grid, load_grids, naming
from daq.tables.lines import Progress, unwatched
from daq.tables.options import GUESS, TableOptions
from daq.tables.selection import find_table
from daq.tables.sides import join_sides
from daq.tables.table import Table
from daq.units import Unit

Content = TypeVar("Content")

_MOST_ROUNDS = 6
_SAMPLED_ROWS = 400
_BLANKS = ("=HEADER", "=UNIT", "=VALUE")


@dataclass(frozen=True)
class TableKind(Generic[Content]):
    """The roles that a kind of table has, and the function that makes its content from them."""

    roles: Callable[[Table], Collection[str]]
    interpret: Callable[[Matcher], Content]
    #: Whether titled tables that stand side by side are read one after the other.
    joins_sides: bool = False


@dataclass
class Pass(Generic[Content]):
    """What one pass found. `problems` block the result; `doubts` only leave a column unused."""

    matcher: Matcher | None = None
    content: Content | None = None
    problems: list[InputError] = field(default_factory=list)
    doubts: list[Notice] = field(default_factory=list)
    account: Account = field(default_factory=Account)

    @property
    def questions(self) -> list[Notice]:
        return [*map(as_notice, self.problems), *self.doubts]


def read_content(
    kind: TableKind[Content],
    data: bytes,
    name: Path | str,
    options: TableOptions,
    raw_units: Mapping[str, Unit] | None = None,
    progress: Progress = unwatched,
) -> tuple[Content, Account]:
    """Raises `OpenQuestions` if a doubt blocks the result."""
    with naming(name):
        grids = load_grids(data, str(name), options, progress)
        found = read_grids(kind, grids, options, raw_units)
        if found.problems or found.content is None:
            raise OpenQuestions(found.problems[0], found.account)
    return found.content, found.account


def read_grids(
    kind: TableKind[Content],
    grids: list[Grid],
    options: TableOptions,
    raw_units: Mapping[str, Unit] | None,
) -> Pass[Content]:
    """An answer may raise a new question, so the answers are tried out on the first rows."""
    first = latest = _one_pass(kind, grids, options, raw_units)
    questions, matcher = first.questions, first.matcher
    answers: list[Remedy] = []
    for _round in range(_MOST_ROUNDS):
        new = [each for each in _answers(latest.questions) if each not in answers]
        if not new:
            break
        answers += new
        sample = [replace(grid, rows=grid.rows[:_SAMPLED_ROWS]) for grid in grids]
        latest = _one_pass(kind, sample, options.answered(answers), raw_units)
        questions += [each for each in latest.questions if each not in questions]
        matcher = matcher or latest.matcher
    first.account = Account(
        entries=matcher.entries() if matcher else (),
        constants=tuple(matcher.constants) if matcher else (),
        questions=tuple(questions),
        answers=tuple({_subject(each): each for each in answers}.values()),
    )
    return first


def _one_pass(
    kind: TableKind[Content],
    grids: list[Grid],
    options: TableOptions,
    raw_units: Mapping[str, Unit] | None,
) -> Pass[Content]:
    try:
        table = find_table(grids, options)
    except InputError as error:
        return Pass(problems=[error])
    if kind.joins_sides:
        join_sides(table)
    matcher, content = Matcher(table, kind.roles(table), raw_units), None
    with matcher.asking():
        content = kind.interpret(matcher)
    return Pass(matcher, content, matcher.problems, matcher.doubts)


def _answers(questions: list[Notice]) -> list[Remedy]:
    """A question's first remedy, if it is complete. The first question on a subject decides it."""
    found: dict[tuple[str, str], Remedy] = {}
    for remedy in (question.remedies[0] for question in questions if question.remedies):
        if remedy.kind == "option" and remedy.value and not remedy.value.endswith(_BLANKS):
            mark = GUESS if remedy.name in ("unit", "set") else ""
            found.setdefault(_subject(remedy), replace(remedy, value=remedy.value + mark))
    return list(found.values())


def _subject(remedy: Remedy) -> tuple[str, str]:
    by_role = remedy.name in ("column", "unit", "set")
    return remedy.name, remedy.value.partition("=")[0] if by_role else ""
