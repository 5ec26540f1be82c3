"""The Modbus driver, which reads any instrument that has a profile."""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import ValidationError, create_model, model_validator
from pydantic_core import PydanticCustomError

from drivers.counters import Clock, Gate, PulseRate
from drivers.instrument import Instrument
from drivers.modbus.profile import (
    Check,
    Defaults,
    Framing,
    Identity,
    Output,
    Profile,
    Register,
    Scale,
    UnitAddress,
    WordOrder,
    shipped_profile,
)
from drivers.readings import DriverError, Problem, Reading, Side
from drivers.wired import Alternatives, Timeout, WiredInstrument, WiredSettings

if TYPE_CHECKING:
    from drivers.modbus.client import Client

_MAX_DECIMALS = 9


class ModbusSettings(WiredSettings):
    framing: Framing = "rtu"
    address: UnitAddress = 1
    word_order: WordOrder = "ABCD"
    timeout: Timeout = 1.0
    #: Values that this unit was set to give for a failed input.
    markers: tuple[float, ...] = ()

    @model_validator(mode="after")
    def _check_address(self) -> Self:
        # On a serial line 0 is the broadcast address, which every unit obeys and none answers.
        if self.address == 0 and self.framing != "tcp":
            context = {"key": "address = 0", "other": f'framing = "{self.framing}"'}
            raise PydanticCustomError("keys_conflict", "{key} ≠ {other}", context)
        return self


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
    if whole := profile.whole_block:
        filling = (Register(address=whole.address + at) for at in range(whole.count))
        registers = [*registers, *filling]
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
        measured = [register for output in outputs for register in output.registers]
        self._blocks = plan_blocks([*measured, *self._checks], self.profile)
        gate = self.settings.gate if isinstance(self.settings, CountingSettings) else 0.0
        self._rates = {
            output: PulseRate(16 * output.count, gate, self._clock)
            for output in outputs
            if output.meaning == "counter"
        }
        for identity in self.profile.identity:
            self._check_identity(identity)
        if any(identity.allowed for identity in self.profile.identity):
            return self.profile.name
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

    def collides_with(self, other: Instrument[Any]) -> bool:
        return (
            isinstance(other, ModbusInstrument) and other.settings.address == self.settings.address
        )

    def suggestions(self) -> Alternatives:
        address, networked = self.settings.address, self.make_link().line is None
        choices: dict[str, Iterable[str | int]] = {
            "framing": ("tcp", "rtu", "ascii") if networked else ("rtu", "ascii"),
            "address": (self.profile.defaults.address or 1, 1, 2, 3, min(address + 1, 247), 247),
        }
        if self.settings.framing == "tcp":
            choices["address"] = (0, 255, *choices["address"])
        if address == 0:
            del choices["framing"]
        if any(output.count > 1 for output in self.profile.outputs.values()):
            choices["word_order"] = ("ABCD", "CDAB", "BADC", "DCBA")
        return self.untried(choices) | super().suggestions()

    def _check_identity(self, identity: Identity) -> None:
        function = identity.function or self.profile.function
        try:
            words = self.client.read(self.link, function, identity.address, identity.count)
        except DriverError as error:
            if error.problem is not Problem.REQUEST_REFUSED:
                raise
            if identity.allowed:
                raise DriverError(Problem.WRONG_MODEL, error.detail) from error
            return
        number = identity.decode(words, self.settings.word_order)
        if any(_holds(identity, number, allowed) for allowed in identity.allowed):
            return
        other = next((name for key, name in identity.others.items() if key == number), "")
        if other or identity.allowed:
            raise DriverError(Problem.WRONG_MODEL, other or f"[{identity.address}] = {number:g}")

    def _read_block(self, block: Block) -> dict[Register, float]:
        words = self.client.read(self.link, block.function, block.address, block.count)
        return {
            r: r.decode(words[r.address - block.address :][: r.count], self.settings.word_order)
            for r in block.registers
        }

    def _interpret(self, register: Register, number: float) -> Reading:
        """A check's verdict, a counter's rate, or else the number, not yet scaled."""
        if isinstance(register, Check):
            if number in register.allowed:
                return Reading(number)
            shown = f"0x{int(number) << min(register.bits):04X}" if register.bits else number
            detail = f"[{register.address}] = {shown}"
            if register.problem is Problem.OUT_OF_RANGE:
                return Reading.out_of_range(register.side, detail)
            return Reading.invalid(register.problem, detail)
        if not isinstance(register, Output):
            return Reading(number)
        if math.isnan(number):
            return Reading.invalid(self.profile.not_a_number, "NaN")
        if any(_holds(register, number, marker) for marker in register.markers):
            return Reading.invalid(Problem.NO_DATA, str(number))
        if register in self._rates:
            return _within_limits(register, self._rates[register].update(int(number)))
        return Reading(number)

    def _checked(self, name: str, found: Mapping[Register, Reading]) -> Reading:
        output = self.profile.outputs[name]
        for check in self._checks:
            if check.guards(name) and found[check].problem:
                if output in self._rates:
                    self._rates[output].reset()
                return found[check]
        if invalid := [found[r] for r in output.registers if found[r].problem]:
            return invalid[0]
        if output in self._rates:
            return found[output]
        reading = _scaled(output, found)
        if any(math.isclose(reading.value, each, rel_tol=1e-7) for each in self.settings.markers):
            return Reading.out_of_range(None, f"{reading.value:g}")
        return reading


@cache
def profile_driver(name: str) -> type[ModbusInstrument]:
    """The driver of a shipped profile that needs no code of its own."""
    counts = any(output.meaning == "counter" for output in shipped_profile(name).outputs.values())

    class ProfileDriver(ModbusInstrument, profile=name):
        settings_model = CountingSettings if counts else ModbusSettings

    return ProfileDriver


def _holds(register: Register, number: float, value: float) -> bool:
    # A value such as 9.9e37 has no exact float32.
    return math.isclose(number, value, rel_tol=1e-7 if register.type == "float32" else 0)


def _scaled(output: Output, found: Mapping[Register, Reading]) -> Reading:
    number = found[output].value
    if output.decimals:
        decimals = found[output.decimals].value
        if decimals not in range(_MAX_DECIMALS + 1):
            return Reading.invalid(Problem.WRONG_SETUP, f"[{output.decimals.address}] = {decimals}")
        number /= 10**decimals
    scale: Output | Scale = output
    if output.mode:
        if (mode := int(found[output.mode].value)) not in output.modes:
            return Reading.invalid(Problem.WRONG_SETUP, f"[{output.mode.address}] = {mode}")
        scale = output.modes[mode]
    value = number * scale.scale + scale.offset
    if output.meaning == "four_quadrant" and 1 < abs(value) <= 2:
        value = math.copysign(2, value) - value
    # A saturated input reads about its full scale. A range of 0 stands for the widest.
    if output.range and 0 < (full_scale := found[output.range].value) <= abs(value):
        return Reading.out_of_range(Side.of(value), f"{value:g} ∉ ±{full_scale:g}")
    return _within_limits(output, Reading(value, output.unit))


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
