"""Which points make which curve, and which are left out of the fits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from analysis.association import Arrangement
from analysis.catalogue import CatalogueCurves
from analysis.cavitation import find_cavitation, find_npsh_tests
from analysis.comparison import read_at
from analysis.flags import Flag
from analysis.grouping import GroupBy, clusters, group_rows, switching_settings
from analysis.inputs import Setup
from daq.errors import Notice
from daq.results import Point, PointFlag, Results
from daq.study.messages import (
    left_out_notice,
    notice,
    refusal,
    several_pumps_notice,
    steep_fall_notice,
    sweep_name,
    switching_name,
    unknown_points_error,
)
from daq.study.options import StudyOptions
from daq.study.rows import AT_THE_SHAFT, Row, Rows, joined, median

MOST_CURVES = 100
#: Above this share of the highest speed, motor and drive lose about what they do at that speed.
NEAR_FULL_SPEED = 0.8
_RANGE_SLACK = 0.02
# A pump's own efficiency falls less: by Macintyre's rule, a tenth of it at a quarter of the speed.
_EFFICIENCY_SLACK = 0.15
_ARRANGEMENTS = {"series": "series", "série": "series", "serie": "series"}
_ARRANGEMENTS |= {"parallel": "parallel", "paralelo": "parallel"}


class LeftOut(StrEnum):
    """Why a point is in no fit."""

    EXCLUDED = "excluded"
    BY_REQUEST = "by_request"
    NPSH_TEST = "npsh_test"
    CAVITATING = "cavitating"
    OUTSIDE_CATALOGUE = "outside_catalogue_range"
    NOT_PUMPING = "not_pumping"
    UNKNOWN_SPEED = "unknown_speed"


_AUTOMATIC = (
    LeftOut.CAVITATING,
    LeftOut.OUTSIDE_CATALOGUE,
    LeftOut.NOT_PUMPING,
    LeftOut.UNKNOWN_SPEED,
)


def arrangement_of(label: str) -> Arrangement | None:
    found = _ARRANGEMENTS.get(label.casefold().removeprefix("em ").removeprefix("in ").strip())
    return Arrangement(found) if found else None


@dataclass(frozen=True)
class Sweep:
    """The points of one curve. `index` picks its colour; `by` says what was held."""

    index: int
    name: str
    label: str
    by: GroupBy
    frequency: float | None
    speed: float | None
    reference_speed: float | None
    kept: Rows
    left_out: Rows

    @property
    def rows(self) -> Rows:
        return joined([self.kept, self.left_out])


@dataclass(frozen=True)
class CurveSet:
    """The sweeps of one pump in one condition, fastest first."""

    label: str
    sweeps: tuple[Sweep, ...]

    @property
    def fastest(self) -> Sweep:
        return next((sweep for sweep in self.sweeps if sweep.kept), self.sweeps[0])

    @cached_property
    def misestimated(self) -> tuple[Sweep, ...]:
        """The sweeps whose estimated pump efficiency differs from the fastest's at the same Q/n."""
        top, found = self.fastest, []
        known = top.kept.at_speed(top.reference_speed)
        for sweep in self.sweeps:
            if sweep is not top and sweep.kept.flagged(Flag.SHAFT_POWER_ESTIMATED):
                rows = sweep.kept.delivering().at_speed(top.reference_speed)
                expected = read_at(known["flow"], known["pump_efficiency"], rows["flow"])
                ratio = median(rows["pump_efficiency"] / np.where(expected > 0, expected, np.nan))
                if ratio is not None and abs(ratio - 1) > _EFFICIENCY_SLACK:
                    found.append(sweep)
        return tuple(found)

    def trusted(self, sweep: Sweep) -> Rows:
        """A sweep's points in use, with no shaft power or pump efficiency if it is misestimated."""
        doubted = any(each.index == sweep.index for each in self.misestimated)
        return sweep.kept.without(AT_THE_SHAFT) if doubted else sweep.kept

    @property
    def at_full_speed(self) -> Rows:
        """The trusted points, at the fastest sweep's speed."""
        return joined(map(self.trusted, self.sweeps)).at_speed(self.fastest.reference_speed)


