"""One measured quantity: where it comes from, and how a raw reading becomes a value."""

import math
from dataclasses import dataclass

import numpy as np

from daq.bench.calibrations import Array, Calibration
from daq.stream import Quality, Sample
from daq.units import Kind, Unit

TYPED = "manual"
MERGED = "log"


@dataclass(frozen=True)
class Channel:
    """Figures are in internal units, except `resolution`, which is the raw display's last digit."""

    name: str
    source: str
    raw_unit: Unit
    #: The unit of the calibration's result; `raw_unit` if there is none.
    unit: Unit
    calibration: Calibration | None = None
    #: Whether the bench gives `raw_unit`, rather than leaving it to the instrument or a default.
    states_unit: bool = True
    zero: float = 0.0
    error_of_reading: float = 0.0
    absolute_error: float = 0.0
    #: A stopwatch's limit of error, in seconds.
    timing_error: float = 0.0
    scale: float | None = None
    resolution: float = 0.0
    damping: float = 0.0
    steady_within: float | None = None
    settle: bool = False
    zeroing: bool = False
    ask_once: bool = False
    low: float | None = None
    high: float | None = None
    guard: bool = False
    description: str = ""

    @property
    def kind(self) -> Kind:
        return self.unit.kind

    @property
    def typed(self) -> bool:
        return self.source == TYPED

    @property
    def live(self) -> bool:
        return self.source not in (TYPED, MERGED)

    @property
    def instrument(self) -> str:
        return self.source.partition(".")[0] if self.live else ""

    @property
    def output(self) -> str:
        return self.source.partition(".")[2]

    def calibrate(self, raw: Array) -> Array:
        """Raw readings as values in internal units; NaN where the calibration does not reach."""
        raw = np.where(np.isinf(raw), np.nan, raw)  # an over-range has only a side
        if self.calibration:
            raw = self.calibration.apply(raw, self.kind)
        return self.unit.to_internal(raw) - self.zero

    def value_of(self, raw: float) -> float:
        if self.calibration:
            return float(self.calibrate(np.array([raw], dtype=float))[0])
        return self.unit.to_internal(raw) - self.zero

    def raw_for(self, value: float) -> float:
        """The raw reading that would give `value`; NaN if none would."""
        shown = self.unit.from_internal(value + self.zero)
        return self.calibration.invert(shown, self.kind) if self.calibration else shown

    def resolution_at(self, raw: float) -> float:
        """One digit of the raw display, as a step of the value near `raw`."""
        if not (self.calibration and self.resolution):
            return self.resolution * self.unit.factor
        if self.calibration.type == "timed_volume" and raw == 0:
            return 0.0
        step = self.value_of(raw + self.resolution / 2) - self.value_of(raw - self.resolution / 2)
        return abs(step) if math.isfinite(step) else 0.0

    def timing_error_at(self, value: float) -> float:
        """The stopwatch's error as one of the flow Q = V/t, which is Q·Δt/t."""
        seconds = self.raw_for(value) if self.timing_error else 0.0
        return abs(value) * self.timing_error / seconds if seconds else 0.0

    def sample(self, time: float, raw: float) -> Sample:
        value = self.value_of(raw)
        if math.isfinite(value):
            return Sample(self.name, time, value, raw)
        fault = self.calibration is not None and self.calibration.is_fault(raw)
        quality = Quality.FAULT if fault else Quality.OUT_OF_RANGE
        return Sample(self.name, time, math.nan, raw, quality)
