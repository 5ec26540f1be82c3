"""The points at another speed, impeller diameter or density."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.curves import Array, Curve
from analysis.inputs import Setup
from analysis.similarity import Affinity, macintyre_efficiency
from daq.i18n import _
from daq.report.display import Display, Heading
from daq.report.elements import Chart, Column, Fact, Section, Series, Style
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, plain
from daq.study.rows import Row, Rows, fit_quantity
from daq.study.selection import Selection
from daq.units import quantity_name

CONVERTED = (
    *("flow", "head", "hydraulic_power", "shaft_power", "active_power"),
    *("pump_efficiency", "overall_efficiency"),
)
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
    factors = {"flow": change.flow, "head": change.head, "hydraulic_power": change.power}
    factors |= dict.fromkeys(("shaft_power", "active_power"), change.power / gain)
    return {name: value * factors.get(name, gain) for name, value in values.items()}


@dataclass(frozen=True)
class Conversion:
    """`points` go by number; `curves` hold each label's columns in use, and their fits."""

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
            return Absent(_("the bench does not give the impeller's diameter"))
        if options.speed and not np.isfinite(selection.rows.speeds).any():
            return Absent(_("there is no speed reading"))
        columns = convert(selection.rows, setup, options)
        points = {
            number: {name: float(column[row]) for name, column in columns.items()}
            for row, number in enumerate(selection.rows.numbers)
        }
        curves = []
        for family in selection.families:
            rows = family.collapsed if options.speed else family.fastest.kept
            own = convert(rows, setup, options)
            names = filter(rows.has, ("head", "shaft_power", "pump_efficiency"))
            fits = {name: fit_quantity(name, own["flow"], own[name], options) for name in names}
            curves.append((family.label, own, fits))
        return Conversion(options, points, tuple(curves), _cautions(selection.kept, setup, options))

    def json(self) -> dict[str, Any]:
        asked = {k: getattr(self.options, k) for k in ("speed", "diameter", "density", "macintyre")}
        return asked | {"curves": [{"label": label, **plain(f)} for label, _own, f in self.curves]}

    def section(self, display: Display) -> Section:
        options = self.options
        facts = [
            display.fact("speed", options.speed),
            Fact(_("Impeller diameter"), options.diameter and options.diameter * 1000, "mm", 1),
            display.fact("density", options.density),
        ]
        names = [n for n in CONVERTED if any(math.isfinite(p[n]) for p in self.points.values())]
        rows = [(number, *(point[n] for n in names)) for number, point in self.points.items()]
        headings: list[Heading] = [Column(_("Point"), decimals=0), *names]
        title = _("Converted points")
        return Section(
            "conversion",
            title,
            tuple(fact for fact in facts if fact.value),
            (display.table(title, headings, rows),),
            tuple(chart for name in names for chart in self._chart(name, display)),
            self.notes,
        )

    def _chart(self, name: str, display: Display) -> tuple[Chart, ...]:
        series: list[Series] = []
        for index, (label, own, fits) in enumerate(self.curves):
            if name in fits:
                series += display.curve(fits[name], name, index)
                series.append(
                    display.series(label, Style.POINTS, name, own["flow"], own[name], index)
                )
        title = _("{quantity}, converted").format(quantity=quantity_name(name))
        return display.chart(f"converted_{name}", title, "flow", name, series)


def _cautions(rows: Rows, setup: Setup, options: StudyOptions) -> tuple[str, ...]:
    notes = []
    if options.speed:
        ratios = rows.speeds / options.speed
        if np.any((ratios < SPEED_LIMITS[0]) | (ratios > SPEED_LIMITS[1])):
            notes.append(_("Some points were measured outside 50 to 120 % of this speed."))
        if not rows.has("speed"):
            notes.append(_("The test's speed was not measured, but assumed."))
    if options.diameter and abs(options.diameter / (setup.pump.impeller or 1) - 1) > 0.1:
        notes.append(_("The affinity laws are rough for an impeller changed by more than 10 %."))
    if options.macintyre:
        notes.append(_("Efficiency and power include Macintyre's correction for speed."))
    if rows.has("active_power"):
        notes.append(_("Active power assumes that motor and drive keep their efficiency."))
    return tuple(notes)
