"""All speeds on one dimensionless curve, and that curve against the catalogue."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.catalogue import BEYOND_LARGEST_FLOW, CatalogueCurves, impeller_curves
from analysis.curves import Array, Regression, fit_polynomial
from analysis.flags import Flag
from analysis.head import RADIANS_PER_SECOND
from analysis.inputs import Setup
from analysis.performance import Gap, catalogue_gap, equivalent_trim
from analysis.similarity import flow_coefficient, head_coefficient
from daq.study.json_form import json_object, json_value
from daq.study.outcomes import Absent, absent, attempt
from daq.study.rows import Rows
from daq.study.selection import NEAR_FULL_SPEED, CurveSet, Selection

_ANY_SPEED = 1000.0


def coefficients(rows: Rows, setup: Setup) -> dict[str, Array]:
    """λQ, λH and efficiency by the name of the quantity; NaN without a speed or an impeller."""
    rows, diameter = rows.at_speed(None), setup.pump.impeller or np.nan
    speeds = rows.speeds
    return {
        "flow": flow_coefficient(rows["flow"], speeds, diameter),
        "head": head_coefficient(rows["head"], speeds, diameter, setup.pump.stages, setup.gravity),
        "pump_efficiency": rows["pump_efficiency"],
    }


def _for_efficiency(curve_set: CurveSet) -> Rows:
    """The points that the efficiency parabola is fitted to.

    Shut-off is left out: efficiency is zero there by definition, and a catalogue's parabola is not.
    So are the slow points, if their shaft power rests on the motor's losses at that speed.
    """
    rows = curve_set.at_full_speed.delivering()
    if rows.reference_speed and rows.flagged(Flag.SHAFT_POWER_ESTIMATED):
        return rows.where(rows.reference_speeds > NEAR_FULL_SPEED * rows.reference_speed)
    return rows


@dataclass(frozen=True)
class DimensionlessCurves:
    """Parabolas in λQ for each pump, in the form of a catalogue's coefficients."""

    curve_sets: tuple[tuple[CurveSet, dict[str, Regression | Absent]], ...]
    setup: Setup

    @staticmethod
    def of(selection: Selection, setup: Setup) -> "DimensionlessCurves | Absent":
        if not setup.pump.impeller:
            return absent("no_impeller")
        if not (np.isfinite(selection.kept.speeds).any() and selection.kept.has("head")):
            return absent("no_speed_and_head")
        curve_sets = []
        for curve_set in selection.single_pumps:
            used = {"head": curve_set.at_full_speed, "pump_efficiency": _for_efficiency(curve_set)}
            found = {name: coefficients(rows, setup) for name, rows in used.items()}
            fits = {
                name: attempt(fit_polynomial, columns["flow"], columns[name])
                for name, columns in found.items()
                if curve_set.at_full_speed.has(name)
            }
            curve_sets.append((curve_set, fits))
        if not curve_sets:
            return absent("no_single_pump")
        return DimensionlessCurves(tuple(curve_sets), setup)

    def catalogue(self, name: str) -> list[tuple[float, Array, Array]]:
        """Each printed impeller's diameter, with λQ and its λH or efficiency where they hold.

        A curve with no last flow of its own ends a little beyond the flows tested.
        """
        found, pump = [], self.setup.pump
        sweeps = (sweep for each, _fits in self.curve_sets for sweep in each.sweeps)
        tested = np.concatenate([coefficients(each.rows, self.setup)["flow"] for each in sweeps])
        reach = BEYOND_LARGEST_FLOW * tested[np.isfinite(tested)].max(initial=0)
        for diameter, curves in impeller_curves(self.setup):
            largest = reach * diameter**3 * _ANY_SPEED * RADIANS_PER_SECOND
            flows, values = curves.drawn(name, _ANY_SPEED, largest if curves.runs_out else np.inf)
            speeds = np.full_like(flows, _ANY_SPEED)
            if name == "head":
                values = head_coefficient(values, speeds, diameter, pump.stages, self.setup.gravity)
            if np.isfinite(values).any():
                found.append((diameter, flow_coefficient(flows, speeds, diameter), values))
        return found

    @property
    def efficiency_is_estimated(self) -> bool:
        return any(
            each.at_full_speed.flagged(Flag.SHAFT_POWER_ESTIMATED)
            for each, _fits in self.curve_sets
        )

    def collapsed_catalogue(self, name: str) -> Regression | None:
        """One parabola through all the impellers, if the catalogue has several."""
        if len(impellers := self.catalogue(name)) < 2:
            return None
        _diameters, flows, values = zip(*impellers, strict=True)
        return fit_polynomial(np.concatenate(flows), np.concatenate(values))

    def json(self) -> list[dict[str, Any]]:
        return [
            {"label": curve_set.label, **json_value(fits)} for curve_set, fits in self.curve_sets
        ]


