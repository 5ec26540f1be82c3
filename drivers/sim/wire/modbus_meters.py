"""The register maps of the Modbus meters."""

import math
import struct
from collections.abc import Mapping, Sequence
from typing import ClassVar

from drivers.modbus.profile import Check, Output, Profile
from drivers.sim.wire.mock import Fault, Mocked
from drivers.sim.wire.modbus import ILLEGAL_ADDRESS, ModbusMock, Refusal, words


def _floats(first: int, names: str) -> dict[int, tuple[str, str]]:
    return {first + 2 * place: (name, "f") for place, name in enumerate(names.split())}


class MappedMock(ModbusMock):
    own_faults = frozenset({Fault.EXCEPTION, Fault.OVER_RANGE})
    #: Address: the output there, and its struct code.
    layout: ClassVar[Mapping[int, tuple[str, str]]]

    def number(self, name: str) -> float:
        return self.value(name)

    def read(self, function: int, addresses: range) -> dict[int, int]:
        registers: dict[int, int] = {}
        for first, (name, code) in self.layout.items():
            if first < addresses.stop and first + struct.calcsize(code) // 2 > addresses.start:
                number = self.number(name)
                if code == "f" and name in self.mocked.outputs and self.shows(Fault.OVER_RANGE):
                    number = math.inf
                registers.update(enumerate(words(code, number, self.settings.word_order), first))
        return registers


class Tuf2000Mock(MappedMock):
    own_faults = frozenset({Fault.EXCEPTION, Fault.BAD_SIGNAL})
    layout: ClassVar = {
        **_floats(0, "flow energy_flow velocity sound_speed"),
        71: ("status", "H"),
        91: ("signal_quality", "H"),
        92: ("upstream_strength", "H"),
        93: ("downstream_strength", "H"),
        96: ("transit_time_ratio", "f"),
        220: ("inner_diameter", "f"),
    }

    def number(self, name: str) -> float:
        if name == "status":
            return 0b100 if self.shows(Fault.BAD_SIGNAL) else 0
        if name == "signal_quality":
            return 0x0300 + self.value(name, 85)  # the high byte is the gain step
        return self.value(name)


def _krohne(layout: Mapping[int, tuple[str, str]]) -> dict[int, tuple[str, str]]:
    return {base + n: entry for base in (0, 30000) for n, entry in layout.items()}


class Ifc050Mock(MappedMock):
    functions = (4,)
    layout = _krohne(
        _floats(0, "velocity flow mass_flow operating_time")
        | {8: ("total", "d"), 16: ("sensor_status", "I"), 18: ("device_status", "I")}
    )


class Ifc300Mock(MappedMock):
    functions = (4,)
    layout = _krohne(
        _floats(0, "velocity flow mass_flow coil_temperature conductivity")
        | {32: ("sensor_status", "I"), 34: ("device_status", "I")}
    )


class Keller30Mock(MappedMock):
    max_registers = 2
    layout = _floats(2, "pressure") | _floats(8, "temperature")


class Sdm630Mock(MappedMock):
    functions = (4,)
    max_registers = 80
    layout = (
        _floats(0, "phase_voltage1 phase_voltage2 phase_voltage3 current1 current2 current3")
        | _floats(12, "active_power1 active_power2 active_power3")
        | _floats(52, "active_power - apparent_power - reactive_power power_factor")
        | _floats(70, "frequency energy")
        | _floats(200, "voltage12 voltage23 voltage31")
    )

    def read(self, function: int, addresses: range) -> dict[int, int]:
        if addresses.start % 2 or len(addresses) % 2:
            raise Refusal(ILLEGAL_ADDRESS)
        return super().read(function, addresses)


class Pm5100Mock(MappedMock):
    layout = _floats(2999, "current1 current2 current3") | {
        register - 1: (name, "f")
        for register, name in {
            3010: "current",
            3026: "voltage",
            3060: "active_power",
            3068: "reactive_power",
            3076: "apparent_power",
            3084: "power_factor",
            3110: "frequency",
        }.items()
    }


class WaveshareMock(ModbusMock):
    functions = (3, 4)

    def read(self, function: int, addresses: range) -> dict[int, int]:
        volts = [f"voltage{n}" in self.mocked.outputs for n in range(1, 9)]
        if function == 3:
            return {0x1000 + at: 0 if is_volts else 2 for at, is_volts in enumerate(volts)}
        names = [f"{'voltage' if v else 'current'}{n}" for n, v in enumerate(volts, 1)]
        return {at: words("H", 1000 * self.value(names[at]))[0] for at in addresses if at < 8}


class LabJackMock(MappedMock):
    functions = (3, 16)
    _LINES = (0, 1, 2, 3, 6, 7)
    layout: ClassVar = {
        **{2 * n: (f"ain{n}", "f") for n in range(14)},
        **{3000 + 2 * n: (f"counter{n}", "I") for n in _LINES},
        **{at + 2 * n: (str(at + 2 * n), "I") for n in _LINES for at in (44000, 44100)},
        55100: ("55100", "I"),
    }

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        #: The set-up registers, by address.
        self.setup = {at: 0 for at in self.layout if at >= 44000} | {55100: 0x00112233}

    def number(self, name: str) -> float:
        if name.isdigit():
            return self.setup[int(name)]
        if name.startswith("ain"):
            return self.value(name)
        offset = 2 * int(name[-1])
        counting = (self.setup[44000 + offset], self.setup[44100 + offset]) == (1, 8)
        return self.count(name, 32) if counting else 0

    def write(self, address: int, values: Sequence[int]) -> None:
        if address not in self.setup or address == 55100 or len(values) != 2:
            raise Refusal(ILLEGAL_ADDRESS)
        self.setup[address] = values[0] << 16 | values[1]


class ProfileMock(ModbusMock):
    """A user's profile is all that is known of the instrument, so it is the map."""

    functions = (3, 4)
    _CODES: ClassVar = {"16": "h", "32": "i", "64": "q"}

    def read(self, function: int, addresses: range) -> dict[int, int]:
        profile: Profile = self.settings.profile
        entries: list[tuple[str, Check | Output]] = [("", check) for check in profile.checks]
        entries += profile.outputs.items()
        registers: dict[int, int] = {}
        for name, entry in entries:
            if (entry.function or profile.function) != function:
                continue
            if entry.address >= addresses.stop or entry.address + entry.count <= addresses.start:
                continue
            number = self._raw(name, entry) if isinstance(entry, Output) else entry.allowed[0]
            if entry.bits and math.isfinite(number):
                number = round(number) << min(entry.bits)
            encoded = words(self._code(entry.type), number, self.settings.word_order)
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
        return (value - output.offset) / output.scale

    def _code(self, kind: str) -> str:
        if kind.startswith("float"):
            return "f" if kind == "float32" else "d"
        code = self._CODES[kind[-2:]]
        return code.upper() if kind.startswith("u") else code
