"""The speed schedule's section, and its table for a PLC."""

from collections.abc import Sequence

import numpy as np

from analysis.schedule import Period, Supply
from daq.i18n import N_, _
from daq.report.display import FRACTION, Display, Heading, floats
from daq.report.elements import Axis, Chart, Column, Fact, Section, Series, Style, Table
from daq.report.system import power_notes
from daq.study.messages import clock_time
from daq.study.schedule import PRESSURES, ScheduleStudy

_SUPPLY = {
    Supply.MET: N_("met"),
    Supply.AT_MINIMUM: N_("at the lowest frequency: throttle"),
    Supply.STOPPED: N_("stopped"),
    Supply.UNMET: N_("cannot be met"),
    Supply.OFF_CURVE: N_("beyond the end of the pump's curve"),
}
_PRESSURES = (
    N_("Flange, with the drive"),
    N_("Critical point, with the drive"),
    N_("Flange, at fixed speed"),
    N_("Critical point, at fixed speed"),
)


def plc_table(study: ScheduleStudy, *, marked: bool = False) -> Table:
    """The set points alone, with the start in minutes for a controller's clock.

    If `marked`, a simulated pump's table says so in every row. Controllers read columns by their
    place, so a new one goes last.
    """
    marks = [_("SIMULATED")] if marked and study.pump.simulated else []
    columns = (
        Column(_("Hour"), numeric=False),
        Column(_("Starts at"), "min", 0),
        Column(_("Pumps"), decimals=0),
        Column(_("Frequency"), "Hz", 2),
        Column(_("State"), numeric=False),
        *(Column(_("Data"), numeric=False) for _mark in marks),
        Column(_("Speed factor"), decimals=4),
    )
    rows = []
    for minute, period in study.set_points:
        hertz, state = study.frequency(period), _(_SUPPLY[period.supply])
        factor = hertz and hertz / study.pump.frequency
        rows.append((clock_time(minute / 60), minute, period.pumps, hertz, state, *marks, factor))
    return Table(_("Table for the PLC"), columns, tuple(rows))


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

    def steps(
        name: str,
        values: Sequence[float | None],
        title: str = "",
        group: int = 0,
        style: Style = Style.LINE,
    ) -> Series:
        heights = display.values(name, np.repeat(np.array(values, dtype=float), 2))
        return Series(title, style, edges, heights, group)

    periods = study.plan.periods
    axis = Axis(_("Hour"), step=3 if 12 <= edges[-1] - edges[0] <= 30 else None)
    frequencies = [steps("frequency", [study.frequency(period) for period in periods])]
    highest = display.values("frequency", [study.limits[1]] * len(study.unmet))
    frequencies.append(Series(_("cannot be met"), Style.LEFT_OUT, tuple(study.unmet), highest, 1))
    flows = [steps("flow", [period.demand.flow for period in periods])]
    frequency_axis = display.axis("frequency", from_zero=False)
    pressures = []
    if study.boosters:
        found, pressure_axis = study.pressures, display.axis("head", _("Pressure"))
        for index, (key, words) in enumerate(zip(PRESSURES, _PRESSURES, strict=True)):
            style = Style.DASHED if key.startswith("fixed") else Style.LINE
            pressures.append(
                steps("head", [each[key] for each in found], _(words), index % 2, style)
            )
    else:
        pressure_axis = display.axis("head")
        for own, words, style in (
            (periods, _("With the drive"), Style.LINE),
            (study.plan.fixed, _("At fixed speed"), Style.DASHED),
        ):
            heads = [period.duty.head if period.duty else None for period in own]
            pressures.append(steps("head", heads, words, 0, style))
    title = _("Pressures through the day") if study.boosters else _("Head through the day")
    return (
        *display.chart("schedule", _("Speed schedule"), axis, frequency_axis, frequencies),
        *display.chart("demand", _("Demand"), axis, "flow", flows),
        *display.chart("pressures", title, axis, pressure_axis, pressures),
    )


def _state(period: Period) -> str:
    state = _(_SUPPLY[period.supply])
    return f"{state}, {_('extrapolated')}" if period.duty and period.duty.extrapolated else state
