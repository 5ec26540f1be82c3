"""All speeds on one dimensionless curve, and that curve against the catalogue."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from analysis.catalogue import CatalogueCurves
from analysis.curves import Array, Curve, Regression, fit_polynomial
from analysis.flags import Flag
from analysis.inputs import Setup
from analysis.performance import Gap, catalogue_gap, equivalent_trim
from analysis.similarity import flow_coefficient, head_coefficient
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, floats, polynomial_text, span
from daq.report.elements import Axis, Column, Section, Series, Style
from daq.study.outcomes import Absent, attempt, plain
from daq.study.rows import Rows
from daq.study.selection import Family, Selection
from daq.units import quantity_name

_NEAR_FULL_SPEED = 0.8


def coefficients(rows: Rows, setup: Setup) -> dict[str, Array]:
    """λQ, λH and efficiency by the name of the quantity; NaN without a speed or an impeller."""
    rows, diameter = rows.at_pace(None), setup.pump.impeller or np.nan
    speeds = rows.speeds
    return {
        "flow": flow_coefficient(rows["flow"], speeds, diameter),
        "head": head_coefficient(rows["head"], speeds, diameter, setup.pump.stages, setup.gravity),
        "pump_efficiency": rows["pump_efficiency"],
    }


def _for_efficiency(family: Family) -> Rows:
    """Not shut-off, where efficiency is zero by definition and a catalogue's parabola is not.

    Nor the slow points, if their shaft power rests on the motor's losses at that speed.
    """
    rows = family.collapsed.delivering()
    if rows.pace and rows.flagged(Flag.SHAFT_POWER_ESTIMATED):
        return rows.where(rows.paces > _NEAR_FULL_SPEED * rows.pace)
    return rows


@dataclass(frozen=True)
class Collapse:
    """Parabolas in λQ for each family, in the form of a catalogue's coefficients."""

    families: tuple[tuple[Family, dict[str, Regression | Absent]], ...]
    setup: Setup

    @staticmethod
    def of(selection: Selection, setup: Setup) -> "Collapse | Absent":
        if not setup.pump.impeller:
            return Absent(_("the bench does not give the impeller's diameter"))
        if not (np.isfinite(selection.kept.speeds).any() and selection.kept.has("head")):
            return Absent(_("no point has a speed and a head"))
        families = []
        for family in selection.single_pumps:
            used = {"head": family.collapsed, "pump_efficiency": _for_efficiency(family)}
            found = {name: coefficients(rows, setup) for name, rows in used.items()}
            fits = {
                name: attempt(fit_polynomial, columns["flow"], columns[name])
                for name, columns in found.items()
                if family.collapsed.has(name)
            }
            families.append((family, fits))
        if not families:
            return Absent(_("no test is of a pump alone"))
        return Collapse(tuple(families), setup)

    def json(self) -> list[dict[str, Any]]:
        return [{"label": family.label, **plain(fits)} for family, fits in self.families]

    def section(self, display: Display) -> Section:
        titles = {"head": "λH", "pump_efficiency": quantity_name("pump_efficiency")}
        fits = [(f.label, titles[n], fit) for f, own in self.families for n, fit in own.items()]
        rows = [
            (label, title, polynomial_text(fit.coefficients, "λQ"), fit.r_squared, len(fit.x))
            for label, title, fit in fits
            if isinstance(fit, Regression)
        ]
        headings: list[Heading] = [(_("Label"), None), (_("Quantity"), None), (_("Equation"), None)]
        headings += [Column("R²", decimals=4), Column(_("Points"), decimals=0)]
        x = Axis("λQ = Q/(D³ω)", from_zero=True)
        axes = {"head": Axis("λH = gH/(D²ω²)", from_zero=True)}
        charts = [
            chart
            for name, title in titles.items()
            for chart in display.chart(
                f"dimensionless_{name}",
                _("{quantity}, all speeds").format(quantity=title),
                x,
                axes.get(name, name),
                self._series(name, display),
            )
        ]
        notes = tuple(fit.note(label) for label, _title, fit in fits if isinstance(fit, Absent))
        if any("pump_efficiency" in own for _family, own in self.families):
            words = _(
                "Efficiency is fitted without shut-off and, where shaft power is estimated, "
                "only above 80 % of the highest speed."
            )
            notes += (words,)
        title = _("Dimensionless curves")
        tables = (display.table(title, headings, rows),) if rows else ()
        return Section("dimensionless", title, (), tables, tuple(charts), notes)

    def _series(self, name: str, display: Display) -> list[Series]:
        shown = floats if name == "head" else partial(display.values, name)
        series = []
        for family, fits in self.families:
            for sweep in family.sweeps:
                for rows, title, style, group in (
                    (sweep.kept, sweep.name, Style.POINTS, sweep.index),
                    (sweep.left_out, _("Left out"), Style.LEFT_OUT, None),
                ):
                    found = coefficients(rows, self.setup)
                    x, y = floats(found["flow"]), shown(found[name])
                    series.append(Series(title, style, x, y, group, numbers=rows.numbers))
            if isinstance(fit := fits.get(name), Curve):
                x, y = floats(span(fit)), shown(fit.at(span(fit)))
                series.append(Series("", Style.LINE, x, y, family.fastest.index))
        return series


