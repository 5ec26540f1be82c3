"""A WEG drive, with its parameters and its serial watchdog."""

import threading
from collections.abc import Sequence

from drivers.sim.wire.mock import Fault, Mocked
from drivers.sim.wire.modbus import DEVICE_FAILURE, ILLEGAL_ADDRESS, ModbusMock, Refusal, words

# Parameter: the output there, its steps per unit and its struct code.
_MEASURED = {
    2: ("estimated_speed", 1, "H"),
    3: ("current", 10, "H"),
    7: ("voltage", 1, "H"),
    9: ("torque_percent", 10, "h"),
    10: ("output_power", 10, "H"),
}
_RUN, _ENABLE, _FORWARD, _REMOTE = 1, 2, 4, 16


class WegMock(ModbusMock):
    """It starts set up for serial control, with a watchdog of 5 s: change `parameters` at will.

    `writes` counts the writes to each parameter, and `expiries` those of the watchdog. The status
    says running for as long as the `frequency` output is above zero, as during a ramp down.
    """

    own_faults = ModbusMock.own_faults | {Fault.ORDERS_REFUSED}
    functions = (3, 6)
    max_registers = 29

    def __init__(self, mocked: Mocked) -> None:
        super().__init__(mocked)
        self.parameters = {
            48: 0, 49: 0, 220: 1, 222: 9, 223: 2, 226: 5, 227: 2, 297: 5000, 312: 2, 313: 1,
            314: 50, 316: 0, 403: 60, 682: 0, 683: 0,
        }  # fmt: skip
        self.writes: dict[int, int] = {}
        self.expiries = 0
        self.running = False
        self._last_request: float | None = None
        self._lock = threading.RLock()

    def answer(self, request: bytes) -> bytes:
        with self._lock:
            self.tick()
            self._last_request = self.mocked.clock()
            self.parameters[316] = 1
            if self.parameters[48] == 128:
                self.parameters[48] = 0
            return super().answer(request)

    def tick(self) -> None:
        with self._lock:
            limit, last = self.parameters[314] / 10, self._last_request
            if limit and last is not None and self.mocked.clock() - last > limit:
                self._last_request = None
                self._expire()

    def read(self, function: int, addresses: range) -> dict[int, int]:
        registers = dict(self.parameters)
        for number, (name, steps, code) in _MEASURED.items():
            if number in addresses and (number, self.mocked.driver) != (10, "cfw300"):
                registers[number] = words(code, self.value(name) * steps)[0]
        frequency = self.value("frequency", self._reference() if self.running else 0.0)
        registers[5] = words("H", frequency * 10)[0]
        registers[680] = self._status(turning=self.running or registers[5] > 0)
        registers[681] = words("h", frequency / self.parameters[403] * 8192)[0]
        return registers

    def write(self, address: int, values: Sequence[int]) -> None:
        if address not in self.parameters:
            raise Refusal(ILLEGAL_ADDRESS)
        if address == 682 and self.shows(Fault.ORDERS_REFUSED):
            raise Refusal(DEVICE_FAILURE)
        self.parameters[address] = values[0]
        self.writes[address] = self.writes.get(address, 0) + 1
        if address == 683 and self.parameters[222] == 9 and self.mocked.motor:
            self.mocked.motor.set_frequency(self._reference())
        if address == 682 and self.parameters[227] == 2 and self._is_remote():
            wants_to_run = values[0] & (_RUN | _ENABLE) == _RUN | _ENABLE
            self._run(wants_to_run and not self.parameters[49])

    def _reference(self) -> float:
        signed = self.parameters[683] - (0x10000 if self.parameters[683] & 0x8000 else 0)
        return signed / 8192 * self.parameters[403]

    def _is_remote(self) -> bool:
        selection = self.parameters[220]
        return selection == 1 or (selection in (5, 6) and bool(self.parameters[682] & _REMOTE))

    def _status(self, turning: bool) -> int:
        control = self.parameters[682]
        bits = {
            7: self.parameters[48],
            8: turning,
            9: control & _ENABLE,
            10: control & _FORWARD if control else self.parameters[223] not in (1, 3),
            12: self._is_remote(),
            15: self.parameters[49],
        }
        return sum(1 << bit for bit, is_set in bits.items() if is_set)

    def _expire(self) -> None:
        action = self.parameters[313]
        self.expiries += 1
        self.parameters[316] = 2
        self.parameters.update({49: 228} if action == 5 else {48: 128})
        if action in (1, 2, 5) and self.running:
            self.parameters[682] &= ~_RUN
            self._run(False)

    def _run(self, running: bool) -> None:
        self.running = running
        if motor := self.mocked.motor:
            (motor.start if running else motor.stop)()
