"""The three power models against measured power, and the motor's load by each estimator."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.calibration.laws import MotorLaw, Parameter, PumpLaw
from analysis.calibration.power_model import Calibration, calibrate
from analysis.inputs import Setup
from analysis.power_models import (
    ErrorSummary,
    LoadEstimator,
    PowerModel,
    drive_efficiency_by_catalogue,
    load_estimates,
    model_errors,
)
from daq.i18n import N_, _
from daq.report.display import FRACTION, Display, Heading, yes_or_no
from daq.report.elements import Column, Section, Table
from daq.results import Results
from daq.study.options import USUAL, StudyOptions
from daq.study.outcomes import Absent, attempt, plain
from daq.study.rows import Rows
from daq.study.selection import Selection
from daq.units import quantity_name

_MODELS = {
    PowerModel.CATALOGUE: N_("Catalogue"),
    PowerModel.SLIP: N_("Slip"),
    PowerModel.CALIBRATED: N_("Calibrated"),
}
_ESTIMATORS = {
    LoadEstimator.POWER: N_("By power"),
    LoadEstimator.CURRENT: N_("By current"),
    LoadEstimator.SLIP: N_("By slip"),
    LoadEstimator.SLIP_AND_VOLTAGE: N_("By slip and voltage"),
    LoadEstimator.GOPALAKRISHNAN: "Gopalakrishnan",
}
_PARAMETERS = {
    Parameter.PUMP_EFFICIENCY: N_("Best pump efficiency"),
    Parameter.RATED_POWER: N_("Rated power (W)"),
    Parameter.RATED_SLIP: N_("Rated slip (rpm)"),
    Parameter.MOTOR_CEILING: N_("Motor's highest efficiency, c₀"),
    Parameter.MOTOR_RATE: N_("Motor's rise with load, c"),
    Parameter.FIXED_LOSS: N_("Fixed loss over rated power"),
    Parameter.FRICTION_LOSS: N_("Friction loss over rated power"),
    Parameter.IRON_LOSS: N_("Iron loss over rated power"),
    Parameter.COPPER_LOSS: N_("Copper loss over rated power"),
}


def calibrated(
    results: Results, selection: Selection, options: StudyOptions = USUAL
) -> tuple[Results, Calibration | Absent]:
    """The results with the calibrated model's power and error filled into each point."""
    given = [point.result for point in results.points]
    numbers = {*selection.left_out, *selection.associated}
    unfit = [index for index, point in enumerate(results.points) if point.number in numbers]
    calibration = attempt(
        calibrate,
        given,
        results.bench.setup,
        exclude=unfit,
        pump_law=PumpLaw.EFFICIENCY if options.azevedo else None,
        motor_law=MotorLaw.EXPONENTIAL if options.azevedo else None,
        power_tolerance=options.power_tolerance,
        slip_tolerance=options.slip_tolerance,
    )
    if isinstance(calibration, Absent):
        return results, calibration
    pairs = zip(results.points, calibration.applied(given), strict=True)
    return replace(results, points=tuple(replace(p, result=r) for p, r in pairs)), calibration


@dataclass(frozen=True)
class PowerModels:
    rows: Rows
    errors: Mapping[PowerModel, ErrorSummary]
    calibration: Calibration | Absent

    @staticmethod
    def of(rows: Rows, calibration: Calibration | Absent) -> "PowerModels | Absent":
        if not rows.has("active_power"):
            return Absent(_("there is no active power, nor voltage, current and power factor"))
        errors = model_errors([point.result for point in rows.points])
        if not errors and isinstance(calibration, Absent):
            return calibration
        return PowerModels(rows, errors, calibration)

    def json(self) -> dict[str, Any]:
        calibration = plain(self.calibration)
        kept = {
            key: value for key, value in calibration.items() if key not in ("points", "missing")
        }
        return {"errors": plain(self.errors), "calibration": kept}

    def section(self, display: Display) -> Section:
        summaries = [(_(_MODELS[model]), summary) for model, summary in self.errors.items()]
        notes = [_("Error is (estimated − measured)/measured, over the points in use.")]
        parameters: tuple[Table, ...] = ()
        if isinstance(self.calibration, Absent):
            notes.append(self.calibration.note(_(_MODELS[PowerModel.CALIBRATED])))
        else:
            summaries.append((_("Calibrated, leave-one-out"), self.calibration.leave_one_out))
            parameters = (_parameters(self.calibration, display),)
            notes += _calibration_notes(self.calibration)
        headings: list[Heading] = [(_("Model"), None), Column(_("Points"), decimals=0)]
        headings += [
            (t, FRACTION) for t in (_("Bias"), _("Mean absolute error"), _("Largest error"))
        ]
        rows = [(name, s.count, s.bias, s.mean_absolute, s.largest) for name, s in summaries]
        series = [
            display.points(_(words), self.rows, f"error_{model}", index, against="active_power")
            for index, (model, words) in enumerate(_MODELS.items())
        ]
        title, axis = _("Power models"), display.axis(FRACTION, _("Error"), from_zero=False)
        charts = display.chart("power_models", title, "active_power", axis, series)
        tables = (display.table(title, headings, rows), *parameters)
        return Section("power_models", title, (), tables, charts, tuple(notes))


