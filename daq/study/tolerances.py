"""The table of acceptance tolerances: ours, or the user's copy."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from analysis.acceptance import Tolerances
from daq.config import Section, parse_toml, read_text, validate
from daq.config.fields import Number, unknown
from daq.errors import InputError
from daq.study.messages import notice
from daq.study.outcomes import Absent, absent
from daq.units import format_number

DEFAULT_TABLE = Path(__file__).with_name("tolerances.toml")
Below = Annotated[Number, Field(gt=-100, le=0)]
Above = Annotated[Number, Field(ge=0, le=100)]


class _SmallPump(Section):
    from_kw: Annotated[Number, Field(ge=0)]
    to_kw: Annotated[Number, Field(gt=0)]
    widening: Above


Allowed = Annotated[Number, Field(gt=0, le=100)] | None


class _Uncertainty(Section):
    flow: Allowed = None
    head: Allowed = None
    speed: Allowed = None
    active_power: Allowed = None
    shaft_power: Allowed = None
    estimated_shaft_power: Allowed = None
    overall_efficiency: Allowed = None
    pump_efficiency: Allowed = None
    estimated_pump_efficiency: Allowed = None


class _Grade(Section):
    flow: tuple[Below, Above]
    head: tuple[Below, Above]
    power: Above
    efficiency: Below
    small_pump: _SmallPump | None = None


class _Table(Section):
    confirmed: bool = False
    grades: dict[str, _Grade] = Field(min_length=1)
    uncertainty: dict[str, _Uncertainty] = Field(default_factory=dict)

    def allowed(self, grade: str) -> dict[str, float]:
        """The uncertainties listed under the grade's name, or else under its first character."""
        names = (grade, grade.upper(), grade[:1])
        found = next((self.uncertainty[name] for name in names if name in self.uncertainty), ())
        return {name: percent / 100 for name, percent in found if percent}


def usual_grades() -> list[str]:
    return list(_read_table(DEFAULT_TABLE).grades)


def _read_table(file: Path) -> _Table:
    text = read_text(file)
    return validate(_Table, parse_toml(text, file), file, text)


def load_tolerances(
    grade: str, path: Path | None, highest_power: float | None
) -> tuple[Tolerances, bool] | Absent:
    """A grade's tolerances, and whether the table says that it was checked against the standard.

    A small pump's depend on the highest shaft power, in W.
    """
    table = _read_table(path or DEFAULT_TABLE)
    found = table.grades.get(grade) or table.grades.get(grade.upper())
    if found is None:
        cause = unknown(notice("unknown_grade", grade=grade), grade, table.grades)
        raise InputError(cause, code="unknown_grade", file=path, place="grade")
    flow, head = ((low / 100, high / 100) for low, high in (found.flow, found.head))
    allowed = table.allowed(grade)
    if not allowed and (usual := _read_table(DEFAULT_TABLE)).grades.keys() & {grade, grade.upper()}:
        allowed = usual.allowed(grade)
    tolerances = Tolerances(flow, head, found.power / 100, found.efficiency / 100, allowed)
    if small := found.small_pump:
        # With no shaft power known, the narrowest apply.
        kilowatts = highest_power / 1000 if highest_power else small.to_kw
        if not small.from_kw <= kilowatts <= small.to_kw:
            low, high, power = (
                format_number(p, 1) for p in (small.from_kw, small.to_kw, kilowatts)
            )
            return absent("grade_not_for_power", grade=grade, low=low, high=high, power=power)
        tolerances = tolerances.for_small_pump(kilowatts / small.to_kw, small.widening / 100)
    return tolerances, table.confirmed
