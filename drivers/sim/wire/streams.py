"""The instruments that stream: Lutron handhelds, and any that a line pattern describes."""

import math
import re
from abc import abstractmethod

from drivers.sim.wire.mock import Fault, Mock, Mocked

_CODES = {
    None: "00", "°C": "01", "°F": "02", "%": "03", "%RH": "04", "ft/min": "11", "mV": "18",
    "bar": "22", "psi": "23", "cmHg": "24", "atm": "26", "rpm": "27", "Hz": "31", "V": "34",
    "A": "36", "mA": "37", "W": "47", "kW": "48", "mmHg": "78", "mH2O": "79", "mca": "79",
    "inHg": "80", "mbar": "86", "Pa": "87", "kPa": "88", "torr": "90", "hPa": "91",
}  # fmt: skip
_PASCALS = {
    "bar": 1e5, "psi": 6894.757, "cmHg": 1333.224, "atm": 101325, "mmHg": 133.3224,
    "mH2O": 9806.65, "mca": 9806.65, "inHg": 3386.389, "mbar": 100, "Pa": 1, "kPa": 1e3,
    "torr": 133.3224, "hPa": 100,
}  # fmt: skip


_BURST_LENGTH, _SPIKE = 5, 10.0


class _StreamMock(Mock):
    def unasked(self) -> bytes:
        gains = [1.0]
        if (spike := self.shows(Fault.SPIKE)) or self.shows(Fault.BURST):
            gains *= _BURST_LENGTH
            gains[_BURST_LENGTH // 2] = _SPIKE if spike else 1.0
        return b"".join(map(self._frames, gains))

    @abstractmethod
    def _frames(self, gain: float) -> bytes:
        """One frame of each kind, with the values multiplied by `gain`."""


class LutronMock(_StreamMock):
    own_faults = frozenset({Fault.OVER_RANGE, Fault.UNIT_CHANGE, Fault.BURST, Fault.SPIKE})

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        if unknown := set(mocked.outputs.values()) - _CODES.keys():
            raise ValueError(f"{unknown} ∉ {list(_CODES)}")

    def answer(self, request: bytes) -> bytes:
        return b""

    def _frames(self, gain: float) -> bytes:
        over, changed = self.shows(Fault.OVER_RANGE), self.shows(Fault.UNIT_CHANGE)
        frames = []
        for name, unit in self.mocked.outputs.items():
            value = math.nan if over else self.value(name) * gain
            shown = _next_unit(value, unit) if changed else (value, unit)
            frames.append(_frame(int(name.removeprefix("display")), *shown))
        return b"".join(frames)

    def damage(self, reply: bytes) -> bytes:
        return reply[:9] + reply[10:]


def _frame(display: int, value: float, unit: str | None) -> bytes:
    decimals = 3 if abs(value) < 1e4 else 0
    fits = abs(value) < 99_999_999
    digits = f"{round(abs(value) * 10**decimals):08d}" if fits else "0000" + "\x18" * 4
    return f"\x024{display:X}{_CODES[unit]}{int(value < 0)}{decimals}{digits}\r".encode()


def _next_unit(value: float, unit: str | None) -> tuple[float, str | None]:
    """What the display shows after a press of its unit key."""
    if unit in _PASCALS:
        other = "kPa" if unit == "psi" else "psi"
        return value * _PASCALS[unit] / _PASCALS[other], other
    if unit == "°C":
        return value * 1.8 + 32, "°F"
    if unit == "°F":
        return (value - 32) / 1.8, "°C"
    return value / 3, "ft/min"  # a tachometer's wheel, a third of a foot round


class SerialLineMock(_StreamMock):
    own_faults = frozenset({Fault.OVER_RANGE, Fault.SLOW_BOOT})

    @property
    def faults(self) -> frozenset[Fault]:
        polled = self.settings.request
        return super().faults | ({Fault.ACKNOWLEDGE} if polled else {Fault.BURST, Fault.SPIKE})

    def split(self, heard: bytes) -> tuple[list[bytes], bytes]:
        if not self.settings.request:
            return [], b""
        *before, rest = heard.split(self.settings.request.encode())
        return [b"?"] * len(before), rest

    def answer(self, request: bytes) -> bytes:
        return self._frames(1.0)

    def acknowledgement(self) -> bytes:
        count: int = self.settings.skip_lines + self.shows(Fault.ACKNOWLEDGE)
        return b"0\r" * count

    def unasked(self) -> bytes:
        return b"" if self.settings.request else super().unasked()

    def _frames(self, gain: float) -> bytes:
        return b"".join(self._line(pattern, gain) for pattern in self.settings.patterns)

    def _line(self, pattern: str, gain: float) -> bytes:
        over = self.shows(Fault.OVER_RANGE)
        text = re.sub(r"\{(\w*)\}", lambda field: self._field(field[1], over, gain), pattern)
        line = text.replace("*", "~").encode()
        if self.settings.checksum:
            checksum = 0
            for byte in line.removeprefix(b"$"):
                checksum ^= byte
            line += b"*%02X" % checksum
        return line + b"\r\n"

    def _field(self, name: str, over: bool, gain: float) -> str:
        if over:
            return "OL"
        if name in self.settings.counters:
            return str(self.count(name, self.settings.counter_bits))
        text = f"{self.value(name) * gain:.6f}"
        return text.replace(".", ",") if self.settings.decimal == "comma" else text
