"""Simulated SCPI instruments. Each accepts a few commands, in their short form."""

import math
import re
from abc import abstractmethod
from collections import deque
from typing import ClassVar

from drivers.sim.wire.mock import Fault, Mock, Mocked


class _UnknownCommand(Exception):
    pass


class _ScpiMock(Mock):
    own_faults = frozenset({Fault.OVER_RANGE, Fault.EXCEPTION})
    model: str
    ending: ClassVar[str] = "\n"
    error_query: str | None = "SYST:ERR?"

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        self._errors: deque[str] = deque(maxlen=20)

    @property
    def faults(self) -> frozenset[Fault]:
        return super().faults | {Fault.WRONG_MODEL}

    def answer(self, request: bytes) -> bytes:
        replies = [self._execute(part.strip()) for part in request.decode("latin-1").split(";")]
        text = ";".join(filter(None, replies))
        return (text + self.ending).encode() if text else b""

    def _execute(self, command: str) -> str | None:
        if command == "*IDN?":
            return f"{'ACME,DMM1' if self.shows(Fault.WRONG_MODEL) else self.model},SIMULATED,0"
        if command == self.error_query:
            return self._errors.popleft() if self._errors else '0,"No error"'
        if command == "*CLS":
            self._errors.clear()
            return None
        try:
            if self.shows(Fault.EXCEPTION):
                raise _UnknownCommand
            return self._obey(command)
        except _UnknownCommand:
            self._errors.append('-113,"Undefined header"')
            return None

    @abstractmethod
    def _obey(self, command: str) -> str | None: ...

    def _numbers(self, names: list[str], no_data: str, over_range: str) -> list[str]:
        if self.shows(Fault.OVER_RANGE):
            return [over_range] * len(names)
        values = map(self._measured, names)
        return [f"{value:+.6E}" if math.isfinite(value) else no_data for value in values]

    def _measured(self, name: str) -> float:
        return self.value(name)


class _AnalyserMock(_ScpiMock):
    def _output(self, quantity: str, element: str) -> str:
        """The output that feeds this item. `element` is a digit or "sigma"."""
        usual = str(self.settings.element)
        if (quantity, usual) == ("frequency", "sigma"):
            usual = "1"
        if element == usual and quantity in self.mocked.outputs:
            return quantity
        return quantity + element


class Wt300Mock(_AnalyserMock):
    own_faults = _ScpiMock.own_faults | {Fault.PEAK_OVER_RANGE}
    model = "YOKOGAWA,WT333E"
    error_query = ":STAT:ERR?"
    _FUNCTIONS: ClassVar = {
        "U": "voltage", "I": "current", "P": "active_power", "S": "apparent_power",
        "LAMB": "power_factor", "FU": "frequency",
    }  # fmt: skip
    _ACCEPTED = (
        ":COMM:HEAD OFF", ":NUM:FORM ASC", ":INP:WIR P3W3", ":INP:WIR P3W4", ":STAT:FILT1 FALL",
        ":COMM:WAIT 1",
    )  # fmt: skip

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        self._count = 10
        self._items = {1: "U,1", 2: "I,1", 3: "P,1"}

    def _obey(self, command: str) -> str | None:
        item = re.fullmatch(r":NUM:NORM:ITEM([0-9]{1,3}) ([A-Z]+),([123]|SIGMA)", command)
        if item and item[2] in self._FUNCTIONS:
            self._items[int(item[1])] = f"{item[2]},{item[3]}"
        elif asked := re.fullmatch(r":NUM:NORM:ITEM([0-9]{1,3})\?", command):
            return self._items.get(int(asked[1]), "NONE")
        elif count := re.fullmatch(r":NUM:NORM:NUM ([0-9]{1,3})", command):
            self._count = int(count[1])
        elif command == ":STAT:EESR?":
            return "1"
        elif command == ":INP:POV?":
            return "2" if self.shows(Fault.PEAK_OVER_RANGE) else "0"
        elif command == ":NUM:NORM:VAL?":
            names = [self._feeding(number) for number in range(1, self._count + 1)]
            return ",".join(self._numbers(names, "NAN", "INF"))
        elif command not in self._ACCEPTED:
            raise _UnknownCommand
        return None

    def _feeding(self, number: int) -> str:
        function, _comma, element = self._items.get(number, "").partition(",")
        return self._output(self._FUNCTIONS[function], element.lower()) if function else ""

    def _measured(self, name: str) -> float:
        clipped = self.has(Fault.PEAK_OVER_RANGE) and not name.startswith("frequency")
        return self.value(name, math.nan) * (0.9 if clipped else 1.0)


