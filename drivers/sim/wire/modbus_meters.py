"""The Modbus mocks that a register map alone cannot describe."""

import math
from collections.abc import Sequence
from typing import ClassVar

from drivers.modbus.profile import Output, Profile, Register
from drivers.sim.wire.mock import Fault, Mocked
from drivers.sim.wire.modbus import ILLEGAL_ADDRESS, ModbusMock, Refusal, words
from drivers.sim.wire.register_map import STRUCT_CODES


class WaveshareMock(ModbusMock):
    functions = (3, 4)

    def read(self, function: int, addresses: range) -> dict[int, int]:
        volts = [f"voltage{n}" in self.mocked.outputs for n in range(1, 9)]
        if function == 3:
            return {0x1000 + at: 0 if is_volts else 2 for at, is_volts in enumerate(volts)}
        names = [f"{'voltage' if v else 'current'}{n}" for n, v in enumerate(volts, 1)]
        return {at: words("H", 1000 * self.value(names[at]))[0] for at in addresses if at < 8}


class LabJackMock(ModbusMock):
    """An input saturates 1 % beyond its range, which NARROW_RANGE sets to ±1 V."""

    own_faults = frozenset(
        {Fault.EXCEPTION, Fault.OVER_RANGE, Fault.NARROW_RANGE, Fault.WRONG_MODEL}
    )
    functions = (3, 16)
    _LINES: ClassVar = (0, 1, 2, 3, 6, 7)

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        #: The counters' set-up registers, by address.
        self.setup = {at + 2 * line: 0 for line in self._LINES for at in (44000, 44100)}

    def read(self, function: int, addresses: range) -> dict[int, int]:
        registers: dict[int, int] = {}
        for first in addresses[::2]:
            if content := self._content(first):
                registers.update(enumerate(words(*content, self.settings.word_order), first))
        return registers

    def _content(self, address: int) -> tuple[str, float] | None:
        volts = 1.0 if self.has(Fault.NARROW_RANGE) else 10.0
        if address in range(0, 28, 2):
            value = math.inf if self.shows(Fault.OVER_RANGE) else self.value(f"ain{address // 2}")
            return "f", math.copysign(1.01 * volts, value) if abs(value) > 1.01 * volts else value
        if address in range(40000, 40028, 2):
            return "f", volts
        if (offset := address - 3000) / 2 in self._LINES:
            counting = (self.setup[44000 + offset], self.setup[44100 + offset]) == (1, 8)
            return "I", self.count(f"counter{offset // 2}", 32) if counting else 0
        if address == 55100:
            return "I", 0 if self.shows(Fault.WRONG_MODEL) else 0x00112233
        return ("I", self.setup[address]) if address in self.setup else None

    def write(self, address: int, values: Sequence[int]) -> None:
        if address not in self.setup or len(values) != 2:
            raise Refusal(ILLEGAL_ADDRESS)
        self.setup[address] = values[0] << 16 | values[1]


class ProfileMock(ModbusMock):
    """A user's profile is all that is known of the instrument, so it is the map."""

    functions = (3, 4)

    def read(self, function: int, addresses: range) -> dict[int, int]:
        profile: Profile = self.settings.profile
        entries: list[tuple[Register, str | float]] = [(c, c.allowed[0]) for c in profile.checks]
        entries += [(each, each.allowed[0]) for each in profile.identity if each.allowed]
        for name, output in profile.outputs.items():
            # No decimals, the widest range, and the first mode.
            entries += [(output, name)]
            entries += [(each, 0) for each in (output.decimals, output.range) if each]
            entries += [(output.mode, next(iter(output.modes)))] if output.mode else []
        registers: dict[int, int] = {}
        for entry, content in entries:
            if (entry.function or profile.function) != function:
                continue
            if entry.address >= addresses.stop or entry.address + entry.count <= addresses.start:
                continue
            number = (
                self._raw(content, profile.outputs[content])
                if isinstance(content, str)
                else content
            )
            if entry.bits and math.isfinite(number):
                number = round(number) << min(entry.bits)
            encoded = words(STRUCT_CODES[entry.type], number, self.settings.word_order)
            for at, word in enumerate(encoded, entry.address):
                registers[at] = registers.get(at, 0) | word
        return registers

    def _raw(self, name: str, output: Output) -> float:
        if name not in self.mocked.outputs:
            return 0
        if output.meaning == "counter":
            return self.count(name, 16 * output.count)
        value = self.value(name)
        if math.isnan(value) and output.markers:
            return output.markers[0]
        scale = next(iter(output.modes.values()), output)
        return (value - scale.offset) / scale.scale