@dataclass(frozen=True)
class Selection:
    """A test's points, sorted into curves.

    `left_out`, `cavitating` and `suspect` go by point number.
    """

    rows: Rows
    curve_sets: tuple[CurveSet, ...]
    npsh_tests: tuple[Rows, ...]
    left_out: Mapping[int, LeftOut]
    cavitating: frozenset[int]
    suspect: frozenset[int]

    @property
    def sweeps(self) -> list[Sweep]:
        return [sweep for curve_set in self.curve_sets for sweep in curve_set.sweeps]

    @property
    def kept(self) -> Rows:
        return self.rows.where(number not in self.left_out for number in self.rows.numbers)

    @property
    def associated(self) -> list[int]:
        """The points of pumps in series or in parallel, which one motor's plate cannot describe."""
        return [point.number for point in self.rows.points if arrangement_of(point.label)]

    @property
    def single_pumps(self) -> list[CurveSet]:
        return [curve_set for curve_set in self.curve_sets if not arrangement_of(curve_set.label)]

    @property
    def warnings(self) -> list[Notice]:
        found = []
        for reason in _AUTOMATIC:
            if numbers := sorted(n for n, why in self.left_out.items() if why is reason):
                found.append(left_out_notice(numbers, reason))
        if numbers := sorted(self.suspect - self.left_out.keys()):
            found.append(steep_fall_notice(numbers))
        associated = self.rows.where(np.isin(self.rows.numbers, self.associated))
        if numbers := list(associated.where(np.isfinite(associated["motor_load"])).numbers):
            found.append(several_pumps_notice(numbers))
        if names := [
            sweep.name for curve_set in self.curve_sets for sweep in curve_set.misestimated
        ]:
            found.append(notice("losses_misestimated", curves="; ".join(names)))
        if sum(len(sweep.kept.rows) == 1 for sweep in self.sweeps) > 2:
            found.append(notice("one_point_curves"))
        if any(
            np.ptp(p) > 0.15 * p.max() for s in self.sweeps if len(p := s.kept.reference_speeds)
        ):
            found.append(notice("mixed_speeds"))
        return found


def select(results: Results, options: StudyOptions) -> Selection:
    """Sort a test's points into curves and NPSH tests, and find those that no fit should use."""
    if unknown := (options.keep | options.leave_out) - {p.number for p in results.points}:
        raise unknown_points_error(sorted(unknown), results.source)
    rows = _rows(results)
    keep = options.keep | {point.number for point in results.points if point.always_fitted}
    if options.group_by is GroupBy.SWITCHING and not rows.has("switching_frequency"):
        raise refusal("no_switching_frequency", file=results.source, option="group")
    left_out = {p.number: why for p in results.points if (why := _unfit(p, options))}
    tests = _npsh_tests(rows.where(not point.excluded for point in rows.points))
    testing = {n for test in tests for n in test.numbers} - keep
    left_out = dict.fromkeys(testing, LeftOut.NPSH_TEST) | left_out
    curve_sets = _curve_sets(rows.where(n not in testing for n in rows.numbers), options.group_by)
    if sum(len(curve_set.sweeps) for curve_set in curve_sets) > MOST_CURVES:
        raise refusal("too_many_curves", file=results.source, most=MOST_CURVES)
    cavitating: set[int] = set()
    suspect: set[int] = set()
    for curve_set in curve_sets:
        own = joined(sweep.kept for sweep in curve_set.sweeps)
        own = own.where(number not in left_out for number in own.numbers)
        npsh = np.where(np.isfinite(own.speeds), own["npsh_available"], np.nan)
        found, numbers = (
            find_cavitation(own["flow"], own["head"], own.reference_speeds, npsh),
            own.numbers,
        )
        cavitating |= {numbers[row] for row in found.cavitating}
        suspect |= {numbers[row] for row in found.suspect}
        if not arrangement_of(curve_set.label):
            beyond = _beyond_catalogue(own, results.bench.setup)
            left_out |= dict.fromkeys(beyond, LeftOut.OUTSIDE_CATALOGUE)
    left_out |= dict.fromkeys(cavitating, LeftOut.CAVITATING)
    left_out = {
        number: why
        for number, why in left_out.items()
        if not (why in _AUTOMATIC and (options.keep_all or number in keep))
    }
    sifted = tuple(
        CurveSet(
            curve_set.label, tuple(_without_left_out(sweep, left_out) for sweep in curve_set.sweeps)
        )
        for curve_set in curve_sets
    )
    return Selection(
        rows=rows,
        curve_sets=sifted,
        npsh_tests=tests,
        left_out=left_out,
        cavitating=frozenset(cavitating),
        suspect=frozenset(suspect),
    )


def _unfit(point: Point, options: StudyOptions) -> LeftOut | None:
    if point.excluded:
        return LeftOut.EXCLUDED
    if point.number in options.leave_out:
        return LeftOut.BY_REQUEST
    if PointFlag.UNKNOWN_SPEED in point.flags:
        return LeftOut.UNKNOWN_SPEED
    speed = point.value("speed")
    backwards = {Flag.NEGATIVE_HEAD, Flag.NEGATIVE_FLOW}.intersection(point.flags)
    return LeftOut.NOT_PUMPING if backwards or (speed is not None and speed <= 0) else None


def _without_left_out(sweep: Sweep, left_out: Mapping[int, LeftOut]) -> Sweep:
    out = np.isin(sweep.kept.numbers, list(left_out))
    return replace(sweep, kept=sweep.kept.where(~out), left_out=sweep.kept.where(out))


