"""Any SCPI instrument, described in the bench."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from drivers.readings import Problem, Reading
from drivers.scpi.base import ScpiInstrument, ScpiSettings, decode_number
from drivers.text import OneLine, corrupt
from drivers.wired import OutputName

# Printable ASCII without the semicolon, so that each is one command. Only a query has a “?”:
# an answer to a set-up command would be taken for a reading.
_PLAIN = r"[ -:<->@-~]"
Command = Annotated[str, StringConstraints(pattern=rf"^{_PLAIN}+$", max_length=200)]
Query = Annotated[str, StringConstraints(pattern=rf"^{_PLAIN}+\?{_PLAIN}*$", max_length=200)]


class ScpiOutput(BaseModel):
    """`field` counts from 1 in a reply of several numbers; without it, there must be just one."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    query: Query
    unit: str | None = None
    field: int | None = Field(None, ge=1)


class GenericScpiSettings(ScpiSettings):
    outputs: dict[OutputName, ScpiOutput] = Field(min_length=1, max_length=64)
    setup: tuple[Command, ...] = Field((), max_length=64)
    model: OneLine = ""
    error_query: Query | None = None
    markers: tuple[float, ...] = ()


class GenericScpi(ScpiInstrument[GenericScpiSettings]):
    settings_model = GenericScpiSettings

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return {name: output.unit for name, output in self.settings.outputs.items()}

    def prepare(self) -> str:
        self.model = re.escape(self.settings.model)
        identity = self.identify()
        if self.settings.error_query:
            self.command_in_turn(self.settings.setup, self.settings.error_query)
        else:
            self.command(*self.settings.setup)
        return identity

    def read(self) -> Mapping[str, Reading]:
        readings: dict[str, Reading] = {}
        for query in dict.fromkeys(self.settings.outputs[name].query for name in self.wanted):
            readings |= self.query(query, partial(self._decode, query))
        return readings

    def _decode(self, query: str, line: str) -> dict[str, Reading]:
        fields = re.split("[,;]", line)
        markers = {abs(marker): Problem.OUT_OF_RANGE for marker in self.settings.markers}
        readings = {}
        for name in self.wanted:
            output = self.settings.outputs[name]
            if output.query != query:
                continue
            if len(fields) < output.field if output.field else len(fields) != 1:
                raise corrupt(line)
            # An instrument with headers on puts a name and a space before the number.
            number = re.sub(r"^ *[:A-Za-z][:\w]* +(?=\S)", "", fields[(output.field or 1) - 1])
            readings[name] = decode_number(number, output.unit, markers, signed=False)
        return readings
