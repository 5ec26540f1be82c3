"""The base class of simulated instruments: a source of values, and faults to inject."""

import math
import re
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ClassVar


class Fault(StrEnum):
    SILENCE = "silence"
    LATE = "late"
    SPLIT = "split"
    GLUED = "glued"
    CORRUPT = "corrupt"
    EXCEPTION = "exception"
    OVER_RANGE = "over_range"
    BAD_SIGNAL = "bad_signal"
    UNIT_CHANGE = "unit_change"
    ORDERS_REFUSED = "orders_refused"
    UNDER_RANGE = "under_range"
    SENSOR_FAULT = "sensor_fault"
    WRONG_MODEL = "wrong_model"
    #: A stream's frames arrive several at a time; with SPIKE, one among them is ten times too high.
    BURST = "burst"
    SPIKE = "spike"
    #: A line “0” comes a little before each reply.
    ACKNOWLEDGE = "acknowledge"
    #: It is deaf and mute for `boot_time` after each connection, like an Arduino.
    SLOW_BOOT = "slow_boot"
    #: A gateway holds a reply until the next request, and gives it that transaction number.
    RELABELLED = "relabelled"
    #: A LabJack's inputs are left on ±1 V.
    NARROW_RANGE = "narrow_range"
    #: A WT300's waveform is clipped.
    PEAK_OVER_RANGE = "peak_over_range"
    #: Commands that come faster than they are carried out bring XOFF, then overflow the buffer.
    SMALL_BUFFER = "small_buffer"


_LINE_FAULTS = frozenset({Fault.SILENCE, Fault.LATE, Fault.SPLIT, Fault.GLUED, Fault.CORRUPT})


@dataclass(frozen=True)
class Motor:
    """What a mock drive calls, on the server's thread."""

    start: Callable[[], object]
    stop: Callable[[], object]
    set_frequency: Callable[[float], object]


@dataclass(frozen=True)
class Mocked:
    """An instrument to imitate: its driver's name, its validated settings, and what it measures.

    `value(name)` is asked only for `outputs`, in the output's unit, and gives NaN for no reading.
    Where the driver fixes no unit, `outputs` gives the one on the display. Other outputs read 0.
    `clock` runs counters and watchdogs; `period` is the real seconds between a stream's frames.
    """

    driver: str
    settings: Any
    outputs: Mapping[str, str | None]
    value: Callable[[str], float]
    motor: Motor | None = None
    clock: Callable[[], float] = time.monotonic
    period: float = 1.0


class Mock(ABC):
    """One instrument. Like a real one on a bus, it hears every byte and answers only its own."""

    #: The faults that this kind of instrument can show, besides those of the line.
    own_faults: ClassVar[frozenset[Fault]] = frozenset()

    def __init__(self, mocked: Mocked) -> None:
        self.mocked = mocked
        self.settings = mocked.settings
        #: Seconds by which a late reply is late.
        self.delay = 2.0
        self.boot_time = 4.0
        self._faults: dict[Fault, float] = {}
        self._fault_lock = threading.Lock()
        self._counts: dict[str, tuple[float, float]] = {}

    @property
    def faults(self) -> frozenset[Fault]:
        return _LINE_FAULTS | self.own_faults

    def inject(self, fault: Fault, times: float = math.inf) -> None:
        """Show `fault` in the next `times` replies that it can affect, or until `clear`."""
        if fault not in self.faults:
            raise ValueError(f"{self.mocked.driver}: {fault}")
        with self._fault_lock:
            self._faults[fault] = times

    def clear(self) -> None:
        with self._fault_lock:
            self._faults.clear()

    def shows(self, fault: Fault) -> bool:
        """Whether `fault` affects the reply being made, which uses up one of its times."""
        with self._fault_lock:
            if self._faults.get(fault, 0) <= 0:
                return False
            self._faults[fault] -= 1
            return True

    def has(self, fault: Fault) -> bool:
        """Whether `fault` is injected, without using up one of its times."""
        with self._fault_lock:
            return self._faults.get(fault, 0) > 0

    def value(self, name: str, otherwise: float = 0.0) -> float:
        return self.mocked.value(name) if name in self.mocked.outputs else otherwise

    def count(self, name: str, bits: int) -> int:
        """A counter of pulses that come at `value(name)` hertz."""
        now, rate = self.mocked.clock(), self.value(name)
        then, total = self._counts.get(name, (now, 0.0))
        total += max(rate, 0.0) * (now - then) if math.isfinite(rate) else 0.0
        self._counts[name] = (now, total)
        return int(total) % (1 << bits)

    def split(self, heard: bytes) -> tuple[list[bytes], bytes]:
        """The whole requests in what was heard, and the rest."""
        *lines, rest = re.split(rb"[\r\n]", heard)
        return [line for line in lines if line], rest

    def is_addressed(self, request: bytes) -> bool:
        return True

    @abstractmethod
    def answer(self, request: bytes) -> bytes:
        """The reply, which may be empty."""

    def acknowledgement(self) -> bytes:
        """What it sends at once on hearing a request, a little before the reply."""
        return b""

    def unasked(self) -> bytes:
        """What a streaming instrument sends in each period."""
        return b""

    def tick(self) -> None:  # noqa: B027
        """Let time pass, even with the cable out."""

    def damage(self, reply: bytes) -> bytes:
        middle = len(reply) // 2 - 1
        return reply[:middle] + (b"\x00" if reply[middle] else b"\xff") + reply[middle + 1 :]
