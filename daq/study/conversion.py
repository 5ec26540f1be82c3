"""The points at another speed, impeller diameter or density."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.curves import Array, finite_pairs, merge_repeats
from analysis.flags import Flag
from analysis.inputs import Setup
from analysis.matching import similar_speed
from analysis.similarity import Affinity, macintyre_efficiency
from daq.errors import Notice
from daq.quantities import Use, affinity_law, names_for
from daq.study.curves import FittedSweep, fit_sweep
from daq.study.json_form import json_value
from daq.study.messages import converted_name, notice
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, absent
from daq.study.rows import AT_THE_SHAFT, Row, Rows, joined
from daq.study.selection import NEAR_FULL_SPEED, CurveSet, Selection, Sweep

CONVERTED = names_for(Use.CONVERTED)
#: The test speeds, over the specified one, that ANSI/HI 14.6 allows.
SPEED_LIMITS = (0.5, 1.2)
_AT_THE_SUPPLY = frozenset({"active_power", "overall_efficiency"})


def convert(rows: Rows, setup: Setup, options: StudyOptions) -> dict[str, Array]:
    """Columns at the conditions in `options`; NaN for a point whose own are not known."""
    converted = _converted_rows(rows, setup, options)
    return {name: converted[name] for name in CONVERTED}


def _converted_rows(rows: Rows, setup: Setup, options: StudyOptions) -> Rows:
    return Rows(tuple(_converted(row, setup, options) for row in rows.rows))


def _converted(row: Row, setup: Setup, options: StudyOptions) -> Row:
    def ratio(new: float | None, old: float | None) -> float:
        return 1.0 if new is None else new / old if old else math.nan

    result = row.point.result
    change = Affinity(
        ratio(options.speed, row.speed),
        ratio(options.diameter, setup.pump.impeller),
        ratio(options.density, row.point.value("density")),
    )
    efficiency = row.value("pump_efficiency") or 0.0
    gain = 1.0 if change.flow > 0 else math.nan
    if options.macintyre and efficiency > 0 and not result.is_shut_off:
        gain = macintyre_efficiency(efficiency, change.speed) / efficiency or math.nan
    factors = {name: change.factor(affinity_law(name), gain) for name in CONVERTED}

    def scaled(figures: Mapping[str, float]) -> dict[str, float]:
        found = ((name, figures.get(name, math.nan) * factor) for name, factor in factors.items())
        return {name: value for name, value in found if math.isfinite(value)}

    result = replace(
        result, values=scaled(result.values), uncertainties=scaled(result.uncertainties)
    )
    return replace(
        row,
        point=replace(row.point, result=result),
        speed=options.speed or row.speed,
        reference_speed=options.speed or row.reference_speed,
    )


@dataclass(frozen=True)
class Conversion:
    """A test converted to other conditions.

    `points` go by number. `sweeps` are the converted curves: at a new speed, one for each pump.
    `curves` has each pump's fastest.
    """

    options: StudyOptions
    points: Mapping[int, Mapping[str, float]]
    sweeps: tuple[FittedSweep, ...]
    curves: tuple[FittedSweep, ...]
    notes: tuple[Notice, ...]

    @staticmethod
    def of(
        selection: Selection, setup: Setup, options: StudyOptions
    ) -> "Conversion | Absent | None":
        if not (options.speed or options.diameter or options.density):
            return None
        if options.diameter and not setup.pump.impeller:
            return absent("no_impeller")
        if options.speed and not np.isfinite(selection.rows.speeds).any():
            return absent("no_speed")
        columns = convert(selection.rows, setup, options)
        points = {
            number: {name: float(column[row]) for name, column in columns.items()}
            for row, number in enumerate(selection.rows.numbers)
        }
        sweeps: list[FittedSweep] = []
        curves, notes = [], list(_cautions(selection.kept, setup, options))
        for curve_set in selection.curve_sets:
            for doubted in curve_set.misestimated:
                for number in doubted.rows.numbers:
                    points[number] |= dict.fromkeys(AT_THE_SHAFT, math.nan)
            own = {each.index: (each, curve_set.trusted(each)) for each in curve_set.sweeps}
            top = curve_set.fastest
            if options.speed:
                rows, cautions = _pooled(curve_set, options.speed)
                own = {top.index: (replace(top, label=curve_set.label), rows)}
                notes += cautions
            fitted = {index: _fitted(*each, setup, options) for index, each in own.items()}
            sweeps += fitted.values()
            curves.append(fitted[top.index])
        return Conversion(
            options, points, tuple(sweeps), tuple(curves), tuple(dict.fromkeys(notes))
        )

    def json(self) -> dict[str, Any]:
        asked = {k: getattr(self.options, k) for k in ("speed", "diameter", "density", "macintyre")}
        curves = [
            {
                "label": each.sweep.label,
                **json_value(each.fits),
                "best_point": each.json()["best_point"],
            }
            for each in self.curves
        ]
        return asked | {"curves": curves}


def _fitted(sweep: Sweep, rows: Rows, setup: Setup, options: StudyOptions) -> FittedSweep:
    converted = replace(
        sweep,
        name=converted_name(sweep.label if options.speed else sweep.name, options.speed),
        frequency=None if options.speed else sweep.frequency,
        speed=options.speed or sweep.speed,
        reference_speed=options.speed or sweep.reference_speed,
        kept=_converted_rows(rows, setup, options),
        left_out=Rows(()),
    )
    return fit_sweep(converted, setup, options)


def _pooled(curve_set: CurveSet, speed: float) -> tuple[Rows, list[Notice]]:
    """The points for one curve at `speed`, and notes on those that give only their head.

    The affinity laws hold for the pump, not for its motor and drive. So an estimated shaft power
    comes from near the highest speed, and active power from near the new one, if those make curves.
    """
    sweeps = [sweep for sweep in curve_set.sweeps if sweep.kept and sweep.speed]
    if not sweeps:
        return Rows(()), []
    top = curve_set.fastest.speed or speed
    nearest = min((sweep.speed or 0.0 for sweep in sweeps), key=lambda own: abs(own - speed))
    fast = [sweep for sweep in sweeps if (sweep.speed or 0) > NEAR_FULL_SPEED * top]
    near = [sweep for sweep in sweeps if similar_speed(nearest, sweep.speed or 0)]
    parts = {sweep.index: curve_set.trusted(sweep) for sweep in sweeps}
    notes: list[Notice] = []
    estimated = any(sweep.kept.flagged(Flag.SHAFT_POWER_ESTIMATED) for sweep in sweeps)
    for sources, names, name, code in (
        (fast if estimated else sweeps, AT_THE_SHAFT, "shaft_power", "shaft_power_from_fastest"),
        (near, _AT_THE_SUPPLY, "active_power", "active_power_from_nearest"),
    ):
        rows = joined(sweep.kept for sweep in sources)
        flows, _powers = merge_repeats(*finite_pairs(rows["flow"], rows[name]))
        if len(flows) > 2 and (others := parts.keys() - {sweep.index for sweep in sources}):
            parts |= {index: parts[index].without(names) for index in others}
            notes.append(notice(code))
    return joined(parts.values()), notes


def _cautions(rows: Rows, setup: Setup, options: StudyOptions) -> tuple[Notice, ...]:
    notes = []
    if options.speed:
        ratios = rows.speeds / options.speed
        if np.any((ratios < SPEED_LIMITS[0]) | (ratios > SPEED_LIMITS[1])):
            notes.append(notice("speed_far_from_test"))
        if not rows.has("speed"):
            notes.append(notice("test_speed_assumed"))
    if options.diameter and abs(options.diameter / (setup.pump.impeller or 1) - 1) > 0.1:
        notes.append(notice("large_trim"))
    if options.macintyre:
        notes.append(notice("macintyre_applied"))
    if rows.has("active_power"):
        notes.append(notice("motor_efficiency_kept"))
    return tuple(notes)
