"""The section of the calibrated pump and motor: their parameters, and Azevedo's (2014) charts."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analysis.calibration.laws import Parameter
from analysis.calibration.machine import Trace
from analysis.calibration.power_model import Calibration
from analysis.catalogue import BEYOND_LARGEST_FLOW, CatalogueCurves
from analysis.head import RADIANS_PER_SECOND
from analysis.inputs import SHAFT_READINGS, Setup
from analysis.motor import SlipLine, fed_motor
from analysis.motor_efficiency import LOWEST_CATALOGUE_LOAD, efficiency_curve
from analysis.power_models import CatalogueDuty, catalogue_duty, shaft_power_by_slip
from daq.i18n import N_, _
from daq.report.display import Display, Heading, absence_note, yes_or_no
from daq.report.elements import Chart, Column, Section, Series, Style, Table
from daq.study import Study
from daq.study.outcomes import Absent
from daq.study.rows import Rows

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
# The groups that the catalogue and the calibrated model have in the chart of their errors.
_CATALOGUE, _CALIBRATED, _POINTS = 0, 2, 1
#: A point's number, and its two coordinates.
_Spot = tuple[int, float | None, float | None]


def calibration_section(study: Study, display: Display) -> Section:
    title, models = _("Calibrated pump and motor"), study.power_models
    if isinstance(models, Absent):
        return Section("calibration", title, notes=(absence_note(models),))
    setup, rows = study.results.bench.setup, models.rows
    found = {point.number: catalogue_duty(point.result, setup) for point in rows.points}
    duties = {number: duty for number, duty in found.items() if duty}
    by_plate = [
        (point.number, duty.shaft_power, shaft_power_by_slip(point.result, setup))
        for point in rows.points
        if (duty := duties.get(point.number))
    ]
    charts: list[Chart] = []
    tables, by_fit, fitted_motor = [], [], []
    if isinstance(models.calibration, Absent):
        notes = [absence_note(models.calibration, _("Calibrated"))]
    else:
        calibration = models.calibration
        fitted_motor = _fitted(calibration.curves.motor, "motor_load", "motor_efficiency", display)
        charts += _pump_chart(calibration, setup, display)
        charts += _torque_chart(calibration, setup, display)
        charts += _motor_chart(fitted_motor, setup, display)
        tables, notes = [_parameters(calibration, display)], _notes(calibration, rows)
        by_fit = _calibrated_shaft_powers(calibration, study)
    charts += _agreement_chart(by_plate, by_fit, display)
    charts += _inferred_chart(duties, fitted_motor, setup, display)
    if duties:
        notes.append(_("A worn pump makes the efficiency inferred from its catalogue too low."))
    return Section("calibration", title, (), tuple(tables), tuple(charts), tuple(notes))


def _parameters(calibration: Calibration, display: Display) -> Table:
    """A parameter that the readings do not determine has a range and no value."""
    headings: list[Heading] = [(_("Parameter"), None)]
    headings += [*map(Column, (_("Value"), _("Lowest"), _("Highest"))), (_("Determined"), None)]
    rows = [
        (
            _(_PARAMETERS[name]),
            each.value if each.is_determined else None,
            *each.range,
            yes_or_no(each.is_determined),
        )
        for name, each in calibration.parameters.items()
    ]
    return display.table(_("Calibrated parameters"), headings, rows)


def _notes(calibration: Calibration, rows: Rows) -> list[str]:
    notes = [_("Bands and ranges are at 95 %.")]
    if calibration.undetermined:
        notes.append(
            _("What is not determined rests on the plate and its bounds, not on the readings.")
        )
    if not any(SHAFT_READINGS & point.readings.keys() for point in rows.points):
        notes.append(
            _(
                "With no torque reading, only the product of the pump's and the motor's "
                "efficiencies is known: if one lies higher, the other lies lower."
            )
        )
    if calibration.at_bounds:
        names = "; ".join(_(_PARAMETERS[name]) for name in calibration.at_bounds)
        notes.append(
            _("Near a bound, so check the plate and instruments: {names}.").format(names=names)
        )
    return notes


def _pump_chart(calibration: Calibration, setup: Setup, display: Display) -> tuple[Chart, ...]:
    name, speed, trace = "pump_efficiency", calibration.curves.speed, calibration.curves.pump
    series = _fitted(trace, "flow", name, display)
    if catalogue := CatalogueCurves.from_setup(setup):
        flows, efficiency = catalogue.drawn(name, speed, BEYOND_LARGEST_FLOW * trace.x[-1])
        series.append(_stated(_("Catalogue"), "flow", flows, name, efficiency, display))
    title = _("Pump efficiency at {speed}").format(speed=display.fact("speed", speed).text)
    return display.chart("calibrated_pump", title, "flow", name, series)


def _torque_chart(calibration: Calibration, setup: Setup, display: Display) -> tuple[Chart, ...]:
    trace, line = calibration.curves.torque, SlipLine.from_motor(setup.motor)
    if not (trace and line and setup.motor.rated_power):
        return ()
    rated = setup.motor.rated_power / (line.rated_speed * RADIANS_PER_SECOND)
    torque = [rated * line.torque_ratio(speed, line.rated_frequency) for speed in trace.x]
    series = _fitted(trace, "speed", "torque", display)
    series.append(_stated(_("Motor's plate"), "speed", trace.x, "torque", torque, display))
    title, axis = _("Torque at rated frequency"), display.axis("speed", from_zero=False)
    return display.chart("calibrated_torque", title, axis, "torque", series)


def _motor_chart(fitted: Sequence[Series], setup: Setup, display: Display) -> tuple[Chart, ...]:
    title = _("Motor efficiency at rated speed")
    if setup.has_drive and setup.drive_efficiency is None:
        title = _("Efficiency of motor and drive at rated speed")
    series = [*fitted, *_motor_catalogue(setup, display)]
    axis = display.axis("motor_efficiency", _("Efficiency"))
    return display.chart("calibrated_motor", title, "motor_load", axis, series)


def _motor_catalogue(setup: Setup, display: Display) -> list[Series]:
    """Over the loads that a catalogue covers."""
    curve = efficiency_curve(fed_motor(setup))
    stated = [load for load, _value in setup.motor.efficiency]
    if curve is None:
        return []
    loads = np.linspace(min([LOWEST_CATALOGUE_LOAD, *stated]), max([1.0, *stated]), 30)
    name = _("Motor's catalogue") if stated else _("Typical motor (assumed)")
    efficiency = [curve.efficiency(load) for load in loads]
    return [_stated(name, "motor_load", loads, "motor_efficiency", efficiency, display)]


def _calibrated_shaft_powers(calibration: Calibration, study: Study) -> list[_Spot]:
    """By the pump's law and by slip, at the points that were fitted."""
    return [
        (study.results.points[index].number, point.shaft_power, point.shaft_power_by_slip)
        for index, point in calibration.points.items()
        if point.left_out_error is not None
    ]


