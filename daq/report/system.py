"""The sections of a pump on its system: the curve, operating points and control."""

import numpy as np

from analysis.system import Duty, SystemCurve
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, absence_note, span
from daq.report.elements import Cell, Column, Fact, Section, Series, Style
from daq.study.controlled_pump import ControlledPump
from daq.study.outcomes import Absent
from daq.study.system import SystemStudy
from daq.units import format_number


def system_section(study: SystemStudy, display: Display) -> Section:
    facts, notes, title = [], [], _("System curve")
    if isinstance(study.computed, SystemCurve):
        facts.append(display.fact("head", study.computed.static_head, _("Static head, computed")))
        notes.append(_("Operating points are on the computed curve."))
    if isinstance(study.measured, Absent):
        notes.append(absence_note(study.measured, _("Measured")))
    else:
        facts.append(display.fact("head", study.measured.static_head, _("Static head, measured")))
        per_unit = study.measured.resistance * display.units.unit("flow").factor ** 2
        unit = f"{display.symbol('head')}/({display.symbol('flow')})²"
        facts.append(Fact(_("K, measured"), display.number("head", per_unit), unit))
        notes.append(_("Each curve's largest flow is taken to be with the valve fully open."))
    headings: list[Heading] = [
        Column(_("Point"), decimals=0),
        "flow",
        "head",
        (_("Computed"), "head"),
    ]
    table = display.table(_("Open-valve points"), headings, study.open_valve_rows())
    charts = display.chart("system", title, "flow", "head", _series(study, display))
    return Section(
        "system", title, tuple(facts), (table,) if table.rows else (), charts, tuple(notes)
    )


def _series(study: SystemStudy, display: Display) -> list[Series]:
    head, series = study.pump.head, []
    flows, heads = span(head), head.at(span(head))
    for index, each in enumerate(study.settings):
        name = f"{format_number(each.frequency, 1)} Hz"
        scaled = flows * each.ratio, heads * each.ratio**2
        series.append(display.series(name, Style.LINE, "head", *scaled, index))
        if isinstance(duty := each.duty, Duty):
            series.append(display.series("", Style.POINTS, "head", [duty.flow], [duty.head], index))
    grid = np.linspace(0, 1.05 * flows[-1], 60)
    for name, system, style in (
        (_("System, computed"), study.computed, Style.LINE),
        (_("System, measured"), study.measured, Style.DASHED),
    ):
        if isinstance(system, SystemCurve):
            needed = system.at(grid)
            needed[needed > 1.15 * max(heads.max(), needed[1])] = np.nan
            series.append(display.series(name, style, "head", grid, needed))
    return [*series, display.points(_("Open-valve points"), study.open_valve, "head", None)]


def _duty_headings(study: SystemStudy) -> list[Heading]:
    power = study.pump.power.name if study.pump.power else "active_power"
    return ["frequency", "flow", "head", power, "specific_energy", (_("Flags"), None)]


def operating_points_section(study: SystemStudy, display: Display) -> Section:
    title = _("Operating points")
    rows = [(each.frequency, *_duty_cells(each.duty)) for each in study.settings]
    table = display.table(title, _duty_headings(study), rows)
    lowest = min((each.ratio for each in study.settings if each.duty), default=1.0)
    notes = tuple(power_notes(study.pump, lowest))
    return Section("operating_points", title, tables=(table,), notes=notes)


def control_section(study: SystemStudy, display: Display) -> Section:
    title, control = _("Throttling against speed control"), study.control
    if isinstance(control, Absent):
        return Section("control", title, notes=(absence_note(control),))
    rows = [
        (_("Throttled"), study.pump.frequency, *_duty_cells(control.throttled)),
        (_("Slowed"), study.slowed_frequency(control), *_duty_cells(control.slowed)),
    ]
    facts = (
        display.fact("head", control.valve_loss, _("Head lost in the valve")),
        display.fact(FRACTION, control.saving, _("Energy saved")),
    )
    table = display.table(title, [(_("Control"), None), *_duty_headings(study)], rows)
    notes = tuple(power_notes(study.pump, control.slowed.speed_ratio))
    return Section("control", title, facts, (table,), notes=notes)


def _duty_cells(duty: Duty | Absent) -> tuple[Cell, ...]:
    if isinstance(duty, Absent):
        return None, None, None, None, duty.reason
    flags = [_("extrapolated")] if duty.extrapolated else []
    if duty.ambiguous:
        flags.append(_("the curves cross twice"))
    return duty.flow, duty.head, duty.power, duty.specific_energy, ", ".join(flags)


def power_notes(pump: ControlledPump, lowest_ratio: float) -> list[str]:
    """What the pump's power leaves out, when it runs down to `lowest_ratio` of full speed."""
    if pump.power is None:
        return [_("No power is known for this pump, so there is no energy.")]
    if pump.power.name == "shaft_power":
        return [_("Power is at the shaft: the losses of motor and drive are left out.")]
    if lowest_ratio < 0.97 * pump.power.ratios[0]:
        return [_("Motor and drive were not tested this slow; the real saving will be smaller.")]
    return []
