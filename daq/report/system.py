"""The sections of a pump on its system: the curve, operating points and control."""

import numpy as np

from analysis.pipes import head_loss
from analysis.system import Duty, SystemCurve
from daq.i18n import _
from daq.report.display import FRACTION, Display, Heading, absence_note, span
from daq.report.elements import Cell, Column, Fact, Section, Series, Style, Table
from daq.study.controlled_pump import ControlledPump
from daq.study.outcomes import Absent
from daq.study.system import SystemStudy
from daq.units import format_number


def system_sections(study: SystemStudy, display: Display) -> list[Section]:
    if study.pump is None:
        return [_system_section(study, display)]
    return [
        _system_section(study, display),
        _operating_points_section(study, study.pump, display),
        _control_section(study, study.pump, display),
    ]


def _system_section(study: SystemStudy, display: Display) -> Section:
    facts, notes, title = [], [], _("System curve")
    if isinstance(computed := study.computed, SystemCurve):
        name = _("Static head, stated") if study.static_is_stated else _("Static head, assumed")
        facts.append(display.fact("head", computed.static_head, name))
        if computed.resistance:
            facts.append(_resistance(_("K, computed"), computed, display))
        if study.pump:
            notes.append(_("Operating points are on the computed curve."))
    if isinstance(study.measured, SystemCurve):
        if not (study.static_is_stated and computed):
            name = _("Static head, stated") if study.static_is_stated else _("Static head, fitted")
            facts.append(display.fact("head", study.measured.static_head, name))
        facts.append(_resistance(_("K, measured"), study.measured, display))
        notes.append(_("Each curve's largest flow is taken to be with the valve fully open."))
    elif study.pump:
        notes.append(absence_note(study.measured, _("Measured")))
    else:
        notes.append(_("For operating points, give a test or a catalogue of the pump."))
    if study.flow:
        facts.append(display.fact("flow", study.flow, _("Flow to reach")))
        facts.append(display.fact("head", study.used.head(study.flow), _("Head needed")))
    headings: list[Heading] = [Column(_("Point"), decimals=0), "flow", "head"]
    headings.append((_("Computed"), "head"))
    curve = zip(study.flows, study.used.at(study.flows), strict=True)
    tables = (
        display.table(_("Open-valve points"), headings, study.open_valve_rows()),
        display.table(title, ["flow", "head"], () if study.pump else curve),
        _pipes_table(study, display),
    )
    charts = display.chart("system", title, "flow", "head", _series(study, display))
    filled = tuple(table for table in tables if table.rows)
    return Section("system", title, tuple(facts), filled, charts, tuple(notes))


def _resistance(title: str, system: SystemCurve, display: Display) -> Fact:
    per_unit = system.resistance * display.units.unit("flow").factor ** 2
    unit = f"{display.symbol('head')}/({display.symbol('flow')})²"
    return Fact(title, display.number("head", per_unit), unit)


def _pipes_table(study: SystemStudy, display: Display) -> Table:
    """Each pipe at the flow asked for, or else at the first operating point or the curve's end."""
    system = study.used
    duties = (each.duty.flow for each in study.settings if isinstance(each.duty, Duty))
    flow = study.flow or next(duties, float(study.flows[-1]))
    headings: list[Heading] = [
        Column(_("Pipe"), decimals=0),
        Column(_("Inside diameter"), "mm", 1),
        Column(_("Velocity"), "m/s", 2),
        Column("Re", decimals=0),
        Column("ΣK", decimals=2),
        (_("Head lost"), "head"),
    ]
    rows = [
        (
            *(number, 1000 * pipe.bore, pipe.velocity(flow)),
            *(pipe.reynolds(flow, system.viscosity), pipe.total_k(flow, system.viscosity)),
            head_loss(pipe, flow, system.viscosity, system.gravity, system.friction),
        )
        for number, pipe in enumerate(system.pipes, 1)
    ]
    title = _("Pipes at {flow}").format(flow=display.units.text("flow", flow))
    return display.table(title, headings, rows)


