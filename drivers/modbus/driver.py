"""The driver that reads any profile."""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import ValidationError, create_model, model_validator

from drivers.counters import Clock, Gate, PulseRate
from drivers.modbus.profile import (
    Check,
    Defaults,
    Framing,
    Output,
    Profile,
    Register,
    UnitAddress,
    WordOrder,
    shipped_profile,
)
from drivers.readings import DriverError, Problem, Reading, Side
from drivers.wired import Alternatives, Timeout, WiredInstrument, WiredSettings

if TYPE_CHECKING:
    from drivers.modbus.client import Client


class ModbusSettings(WiredSettings):
    framing: Framing = "rtu"
    address: UnitAddress = 1
    word_order: WordOrder = "ABCD"
    timeout: Timeout = 1.0


class CountingSettings(ModbusSettings):
    gate: Gate = 2.0


@dataclass
class Block:
    """Registers read in one request."""

    function: int
    address: int
    registers: list[Register]

    @property
    def count(self) -> int:
        return max(register.address + register.count for register in self.registers) - self.address


def plan_blocks(registers: Iterable[Register], profile: Profile) -> list[Block]:
    """Join neighbours, but bridge no gap: one missing register makes some units refuse a block."""
    blocks: list[Block] = []
    for register in sorted(registers, key=lambda r: (r.function or profile.function, r.address)):
        function = register.function or profile.function
        last = blocks[-1] if blocks else None
        if (
            last is not None
            and last.function == function
            and register.address <= last.address + last.count
            and register.address + register.count - last.address <= profile.max_registers
        ):
            last.registers.append(register)
        else:
            blocks.append(Block(function, register.address, [register]))
    return blocks


class ModbusInstrument(WiredInstrument[ModbusSettings]):
    """A subclass that gives `profile="name"` reads that shipped profile, with its defaults."""

    settings_model: ClassVar[type[Any]] = ModbusSettings
    profile: Profile

    def __init_subclass__(cls, profile: str | None = None) -> None:
        super().__init_subclass__()
        if profile is not None:
            cls.profile = shipped_profile(profile)
            base = cls.settings_model
            fields: dict[str, Any] = {
                key: (base.model_fields[key].rebuild_annotation(), value)
                for key, value in cls.profile.defaults
            }
            cls.settings_model = create_model(f"{cls.__name__}Settings", __base__=base, **fields)

    def __init__(self, settings: ModbusSettings, clock: Clock = time.perf_counter) -> None:
        super().__init__(settings)
        self._clock = clock
        self._checks: list[Check] = []
        self._blocks: list[Block] = []
        self._rates: dict[Register, PulseRate] = {}

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return {
            name: "Hz" if output.meaning == "counter" else output.unit
            for name, output in self.profile.outputs.items()
        }

    @cached_property
    def client(self) -> "Client":
        from drivers.modbus.client import Client

        settings = self.settings
        return Client(settings.framing, settings.address, settings.timeout, self.profile.pause)

    def prepare(self) -> str:
        outputs = [self.profile.outputs[name] for name in self.wanted]
        self._checks = [c for c in self.profile.checks if any(map(c.guards, self.wanted))]
        self._blocks = plan_blocks([*outputs, *self._checks], self.profile)
        gate = self.settings.gate if isinstance(self.settings, CountingSettings) else 0.0
        self._rates = {
            output: PulseRate(16 * output.count, gate, self._clock)
            for output in outputs
            if output.meaning == "counter"
        }
        # Modbus has no greeting, so one request shows that the unit is there.
        first = self._blocks or plan_blocks(self.profile.outputs.values(), self.profile)
        try:
            self._read_block(first[0])
        except DriverError as error:
            if error.problem is not Problem.REQUEST_REFUSED:
                raise
        return ""

    def read(self) -> Mapping[str, Reading]:
        found: dict[Register, Reading] = {}
        refusals = []
        for block in self._blocks:
            try:
                numbers = self._read_block(block)
            except DriverError as error:
                if error.problem is not Problem.REQUEST_REFUSED:
                    raise
                refusals.append(error)
                refused = Reading.invalid(error.problem, error.detail)
                found |= dict.fromkeys(block.registers, refused)
            else:
                found |= {r: self._interpret(r, number) for r, number in numbers.items()}
        if refusals and len(refusals) == len(self._blocks):
            raise refusals[0]
        return {name: self._checked(name, found) for name in self.wanted}

    def suggestions(self) -> Alternatives:
        address, networked = self.settings.address, self.make_link().line is None
        choices: dict[str, Iterable[str | int]] = {
            "framing": ("tcp", "rtu", "ascii") if networked else ("rtu", "ascii"),
            "address": (self.profile.defaults.address, 1, 2, 3, min(address + 1, 247), 247),
        }
        if any(output.count > 1 for output in self.profile.outputs.values()):
            choices["word_order"] = ("ABCD", "CDAB", "BADC", "DCBA")
        return self.untried(choices) | super().suggestions()

    def _read_block(self, block: Block) -> dict[Register, float]:
        words = self.client.read(self.link, block.function, block.address, block.count)
        return {
            r: r.decode(words[r.address - block.address :][: r.count], self.settings.word_order)
            for r in block.registers
        }

    def _interpret(self, register: Register, number: float) -> Reading:
        if isinstance(register, Check):
            if number in register.allowed:
                return Reading(number)
            shown = f"0x{int(number) << min(register.bits):04X}" if register.bits else number
            return Reading.invalid(register.problem, f"[{register.address}] = {shown}")
        assert isinstance(register, Output)
        if math.isnan(number):
            return Reading.invalid(self.profile.not_a_number, "NaN")
        if any(_is_marker(register, number, marker) for marker in register.markers):
            return Reading.invalid(Problem.NO_DATA, str(number))
        if register in self._rates:
            return _within_limits(register, self._rates[register].update(int(number)))
        value = number * register.scale + register.offset
        if register.meaning == "four_quadrant" and 1 < abs(value) <= 2:
            value = math.copysign(2, value) - value
        return _within_limits(register, Reading(value, register.unit))

    def _checked(self, name: str, found: Mapping[Register, Reading]) -> Reading:
        output = self.profile.outputs[name]
        for check in self._checks:
            if check.guards(name) and found[check].problem:
                if output in self._rates:
                    self._rates[output].reset()
                return found[check]
        return found[output]


def _is_marker(output: Output, number: float, marker: float) -> bool:
    # A marker such as 9.9e37 has no exact float32.
    return math.isclose(number, marker, rel_tol=1e-7 if output.type == "float32" else 0)


def _within_limits(output: Output, reading: Reading) -> Reading:
    value = reading.value
    if value == math.inf or (output.maximum is not None and value > output.maximum):
        return Reading.out_of_range(Side.ABOVE, f"{value:g}")
    if value == -math.inf or (output.minimum is not None and value < output.minimum):
        return Reading.out_of_range(Side.BELOW, f"{value:g}")
    return reading


class UserProfileSettings(CountingSettings):
    profile: Profile

    @model_validator(mode="before")
    @classmethod
    def _apply_defaults(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        profile = keys.get("profile")
        if isinstance(profile, Profile):
            return dict(profile.defaults) | keys
        if not isinstance(profile, dict):
            return keys
        try:
            return dict(Defaults.model_validate(profile.get("defaults", {}))) | keys
        except ValidationError:
            return keys  # validating `profile` reports it, in its place


class UserProfile(ModbusInstrument):
    settings_model = UserProfileSettings

    def __init__(self, settings: UserProfileSettings, clock: Clock = time.perf_counter) -> None:
        super().__init__(settings, clock)
        self.profile = settings.profile
