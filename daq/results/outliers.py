"""Points that their neighbours contradict, and the reading to suspect in each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.curves import Array
from analysis.outliers import FEWEST_FLOWS, expected_reading, find_outliers
from analysis.similarity import speed_exponent
from daq.errors import Notice
from daq.i18n import _
from daq.quantities import affinity_law
from daq.results.points import Point
from daq.units import DisplayUnits, quantity_name

#: The flag of such a point, and the code of its warning.
OUTLIER = "outlier"
# The quantities that are checked, each with the readings that it may be worked out from.
_SOURCES = {
    "head": ("discharge_pressure", "suction_pressure"),
    "shaft_power": ("torque",),
    "active_power": ("current", "voltage", "power_factor"),
}
# With no setting to go by, points within this share of one speed or frequency are of one sweep.
_SAME_SPEED = 0.06
# A change of speed under this share cannot make a reading look wrong.
_STEADY_SPEED = 0.01


@dataclass(frozen=True)
class SuspectReading:
    """A point's suspect reading: as read, and as its neighbours suggest. In internal units.

    `alternative` is another of the point's quantities that would explain it nearly as well.
    With `few_neighbours`, there are too few points to tell that it is this one that is wrong.
    """

    point: int
    reading: str
    value: float
    expected: float
    alternative: str | None = None
    few_neighbours: bool = False

    def describe(self, units: DisplayUnits | None = None) -> Notice:
        units = units or DisplayUnits()
        words = _(
            "point {number}: outlier: {reading} is {value}, where its neighbours suggest about "
            "{expected}; check it, and retake or exclude the point if it is wrong"
        )
        cause = words.format(
            number=self.point,
            reading=quantity_name(self.reading),
            value=units.text(self.reading, self.value),
            expected=units.text(self.reading, self.expected, digits=3),
        )
        if self.alternative:
            words = _("{outlier}. The error could instead be in: {reading}")
            cause = words.format(outlier=cause, reading=quantity_name(self.alternative))
        return Notice(cause, code=OUTLIER)

    @property
    def remark(self) -> str:
        """A few words, for a table of points."""
        return _("outlier ({reading})").format(reading=quantity_name(self.reading))


def suspect_readings(points: Sequence[Point]) -> list[SuspectReading]:
    """The outliers among the points of one sweep.

    A reading must be out of line both as read and at a common speed. So a point that was really
    taken at another speed is no outlier, and one whose speed alone is wrong has that named.
    """
    if len(points) < FEWEST_FLOWS:
        return []
    flow, speed = _column(points, "flow"), _column(points, "speed")
    read = {
        name: _column(points, name)
        for name, sources in _SOURCES.items()
        if any(each in point.readings for point in points for each in (name, *sources))
    }
    targets = np.array([point.capture and point.capture.flow for point in points], dtype=float)
    found = find_outliers(flow, read, targets)
    ratio = np.ones(len(points))
    if (running := speed > 0).any():
        ratio[running] = np.median(speed[running]) / speed[running]
    as_read = {each.row for each in found}
    if found and np.ptp(ratio) > _STEADY_SPEED:
        scaled = {n: y * ratio ** speed_exponent(affinity_law(n)) for n, y in read.items()}
        also = {each.row for each in find_outliers(flow * ratio, scaled, targets * ratio)}
        found = [each for each in found if each.row in also]
    wrong_speeds = []
    if np.ptp(ratio) > _SAME_SPEED:
        wrong_speeds = [
            SuspectReading(points[each.row].number, "speed", float(speed[each.row]), each.expected)
            for each in find_outliers(flow, {"speed": speed})
            if each.quantity == "speed" and each.row not in as_read
        ]
    trusted = flow.copy()
    trusted[[each.row for each in found]] = np.nan
    columns: dict[str, Array] = {}
    suspects = []
    for each in found:
        point, name, expected = points[each.row], each.quantity, each.expected
        if name != "flow" and name not in point.readings:
            sources = [source for source in _SOURCES[name] if source in point.readings]
            columns |= {n: _column(points, n) for n in sources if n not in columns}
            usual = {n: expected_reading(trusted, columns[n], flow[each.row]) for n in sources}
            name = max(sources, key=lambda n: _departure(point, n, usual[n]), default=name)
            expected = usual.get(name, expected)
        if (value := point.value(name)) is not None and math.isfinite(expected):
            suspects.append(SuspectReading(point.number, name, value, expected, each.alternative))
    return sorted([*suspects, *wrong_speeds], key=lambda each: each.point)


def last_sweep(points: Sequence[Point]) -> list[Point]:
    """The points at the last one's setting. Empty if it is excluded, or is of an NPSH test."""
    if not points or not _in_sweep(last := points[-1]):
        return []
    return [point for point in points if _in_sweep(point) and _same_setting(point, last)]


def _in_sweep(point: Point) -> bool:
    return not point.excluded and not (point.capture and point.capture.npsh is not None)


def _same_setting(point: Point, other: Point) -> bool:
    settings = [(p.label, p.set_frequency, p.set_speed) for p in (point, other)]
    if settings[0] != settings[1] or point.set_frequency or point.set_speed:
        return settings[0] == settings[1]
    for name in ("frequency", "speed"):
        if (one := point.value(name)) and (two := other.value(name)):
            return abs(one / two - 1) <= _SAME_SPEED
    return True


def _column(points: Sequence[Point], name: str) -> Array:
    return np.array([point.value(name) for point in points], dtype=float)


def _departure(point: Point, name: str, expected: float) -> float:
    """Pressures add, so they compare in pascals; the other readings multiply."""
    miss = abs(point.readings[name].value - expected)
    if not math.isfinite(miss):
        return 0.0
    return miss if name.endswith("_pressure") else miss / (abs(expected) or 1.0)
