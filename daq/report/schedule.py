"""The speed schedule's section, and its table for a PLC."""

import numpy as np

from analysis.schedule import Period, Supply
from daq.i18n import N_, _
from daq.report.display import FRACTION, Display, Heading, floats
from daq.report.elements import Axis, Chart, Column, Fact, Section, Series, Style, Table
from daq.report.system import power_notes
from daq.study.messages import clock_time
from daq.study.schedule import ScheduleStudy

_SUPPLY = {
    Supply.MET: N_("met"),
    Supply.AT_MINIMUM: N_("at the lowest frequency: throttle"),
    Supply.STOPPED: N_("stopped"),
    Supply.UNMET: N_("cannot be met"),
    Supply.OFF_CURVE: N_("beyond the end of the pump's curve"),
}


def plc_table(study: ScheduleStudy) -> Table:
    """The set points alone, with the start in minutes for a controller's clock."""
    columns = (
        Column(_("Hour"), numeric=False),
        Column(_("Starts at"), "min", 0),
        Column(_("Pumps"), decimals=0),
        Column(_("Frequency"), "Hz", 2),
        Column(_("State"), numeric=False),
    )
    rows = tuple(
        (clock_time(h), round(h * 60), p.pumps, study.frequency(p), _(_SUPPLY[p.supply]))
        for h, p in study.periods
    )
    return Table(_("Table for the PLC"), columns, rows)


def schedule_section(study: ScheduleStudy, display: Display) -> Section:
    plan = study.plan
    facts = (
        display.fact("frequency", study.pump.frequency, _("Frequency at speed factor 1")),
        Fact(_("Energy with speed control"), plan.energy, "kWh"),
        Fact(_("Energy at fixed speed"), plan.fixed_energy, "kWh"),
        display.fact(FRACTION, plan.saving, _("Energy saved")),
    )
    lowest = min((p.duty.speed_ratio for p in plan.periods if p.duty), default=1.0)
    notes = power_notes(study.pump, lowest)
    if study.pump.power:
        notes.append(_("At fixed speed the same flow is delivered, by throttling."))
    if study.pump.power and plan.compared < len(plan.periods):
        words = _("The energies cover {count} of {total} periods; the rest are not known.")
        notes.append(words.format(count=plan.compared, total=len(plan.periods)))
    return Section(
        "schedule",
        _("Speed schedule"),
        facts=facts,
        tables=(_table(study, display),),
        charts=_charts(study, display),
        notes=tuple(notes),
    )


def _table(study: ScheduleStudy, display: Display) -> Table:
    headings: list[Heading] = [
        (_("Hour"), None),
        "flow",
        "head",
        Column(_("Pumps"), decimals=0),
    ]
    headings += [Column(_("Speed factor needed"), decimals=4), "frequency"]
    headings += [Column(_("Energy"), "kWh"), (_("State"), None)]
    rows = [
        (
            *(clock_time(hour), p.demand.flow, p.demand.head, p.pumps, p.needed_ratio),
            *(study.frequency(p), p.energy),
            _state(p),
        )
        for hour, p in study.periods
    ]
    return display.table(_("Speed schedule"), headings, rows)


def _charts(study: ScheduleStudy, display: Display) -> tuple[Chart, ...]:
    edges = floats([t for h, p in study.periods for t in (h, h + p.demand.duration / 3600)])

    def steps(name: str, values: list[float | None]) -> Series:
        heights = display.values(name, np.repeat(np.array(values, dtype=float), 2))
        return Series("", Style.LINE, edges, heights, 0)

    periods, axis = study.plan.periods, Axis(_("Hour"))
    frequencies = [steps("frequency", [study.frequency(period) for period in periods])]
    highest = display.values("frequency", [study.limits[1]] * len(study.unmet))
    frequencies.append(Series(_("cannot be met"), Style.LEFT_OUT, tuple(study.unmet), highest, 1))
    flows = [steps("flow", [period.demand.flow for period in periods])]
    frequency_axis = display.axis("frequency", from_zero=False)
    return (
        *display.chart("schedule", _("Speed schedule"), axis, frequency_axis, frequencies),
        *display.chart("demand", _("Demand"), axis, "flow", flows),
    )


def _state(period: Period) -> str:
    state = _(_SUPPLY[period.supply])
    return f"{state}, {_('extrapolated')}" if period.duty and period.duty.extrapolated else state
