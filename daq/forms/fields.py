"""What a form needs to know about each key, taken from the models that validate the files."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from daq.bench.sections import BenchSections
from daq.config import KeyPath, Measures
from daq.forms.entries import show_number
from daq.labels.keys import choice_words, field_words
from daq.plan.sections import PlanSections
from daq.units import Kind, find_unit, units_of


class Entry(StrEnum):
    """How a value is entered."""

    TEXT = auto()
    NUMBER = auto()
    QUANTITY = auto()
    CHOICE = auto()
    FLAG = auto()
    NUMBERS = auto()
    QUANTITIES = auto()
    PAIRS = auto()
    LINES = auto()
    MAPPING = auto()
    FILE = auto()
    TABLE = auto()
    TABLES = auto()
    NAMED_TABLES = auto()


@dataclass(frozen=True)
class Field:
    """`choices` are (value, words); beside a quantity they are words allowed in its place.

    `default` is the value of a choice or a flag, and otherwise the text of the default.
    `unit` is the one offered first. `model` describes the keys of a nested table.
    """

    key: KeyPath
    entry: Entry
    label: str
    help: str = ""
    required: bool = False
    default: Any = None
    kind: Kind | None = None
    unit: str = ""
    choices: tuple[tuple[Any, str], ...] = ()
    model: type[BaseModel] | None = None

    @property
    def units(self) -> list[str]:
        kinds = [self.kind] if self.kind else list(Kind)
        symbols = [unit.symbol for kind in kinds for unit in units_of(kind)]
        return ["%"] if self.kind is Kind.FRACTION else list(dict.fromkeys(symbols))


# Keys whose validators take a quantity that the annotation does not show.
_KINDS = {"density": Kind.DENSITY, "efficiency": Kind.FRACTION, "flows": Kind.FLOW}
_MILLIMETRES = ("bore", "diameter", "impeller", "roughness", "tolerance")


def fields_of(model: type[BaseModel], under: KeyPath, group: str = "") -> dict[str, Field]:
    """The keys of a table that stands at `under`. `group` names its wording, if its key doesn't."""
    group = group or next((part for part in reversed(under) if isinstance(part, str)), "")
    return {name: _field((*under, name), info, group) for name, info in model.model_fields.items()}


def bench_fields(*under: str) -> dict[str, Field]:
    return _nested(BenchSections, under, "bench")


def plan_fields(*under: str | int) -> dict[str, Field]:
    return _nested(PlanSections, under, "plan")


def motor_efficiency_fields(loads: list[str]) -> list[Field]:
    """The loads that catalogues give, and any others that the bench has."""
    table = bench_fields("motor")["efficiency"]
    every = sorted({"50", "75", "100", *loads}, key=lambda load: load.zfill(3))
    label = field_words("motor", "load")[0]
    return [
        measured(Field((*table.key, load), Entry.TEXT, label.format(load=load)), Kind.FRACTION)
        for load in every
    ]


def measured(field: Field, kind: Kind | None, unit: str = "") -> Field:
    """The field as a quantity of `kind`."""
    field = replace(field, entry=Entry.QUANTITY, kind=kind)
    return replace(field, unit=unit if unit in field.units else field.units[0])


def _nested(model: type[BaseModel], under: KeyPath, group: str) -> dict[str, Field]:
    fields = fields_of(model, (), group)
    for depth, part in enumerate(under, start=1):
        if isinstance(part, str):
            model = fields[part].model or model
        fields = fields_of(model, under[:depth])
    return fields


def members(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows, and its markers, without the wrappers."""
    if get_origin(annotation) in (Union, UnionType, Annotated):
        for member in get_args(annotation):
            yield from members(member)
    elif annotation is not NoneType:
        yield annotation


def _model(parts: list[Any]) -> type[BaseModel] | None:
    classes = (part for part in parts if isinstance(part, type) and not get_origin(part))
    return next((part for part in classes if issubclass(part, BaseModel)), None)


def _field(key: KeyPath, info: FieldInfo, group: str) -> Field:
    name = str(key[-1])
    label, help_text = field_words(group, name)
    parts = [*members(info.annotation), *info.metadata]
    container = next((part for part in parts if get_origin(part) in (tuple, list, dict)), None)
    if container:
        parts = list(members(get_args(container)[get_origin(container) is dict]))
    kind = next((part.kind for part in parts if isinstance(part, Measures)), _KINDS.get(name))
    choices = tuple((value, choice_words(name, value)) for value in _allowed(parts))
    entry = _plural(container, parts, kind) if container else _singular(parts, kind, bool(choices))
    if key == ("report", "logo"):
        entry = Entry.FILE
    unit = ""
    if kind:
        small = kind is Kind.LENGTH and name.endswith(_MILLIMETRES)
        unit = "%" if kind is Kind.FRACTION else "mm" if small else units_of(kind)[0].symbol
    default = None if info.is_required() or container else info.default
    if entry is Entry.QUANTITY and isinstance(default, float):
        default = show_number(round(find_unit(unit, kind).from_internal(default), 9))
    elif entry is Entry.NUMBER:
        default = show_number(default)
    required = info.is_required()
    return Field(
        key, entry, label, help_text, required, default, kind, unit, choices, _model(parts)
    )


def _allowed(parts: list[Any]) -> Iterator[Any]:
    for part in parts:
        if get_origin(part) is Literal:
            yield from get_args(part)
        elif isinstance(part, type) and not get_origin(part) and issubclass(part, Enum):
            yield from (member.value for member in part)


def _singular(parts: list[Any], kind: Kind | None, has_choices: bool) -> Entry:
    if _model(parts):
        return Entry.TABLE
    if kind:
        return Entry.QUANTITY
    if has_choices:
        return Entry.CHOICE
    if bool in parts:
        return Entry.FLAG
    return Entry.NUMBER if int in parts or float in parts else Entry.TEXT


def _plural(container: Any, parts: list[Any], kind: Kind | None) -> Entry:
    if get_origin(container) is dict:
        return Entry.NAMED_TABLES if _model(parts) else Entry.MAPPING
    if _model(parts):
        return Entry.TABLES
    if kind:
        return Entry.QUANTITIES
    if get_origin(parts[0]) is tuple:
        return Entry.PAIRS
    return Entry.NUMBERS if int in parts or float in parts else Entry.LINES