def _rows(results: Results) -> Rows:
    """A test that reads no speed at all takes the rated one, in proportion to the frequency."""
    setup, points = results.bench.setup, results.points
    speeds = [_positive(p.value("speed") or p.set_speed) for p in points]
    frequencies = [_positive(_held(p, "frequency", p.set_frequency)) for p in points]
    if not any(speeds) and (rated := setup.motor.driven_speed or setup.pump.rated_speed):
        mains = setup.motor.rated_frequency
        unread = None if setup.has_drive or any(frequencies) else rated
        speeds = [rated * frequency / mains if frequency else unread for frequency in frequencies]
    reference_speeds = (
        speeds if any(speeds) else frequencies if any(frequencies) else [1.0] * len(points)
    )
    columns = zip(points, speeds, frequencies, reference_speeds, strict=True)
    return Rows(
        tuple(
            Row(p, speed, hertz, reference_speed or math.nan)
            for p, speed, hertz, reference_speed in columns
        )
    )


def _held(point: Point, name: str, setting: float | None) -> float | None:
    """The frequency or speed that names a point's curve: as set, unless the reading denies it."""
    if PointFlag.OFF_SETTING in point.flags:
        return point.value(name)
    return setting or point.value(name)


def _positive(value: float | None) -> float | None:
    return value if value and value > 0 else None


def _labels(rows: Rows, by: GroupBy) -> list[str]:
    """The points' labels. Where a drive's switching frequency varies, it is part of them."""
    labels = [point.label for point in rows.points]
    if by not in (GroupBy.AUTO, GroupBy.SWITCHING):
        return labels
    settings = switching_settings(rows["switching_frequency"])
    if by is GroupBy.AUTO and len({setting for setting in settings if setting}) < 2:
        return labels
    names = [switching_name(setting) if setting else "" for setting in settings]
    return [
        label if name in label or arrangement_of(label) else ", ".join(filter(None, (label, name)))
        for label, name in zip(labels, names, strict=True)
    ]


def _groups(rows: Rows, by: GroupBy) -> list[Sweep]:
    labels = _labels(rows, by)
    frequencies = np.array([row.frequency for row in rows.rows], dtype=float)
    speeds = [_held(p, "speed", p.set_speed) or math.nan for p in rows.points]
    sweeps = []
    for index, group in enumerate(group_rows(labels, frequencies, speeds, by)):
        own = Rows(tuple(rows.rows[row] for row in group.rows))
        sweeps.append(
            Sweep(
                index=index,
                name=sweep_name(group),
                label=group.label,
                by=group.by,
                frequency=group.frequency,
                speed=median(own.speeds),
                reference_speed=median(own.reference_speeds),
                kept=own,
                left_out=Rows(()),
            )
        )
    return sweeps


def _curve_sets(rows: Rows, by: GroupBy) -> list[CurveSet]:
    sweeps = _groups(rows, by)
    labels = dict.fromkeys(sweep.label for sweep in sweeps)
    reference_speeds = np.array([sweep.reference_speed for sweep in sweeps], dtype=float)
    # Points with different labels are treated as different pumps. If every label has its own
    # single speed, they are one pump at several speeds.
    own_speeds = np.isfinite(reference_speeds).all() and len(
        clusters(reference_speeds, 0.06)
    ) == len(sweeps)
    if 1 < len(labels) == len(sweeps) and own_speeds and not any(map(arrangement_of, labels)):
        return [
            CurveSet("", tuple(sorted(sweeps, key=lambda sweep: -(sweep.reference_speed or 0))))
        ]
    return [CurveSet(label, tuple(s for s in sweeps if s.label == label)) for label in labels]


def _npsh_tests(rows: Rows) -> tuple[Rows, ...]:
    """The steps that a plan marks, and those that a table's readings show."""
    planned: dict[object, list[Row]] = {}
    for row in rows.rows:
        if (step := row.point.capture) and step.npsh is not None:
            planned.setdefault((step.label, step.flow, step.speed, step.frequency), []).append(row)
    tests = [Rows(tuple(each)) for each in planned.values()]
    typed = rows.delivering()
    typed = typed.where(p.line and p.value("npsh_available") is not None for p in typed.points)
    for sweep in _groups(typed, GroupBy.AUTO):
        kept = sweep.kept
        for found in find_npsh_tests(kept["flow"], kept["head"], kept["npsh_available"]):
            tests.append(Rows(tuple(kept.rows[row] for row in found)))
    return tuple(tests)


def _beyond_catalogue(rows: Rows, setup: Setup) -> list[int]:
    catalogue, beyond = CatalogueCurves.from_setup(setup), []
    for row in rows.rows:
        if catalogue and row.speed and (flow := row.point.value("flow")) is not None:
            low, high = catalogue.flow_range(row.speed)
            if flow > high * (1 + _RANGE_SLACK) or (low and flow < low * (1 - _RANGE_SLACK)):
                beyond.append(row.point.number)
    return beyond
