"""The sections of the power models and of the motor's load."""

from dataclasses import replace

import numpy as np

from analysis.calibration.power_model import Calibration
from analysis.calibration.settings import speed_groups
from analysis.curves import merge_repeats
from analysis.flags import Flag
from analysis.power_models import ErrorSummary, InvalidLoad, LoadEstimator, PowerModel
from daq.i18n import N_, _
from daq.report.display import FRACTION, Display, Heading, absence_note
from daq.report.elements import Chart, Column, Section, Series, Style, Table
from daq.study.outcomes import Absent
from daq.study.power import MotorLoad, PowerModels
from daq.study.rows import Rows
from daq.units import DisplayUnits, quantity_name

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
_PLATE = {
    "rated_power": N_("Rated power"),
    "rated_speed": N_("Rated speed"),
    "rated_voltage": N_("Rated voltage"),
    "rated_current": N_("Rated current"),
}
# The readings, and the figures of the plate, that each estimator takes.
_NEEDS = {
    LoadEstimator.POWER: (["active_power"], ["rated_power"]),
    LoadEstimator.CURRENT: (["voltage", "current"], ["rated_voltage", "rated_current"]),
    LoadEstimator.SLIP: (["speed"], ["rated_speed"]),
    LoadEstimator.SLIP_AND_VOLTAGE: (["speed", "voltage"], ["rated_speed", "rated_voltage"]),
    LoadEstimator.GOPALAKRISHNAN: (["speed"], ["rated_speed", "rated_voltage"]),
}
_INVALID = {
    InvalidLoad.WRONG_AT_RATED_POINT: N_(
        "Left out, as the formula is over 10 % wrong at this motor's own rated point: {names}."
    ),
    InvalidLoad.LIGHT_LOAD: N_(
        "Left out under half load, where the current says little of the load: {names}."
    ),
    InvalidLoad.IMPOSSIBLE_LOAD: N_(
        "Left out where it is not between 0 and 150 %; check the plate and the readings: {names}."
    ),
}
# Black crosses, which stay in sight over the estimates' markers.
_MEASURED_GROUP = 6


def power_models_section(models: PowerModels, display: Display) -> Section:
    summaries = [(_(_MODELS[model]), summary) for model, summary in models.errors.items()]
    notes = [_("Error is (estimated − measured)/measured, over the points in use.")]
    calibration, by_frequency = models.calibration, []
    if isinstance(calibration, Absent):
        notes.append(absence_note(calibration, _(_MODELS[PowerModel.CALIBRATED])))
    else:
        summaries.append((_("Calibrated, leave-one-out"), calibration.leave_one_out))
        notes.append(
            _("Leave-one-out error is that at a setting left out of the fit with all its repeats.")
        )
        if calibration.leave_frequency_out:
            summaries.append((_unseen_speed_name(calibration), calibration.leave_frequency_out))
            by_frequency.append(_by_frequency(calibration, display))
        else:
            notes.append(_("It was found at one speed, and says nothing of the error at another."))
    title = _("Power models")
    headings: list[Heading] = [(_("Model"), None), *_error_headings()]
    table = display.table(title, headings, [(name, *_cells(each)) for name, each in summaries])
    axis = display.axis(FRACTION, _("Error"), from_zero=False)
    errors = error_series(models.rows, display, against="active_power")
    charts = (
        *power_estimates_chart(models.rows, display),
        *display.chart("power_models", title, "active_power", axis, errors),
    )
    return Section("power_models", title, (), (table, *by_frequency), charts, tuple(notes))


def power_estimates_chart(rows: Rows, display: Display) -> tuple[Chart, ...]:
    """Measured active power and its three estimates against flow (Azevedo, 2014)."""
    # In the measured power's unit, whichever the user chose for each estimate.
    chosen = {f"power_{model}": display.symbol("active_power") for model in _MODELS}
    alike = replace(display, units=DisplayUnits({**display.units.chosen, **chosen}))
    series = [
        replace(each, x_error=(), y_error=())
        for each in _model_series(rows, "power", alike, "flow")
    ]
    series += _model_lines(rows, display)
    series.append(display.points(_("Measured"), rows, "active_power", _MEASURED_GROUP))
    title = _("Active power, measured and estimated")
    return display.chart("power_estimates", title, "flow", "active_power", series)


def _model_lines(rows: Rows, display: Display) -> list[Series]:
    """A line through each model's powers at each speed, to show which markers belong together."""
    series = []
    for group, model in enumerate(_MODELS):
        own = _modelled(rows, model)
        flow, power, speed = own["flow"], own[f"power_{model}"], own.reference_speeds
        known = np.flatnonzero(np.isfinite(power) & (speed > 0))
        style = Style.LINE if model is PowerModel.CALIBRATED else Style.DASHED
        for sweep in (known[each] for each in speed_groups(speed[known]) if len(each) > 1):
            line = merge_repeats(flow[sweep], power[sweep])
            series.append(display.series("", style, "active_power", *line, group))
    return series


