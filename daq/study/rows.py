"""A test's points as columns of numbers, which the affinity laws can carry to another speed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from analysis.curves import Array, Curve, Model, fit_curve, supported_degree
from analysis.flags import Flag
from analysis.similarity import speed_exponent
from daq.quantities import affinity_law
from daq.results import Point
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, attempt

EFFICIENCIES = ("pump_efficiency", "overall_efficiency")
#: What rests on the losses of motor and drive, when there is no torque reading.
AT_THE_SHAFT = frozenset({"shaft_power", "pump_efficiency"})


@dataclass(frozen=True)
class Row:
    """A point with the speed and the frequency at which it was taken.

    `reference_speed` is what speed ratios are taken from: the speed, or else the frequency, or
    else 1. It is NaN for a point that lacks what the others have. The quantities named in
    `disregarded` read as unknown.
    """

    point: Point
    speed: float | None
    frequency: float | None
    reference_speed: float
    disregarded: frozenset[str] = frozenset()

    def value(self, name: str) -> float | None:
        return None if name in self.disregarded else self.point.value(name)


@dataclass(frozen=True)
class Rows:
    """Points read as columns. With a `reference_speed`, every column is converted to it."""

    rows: tuple[Row, ...]
    reference_speed: float | None = None

    def __bool__(self) -> bool:
        return bool(self.rows)

    def __getitem__(self, name: str) -> Array:
        """NaN where unknown."""
        return self._scaled(name, [row.value(name) for row in self.rows])

    def uncertainty(self, name: str) -> Array:
        return self._scaled(name, [row.point.uncertainty(name) for row in self.rows])

    def _scaled(self, name: str, values: list[float | None]) -> Array:
        column = np.array(values, dtype=float)
        if self.reference_speed is None:
            return column
        return np.asarray(
            column
            * (self.reference_speed / self.reference_speeds) ** speed_exponent(affinity_law(name))
        )

    @property
    def reference_speeds(self) -> Array:
        return np.array([row.reference_speed for row in self.rows])

    @property
    def speeds(self) -> Array:
        return np.array([row.speed for row in self.rows], dtype=float)

    @property
    def points(self) -> list[Point]:
        return [row.point for row in self.rows]

    @property
    def numbers(self) -> tuple[int, ...]:
        return tuple(row.point.number for row in self.rows)

    def has(self, name: str) -> bool:
        return any(row.value(name) is not None for row in self.rows)

    def flagged(self, flag: Flag) -> bool:
        return any(flag in row.point.flags for row in self.rows)

    def first_of(self, *names: str) -> str | None:
        return next(filter(self.has, names), None)

    def where(self, chosen: Iterable[object]) -> "Rows":
        kept = (row for row, is_chosen in zip(self.rows, chosen, strict=True) if is_chosen)
        return Rows(tuple(kept), self.reference_speed)

    def with_points(self, points: Iterable[Point]) -> "Rows":
        pairs = zip(self.rows, points, strict=True)
        return Rows(tuple(replace(row, point=point) for row, point in pairs), self.reference_speed)

    def without(self, names: frozenset[str]) -> "Rows":
        """The same points, with these quantities unknown."""
        rows = (replace(row, disregarded=row.disregarded | names) for row in self.rows)
        return Rows(tuple(rows), self.reference_speed)

    def at_speed(self, reference_speed: float | None) -> "Rows":
        return Rows(
            self.rows,
            reference_speed if reference_speed and math.isfinite(reference_speed) else None,
        )

    def delivering(self) -> "Rows":
        """Without the points at shut-off."""
        return self.where(not point.result.is_shut_off for point in self.points)

    def fit(self, name: str, options: StudyOptions) -> Curve | Absent:
        return fit_quantity(name, self["flow"], self[name], options)


def joined(parts: Iterable[Rows]) -> Rows:
    return Rows(tuple(row for part in parts for row in part.rows))


def median(values: Array) -> float | None:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else None


def fit_quantity(name: str, flow: Array, values: Array, options: StudyOptions) -> Curve | Absent:
    """Fit one quantity against flow.

    The power law is for head and Moreno's form for efficiency; the rest take a polynomial.
    """
    model, degree = options.model or Model.POLYNOMIAL, options.degree
    if model is Model.MORENO and name not in EFFICIENCIES:
        model, degree = Model.POLYNOMIAL, 2
    elif model is Model.POWER_LAW and name != "head":
        model = Model.POLYNOMIAL
    if degree is None:
        # A parabola through shut-off misplaces the peak of efficiency.
        degree = 2 if name == "head" else supported_degree(flow, values)
    return attempt(fit_curve, flow, values, model, degree)
