"""The sections of the power models and of the motor's load."""

from analysis.calibration.laws import Parameter
from analysis.calibration.power_model import Calibration
from analysis.power_models import (
    LoadEstimator,
    PowerModel,
)
from daq.i18n import N_, _
from daq.report.display import FRACTION, Display, Heading, absence_note, yes_or_no
from daq.report.elements import Column, Section, Table
from daq.study.outcomes import Absent
from daq.study.power import MotorLoad, PowerModels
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


def power_models_section(models: PowerModels, display: Display) -> Section:
    summaries = [(_(_MODELS[model]), summary) for model, summary in models.errors.items()]
    notes = [_("Error is (estimated − measured)/measured, over the points in use.")]
    parameters: tuple[Table, ...] = ()
    if isinstance(models.calibration, Absent):
        notes.append(absence_note(models.calibration, _(_MODELS[PowerModel.CALIBRATED])))
    else:
        summaries.append((_("Calibrated, leave-one-out"), models.calibration.leave_one_out))
        parameters = (_parameters(models.calibration, display),)
        notes += _calibration_notes(models.calibration)
    headings: list[Heading] = [(_("Model"), None), Column(_("Points"), decimals=0)]
    headings += [(t, FRACTION) for t in (_("Bias"), _("Mean absolute error"), _("Largest error"))]
    rows = [(name, s.count, s.bias, s.mean_absolute, s.largest) for name, s in summaries]
    series = [
        display.points(_(words), models.rows, f"error_{model}", index, against="active_power")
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


def motor_section(motor: MotorLoad, display: Display) -> Section:
    used = [e for e in LoadEstimator if any(e in loads for loads in motor.loads.values())]
    headings: list[Heading] = [Column(_("Point"), decimals=0)]
    headings += [(_(_ESTIMATORS[estimator]), "motor_load") for estimator in used]
    rows = [[number, *map(loads.get, used)] for number, loads in motor.loads.items()]
    notes = _motor_notes(motor, used)
    if motor.is_measured:
        headings.append((_("Measured"), "motor_load"))
        rows = [[*row, load] for row, load in zip(rows, motor.rows["motor_load"], strict=True)]
    if any(motor.drive.values()):
        headings.append((_("Drive efficiency by the catalogues"), "drive_efficiency"))
        rows = [[*row, drive] for row, drive in zip(rows, motor.drive.values(), strict=True)]
        notes.append(_("A worn pump makes the drive's efficiency by the catalogues too low."))
    charts = [
        chart
        for name in ("motor_efficiency", "power_factor", "drive_efficiency")
        for chart in display.chart(
            name,
            _("{quantity} against load").format(quantity=quantity_name(name)),
            "motor_load",
            name,
            [display.points("", motor.rows, name, 0, against="motor_load")],
        )
    ]
    title = quantity_name("motor_load")
    table = display.table(title, headings, rows)
    return Section("motor", title, (), (table,), tuple(charts), tuple(notes))


def _motor_notes(motor: MotorLoad, used: list[LoadEstimator]) -> list[str]:
    notes = []
    if motor.setup.has_drive:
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
        notes.append(_("Gopalakrishnan's formula, as printed, gives 130 to 140 % at rated load."))
    if motor.rows.has("motor_efficiency") and not motor.is_measured:
        notes.append(_("With no torque reading, the motor's efficiency is its catalogue's."))
    elif motor.rows.has("drive_efficiency") and motor.setup.drive_efficiency is None:
        notes.append(
            _(
                "Only motor and drive together are measured. The motor's efficiency is its "
                "catalogue's, and any further loss of the motor is charged to the drive."
            )
        )
    return notes
