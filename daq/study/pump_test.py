"""Everything that one test tells."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.inputs import SuctionReference
from daq.i18n import N_, _
from daq.report.display import Display, Heading
from daq.report.elements import Column, Section
from daq.results import Point, Results
from daq.results.json_form import results_json
from daq.results.wording import point_faults
from daq.study.acceptance import AcceptanceTest
from daq.study.budget import Budget
from daq.study.conversion import CONVERTED, Conversion
from daq.study.curves import Curves
from daq.study.dimensionless import CatalogueGap, Collapse, coefficients
from daq.study.options import USUAL, StudyOptions
from daq.study.outcomes import Absent, plain
from daq.study.power import MotorLoad, PowerModels, calibrated
from daq.study.selection import LeftOut, Selection, describe_left_out, select
from daq.study.suction import NpshTests, SuctionLine
from daq.units import DisplayUnits

# The fields of a study that may be absent, in the order shown.
_PARTS = {
    "dimensionless": N_("Dimensionless curves"),
    "catalogue": N_("Gap to the catalogue"),
    "conversion": N_("Converted points"),
    "acceptance": N_("Acceptance"),
    "power_models": N_("Power models"),
    "motor": N_("Motor load"),
    "budget": N_("Uncertainty budget"),
    "npsh3": "NPSH3",
    "suction_line": N_("Suction line friction"),
}
_NOT_GAUGE = {
    SuctionReference.ABSOLUTE: N_("The suction pressure is absolute."),
    SuctionReference.VACUUM: N_("The suction pressure is a vacuum, read as a positive number."),
}


@dataclass(frozen=True)
class Study:
    """`results` have the calibrated model filled in. `conversion` is None unless asked for."""

    results: Results
    selection: Selection
    curves: Curves
    dimensionless: Collapse | Absent
    catalogue: CatalogueGap | Absent
    conversion: Conversion | Absent | None
    acceptance: AcceptanceTest | Absent
    power_models: PowerModels | Absent
    motor: MotorLoad | Absent
    budget: Budget | Absent
    npsh3: NpshTests | Absent
    suction_line: SuctionLine | Absent

    @property
    def warnings(self) -> tuple[str, ...]:
        refused = [self.conversion.reason] if isinstance(self.conversion, Absent) else []
        return (*self.results.warnings, *self.selection.warnings, *refused)

    def remarks(self, point: Point) -> list[str]:
        """A few words for each of a point's faults, and for why it is not fitted."""
        reasons = [self.selection.left_out.get(point.number)]
        if point.number in self.selection.cavitating:
            reasons.append(LeftOut.CAVITATING)
        found = [describe_left_out(reason) for reason in reasons if reason]
        return list(dict.fromkeys([*found, *point_faults(point)]))

    def json(self) -> dict[str, Any]:
        """Inside units. A part that cannot be computed is null, and `absent` says why."""
        document = results_json(self.results)
        for point, extra in zip(document["points"], self._point_fields(), strict=True):
            point |= extra
            if point["number"] in self.selection.cavitating:
                point["flags"].append(str(LeftOut.CAVITATING))
        if self.conversion:
            document["units"] |= {f"converted_{n}": document["units"][n] for n in CONVERTED}
        document["units"] |= {"flow_coefficient": "1", "head_coefficient": "1"}
        parts = {key: getattr(self, key) for key in _PARTS}
        return document | {
            "warnings": list(self.warnings),
            "curves": self.curves.json(),
            **{key: part.json() if part else None for key, part in parts.items()},
            "absent": {key: part.reason for key, part in parts.items() if isinstance(part, Absent)},
        }

    def _point_fields(self) -> list[dict[str, Any]]:
        selection = self.selection
        found = coefficients(selection.rows, self.results.bench.setup)
        curves = {n: sweep.name for sweep in selection.sweeps for n in sweep.rows.numbers}
        converted = self.conversion.points if isinstance(self.conversion, Conversion) else {}
        return [
            plain(
                {
                    "curve": curves.get(number),
                    "left_out": selection.left_out.get(number),
                    "flow_coefficient": found["flow"][row],
                    "head_coefficient": found["head"][row],
                    "budget": self.results.points[row].result.budget,
                    **{f"converted_{n}": value for n, value in converted.get(number, {}).items()},
                }
            )
            for row, number in enumerate(selection.rows.numbers)
        ]

    def sections(self, units: DisplayUnits | None = None) -> list[Section]:
        """The points first. A section that cannot be computed holds only the reason."""
        display = Display(self.results.display(units), self.results.simulated)
        sections = [self._points(display), self.curves.section(display)]
        sections.append(self.curves.best_section(display))
        for key, title in _PARTS.items():
            part = getattr(self, key)
            if isinstance(part, Absent):
                sections.append(Section(key, _(title), notes=(part.note(),)))
            elif part:
                sections.append(part.section(display))
        return sections

    def _points(self, display: Display) -> Section:
        points, names = self.results.points, self.results.quantities
        labelled = any(point.label for point in points)
        headings: list[Heading] = [Column(_("Point"), decimals=0)]
        headings += [*[(_("Label"), None)] * labelled, *names, (_("Flags"), None)]
        rows = [
            (p.number, *[p.label] * labelled, *map(p.value, names), ", ".join(self.remarks(p)))
            for p in points
        ]
        table = display.table(_("Points"), headings, rows)
        reference = _NOT_GAUGE.get(self.results.bench.setup.taps.suction_reference)
        notes = (_(reference),) if reference and "suction_pressure" in names else ()
        return Section("points", _("Points"), tables=(table,), notes=notes)


def study_results(results: Results, options: StudyOptions = USUAL) -> Study:
    setup = results.bench.setup
    selection = select(results, options)
    results, calibration = calibrated(results, selection, options)
    rows = selection.rows.with_points(results.points)
    rows = rows.where(~np.isin(rows.numbers, selection.associated))
    kept = rows.where(number not in selection.left_out for number in rows.numbers)
    study = Study(
        results,
        selection,
        Curves.of(selection, setup, options),
        Collapse.of(selection, setup),
        CatalogueGap.of(selection, setup),
        Conversion.of(selection, setup, options),
        AcceptanceTest.of(selection, results.bench, options),
        PowerModels.of(kept, calibration),
        MotorLoad.of(rows, setup),
        Budget.of(selection, results.bench),
        NpshTests.of(selection, setup),
        SuctionLine.of(selection, results.bench),
    )
    if selection.kept or not results.points:
        return study
    # Each part's own reason would blame a reading that is there.
    none = Absent(_("every point is left out of the fits"))
    return replace(study, dimensionless=none, catalogue=none, power_models=none, budget=none)
