"""Pair one test's sweeps and points with another's, for `analysis.matching` to compare."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.comparison import Deviation, deviation, read_at
from analysis.grouping import GroupBy
from analysis.matching import (
    MeanDeviation,
    mean_deviation,
    same_frequency,
    similar_speed,
    specific_energy_at,
)
from daq.quantities import EFFICIENCY_FIRST, Use, names_for
from daq.study.json_form import json_object
from daq.study.rows import Rows
from daq.study.selection import CurveSet, Sweep

COMPARED = names_for(Use.COMPARED, EFFICIENCY_FIRST)


@dataclass(frozen=True)
class Match:
    """One point against the reference's curve at its flow."""

    point: int
    curve: str
    flow: float
    deviations: Mapping[str, Deviation]

    def json(self) -> Any:
        keys = "reference", "value", "relative", "uncertainty", "significant"
        deviations = {name: json_object(each, *keys) for name, each in self.deviations.items()}
        return json_object(self, "point", "curve", "flow", deviations=deviations)


def aligned(reference: Sweep, other: Sweep) -> tuple[Rows, Rows] | None:
    """Both sweeps' points if they are at the same setting: converted, if that is a speed."""
    held = GroupBy.SPEED in (reference.by, other.by) and reference.speed and other.speed
    if reference.frequency and other.frequency and not held:
        same = same_frequency(reference.frequency, other.frequency)
        return (reference.kept, other.kept) if same else None
    if reference.speed and other.speed:
        same = similar_speed(reference.speed, other.speed)
        pair = reference.kept.at_speed(reference.speed), other.kept.at_speed(reference.speed)
        return pair if same else None
    unknown = not any((reference.speed, reference.frequency, other.speed, other.frequency))
    return (reference.kept, other.kept) if unknown else None


def counterpart(sweep: Sweep, curve_set: CurveSet) -> Sweep | None:
    """The set's sweep at the same frequency or speed."""
    same = [other for other in curve_set.sweeps if other.kept and aligned(other, sweep)]
    return min(same, key=lambda s: abs((s.speed or 0) - (sweep.speed or 0)), default=None)


def match_points(reference: CurveSet, other: CurveSet) -> list[Match]:
    matches = []
    for sweep in other.sweeps:
        if (twin := counterpart(sweep, reference)) is None:
            continue
        twin = replace(twin, kept=reference.trusted(twin))
        if pair := aligned(twin, replace(sweep, kept=other.trusted(sweep))):
            matches += _matches(sweep.name, pair[0], pair[1].delivering())
    return [match for match in matches if match.deviations]


def _matches(curve: str, reference: Rows, rows: Rows) -> list[Match]:
    flows = rows["flow"]
    found: list[dict[str, Deviation]] = [{} for _flow in flows]
    for name in filter(reference.has, COMPARED):
        if name == "specific_energy":
            values = specific_energy_at(reference["flow"], reference["active_power"], flows)
            relative = reference.uncertainty(name) / reference[name]
            spreads = values * read_at(reference["flow"], relative, flows)
        else:
            values = read_at(reference["flow"], reference[name], flows)
            spreads = read_at(reference["flow"], reference.uncertainty(name), flows)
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
            means[name] = mean_deviation(found)
    return means