def error_series(rows: Rows, display: Display, against: str) -> list[Series]:
    return _model_series(rows, "error", display, against)


def _model_series(rows: Rows, prefix: str, display: Display, against: str) -> list[Series]:
    return [
        display.points(
            _(words), _modelled(rows, model), f"{prefix}_{model}", group, against=against
        )
        for group, (model, words) in enumerate(_MODELS.items())
    ]


def _modelled(rows: Rows, model: PowerModel) -> Rows:
    """The points that a model covers: the catalogue's stops where the catalogue does."""
    if model is not PowerModel.CATALOGUE:
        return rows
    return rows.where(Flag.OUTSIDE_CATALOGUE_RANGE not in point.flags for point in rows.points)


def _error_headings() -> list[Heading]:
    titles = _("Bias"), _("Mean absolute error"), _("Largest error")
    return [Column(_("Points"), decimals=0), *((title, FRACTION) for title in titles)]


def _cells(errors: ErrorSummary) -> tuple[float, ...]:
    return errors.count, errors.bias, errors.mean_absolute, errors.largest


def _unseen_speed_name(calibration: Calibration) -> str:
    if calibration.unseen_speeds[0].frequency is None:
        return _("Calibrated, speed left out")
    return _("Calibrated, frequency left out")


def _by_frequency(calibration: Calibration, display: Display) -> Table:
    unseen = calibration.unseen_speeds
    name = "speed" if unseen[0].frequency is None else "frequency"
    rows = [(each.frequency or each.speed, *_cells(each.errors)) for each in unseen]
    return display.table(_unseen_speed_name(calibration), [name, *_error_headings()], rows)


def motor_section(motor: MotorLoad, display: Display) -> Section:
    valid = {number: motor.valid_loads(number) for number in motor.loads}
    used = [e for e in LoadEstimator if any(e in loads for loads in valid.values())]
    headings: list[Heading] = [Column(_("Point"), decimals=0)]
    headings += [(_(_ESTIMATORS[estimator]), "motor_load") for estimator in used]
    rows = [[number, *map(loads.get, used)] for number, loads in valid.items()]
    notes = _motor_notes(motor)
    if motor.is_measured:
        headings.append((_("Measured"), "motor_load"))
        rows = [[*row, load] for row, load in zip(rows, motor.rows["motor_load"], strict=True)]
    if any(motor.drive.values()):
        headings.append((_("Drive efficiency, estimated"), "drive_efficiency"))
        rows = [[*row, drive] for row, drive in zip(rows, motor.drive.values(), strict=True)]
        notes.append(_("A worn pump makes the drive's estimated efficiency too low."))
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


def _motor_notes(motor: MotorLoad) -> list[str]:
    notes = []
    tried = {estimator for loads in motor.loads.values() for estimator in loads}
    if motor.setup.has_drive:
        notes.append(
            _(
                "Under a drive, voltage, current and power factor are not the motor's on the "
                "mains, so the three estimators that rest on them are left out."
            )
        )
    else:
        notes += _lacking_notes([each for each in LoadEstimator if each not in tried], motor)
    invalid = {pair for each in motor.invalid.values() for pair in each.items()}
    for reason, words in _INVALID.items():
        if names := [_(_ESTIMATORS[each]) for each in LoadEstimator if (each, reason) in invalid]:
            notes.append(_(words).format(names="; ".join(names)))
    is_read = any("motor_efficiency" in point.readings for point in motor.rows.points)
    if is_read:
        return notes
    origin = _("The motor's efficiency is assumed, not measured: a typical one is taken.")
    if motor.setup.motor.efficiency:
        origin = _("The motor's efficiency is not measured: it follows the figures in the bench.")
    if motor.rows.has("motor_efficiency") and not motor.is_measured:
        notes.append(origin)
    elif motor.rows.has("drive_efficiency") and motor.setup.drive_efficiency is None:
        words = _(
            "Only motor and drive together are measured. "
            "Any further loss of the motor is charged to the drive."
        )
        notes += [origin, words]
    return notes


def _lacking_notes(estimators: list[LoadEstimator], motor: MotorLoad) -> list[str]:
    """For each estimator that gave nothing, the readings and figures of the plate that it lacks."""
    notes = []
    for estimator in estimators:
        readings, plate = _NEEDS[estimator]
        names = [quantity_name(name) for name in readings if not motor.rows.has(name)]
        names += [_(_PLATE[name]) for name in plate if not getattr(motor.setup.motor, name)]
        words = _("“{estimator}” lacks: {names}.")
        if not names:
            words = _("“{estimator}” does not hold for this motor, supply or transmission.")
        notes.append(words.format(estimator=_(_ESTIMATORS[estimator]), names=", ".join(names)))
    return notes
