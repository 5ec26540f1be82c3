"""A profile: where an instrument keeps its values. It can describe reads only, never a write."""

import struct
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError

from drivers.readings import Problem, Side
from drivers.wired import Baud, OutputName, Parity

Framing = Literal["rtu", "ascii", "tcp"]
WordOrder = Literal["ABCD", "CDAB", "BADC", "DCBA"]
Function = Literal[3, 4]
UnitAddress = Annotated[int, Field(ge=0, le=255)]
#: What sort of instrument a profile describes. The application words it in the profile's title.
InstrumentKind = Literal[
    "ultrasonic_flow_meter", "flow_meter", "pressure_transmitter", "power_analyser", "energy_meter",
    "drive", "analogue_inputs", "counters", "indicator", "logger", "other",
]  # fmt: skip

_FORMATS = {
    "int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "int64": ">q", "uint64": ">Q",
    "float32": ">f", "float64": ">d",
}  # fmt: skip


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Register(_Table):
    """One value. `address` is the number on the wire; `bits` keeps only those, shifted down."""

    address: int = Field(ge=0, le=0xFFFF)
    type: Literal["int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"] = (
        "uint16"
    )
    function: Function | None = None
    bits: tuple[Annotated[int, Field(ge=0)], ...] = ()

    @property
    def count(self) -> int:
        return struct.calcsize(_FORMATS[self.type]) // 2

    @model_validator(mode="after")
    def _check_extent(self) -> Self:
        if self.address + self.count > 0x10000:
            raise _conflict("address", "type")
        if self.bits and ("float" in self.type or max(self.bits) >= 16 * self.count):
            raise _conflict("bits", "type")
        return self

    def decode(self, words: Sequence[int], order: WordOrder) -> float:
        """
        >>> Register(address=0, type="int32").decode([0x3F31, 0x000C], "CDAB")
        802609
        """
        ordered = reversed(words) if order in ("CDAB", "DCBA") else words
        swapped = order in ("BADC", "DCBA") and self.count > 1
        data = struct.pack(f"{'<' if swapped else '>'}{self.count}H", *ordered)
        (number,) = struct.unpack(_FORMATS[self.type], data)
        if self.bits:
            number = (number & sum(1 << bit for bit in set(self.bits))) >> min(self.bits)
        value: float = number
        return value


class Scale(_Table):
    """value = register × `scale` + `offset`, for one mode of an input."""

    scale: float
    offset: float = 0.0


class Output(Register):
    """value = register × `scale` + `offset`. `markers` are register values that mean no data.

    `decimals` is a register that holds how many of the digits come after the decimal point.
    `range` is one that holds the input's full scale, either side of zero, in `unit`.
    `mode` is one that holds the input's type. `modes` then gives the scale of each type that suits.
    """

    unit: str | None = None
    scale: float = 1.0
    offset: float = 0.0
    minimum: float | None = None
    maximum: float | None = None
    markers: tuple[float, ...] = ()
    meaning: Literal["value", "counter", "four_quadrant"] = "value"
    decimals: Register | None = None
    range: Register | None = None
    mode: Register | None = None
    modes: dict[int, Scale] = Field(default_factory=dict)

    def __hash__(self) -> int:
        # The default would hash `modes`, which a dictionary does not allow.
        return hash((self.address, self.function, self.unit))

    @property
    def registers(self) -> list[Register]:
        """This register, and those needed to understand it."""
        return [self, *filter(None, (self.decimals, self.range, self.mode))]

    def read_otherwise(self, value: float, order: WordOrder) -> dict[str, float]:
        """What the words that gave `value` in `order` give in each other order, and if "signed".

        >>> Output(address=0, type="uint32").read_otherwise(0x3F31000C, "ABCD")["CDAB"]
        802609.0
        >>> Output(address=0, scale=0.5).read_otherwise(32767, "ABCD")
        {'signed': -1.0}
        """
        if self.bits or self.decimals or self.meaning != "value":
            return {}
        number = (value - self.offset) / self.scale
        try:
            data = struct.pack(
                _FORMATS[self.type], number if "float" in self.type else round(number)
            )
        except (struct.error, OverflowError):
            return {}
        # Each order undoes itself.
        words = struct.unpack(f"{'<' if order in ('BADC', 'DCBA') else '>'}{self.count}H", data)
        words = words[::-1] if order in ("CDAB", "DCBA") else words
        others = [each for each in get_args(WordOrder) if each != order and self.count > 1]
        numbers = {each: self.decode(words, each) for each in others}
        if self.type.startswith("uint"):
            numbers["signed"] = int.from_bytes(data, signed=True)
        return {way: each * self.scale + self.offset for way, each in numbers.items()}

    @model_validator(mode="after")
    def _check_meaning(self) -> Self:
        plain = (self.scale, self.offset, self.bits) == (1, 0, ()) and self.unit in (None, "Hz")
        if self.meaning == "counter" and not (plain and self.type.startswith("uint")):
            raise _conflict("meaning", "type, unit, scale, offset, bits")
        if self.meaning == "counter" and len(self.registers) > 1:
            raise _conflict("meaning", "decimals, range, mode")
        if bool(self.mode) != bool(self.modes):
            raise _conflict("mode", "modes")
        if self.mode and (self.scale, self.offset) != (1, 0):
            raise _conflict("modes", "scale, offset")
        if self.scale == 0 or any(mode.scale == 0 for mode in self.modes.values()):
            raise _conflict("scale", "0")
        return self


