"""Advantech ADAM-4000 and ICP DAS I-7000 modules, in their ASCII protocol (DCON)."""

import re
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import Field

from drivers.counters import Clock, Gate, PulseRate
from drivers.instrument import Instrument
from drivers.readings import DriverError, Problem, Reading, Side
from drivers.text import ask, byte_sum, corrupt
from drivers.wired import Alternatives, Timeout, WiredInstrument, WiredSettings

_HEX = "[0-9A-F]"
# Range code: the unit of the output, and the factor to it from what the module prints.
_RANGES = {
    **dict.fromkeys(("04", "05", "08", "09", "0A"), ("V", 1.0)),
    **dict.fromkeys(("02", "03", "0B", "0C"), ("V", 1e-3)),
    **dict.fromkeys(("07", "0D"), ("mA", 1.0)),
}
_OUT_OF_RANGE = {
    **dict.fromkeys(("+9999", "+9999.9"), Side.ABOVE),
    **dict.fromkeys(("-0000", "-9999.9"), Side.BELOW),
}
_DATA_FORMAT_BITS = 0b11
_COUNTING, _MEASURING_FREQUENCY = "50", "51"


class AdamSettings(WiredSettings):
    address: int = Field(1, ge=0, le=255)
    checksum: bool = False
    timeout: Timeout = 0.5


class AdamCounterSettings(AdamSettings):
    gate: Gate = 2.0


AdamT = TypeVar("AdamT", bound=AdamSettings)


class _Module(WiredInstrument[AdamT]):
    def collides_with(self, other: Instrument[Any]) -> bool:
        return isinstance(other, _Module) and other.settings.address == self.settings.address

    def suggestions(self) -> Alternatives:
        choices = {"address": (1, 0, 2, 3), "checksum": (False, True)}
        return self.untried(choices) | super().suggestions()

    def _ask(self, lead: str, command: str, expected: str) -> re.Match[str]:
        """`expected` is the pattern of the reply, with AA for the module's address."""
        address = f"{self.settings.address:02X}"
        request = lead + address + command

        def decode(line: str) -> re.Match[str] | None:
            if self.settings.checksum:
                if byte_sum(line[:-2]) != line[-2:]:
                    raise corrupt(line)
                line = line[:-2]
            match = re.fullmatch(expected.replace("AA", address, 1), line)
            if match is None and line != f"?{address}":
                raise corrupt(line)
            return match

        check = byte_sum(request) if self.settings.checksum else ""
        timeout, labelled = self.settings.timeout, "AA" in expected
        match = ask(self.link, f"{request}{check}\r", decode, timeout, labelled=labelled)
        if match is None:
            raise DriverError(Problem.REQUEST_REFUSED, request)
        return match

    def _configuration(self) -> tuple[str, int]:
        """The module's type code and its format bits."""
        match = self._ask("$", "2", f"!AA({_HEX}{{2}}){_HEX}{{2}}({_HEX}{{2}})")
        return match[1], int(match[2], 16)


class AdamAnalogue(_Module[AdamSettings]):
    settings_model = AdamSettings

    def __init__(self, settings: AdamSettings) -> None:
        super().__init__(settings)
        self._ranges: dict[str, str] = {}

    @property
    def outputs(self) -> Mapping[str, str | None]:
        kinds = (("current", "mA"), ("voltage", "V"))
        return {f"{kind}{channel}": unit for kind, unit in kinds for channel in range(8)}

    def prepare(self) -> str:
        module_range, format_bits = self._configuration()
        if format_bits & _DATA_FORMAT_BITS:
            raise DriverError(Problem.WRONG_SETUP, f"FF = {format_bits:02X}")
        try:
            self._ranges = {name: self._channel_range(name[-1]) for name in self.wanted}
        except DriverError as error:
            # Only the later modules have a range for each channel; the others ignore the question.
            if error.problem not in (Problem.SILENCE, Problem.REQUEST_REFUSED):
                raise
            self._ranges = dict.fromkeys(self.wanted, module_range)
        return ""

    def read(self) -> Mapping[str, Reading]:
        # One by one: the reply for all channels does not say which ones are switched off.
        return {name: self._read_input(name) for name in self.wanted}

    def _channel_range(self, channel: str) -> str:
        question = ("$", f"8C{channel}", f"!AAC{channel}R({_HEX}{{2}})")
        # Twice, since one lost reply must not turn millivolts into the module's volts.
        with suppress(DriverError):
            return self._ask(*question)[1]
        return self._ask(*question)[1]

    def _read_input(self, name: str) -> Reading:
        unit, factor = _RANGES.get(self._ranges[name], (None, 1.0))
        if unit != self.outputs[name]:
            return Reading.invalid(Problem.WRONG_SETUP, f"TT = {self._ranges[name]}")
        # Always seven characters, which exposes a lost byte even without a checksum.
        text = self._ask("#", name[-1], r">([+-](?=.{6}$)[0-9]+\.[0-9]+|\+9999|-0000)")[1]
        if text in _OUT_OF_RANGE:
            return Reading.out_of_range(_OUT_OF_RANGE[text], text)
        return Reading(float(text) * factor, unit)


class AdamCounter(_Module[AdamCounterSettings]):
    settings_model = AdamCounterSettings

    def __init__(self, settings: AdamCounterSettings, clock: Clock = time.perf_counter) -> None:
        super().__init__(settings)
        self._clock = clock
        self._rates: dict[str, PulseRate] = {}

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return {"counter0": "Hz", "counter1": "Hz"}

    def prepare(self) -> str:
        mode, _ = self._configuration()
        if mode not in (_COUNTING, _MEASURING_FREQUENCY):
            raise DriverError(Problem.WRONG_SETUP, f"TT = {mode}")
        counted = self.wanted if mode == _COUNTING else ()
        self._rates = {name: PulseRate(32, self.settings.gate, self._clock) for name in counted}
        return ""

    def read(self) -> Mapping[str, Reading]:
        return {name: self._read_counter(name) for name in self.wanted}

    def _read_counter(self, name: str) -> Reading:
        number = int(self._ask("#", name[-1], f">({_HEX}{{8}})")[1], 16)
        return self._rates[name].update(number) if self._rates else Reading(float(number), "Hz")