def _parameters(calibration: Calibration, display: Display) -> Table:
    headings: list[Heading] = [(_("Parameter"), None)]
    headings += [*map(Column, (_("Value"), _("Lowest"), _("Highest"))), (_("Determined"), None)]
    rows = [
        (_(_PARAMETERS[name]), each.value, each.low, each.high, yes_or_no(each.is_determined))
        for name, each in calibration.parameters.items()
    ]
    return display.table(_("Calibrated parameters"), headings, rows)


def _calibration_notes(calibration: Calibration) -> list[str]:
    notes = [_("Leave-one-out error is that of points which the calibration had not seen.")]
    if calibration.undetermined:
        notes.append(
            _("What is not determined rests on the plate and its bounds, not on the readings.")
        )
    if calibration.at_bounds:
        names = "; ".join(_(_PARAMETERS[name]) for name in calibration.at_bounds)
        notes.append(
            _("Near a bound, so check the plate and instruments: {names}.").format(names=names)
        )
    return notes


@dataclass(frozen=True)
class MotorLoad:
    """By point number: the estimators' loads, and the drive's efficiency by the catalogues."""

    rows: Rows
    loads: Mapping[int, Mapping[LoadEstimator, float]]
    drive: Mapping[int, float | None]
    setup: Setup

    @staticmethod
    def of(rows: Rows, setup: Setup) -> "MotorLoad | Absent":
        rows = rows.where(not point.excluded for point in rows.points)
        loads = {point.number: load_estimates(point.result, setup) for point in rows.points}
        if not (any(loads.values()) or rows.has("motor_load")):
            return Absent(_("it needs the motor's plate, and a power, current or speed reading"))
        drive = {p.number: drive_efficiency_by_catalogue(p.result, setup) for p in rows.points}
        return MotorLoad(rows, loads, drive, setup)

    def json(self) -> list[dict[str, Any]]:
        return [
            {
                "number": n,
                "load": plain(loads),
                "drive_efficiency_by_catalogue": plain(self.drive[n]),
            }
            for n, loads in self.loads.items()
        ]

    def section(self, display: Display) -> Section:
        used = [e for e in LoadEstimator if any(e in loads for loads in self.loads.values())]
        headings: list[Heading] = [Column(_("Point"), decimals=0)]
        headings += [(_(_ESTIMATORS[estimator]), "motor_load") for estimator in used]
        rows = [[number, *map(loads.get, used)] for number, loads in self.loads.items()]
        notes = self._notes(used)
        if self._is_measured:
            headings.append((_("Measured"), "motor_load"))
            rows = [[*row, load] for row, load in zip(rows, self.rows["motor_load"], strict=True)]
        if any(self.drive.values()):
            headings.append((_("Drive efficiency by the catalogues"), "drive_efficiency"))
            rows = [[*row, drive] for row, drive in zip(rows, self.drive.values(), strict=True)]
            notes.append(_("A worn pump makes the drive's efficiency by the catalogues too low."))
        charts = [
            chart
            for name in ("motor_efficiency", "power_factor", "drive_efficiency")
            for chart in display.chart(
                name,
                _("{quantity} against load").format(quantity=quantity_name(name)),
                "motor_load",
                name,
                [display.points("", self.rows, name, 0, against="motor_load")],
            )
        ]
        title = quantity_name("motor_load")
        table = display.table(title, headings, rows)
        return Section("motor", title, (), (table,), tuple(charts), tuple(notes))

    @property
    def _is_measured(self) -> bool:
        return any({"torque", "shaft_power"} & p.readings.keys() for p in self.rows.points)

    def _notes(self, used: list[LoadEstimator]) -> list[str]:
        notes = []
        if self.setup.has_drive:
            notes.append(
                _(
                    "Under a drive, voltage, current and power factor are not the motor's on the "
                    "mains, so the three estimators that rest on them are left out."
                )
            )
        elif absent := [_(_ESTIMATORS[each]) for each in LoadEstimator if each not in used]:
            words = _("A reading or a figure of the motor's plate is lacking for: {names}.")
            notes.append(words.format(names="; ".join(absent)))
        if LoadEstimator.GOPALAKRISHNAN in used:
            notes.append(
                _("Gopalakrishnan's formula, as printed, gives 130 to 140 % at rated load.")
            )
        if self.rows.has("motor_efficiency") and not self._is_measured:
            notes.append(_("With no torque reading, the motor's efficiency is its catalogue's."))
        elif self.rows.has("drive_efficiency") and self.setup.drive_efficiency is None:
            notes.append(
                _(
                    "Only motor and drive together are measured. The motor's efficiency is its "
                    "catalogue's, and any further loss of the motor is charged to the drive."
                )
            )
        return notes
