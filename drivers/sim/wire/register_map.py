"""A Modbus mock described by a file in `maps/`, named as its driver is.

A map is written from the maker's manual, never from the driver's profile, so that a mistake in
either shows against the other. Its `examples` are frames from a manual or a capture, with the
values that they carry; the tests hold the mock to those bytes, and the driver to those values.
"""

import math
import struct
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from drivers.sim.wire.mock import Fault, Mocked
from drivers.sim.wire.modbus import ILLEGAL_ADDRESS, ModbusMock, Refusal, words

STRUCT_CODES = {
    "int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "int64": "q", "uint64": "Q",
    "float32": "f", "float64": "d",
}  # fmt: skip
_FOLDER = files("drivers.sim.wire") / "maps"


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Entry(_Table):
    """A value on the wire: `output` × `steps` + `plus`, or what `faults` has for an injected one.

    `value` stands in for an output that nothing feeds, and is the whole of a constant register.
    A `counter` runs at `output` pulses a second.
    """

    output: str = ""
    type: str = "float32"
    steps: float = 1.0
    plus: float = 0.0
    value: float = 0.0
    counter: bool = False
    faults: dict[Fault, float] = Field(default_factory=dict)

    @property
    def count(self) -> int:
        return struct.calcsize(">" + STRUCT_CODES[self.type]) // 2


class Example(_Table):
    """`frames` are pairs of request and reply, in hexadecimal; `keys` are the bench's, if any."""

    source: str
    values: dict[str, float]
    frames: tuple[tuple[str, str], ...] = Field(min_length=1)
    keys: dict[str, Any] = Field(default_factory=dict)


class RegisterMap(_Table):
    """The registers by their address on the wire. With `pairs_only`, half a float is refused.

    `holding_for` has the registers that differ once the instrument is set up to give an output.
    """

    word_order: Literal["ABCD", "CDAB", "BADC", "DCBA"] = "ABCD"
    max_registers: int = 125
    pairs_only: bool = False
    holding: dict[int, Entry] = Field(default_factory=dict)
    holding_for: dict[str, dict[int, Entry]] = Field(default_factory=dict)
    input: dict[int, Entry] = Field(default_factory=dict)
    examples: tuple[Example, ...] = Field(min_length=1)


def map_names() -> list[str]:
    names = (file.name for file in _FOLDER.iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


@cache
def load_map(driver: str) -> RegisterMap:
    if driver not in map_names():
        raise KeyError(driver)
    text = (_FOLDER / f"{driver}.toml").read_text(encoding="utf-8")
    return RegisterMap.model_validate(tomllib.loads(text))


class MappedMock(ModbusMock):
    """Over and under range make a measured float infinite, unless the map gives them a register."""

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        self._map = load_map(mocked.driver)
        self._tables = {3: dict(self._map.holding), 4: self._map.input}
        for output in mocked.outputs:
            self._tables[3] |= self._map.holding_for.get(output, {})
        self.functions = tuple(function for function, table in self._tables.items() if table)
        self.max_registers = self._map.max_registers
        is_set = "word_order" in self.settings.model_fields_set
        self._word_order = self.settings.word_order if is_set else self._map.word_order
        entries = [entry for table in self._tables.values() for entry in table.values()]
        self._mapped_faults = {fault for entry in entries for fault in entry.faults}
        has_floats = any(entry.type == "float32" and entry.output for entry in entries)
        infinities = (
            {Fault.OVER_RANGE: math.inf, Fault.UNDER_RANGE: -math.inf} if has_floats else {}
        )
        self._infinities = {f: n for f, n in infinities.items() if f not in self._mapped_faults}

    @property
    def faults(self) -> frozenset[Fault]:
        return super().faults | self._mapped_faults | set(self._infinities)

    def read(self, function: int, addresses: range) -> dict[int, int]:
        if self._map.pairs_only and (addresses.start % 2 or len(addresses) % 2):
            raise Refusal(ILLEGAL_ADDRESS)
        registers: dict[int, int] = {}
        for first, entry in self._tables[function].items():
            if first < addresses.stop and first + entry.count > addresses.start:
                encoded = words(STRUCT_CODES[entry.type], self._number(entry), self._word_order)
                registers.update(enumerate(encoded, first))
        return registers

    def _number(self, entry: Entry) -> float:
        measured = entry.type == "float32" and entry.output in self.mocked.outputs
        for fault, number in (entry.faults | (self._infinities if measured else {})).items():
            if self.shows(fault):
                return number
        if entry.counter:
            return self.count(entry.output, 16 * entry.count)
        return self.value(entry.output, entry.value) * entry.steps + entry.plus