def _series(study: SystemStudy, display: Display) -> list[Series]:
    if study.pump is None:
        grid = np.linspace(0, study.flows[-1], 60)
        return [
            display.series(_("System, computed"), Style.LINE, "head", grid, study.used.at(grid), 0)
        ]
    head, series = study.pump.head, []
    flows, heads = span(head), head.at(span(head))
    for index, each in enumerate(study.settings):
        name = f"{format_number(each.frequency, 1)} Hz"
        if study.pump.head_is_known:
            scaled = flows * each.ratio, heads * each.ratio**2
            series.append(display.series(name, Style.LINE, "head", *scaled, index))
            name = ""
        if isinstance(duty := each.duty, Duty):
            series.append(
                display.series(name, Style.POINTS, "head", [duty.flow], [duty.head], index)
            )
    grid = np.linspace(0, 1.05 * flows.max(), 60)
    for name, system, style in (
        (_("System, computed"), study.computed, Style.LINE),
        (_("System, measured"), study.measured, Style.DASHED),
    ):
        if isinstance(system, SystemCurve):
            needed = system.at(grid)
            needed[needed > 1.15 * max(heads.max(), needed[1])] = np.nan
            series.append(display.series(name, style, "head", grid, needed))
    shown = {each.point for each in study.settings}
    others = study.open_valve.where(number not in shown for number in study.open_valve.numbers)
    series.append(display.points(_("Open-valve points"), others, "head", None))
    return [*series, *_control_marks(study, display)]


def _control_marks(study: SystemStudy, display: Display) -> list[Series]:
    """The two ways to the flow asked for. The height between them is what the valve wastes."""
    if isinstance(control := study.control, Absent):
        return []
    duties = {_("Throttled"): control.throttled, _("Slowed"): control.slowed}
    return [
        display.series(name, Style.TARGET, "head", [duty.flow], [duty.head], group)
        for group, (name, duty) in enumerate(duties.items(), len(study.settings))
    ]


def _duty_headings(study: SystemStudy) -> list[Heading]:
    power = study.power_of or "active_power"
    return ["frequency", "flow", "head", power, "specific_energy", (_("Flags"), None)]


def _operating_points_section(
    study: SystemStudy, pump: ControlledPump, display: Display
) -> Section:
    title = _("Operating points")
    rows = [(each.frequency, *_duty_cells(each.duty, each.point)) for each in study.settings]
    table = display.table(title, _duty_headings(study), rows)
    computed = [each.ratio for each in study.settings if each.duty and each.point is None]
    notes = tuple(power_notes(pump, min(computed))) if computed else ()
    return Section("operating_points", title, tables=(table,), notes=notes)


def _control_section(study: SystemStudy, pump: ControlledPump, display: Display) -> Section:
    title, control = _("Throttling against speed control"), study.control
    if isinstance(control, Absent):
        slowed = display.fact("frequency", study.slowed_frequency, _("Frequency for this flow"))
        known = (slowed,) if study.slowed_frequency else ()
        return Section("control", title, known, notes=(absence_note(control),))
    rows = [
        (_("Throttled"), pump.frequency, *_duty_cells(control.throttled)),
        (_("Slowed"), study.slowed_frequency, *_duty_cells(control.slowed)),
    ]
    facts = (
        display.fact("head", control.valve_loss, _("Head lost in the valve")),
        display.fact(FRACTION, control.saving, _("Energy saved")),
    )
    table = display.table(title, [(_("Control"), None), *_duty_headings(study)], rows)
    notes = tuple(power_notes(pump, control.slowed.speed_ratio))
    return Section("control", title, facts, (table,), notes=notes)


def _duty_cells(duty: Duty | Absent, point: int | None = None) -> tuple[Cell, ...]:
    if isinstance(duty, Absent):
        return None, None, None, None, duty.reason
    flags = [_("extrapolated")] if duty.extrapolated else []
    if point is not None:
        flags.append(_("as read at point {number}").format(number=point))
    if duty.ambiguous:
        flags.append(_("the curves cross twice"))
    return duty.flow, duty.head, duty.power, duty.specific_energy, ", ".join(flags)


def power_notes(pump: ControlledPump, lowest_ratio: float) -> list[str]:
    """What the pump's power leaves out, when it runs down to `lowest_ratio` of full speed."""
    rows = pump.curve_set.fastest.kept if pump.curve_set else None
    if pump.power is None and rows and rows.first_of("active_power", "shaft_power"):
        return [_("Power is known only with the valve open; throttle the pump to learn the rest.")]
    if pump.power is None:
        return [_("No power is known for this pump, so there is no energy.")]
    if pump.power.name == "shaft_power":
        return [_("Power is at the shaft: the losses of motor and drive are left out.")]
    if lowest_ratio < 0.97 * pump.power.ratios[0]:
        return [_("Motor and drive were not tested this slow; the real saving will be smaller.")]
    return []
