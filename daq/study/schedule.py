"""Hour by hour, the speed that meets a day's demand."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.schedule import Demand, Period, Schedule, Supply, plan_schedule
from analysis.system import SystemCurve
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import N_, _
from daq.report.display import FRACTION, Display, Heading, floats
from daq.report.elements import Axis, Chart, Column, Fact, Section, Series, Style, Table
from daq.results import Results
from daq.study.controlled_pump import Machine, machine_of
from daq.study.options import USUAL, StudyOptions
from daq.study.outcomes import plain
from daq.study.system import UNITS, computed_system, stated_static_head
from daq.tables import DemandTable
from daq.units import DisplayUnits

MOST_PERIODS = 2000
_SUPPLY = {
    Supply.MET: N_("met"),
    Supply.AT_MINIMUM: N_("at the lowest frequency: throttle"),
    Supply.STOPPED: N_("stopped"),
    Supply.UNMET: N_("cannot be met"),
    Supply.OFF_CURVE: N_("beyond the end of the pump's curve"),
}


@dataclass(frozen=True)
class ScheduleStudy:
    """`hours` are where the periods start; `limits` are frequencies."""

    machine: Machine
    hours: tuple[float, ...]
    plan: Schedule
    limits: tuple[float, float]
    table_warnings: tuple[str, ...]

    @property
    def unmet(self) -> list[float]:
        failed = Supply.UNMET, Supply.OFF_CURVE
        return [hour for hour, period in self._periods if period.supply in failed]

    @property
    def _periods(self) -> list[tuple[float, Period]]:
        return list(zip(self.hours, self.plan.periods, strict=True))

    @property
    def warnings(self) -> tuple[str, ...]:
        hours = ", ".join(map(_clock, self.unmet[:24])) + "…" * (len(self.unmet) > 24)
        unmet = [_("the demand cannot be met at {hours}").format(hours=hours)] if hours else []
        return (*self.machine.warnings, *self.table_warnings, *unmet)

    def frequency(self, period: Period) -> float | None:
        """What to set: the highest allowed if that is not enough, and nothing off the curve."""
        if period.duty:
            return period.duty.speed_ratio * self.machine.frequency
        return {Supply.STOPPED: 0.0, Supply.UNMET: self.limits[1]}.get(period.supply)

    def json(self) -> dict[str, Any]:
        plan, machine = self.plan, self.machine
        periods = [
            {
                "hour": hour,
                **{key: getattr(period.demand, key) for key in ("duration", "flow", "head")},
                "pumps": period.pumps,
                "speed_factor": period.needed_ratio,
                "frequency": self.frequency(period),
                "supply": period.supply,
                "extrapolated": period.duty and period.duty.extrapolated,
                "energy": period.energy,
                "fixed_speed_energy": fixed.energy,
            }
            for (hour, period), fixed in zip(self._periods, plan.fixed, strict=True)
        ]
        document = {
            "simulated": machine.simulated,
            "units": UNITS | {"hour": "h", "duration": "s", "energy": "kWh"},
            "pump": {"frequency": machine.frequency, "speed": machine.speed, "head": machine.head},
            "power_of": machine.power and machine.power.name,
            "frequency_limits": self.limits,
            "hours": periods,
            "unmet_hours": self.unmet,
            "periods_compared": plan.compared,
            "energy": plan.energy,
            "fixed_speed_energy": plan.fixed_energy,
            "saving": plan.saving,
            "warnings": self.warnings,
        }
        return dict(plain(document))

    def plc_table(self) -> Table:
        """The set points alone, with the start in minutes for a controller's clock."""
        columns = (
            Column(_("Hour"), numeric=False),
            Column(_("Starts at"), "min", 0),
            Column(_("Pumps"), decimals=0),
            Column(_("Frequency"), "Hz", 2),
            Column(_("State"), numeric=False),
        )
        rows = tuple(
            (_clock(h), round(h * 60), p.pumps, self.frequency(p), _(_SUPPLY[p.supply]))
            for h, p in self._periods
        )
        return Table(_("Table for the PLC"), columns, rows)

    def sections(self, units: DisplayUnits | None = None) -> list[Section]:
        display, plan = Display(units or DisplayUnits(), self.machine.simulated), self.plan
        facts = (
            display.fact("frequency", self.machine.frequency, _("Frequency at speed factor 1")),
            Fact(_("Energy with speed control"), plan.energy, "kWh"),
            Fact(_("Energy at fixed speed"), plan.fixed_energy, "kWh"),
            display.fact(FRACTION, plan.saving, _("Energy saved")),
        )
        lowest = min((p.duty.speed_ratio for p in plan.periods if p.duty), default=1.0)
        notes = self.machine.power_notes(lowest)
        if self.machine.power:
            notes.append(_("At fixed speed the same flow is delivered, by throttling."))
        if self.machine.power and plan.compared < len(plan.periods):
            words = _("The energies cover {count} of {total} periods; the rest are not known.")
            notes.append(words.format(count=plan.compared, total=len(plan.periods)))
        parts = facts, (self._table(display),), self._charts(display), tuple(notes)
        return [Section("schedule", _("Speed schedule"), *parts)]

    def _table(self, display: Display) -> Table:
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
                *(_clock(hour), p.demand.flow, p.demand.head, p.pumps, p.needed_ratio),
                *(self.frequency(p), p.energy),
                _(_SUPPLY[p.supply])
                + (", " + _("extrapolated")) * bool(p.duty and p.duty.extrapolated),
            )
            for hour, p in self._periods
        ]
        return display.table(_("Speed schedule"), headings, rows)

    def _charts(self, display: Display) -> tuple[Chart, ...]:
        edges = floats([t for h, p in self._periods for t in (h, h + p.demand.duration / 3600)])

        def steps(name: str, values: list[float | None]) -> Series:
            heights = display.values(name, np.repeat(np.array(values, dtype=float), 2))
            return Series("", Style.LINE, edges, heights, 0)

        periods, axis = self.plan.periods, Axis(_("Hour"))
        frequencies = [steps("frequency", [self.frequency(period) for period in periods])]
        highest = display.values("frequency", [self.limits[1]] * len(self.unmet))
        frequencies.append(
            Series(_("cannot be met"), Style.LEFT_OUT, tuple(self.unmet), highest, 1)
        )
        flows = [steps("flow", [period.demand.flow for period in periods])]
        frequency_axis = display.axis("frequency", from_zero=False)
        return (
            *display.chart("schedule", _("Speed schedule"), axis, frequency_axis, frequencies),
            *display.chart("demand", _("Demand"), axis, "flow", flows),
        )


