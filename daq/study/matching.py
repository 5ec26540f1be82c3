"""One test's points against another's curves, at the same flow and speed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.comparison import Deviation, deviation, read_at
from analysis.grouping import GroupBy
from daq.study.rows import EFFICIENCIES, Rows
from daq.study.selection import Family, Sweep

COMPARED = ("head", *EFFICIENCIES, "shaft_power", "active_power", "specific_energy")
_SAME_FREQUENCY = 0.012
# Within this, the affinity laws carry a point to the other speed with its efficiency unchanged.
_SAME_SPEED = 0.06


@dataclass(frozen=True)
class Match:
    point: int
    curve: str
    flow: float
    deviations: Mapping[str, Deviation]


@dataclass(frozen=True)
class MeanDeviation:
    """`beyond_uncertainty` counts the points whose own deviation exceeds its uncertainty.

    `uncertainty` is the mean of the points': an instrument's error does not average out.
    """

    points: int
    mean: float
    mean_absolute: float
    uncertainty: float | None
    beyond_uncertainty: int | None

    @property
    def significant(self) -> bool | None:
        return None if self.uncertainty is None else abs(self.mean) > self.uncertainty


def aligned(reference: Sweep, other: Sweep) -> tuple[Rows, Rows] | None:
    """Both sweeps' points if they are at the same setting: converted, if that is a speed."""
    held = GroupBy.SPEED in (reference.by, other.by) and reference.speed and other.speed
    if reference.frequency and other.frequency and not held:
        same = abs(other.frequency / reference.frequency - 1) <= _SAME_FREQUENCY
        return (reference.kept, other.kept) if same else None
    if reference.speed and other.speed:
        same = abs(other.speed / reference.speed - 1) <= _SAME_SPEED
        pair = reference.kept.at_pace(reference.speed), other.kept.at_pace(reference.speed)
        return pair if same else None
    unknown = not any((reference.speed, reference.frequency, other.speed, other.frequency))
    return (reference.kept, other.kept) if unknown else None


def counterpart(sweep: Sweep, family: Family) -> Sweep | None:
    """The family's sweep at the same frequency or speed."""
    same = [other for other in family.sweeps if other.kept and aligned(other, sweep)]
    return min(same, key=lambda s: abs((s.speed or 0) - (sweep.speed or 0)), default=None)


def match_points(reference: Family, other: Family) -> list[Match]:
    matches = []
    for sweep in other.sweeps:
        twin = counterpart(sweep, reference)
        if twin and (pair := aligned(twin, sweep)):
            matches += _matches(sweep.name, pair[0], pair[1].delivering())
    return [match for match in matches if match.deviations]


def _matches(curve: str, reference: Rows, rows: Rows) -> list[Match]:
    flows = rows["flow"]
    found: list[dict[str, Deviation]] = [{} for _flow in flows]
    for name in filter(reference.has, COMPARED):
        # Specific energy soars towards shut-off, so it is the power that is interpolated.
        source = "active_power" if name == "specific_energy" else name
        values = read_at(reference["flow"], reference[source], flows)
        spreads = read_at(reference["flow"], reference.uncertainty(name), flows)
        if name == "specific_energy":
            values = values / np.where(flows > 0, flows, np.nan) / 3.6e6
            relative = reference.uncertainty(name) / reference[name]
            spreads = values * read_at(reference["flow"], relative, flows)
        columns = zip(found, values, rows[name], spreads, rows.uncertainty(name), strict=True)
        for deviations, *figures in columns:
            if each := deviation(*figures):
                deviations[name] = each
    return [
        Match(number, curve, float(flow), deviations)
        for number, flow, deviations in zip(rows.numbers, flows, found, strict=True)
    ]


def mean_deviations(matches: list[Match]) -> dict[str, MeanDeviation]:
    means = {}
    for name in COMPARED:
        if found := [match.deviations[name] for match in matches if name in match.deviations]:
            relative = np.array([each.relative for each in found])
            spread = float(np.mean([each.uncertainty or math.nan for each in found]))
            judged = (
                (spread, sum(bool(e.significant) for e in found)) if spread > 0 else (None, None)
            )
            centre = float(relative.mean()), float(np.abs(relative).mean())
            means[name] = MeanDeviation(len(found), *centre, *judged)
    return means