def _agreement_chart(
    by_plate: Sequence[_Spot], by_fit: Sequence[_Spot], display: Display
) -> tuple[Chart, ...]:
    name = "shaft_power"
    series = [
        _spots(_("Catalogue and plate"), by_plate, name, name, _CATALOGUE, display),
        _spots(_("Calibrated"), by_fit, name, name, _CALIBRATED, display),
    ]
    if not (powers := [value for each in series for value in (*each.x, *each.y)]):
        return ()
    ends = (0.0, max(powers))
    return display.chart(
        "shaft_power_agreement",
        _("Shaft power, found in two ways"),
        display.axis(name, _("By the pump's efficiency")),
        display.axis(name, _("By slip")),
        [Series("1:1", Style.DASHED, ends, ends), *series],
    )


def _inferred_chart(
    duties: dict[int, CatalogueDuty], fitted: Sequence[Series], setup: Setup, display: Display
) -> tuple[Chart, ...]:
    if not duties:
        return ()
    x, y = "motor_load", "motor_efficiency"
    spots = [(number, duty.load, duty.efficiency) for number, duty in duties.items()]
    inferred = _spots(_("By the pump's catalogue"), spots, x, y, _POINTS, display)
    title = _("Inferred efficiency of the motor")
    if setup.has_drive:
        title = _("Inferred efficiency of motor and drive")
    return display.chart(
        "inferred_motor_efficiency",
        title,
        x,
        display.axis(y, _("Efficiency")),
        [*fitted, *_motor_catalogue(setup, display), inferred],
    )


def _fitted(trace: Trace, x: str, y: str, display: Display) -> list[Series]:
    """A calibrated curve and its band, which for an efficiency ends at 0 and 100 %."""
    across, up = display.values(x, trace.x), display.values(y, trace.y)
    edges = np.array([np.subtract(trace.y, trace.band), np.add(trace.y, trace.band)])
    low, high = edges if y == "torque" else np.clip(edges, 0, 1)
    middle, half = (display.values(y, each / 2) for each in (high + low, high - low))
    return [
        Series("", Style.BAND, across, middle, _CALIBRATED, y_error=half),
        Series(_("Calibrated"), Style.LINE, across, up, _CALIBRATED),
    ]


def _stated(
    name: str, x: str, across: ArrayLike, y: str, up: ArrayLike, display: Display
) -> Series:
    return Series(name, Style.DASHED, display.values(x, across), display.values(y, up), _CATALOGUE)


def _spots(
    name: str, spots: Sequence[_Spot], x: str, y: str, group: int, display: Display
) -> Series:
    known = [spot for spot in spots if None not in spot]
    across = display.values(x, np.array([spot[1] for spot in known]))
    up = display.values(y, np.array([spot[2] for spot in known]))
    return Series(name, Style.POINTS, across, up, group, numbers=tuple(spot[0] for spot in known))
