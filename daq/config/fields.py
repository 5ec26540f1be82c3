"""Field types of bench and plan files. Quantities are read as text, and held in internal units."""

import difflib
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, NoReturn

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema, PydanticCustomError, core_schema

from daq.config.causes import about_keys
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.units import Kind, parse_number, parse_quantity


def refuse(cause: str, *key: str | int) -> NoReturn:
    """Reject a value from inside a validator; `key` leads from the section to the culprit.

    A `Notice` gives the error its code; any other cause has the code `invalid_value`.
    """
    raise PydanticCustomError("worded", "{cause}", {"cause": cause, "path": key})


def unknown(cause: str, name: str, known: Iterable[str]) -> str:
    """`cause`, followed by the nearest known name or else by all of them."""
    names = list(known)
    if near := difflib.get_close_matches(name, names, n=1):
        return cause + _("; did you mean “{name}”?").format(name=near[0])
    return cause + (_("; use one of: {names}").format(names=", ".join(names)) if names else "")


def unknown_key(key: str, known: Iterable[str]) -> Notice:
    """The cause for a key that its table does not have."""
    names = list(known)
    if near := difflib.get_close_matches(key, names, n=1):
        template = _("unknown key") + _("; did you mean “{name}”?")
        return about_keys(template, "unknown_key", name=near[0])
    return Notice(unknown(_("unknown key"), key, names), code="unknown_key")


class Section(BaseModel):
    """A TOML table in which an unknown key is an error."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict) and cls.model_config.get("extra") != "allow":
            for key in data:
                if key not in cls.model_fields:
                    refuse(unknown_key(key, cls.model_fields), key)
        return data


@dataclass(frozen=True)
class Measures:
    """Marks a float that the file gives as “number unit”. Forms read `kind` from it."""

    kind: Kind
    positive: bool = False

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.parse, handler(source))

    def parse(self, written: object) -> float:
        try:
            value = parse_quantity(str(written), self.kind)
        except InputError as error:
            refuse(error.notice)
        if self.positive and value <= 0:
            refuse(Notice(_("must be more than zero"), code="not_positive"))
        if self.kind is Kind.FRACTION and not 0 <= value <= 1:
            refuse(_("must be between 0 and 1, or a percentage such as “87 %”"))
        return value


def _number(written: object) -> object:
    if isinstance(written, bool):
        refuse(_("must be a number"))
    if not isinstance(written, str):
        return written
    try:
        return parse_number(written)
    except InputError as error:
        refuse(error.notice)


def _day(written: object) -> date:
    """A TOML date, or text: year first or day first, with slashes, dashes or dots between."""
    text = str(written).strip()
    if re.fullmatch(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}", text):
        parts = re.split(r"[-/.]", text)
        year, month, day = map(int, parts if len(parts[0]) == 4 else reversed(parts))
        # A year of two digits would leave the order in doubt.
        if year >= 1000:
            with suppress(ValueError):
                return date(year, month, day)
    refuse(Notice(_("must be a date, such as 2026-03-25 or 25/03/2026"), code="not_a_date"))


Day = Annotated[date, BeforeValidator(_day)]
Number = Annotated[float, BeforeValidator(_number)]
Fraction = Annotated[float, Measures(Kind.FRACTION)]
Efficiency = Annotated[float, Measures(Kind.FRACTION, positive=True)]
Flow = Annotated[float, Measures(Kind.FLOW, positive=True)]
Height = Annotated[float, Measures(Kind.LENGTH)]
Length = Annotated[float, Measures(Kind.LENGTH, positive=True)]
Pressure = Annotated[float, Measures(Kind.PRESSURE, positive=True)]
Speed = Annotated[float, Measures(Kind.SPEED, positive=True)]
Power = Annotated[float, Measures(Kind.POWER, positive=True)]
Voltage = Annotated[float, Measures(Kind.VOLTAGE, positive=True)]
Current = Annotated[float, Measures(Kind.CURRENT, positive=True)]
Frequency = Annotated[float, Measures(Kind.FREQUENCY, positive=True)]
Temperature = Annotated[float, Measures(Kind.TEMPERATURE)]
Duration = Annotated[float, Measures(Kind.TIME, positive=True)]
Density = Annotated[float, Measures(Kind.DENSITY, positive=True)]
Volume = Annotated[float, Measures(Kind.VOLUME, positive=True)]
