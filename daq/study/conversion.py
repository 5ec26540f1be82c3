"""The points at another speed, impeller diameter or density."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.curves import Array, Curve
from analysis.inputs import Setup
from analysis.similarity import Affinity, macintyre_efficiency
from daq.quantities import Use, affinity_law, names_for
from daq.study.json_form import json_value
from daq.study.messages import (
    notice,
)
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, absent
from daq.study.rows import Row, Rows, fit_quantity
from daq.study.selection import Selection

CONVERTED = names_for(Use.CONVERTED)
#: The test speeds, over the specified one, that ANSI/HI 14.6 allows.
SPEED_LIMITS = (0.5, 1.2)


def convert(rows: Rows, setup: Setup, options: StudyOptions) -> dict[str, Array]:
    """Columns at the conditions in `options`; NaN for a point whose own are not known."""
    table = [_converted(row, setup, options) for row in rows.rows]
    return {name: np.array([each[name] for each in table]) for name in CONVERTED}


def _converted(row: Row, setup: Setup, options: StudyOptions) -> dict[str, float]:
    def ratio(new: float | None, old: float | None) -> float:
        return 1.0 if new is None else new / old if old else math.nan

    values = {name: row.point.result.values.get(name, math.nan) for name in CONVERTED}
    change = Affinity(
        ratio(options.speed, row.speed),
        ratio(options.diameter, setup.pump.impeller),
        ratio(options.density, row.point.value("density")),
    )
    efficiency, gain = values["pump_efficiency"], 1.0 if change.flow > 0 else math.nan
    if options.macintyre and efficiency > 0 and not row.point.result.is_shut_off:
        gain = macintyre_efficiency(efficiency, change.speed) / efficiency or math.nan
    return {name: value * change.factor(affinity_law(name), gain) for name, value in values.items()}


@dataclass(frozen=True)
class Conversion:
    """A test converted to other conditions.

    `points` go by number; `curves` hold each label's columns in use, and their fits.
    """

    options: StudyOptions
    points: Mapping[int, Mapping[str, float]]
    curves: tuple[tuple[str, Mapping[str, Array], Mapping[str, Curve | Absent]], ...]
    notes: tuple[str, ...]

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
        curves = []
        for curve_set in selection.curve_sets:
            rows = curve_set.at_full_speed if options.speed else curve_set.fastest.kept
            own = convert(rows, setup, options)
            names = filter(rows.has, ("head", "shaft_power", "pump_efficiency"))
            fits = {name: fit_quantity(name, own["flow"], own[name], options) for name in names}
            curves.append((curve_set.label, own, fits))
        return Conversion(options, points, tuple(curves), _cautions(selection.kept, setup, options))

    def json(self) -> dict[str, Any]:
        asked = {k: getattr(self.options, k) for k in ("speed", "diameter", "density", "macintyre")}
        return asked | {
            "curves": [{"label": label, **json_value(f)} for label, _own, f in self.curves]
        }


def _cautions(rows: Rows, setup: Setup, options: StudyOptions) -> tuple[str, ...]:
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
