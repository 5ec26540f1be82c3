"""The table of acceptance tolerances: ours, or the user's copy."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from analysis.acceptance import Tolerances
from daq.config import Section, parse_toml, read_text, validate
from daq.config.fields import Number, unknown
from daq.errors import InputError
from daq.i18n import _

DEFAULT_TABLE = Path(__file__).with_name("tolerances.toml")
Below = Annotated[Number, Field(gt=-100, le=0)]
Above = Annotated[Number, Field(ge=0, le=100)]


class _Grade(Section):
    flow: tuple[Below, Above]
    head: tuple[Below, Above]
    power: Above
    efficiency: Below


class _Table(Section):
    confirmed: bool = False
    grades: dict[str, _Grade] = Field(min_length=1)


def load_tolerances(grade: str, path: Path | None = None) -> tuple[Tolerances, bool]:
    """A grade's tolerances, and whether the table says that it was checked against the standard."""
    text = read_text(file := path or DEFAULT_TABLE)
    table = validate(_Table, parse_toml(text, file), file, text)
    found = table.grades.get(grade) or table.grades.get(grade.upper())
    if found is None:
        cause = _("there is no grade “{grade}”").format(grade=grade)
        raise InputError(unknown(cause, grade, table.grades), file=path, place="grade")
    flow, head = ((low / 100, high / 100) for low, high in (found.flow, found.head))
    return Tolerances(flow, head, found.power / 100, found.efficiency / 100), table.confirmed