@dataclass(frozen=True)
class PumpGap:
    """One pump against the catalogue at `speed`.

    `trim` is the equivalent impeller over the real one.
    """

    label: str
    speed: float
    head: Gap | Absent
    pump_efficiency: Gap | Absent
    trim: float | None
    equivalent_diameter: float | None

    def json(self) -> dict[str, Any]:
        gap_keys = "points", "mean", "relative", "largest"
        return {
            **json_object(self, "label", "speed"),
            "head": json_object(self.head, *gap_keys),
            "pump_efficiency": json_object(self.pump_efficiency, *gap_keys),
            **json_object(self, "trim", "equivalent_diameter"),
        }


@dataclass(frozen=True)
class CatalogueGap:
    """Each pump of a test against the catalogue."""

    curve_sets: tuple[PumpGap, ...]
    efficiency_is_estimated: bool

    @staticmethod
    def of(selection: Selection, setup: Setup) -> "CatalogueGap | Absent":
        catalogue = CatalogueCurves.from_setup(setup)
        if catalogue is None:
            maker = setup.pump.catalogue
            return absent("no_impeller" if maker and maker.impellers else "no_catalogue")
        found = tuple(
            _gap(curve_set, curve_set.fastest.speed, catalogue, setup)
            for curve_set in selection.single_pumps
            if curve_set.fastest.speed
        )
        if not found:
            return absent("no_speed_and_head")
        return CatalogueGap(found, selection.kept.flagged(Flag.SHAFT_POWER_ESTIMATED))

    def json(self) -> Any:
        return [each.json() for each in self.curve_sets]


def _gap(curve_set: CurveSet, speed: float, catalogue: CatalogueCurves, setup: Setup) -> PumpGap:
    low, high = catalogue.flow_range(speed)
    rows = curve_set.at_full_speed
    rows = rows.where((np.maximum(rows["flow"], 0) >= low) & (rows["flow"] <= high))
    head = attempt(catalogue_gap, rows["head"], catalogue.head(rows["flow"], speed))
    # Efficiency falls at low speed, which is no fault of the pump.
    fast = rows.where(rows.reference_speeds > NEAR_FULL_SPEED * speed).delivering()
    fast = fast.where(fast["flow"] >= catalogue.efficiency_range(speed)[0])
    promised = catalogue.efficiency(fast["flow"], speed)
    efficiency = attempt(catalogue_gap, fast["pump_efficiency"], promised)
    trim = None
    if isinstance(head, Gap):
        found = attempt(
            equivalent_trim, rows["flow"], rows["head"], lambda q: catalogue.head(q, speed)
        )
        trim = None if isinstance(found, Absent) else found
    diameter = trim * setup.pump.impeller if trim and setup.pump.impeller else None
    return PumpGap(
        label=curve_set.label,
        speed=speed,
        head=head,
        pump_efficiency=efficiency,
        trim=trim,
        equivalent_diameter=diameter,
    )