@dataclass(frozen=True)
class FamilyGap:
    """At `speed`. `trim` is the equivalent impeller over the real one."""

    label: str
    speed: float
    head: Gap | Absent
    pump_efficiency: Gap | Absent
    trim: float | None
    equivalent_diameter: float | None


@dataclass(frozen=True)
class CatalogueGap:
    families: tuple[FamilyGap, ...]
    efficiency_is_estimated: bool

    @staticmethod
    def of(selection: Selection, setup: Setup) -> "CatalogueGap | Absent":
        catalogue = CatalogueCurves.from_setup(setup)
        if catalogue is None:
            return Absent(_("the bench has no catalogue curves"))
        found = tuple(
            _gap(family, family.fastest.speed, catalogue, setup)
            for family in selection.single_pumps
            if family.fastest.speed
        )
        if not found:
            return Absent(_("no point has a speed and a head"))
        return CatalogueGap(found, selection.kept.flagged(Flag.SHAFT_POWER_ESTIMATED))

    def json(self) -> Any:
        return plain(self.families)

    def section(self, display: Display) -> Section:
        headings: list[Heading] = [
            (_("Label"), None),
            "speed",
            (_("Mean gap in head"), "head"),
            (_("Relative gap in head"), FRACTION),
            (_("Mean gap in efficiency"), "pump_efficiency"),
            (_("Equivalent impeller"), FRACTION),
            Column(_("Equivalent diameter"), "mm", 1),
        ]
        rows = [
            (
                each.label,
                each.speed,
                *(
                    (each.head.mean, each.head.relative)
                    if isinstance(each.head, Gap)
                    else [None] * 2
                ),
                each.pump_efficiency.mean if isinstance(each.pump_efficiency, Gap) else None,
                each.trim,
                each.equivalent_diameter and each.equivalent_diameter * 1000,
            )
            for each in self.families
        ]
        notes = [
            _("Measured minus catalogue, over the points in use within the catalogue's range.")
        ]
        if self.efficiency_is_estimated and any(each.pump_efficiency for each in self.families):
            notes.append(
                _("With no torque reading, the gap in efficiency may be the motor's or drive's.")
            )
        notes += [
            each.head.note(each.label) for each in self.families if isinstance(each.head, Absent)
        ]
        title = _("Gap to the catalogue")
        return Section(
            "catalogue", title, (), (display.table(title, headings, rows),), (), tuple(notes)
        )


def _gap(family: Family, speed: float, catalogue: CatalogueCurves, setup: Setup) -> FamilyGap:
    low, high = catalogue.flow_range(speed)
    rows = family.collapsed
    rows = rows.where((np.maximum(rows["flow"], 0) >= low) & (rows["flow"] <= high))
    head = attempt(catalogue_gap, rows["head"], catalogue.head(rows["flow"], speed))
    # Efficiency falls at low speed, which is no fault of the pump.
    fast = rows.where(rows.paces > _NEAR_FULL_SPEED * speed).delivering()
    promised = catalogue.efficiency(fast["flow"], speed)
    efficiency = attempt(catalogue_gap, fast["pump_efficiency"], promised)
    trim = None
    if isinstance(head, Gap):
        found = attempt(
            equivalent_trim, rows["flow"], rows["head"], lambda q: catalogue.head(q, speed)
        )
        trim = None if isinstance(found, Absent) else found
    diameter = trim * setup.pump.impeller if trim and setup.pump.impeller else None
    return FamilyGap(family.label, speed, head, efficiency, trim, diameter)