class Check(Register):
    """A status or set-up register. Unless it is `allowed`, `outputs` (or all) have `problem`."""

    allowed: tuple[int, ...] = Field((0,), min_length=1)
    problem: Problem = Problem.SENSOR_FAULT
    outputs: tuple[str, ...] = ()
    #: For the problem `out_of_range`.
    side: Side | None = None

    def guards(self, output: str) -> bool:
        return not self.outputs or output in self.outputs


class Identity(Register):
    """A register that tells the model, read on connecting.

    It must hold one of `allowed`, if any are given. `others` names the models that other values
    reveal; with only those, the right model may well refuse the request.
    """

    allowed: tuple[float, ...] = ()
    others: dict[int, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_values(self) -> Self:
        if not (self.allowed or self.others):
            raise _conflict("allowed = []", "others = {}")
        return self


class WholeBlock(_Table):
    """The `count` registers from `address` on."""

    address: int = Field(ge=0, le=0xFFFF)
    count: int = Field(ge=1, le=125)


class Defaults(_Table):
    """The factory settings, which the bench may override."""

    framing: Framing = "rtu"
    address: UnitAddress = 1
    baud: Baud = 9600
    data_bits: Literal[7, 8] = 8
    parity: Parity = "none"
    stop_bits: Literal[1, 2] = 1
    word_order: WordOrder = "ABCD"


class Profile(_Table):
    name: str = ""
    kind: InstrumentKind = "other"
    function: Function = 3
    max_registers: int = Field(32, ge=1, le=125)
    #: Registers that are always read together, for a unit that may refuse a part of them.
    whole_block: WholeBlock | None = None
    pause: float = Field(0.0, ge=0, le=2)
    not_a_number: Problem = Problem.NO_DATA
    defaults: Defaults = Defaults()
    outputs: dict[OutputName, Output] = Field(min_length=1, max_length=256)
    checks: tuple[Check, ...] = Field((), max_length=256)
    identity: tuple[Identity, ...] = Field((), max_length=8)

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        for check in self.checks:
            for name in check.outputs:
                if name not in self.outputs:
                    raise _conflict(f"checks.outputs = {name}", "outputs")
        measured = [r for output in self.outputs.values() for r in output.registers]
        if any(r.count > self.max_registers for r in (*measured, *self.checks, *self.identity)):
            raise _conflict("max_registers", "type")
        if block := self.whole_block:
            if block.count > self.max_registers:
                raise _conflict("max_registers", "whole_block")
            if block.address + block.count > 0x10000:
                raise _conflict("whole_block.address", "count")
        return self


def _conflict(key: str, other: str) -> PydanticCustomError:
    return PydanticCustomError("keys_conflict", "{key} ≠ {other}", {"key": key, "other": other})


@cache
def shipped_profile(name: str) -> Profile:
    text = (files("drivers.modbus") / "profiles" / f"{name}.toml").read_text(encoding="utf-8")
    return Profile.model_validate(tomllib.loads(text))
