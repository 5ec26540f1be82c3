"""Find why a channel differs from its instrument's display, and the keys that would mend it."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from daq.bench import Bench, Channel
from daq.config import KeyPath
from daq.labels.drivers import MODELS
from daq.units import Kind, Unit, find_unit, units_of

# Beside its last digit, a display may differ by this share: it is filtered in its own way.
_ALLOWED = 0.005
# With more leeway than these shares of the value, agreement proves nothing, and no mend is sure.
_TELLING, _SURE = 0.10, 0.02
_DECADES = [10.0**power for power in range(-6, 7) if power]
_TIME_BASES = (60, 3600)
_PHASES = (math.sqrt(3), 3)
_ELECTRICAL = (Kind.POWER, Kind.VOLTAGE, Kind.CURRENT)
# In Pa: from a lab at 3000 m to a fine day by the sea.
_ATMOSPHERE = (70e3, 104e3)


class Finding(StrEnum):
    """What a comparison shows. The values are the same in every language and release."""

    AGREES = auto()
    TOO_SMALL = auto()
    UNSTEADY = auto()
    WORD_ORDER = auto()
    SIGN = auto()
    UNSIGNED = auto()
    UNIT = auto()
    FACTOR = auto()
    PHASES = auto()
    ATMOSPHERE = auto()
    CALIBRATION = auto()
    DIFFERS = auto()


@dataclass(frozen=True)
class Display:
    """What a display shows. `digit` is the size of its last one."""

    number: float
    unit: Unit
    digit: float

    @property
    def allowance(self) -> float:
        return self.digit + _ALLOWED * abs(self.number)

    def matches(self, numbers: Sequence[float]) -> bool:
        """The display was read at some moment among those of `numbers`."""
        if not all(map(math.isfinite, numbers)):
            return False
        return min(numbers) - self.allowance <= self.number <= max(numbers) + self.allowance

    def is_within(self, share: float, numbers: Sequence[float] = (0.0,)) -> bool:
        """Whether all that would match `numbers` lies within this share of the display."""
        return self.allowance + (max(numbers) - min(numbers)) / 2 <= share * abs(self.number)


#: A finding, its detail and its mend.
_Cause = tuple[Finding, str, Mapping[KeyPath, Any]]


class CauseSearch:
    """Tries each usual cause of a difference in turn. `read` is in the display's unit."""

    def __init__(
        self, bench: Bench, channel: Channel, raws: Sequence[float], display: Display
    ) -> None:
        self._channel, self._raws, self._display = channel, raws, display
        self._instrument = bench.instruments[channel.instrument]
        self._delivered = self._instrument.outputs[channel.output]
        self._key: KeyPath = ("channels", channel.name)
        self.read = self._as_shown(raws)

    def cause(self) -> _Cause:
        display = self._display
        if display.matches(self.read) and display.is_within(_TELLING, self.read):
            return Finding.AGREES, "", {}
        if not display.is_within(_TELLING):
            # A gross difference needs few digits, but its cause cannot be told from them.
            return Finding.TOO_SMALL if display.matches(self.read) else Finding.DIFFERS, "", {}
        searches = (self._registers, self._sign, self._calibration, self._unit, self._factor)
        for search in (*searches, self._atmosphere):
            if cause := search():
                return cause
        return Finding.UNSTEADY if display.matches(self.read) else Finding.DIFFERS, "", {}

    def _as_shown(self, raws: Iterable[float]) -> list[float]:
        channel, unit = self._channel, self._display.unit
        if unit.kind is channel.kind:
            return [unit.from_internal(channel.value_of(raw) + channel.zero) for raw in raws]
        return [unit.from_internal(channel.raw_unit.to_internal(raw)) for raw in raws]

    def _explains(self, numbers: Sequence[float], share: float = _TELLING) -> bool:
        return self._display.matches(numbers) and self._display.is_within(share, numbers)

    @property
    def _wire_unit(self) -> Unit:
        """The unit that the instrument's own number is taken to be in."""
        raw_unit = self._channel.raw_unit
        return find_unit(self._delivered, raw_unit.kind) if self._delivered else raw_unit

    @property
    def _numbers(self) -> list[float]:
        """The readings as the instrument sent them."""
        raw_unit, wire_unit = self._channel.raw_unit, self._wire_unit
        if raw_unit == wire_unit:
            return list(self._raws)
        return [wire_unit.from_internal(raw_unit.to_internal(raw)) for raw in self._raws]

    def _if_sent(self, numbers: Iterable[float]) -> list[float]:
        raw_unit, wire_unit = self._channel.raw_unit, self._wire_unit
        return self._as_shown(raw_unit.from_internal(wire_unit.to_internal(n)) for n in numbers)

    def _straight_line(self, slope: float, unit: Unit) -> dict[KeyPath, Any]:
        """The mend that makes the channel `slope` times the instrument's number, in `unit`."""
        if self._channel.calibration or self._says_its_unit:
            return {}
        line = {"type": "linear", "slope": slope, "unit": unit.symbol}
        return {(*self._key, "unit"): self._wire_unit.symbol, (*self._key, "calibration"): line}

    @property
    def _says_its_unit(self) -> bool:
        """Such an instrument sends what its display shows, so the fault lies elsewhere."""
        return self._delivered is None and self._instrument.driver in MODELS

    def _registers(self) -> _Cause | None:
        from drivers.modbus.driver import ModbusInstrument

        if not isinstance(driver := self._instrument.create(), ModbusInstrument):
            return None
        output, order = driver.profile.outputs[self._channel.output], driver.settings.word_order
        others = [output.read_otherwise(number, order) for number in self._numbers]
        ways = [
            way
            for way in others[0]
            if self._explains(self._if_sent(each.get(way, math.nan) for each in others))
        ]
        if "signed" in ways:
            return Finding.UNSIGNED, "", {}
        key: KeyPath = ("instruments", self._instrument.name, "word_order")
        mend = {key: ways[0]} if len(ways) == 1 else {}
        return (Finding.WORD_ORDER, " / ".join(ways), mend) if ways else None

    def _sign(self) -> _Cause | None:
        if not self._explains(turned := [-number for number in self.read]):
            return None
        # A vacuum is shown with either sign, and a flow that runs backwards is not put right so.
        plain = self._channel.kind is not Kind.PRESSURE and self._display.number > 0
        sure = plain and self._explains(turned, _SURE)
        return Finding.SIGN, "", self._straight_line(-1, self._wire_unit) if sure else {}

    def _calibration(self) -> _Cause | None:
        raw_unit, unit = self._channel.raw_unit, self._display.unit
        if not (self._channel.calibration and raw_unit.kind is unit.kind):
            return None
        plain = [unit.from_internal(raw_unit.to_internal(raw)) for raw in self._raws]
        return (Finding.CALIBRATION, "", {}) if self._explains(plain) else None

    def _unit(self) -> _Cause | None:
        """The display's own unit is the likeliest. Any other is sure only as the sole cause."""
        shown = self._display.unit
        if self._channel.calibration:
            return None

        def read_in(unit: Unit) -> list[float]:
            return [shown.from_internal(unit.to_internal(number)) for number in self._numbers]

        units = [unit for unit in units_of(shown.kind) if self._explains(read_in(unit))]
        if shown in units:
            units = [shown]
        elif not units or (self._delivered and self._factors()):
            return None
        # Where the driver fixes the unit, some other one may well fit by chance.
        likely = units == [shown] or (len(units) == 1 and not self._delivered)
        mend: dict[KeyPath, Any] = {}
        if likely and self._explains(read_in(units[0]), _SURE) and not self._says_its_unit:
            stated = {(*self._key, "unit"): units[0].symbol}
            mend = self._straight_line(1, units[0]) if self._delivered else stated
        return Finding.UNIT, " / ".join(unit.symbol for unit in units), mend

    def _factors(self) -> list[float]:
        kind = self._channel.kind
        usual = (*_TIME_BASES * (kind in (Kind.FLOW, Kind.SPEED)), *_PHASES * (kind in _ELECTRICAL))
        factors = (*_DECADES, *(each for size in (*usual, 2) for each in (size, 1 / size)))
        return [factor for factor in factors if self._explains(self._times(factor))]

    def _times(self, factor: float) -> list[float]:
        return [factor * number for number in self.read]

    def _factor(self) -> _Cause | None:
        if not (factors := self._factors()):
            return None
        factor = factors[0]
        size = max(factor, 1 / factor)
        words = "√3" if math.isclose(size, math.sqrt(3)) else f"{size:.0f}"
        words = words if factor > 1 else f"1/{words}"
        if any(math.isclose(size, each) for each in _PHASES):
            return Finding.PHASES, words, {}
        sure = factor in _DECADES and self._explains(self._times(factor), _SURE)
        # A temperature's zero does not scale.
        sure = sure and self._wire_unit.offset == self._display.unit.offset
        return Finding.FACTOR, words, self._straight_line(factor, self._wire_unit) if sure else {}

    def _atmosphere(self) -> _Cause | None:
        display = self._display
        apart = abs(statistics.median(self.read) - display.number) * display.unit.factor
        low, high = _ATMOSPHERE
        found = display.unit.kind is Kind.PRESSURE and low <= apart <= high
        return (Finding.ATMOSPHERE, "", {}) if found and not display.matches(self.read) else None
