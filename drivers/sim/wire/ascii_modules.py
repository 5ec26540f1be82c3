"""The instruments with ASCII commands of their own: TDS-100 flow meters and ADAM modules."""

import re
from abc import abstractmethod

from drivers.sim.wire.mock import Fault, Mock, Mocked


def _checksum(text: str) -> str:
    return format(sum(text.encode("latin-1")) % 256, "02X")


class Tds100Mock(Mock):
    """Its display is in m³/h, m/s and m³."""

    own_faults = frozenset({Fault.BAD_SIGNAL, Fault.UNIT_CHANGE})

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        shown = {None, "m³/h", "m/s", "m³", "1"}
        if unknown := set(mocked.outputs.values()) - shown:
            raise ValueError(f"{unknown} ∉ {shown}")

    def is_addressed(self, request: bytes) -> bool:
        address = re.match(rb"W([0-9]{1,5})", request)
        return address is None or int(address[1]) == self.settings.address

    def answer(self, request: bytes) -> bytes:
        command = request.decode("latin-1").lstrip("W0123456789")
        text = self._text(command.removeprefix("P"))
        if text and command.startswith("P"):
            text += "!" + _checksum(text)
        return f"{text}\r\n".encode() if text else b""

    def _text(self, command: str) -> str:
        if command == "DL":
            quality = 0 if self.shows(Fault.BAD_SIGNAL) else self.value("signal_quality", 85)
            return f"S=812,809 Q={quality:02.0f}"
        if command == "DC":
            return "R"
        if command == "DV":
            return f"{self.value('velocity'):+.6E}m/s"
        if command not in ("DQH", "DIN", "DI+"):
            return ""
        factor, volume = (1000, "l") if self.shows(Fault.UNIT_CHANGE) else (1, "m3")
        if command == "DQH":
            return f"{self.value('flow') * factor:+.6E}{volume}/h"
        total = self.value("total" if command == "DIN" else "positive_total") * factor
        return f"{total * 1000:+08.0f}E-3{volume} "


class _AdamMock(Mock):
    def is_addressed(self, request: bytes) -> bool:
        return request[:1] in b"$#" and request[1:3] == b"%02X" % self.settings.address

    def answer(self, request: bytes) -> bytes:
        text = request.decode("latin-1")
        if self.settings.checksum:
            if text[-2:] != _checksum(text[:-2]):
                return b""
            text = text[:-2]
        address, command = text[1:3], text[0] + text[3:]
        reply = None if self.shows(Fault.EXCEPTION) else self._reply(command)
        reply = reply.replace("!", "!" + address) if reply else "?" + address
        return (reply + (_checksum(reply) if self.settings.checksum else "") + "\r").encode()

    def _configuration(self, code: str) -> str:
        return f"!{code}06{'40' if self.settings.checksum else '00'}"

    @abstractmethod
    def _reply(self, command: str) -> str | None: ...


class Adam4017Mock(_AdamMock):
    """An ADAM-4017+, each channel on ±10 V or ±20 mA as its output requires."""

    own_faults = frozenset({Fault.EXCEPTION, Fault.OVER_RANGE, Fault.UNDER_RANGE})

    def _reply(self, command: str) -> str | None:
        channel = command[-1]
        volts = f"voltage{channel}" in self.mocked.outputs
        if command == "$2":
            return self._configuration("0D")
        if re.fullmatch(r"\$8C[0-7]", command):
            return f"!C{channel}R{'08' if volts else '0D'}"
        if not re.fullmatch("#[0-7]", command):
            return None
        value = self.value(("voltage" if volts else "current") + channel)
        if value <= -99 or self.shows(Fault.UNDER_RANGE):
            return ">-0000"
        fits = abs(value) < 99 and not self.shows(Fault.OVER_RANGE)
        return f">{value:+07.3f}" if fits else ">+9999"


class Adam4080Mock(_AdamMock):
    own_faults = frozenset({Fault.EXCEPTION})

    def _reply(self, command: str) -> str | None:
        if command == "$2":
            return self._configuration("50")
        if command in ("#0", "#1"):
            return f">{self.count('counter' + command[1], 32):08X}"
        return None
