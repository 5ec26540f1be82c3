"""Calibrations, which convert an instrument's raw reading to the quantity measured."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, field_validator, model_validator

from daq.config import Section, refuse
from daq.config.fields import Number, Volume
from daq.errors import InputError
from daq.i18n import _
from daq.units import Kind, Unit, find_unit, internal_unit, parse_quantity, split_quantity

Array = NDArray[np.float64]

# NAMUR NE43: a loop measures between the inner pair, and signals a fault beyond the outer one.
LOOP_FAULT_LOW, LOOP_LOW, LOOP_HIGH, LOOP_FAULT_HIGH = 3.6, 3.8, 20.5, 21.0
_TABLE_MARGIN = 0.02


class _Calibration(Section):
    """`apply` gives values in `output_unit`, and NaN where the raw reading is out of range."""

    #: The unit in which the formula takes its raw reading, if it fixes one.
    raw_symbol: ClassVar[str | None] = None

    def output_unit(self, kind: Kind | None) -> Unit:
        raise NotImplementedError

    def apply(self, raw: Array, kind: Kind) -> Array:
        raise NotImplementedError

    def invert(self, value: float, kind: Kind) -> float:
        raise NotImplementedError

    def is_fault(self, raw: float) -> bool:
        return False


class _Formula(_Calibration):
    unit: str

    def output_unit(self, kind: Kind | None) -> Unit:
        return find_unit(self.unit, kind)


class Linear(_Formula):
    type: Literal["linear"]
    slope: Number
    offset: Number = 0.0

    @field_validator("slope")
    @classmethod
    def _not_flat(cls, slope: float) -> float:
        return slope or refuse(_("must not be zero"))

    def apply(self, raw: Array, kind: Kind) -> Array:
        return self.slope * raw + self.offset

    def invert(self, value: float, kind: Kind) -> float:
        return (value - self.offset) / self.slope


class Polynomial(_Formula):
    type: Literal["polynomial"]
    coefficients: tuple[Number, ...] = Field(min_length=2, max_length=8)

    @field_validator("coefficients")
    @classmethod
    def _not_flat(cls, coefficients: tuple[float, ...]) -> tuple[float, ...]:
        return coefficients if any(coefficients[1:]) else refuse(_("must not be zero"))

    def apply(self, raw: Array, kind: Kind) -> Array:
        return np.polyval(self.coefficients[::-1], raw).astype(np.float64)

    def invert(self, value: float, kind: Kind) -> float:
        """The real root nearest zero, on a rising stretch if there is one."""
        curve = np.polynomial.Polynomial(self.coefficients)
        every = np.asarray((curve - value).roots(), dtype=complex)
        roots = [float(root.real) for root in every if abs(root.imag) < 1e-9]
        return min(roots, key=lambda x: (curve.deriv()(x) < 0, abs(x)), default=np.nan)


class PowerLaw(_Formula):
    type: Literal["power"]
    coefficient: Number = Field(gt=0)
    exponent: Number = Field(gt=0, le=5)

    def apply(self, raw: Array, kind: Kind) -> Array:
        # Odd about zero, so that noise at shut-off averages out.
        return np.asarray(self.coefficient * np.sign(raw) * np.abs(raw) ** self.exponent)

    def invert(self, value: float, kind: Kind) -> float:
        return float(np.sign(value) * (abs(value) / self.coefficient) ** (1 / self.exponent))


class Table(_Formula):
    type: Literal["table"]
    points: tuple[tuple[Number, Number], ...] = Field(min_length=2, max_length=1000)

    @model_validator(mode="after")
    def _monotonic(self) -> Self:
        steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(self.points)]
        if any(raw <= 0 or value * steps[0][1] <= 0 for raw, value in steps):
            refuse(_("raw readings must rise, and values must all rise or all fall"), "points")
        return self

    def _knots(self) -> Array:
        """The points, carried a little past both ends so that noise there stays in range."""
        knots = np.array(self.points)
        margin = _TABLE_MARGIN * (knots[-1, 0] - knots[0, 0])
        first, last = knots[1] - knots[0], knots[-1] - knots[-2]
        before, after = knots[0] - first * margin / first[0], knots[-1] + last * margin / last[0]
        return np.vstack([before, knots, after])

    def apply(self, raw: Array, kind: Kind) -> Array:
        knots = self._knots()
        return np.asarray(np.interp(raw, knots[:, 0], knots[:, 1], left=np.nan, right=np.nan))

    def invert(self, value: float, kind: Kind) -> float:
        knots = self._knots()
        knots = knots[np.argsort(knots[:, 1])]
        return float(np.interp(value, knots[:, 1], knots[:, 0], left=np.nan, right=np.nan))


class CurrentLoop(_Calibration):
    raw_symbol = "mA"

    type: Literal["4-20mA"]
    at_4ma: str
    at_20ma: str

    def output_unit(self, kind: Kind | None) -> Unit:
        kind = split_quantity(self.at_20ma, kind)[1].kind
        if not self.span(kind):
            raise InputError(_("the two ends of the span are equal"), code="empty_span")
        return internal_unit(kind)

    def span(self, kind: Kind) -> float:
        return parse_quantity(self.at_20ma, kind) - parse_quantity(self.at_4ma, kind)

    def apply(self, raw: Array, kind: Kind) -> Array:
        value = parse_quantity(self.at_4ma, kind) + self.span(kind) * (raw - 4) / 16
        return np.where((raw >= LOOP_LOW) & (raw <= LOOP_HIGH), value, np.nan)

    def invert(self, value: float, kind: Kind) -> float:
        return 4 + 16 * (value - parse_quantity(self.at_4ma, kind)) / self.span(kind)

    def is_fault(self, raw: float) -> bool:
        return raw <= LOOP_FAULT_LOW or raw >= LOOP_FAULT_HIGH


class KFactor(_Calibration):
    raw_symbol = "Hz"

    type: Literal["k_factor"]
    pulses: Number = Field(gt=0)
    per: Literal["L", "m3", "gal", "revolution"]

    def output_unit(self, kind: Kind | None) -> Unit:
        return find_unit("rev/s" if self.per == "revolution" else f"{self.per}/s", kind)

    def apply(self, raw: Array, kind: Kind) -> Array:
        return raw / self.pulses

    def invert(self, value: float, kind: Kind) -> float:
        return value * self.pulses


class TimedVolume(_Calibration):
    """A stopwatch time to fill `volume`. A time of zero stands for no flow."""

    raw_symbol = "s"

    type: Literal["timed_volume"]
    volume: Volume

    def output_unit(self, kind: Kind | None) -> Unit:
        return find_unit("m³/s", kind)

    def apply(self, raw: Array, kind: Kind) -> Array:
        return np.divide(self.volume, raw, out=np.where(raw == 0, 0.0, np.nan), where=raw > 0)

    def invert(self, value: float, kind: Kind) -> float:
        return self.volume / value if value > 0 else 0.0


Calibration = Annotated[
    Linear | Polynomial | PowerLaw | Table | CurrentLoop | KFactor | TimedVolume,
    Field(discriminator="type"),
]