def _clock(hour: float) -> str:
    hours, minutes = divmod(round(hour * 60), 60)
    return f"{hours:02}:{minutes:02}"


def study_schedule(
    source: Results | Bench,
    demand: DemandTable,
    options: StudyOptions = USUAL,
    *,
    label: str | None = None,
    static_head: float | None = None,
    pumps: int = 1,
    all_running: bool = False,
    min_frequency: float | None = None,
    max_frequency: float | None = None,
    file: Path | None = None,
) -> ScheduleStudy:
    """The demand is the station's. The limits default to the bench's drive, or 0 to full speed.

    `file` is where the demand came from, to be named in errors.
    """
    machine = machine_of(source, options, label)
    drive = machine.bench.sections.drive
    lowest = min_frequency or (drive and drive.min_frequency) or 0.0
    highest = max_frequency or (drive and drive.max_frequency) or machine.frequency
    if lowest > highest:
        raise InputError(_("the lowest frequency is above the highest"), place="--min-frequency")
    if not 0 < len(demand.hours) <= MOST_PERIODS:
        raise InputError(
            _("a demand table has from 1 to {most} rows").format(most=MOST_PERIODS), file=file
        )
    demands = _demands(demand, machine.bench, static_head, file)
    if all_running:
        demands = [replace(each, pumps=pumps) for each in demands]
    ratios = lowest / machine.frequency, highest / machine.frequency
    plan = plan_schedule(machine.head, demands, pumps, ratios, machine.power)
    hours = floats(demand.hours)
    return ScheduleStudy(machine, hours, plan, (lowest, highest), tuple(demand.warnings))


def _demands(
    table: DemandTable, bench: Bench, static_head: float | None, file: Path | None
) -> list[Demand]:
    """A row's head is its own, or the static head and its K, or else that of the bench's system."""
    static, system = stated_static_head(bench, static_head), computed_system(bench, static_head)
    demands = []
    for row, duration in enumerate(_durations(table)):
        flow = float(table.flow[row])
        head, k = (math.nan if c is None else float(c[row]) for c in (table.head, table.k))
        if math.isnan(head) and k >= 0 and static is not None:
            head = SystemCurve(static, k).head(flow)
        elif math.isnan(head) and math.isnan(k) and isinstance(system, SystemCurve):
            head = system.head(flow)
        if flow > 0 and not head > 0:
            cause = _(
                "this row needs a positive head: its own, by K and --static-head, or by [system]"
            )
            raise InputError(cause, file=file, place=_("row {row}").format(row=table.lines[row]))
        demands.append(Demand(flow, head, duration * 3600))
    return demands


def _durations(table: DemandTable) -> list[float]:
    """In hours. Uneven rows are a day's changes, so the last runs until the day is over."""
    steps = np.diff(table.hours).tolist()
    if not steps:
        return [1.0]
    rest = float(table.hours[0] + 24 - table.hours[-1])
    # A row for 24 h after the first closes the day, and begins no period.
    closes = math.isclose(rest, 0, abs_tol=1e-6)
    uneven = max(steps) - min(steps) > 1e-6
    return [*steps, 0.0 if closes else rest if uneven and rest > 0 else steps[-1]]