class Pw3336Mock(_AnalyserMock):
    own_faults = frozenset({Fault.OVER_RANGE})
    model = "HIOKI,PW3337"
    ending = "\r\n"
    error_query = None
    _headers = True
    _ITEMS: ClassVar = {
        "U": "voltage", "I": "current", "P": "active_power", "S": "apparent_power",
        "PF": "power_factor", "FREQU": "frequency",
    }  # fmt: skip

    def _obey(self, command: str) -> str | None:
        if command == ":HEAD OFF":
            self._headers = False
            return None
        items = command.removeprefix(":MEAS? ").split(",")
        if not command.startswith(":MEAS? ") or any(i[:-1] not in self._ITEMS for i in items):
            raise _UnknownCommand
        names = [self._output(self._ITEMS[i[:-1]], i[-1].replace("0", "sigma")) for i in items]
        numbers = self._numbers(names, "+777.77E+9", "+999.99E+9")
        if self._headers:
            numbers = [f"{item} {number}" for item, number in zip(items, numbers, strict=True)]
        return ";".join(numbers)


class KeysightMock(_ScpiMock):
    own_faults = _ScpiMock.own_faults | {Fault.SMALL_BUFFER, Fault.UNDER_RANGE}
    _XOFF_AT, _BUFFER = 20, 128
    model = "HEWLETT-PACKARD,34970A"
    _FUNCTIONS: ClassVar = {"VOLT:DC": "voltage", "CURR:DC": "current", "FREQ": "frequency"}

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        self._functions: dict[str, str] = {}
        self._scan: list[str] = []
        self._unanswered = 0

    def answer(self, request: bytes) -> bytes:
        """The buffer is taken to empty only when the sender waits for a reply."""
        if not self.has(Fault.SMALL_BUFFER):
            return super().answer(request)
        self._unanswered += len(request) + 1
        if self._unanswered > self._BUFFER and not request.endswith(b"?"):
            self._errors.append('+521,"Input buffer overflow"')
            return b""
        if not (reply := super().answer(request)):
            return b""
        paused, self._unanswered = self._unanswered > self._XOFF_AT, 0
        return b"\x13\x11" + reply if paused else reply

    def _obey(self, command: str) -> str | None:
        if command == "READ?":
            names = [self._functions.get(at, "voltage") + at for at in sorted(self._scan)]
            if self.shows(Fault.UNDER_RANGE):
                return ",".join(["-9.90000000E+37"] * len(names))
            return ",".join(self._numbers(names, "+9.91000000E+37", "+9.90000000E+37"))
        listed = re.fullmatch(r"(?:CONF:([A-Z:]+)|ROUT:SCAN) \(@([0-9,]+)\)", command)
        if listed is None or (listed[1] and listed[1] not in self._FUNCTIONS):
            raise _UnknownCommand
        self._scan = listed[2].split(",")
        if listed[1]:
            self._functions |= dict.fromkeys(self._scan, self._FUNCTIONS[listed[1]])
        return None

    def _measured(self, name: str) -> float:
        return self.value(name) / (1000 if name.startswith("current") else 1)


class GenericScpiMock(_ScpiMock):
    own_faults = frozenset({Fault.OVER_RANGE})
    model = "GENERIC,SCPI"

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        self.model = self.settings.model or self.model
        self.error_query = (self.settings.error_query or "").strip() or None

    def _obey(self, command: str) -> str | None:
        fields = {
            output.field or 1: name
            for name, output in self.settings.outputs.items()
            if output.query.strip() == command
        }
        if fields:
            names = [fields.get(number, "") for number in range(1, max(fields) + 1)]
            return ",".join(self._numbers(names, "9.91E+37", "9.9E+37"))
        if command not in map(str.strip, self.settings.setup):
            raise _UnknownCommand
        return None
