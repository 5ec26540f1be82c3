"""Hour by hour, the speed that meets a day's demand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.booster import Booster
from analysis.schedule import Demand, Period, Schedule, Supply, plan_schedule
from analysis.system import SystemCurve
from daq.bench import Bench
from daq.bench.pipework import metres_of_water
from daq.errors import Notice
from daq.results import Results
from daq.results.assumptions import Assumption
from daq.results.wording import listed
from daq.study.assumptions import of_control
from daq.study.controlled_pump import ControlledPump, controlled_pump
from daq.study.json_form import json_value
from daq.study.messages import (
    clock_time,
    notice,
    refusal,
    row_place,
)
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.reportable import Reportable
from daq.study.system import UNITS, computed_system, stated_static_head
from daq.tables import DemandTable

MOST_PERIODS = 2000
PRESSURES = (
    *("flange_pressure", "critical_pressure"),
    *("fixed_speed_flange_pressure", "fixed_speed_critical_pressure"),
)
_MINUTES_A_DAY = 1440


@dataclass(frozen=True)
class ScheduleStudy(Reportable):
    """A day's speed schedule. `hours` are where the periods start; `limits` are frequencies."""

    pump: ControlledPump
    hours: tuple[float, ...]
    plan: Schedule
    limits: tuple[float, float]
    table_warnings: tuple[Notice, ...]
    assumptions: tuple[Assumption, ...] = ()
    #: Each period's booster, if the bench gives its levels: the suction pressure may vary.
    boosters: tuple[Booster, ...] = ()

    @property
    def unmet(self) -> list[float]:
        failed = Supply.UNMET, Supply.OFF_CURVE
        return [hour for hour, period in self.periods if period.supply in failed]

    @property
    def periods(self) -> list[tuple[float, Period]]:
        """Each period with the hour at which it starts."""
        return list(zip(self.hours, self.plan.periods, strict=True))

    @property
    def warnings(self) -> tuple[Notice, ...]:
        hours = listed(map(clock_time, self.unmet))
        unmet = [notice("demand_unmet", hours=hours)] if hours else []
        covered = sum(period.demand.duration for period in self.plan.periods) / 3600
        if covered < 24 - 1e-6 and self.hours[0] > 0:
            unmet.append(notice("day_not_covered", hour=clock_time(self.hours[0] % 24)))
        return (*self.pump.warnings, *self.table_warnings, *unmet)

    @property
    def set_points(self) -> list[tuple[int, Period]]:
        """The periods by the minute at which a controller's clock starts them, from minute 0.

        One day's rows are put in the clock's order. The period under way at midnight is repeated.
        """
        rows = [(round(hour * 60), period) for hour, period in self.periods]
        rows = [row for row in rows if row[1].demand.duration > 0]
        if rows[-1][0] - rows[0][0] < _MINUTES_A_DAY:
            rows = sorted(((at % _MINUTES_A_DAY, p) for at, p in rows), key=lambda row: row[0])
        if rows[0][0]:
            today = [period for at, period in rows if at <= _MINUTES_A_DAY]
            rows.insert(0, (0, (today or [rows[0][1]])[-1]))
        return rows

    @property
    def pressures(self) -> list[dict[str, float | None]]:
        """For each period, in m: at the flange and the critical point, with and without the drive.

        Without it the pumps run at full speed, and nothing throttles them.
        """
        found: list[dict[str, float | None]] = [dict.fromkeys(PRESSURES) for _hour in self.hours]
        for row, booster in enumerate(self.boosters):
            periods = self.plan.periods[row], self.plan.fixed[row]
            for names, period in zip((PRESSURES[:2], PRESSURES[2:]), periods, strict=True):
                if period.duty:
                    both = booster.pressures(period.duty.head, period.demand.head)
                    found[row] |= zip(names, both, strict=True)
        return found

    def frequency(self, period: Period) -> float | None:
        """What to set: the highest allowed if that is not enough, and nothing off the curve."""
        if period.duty:
            return period.duty.speed_ratio * self.pump.frequency
        return {Supply.STOPPED: 0.0, Supply.UNMET: self.limits[1]}.get(period.supply)

    def json(self) -> dict[str, Any]:
        plan, pump = self.plan, self.pump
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
                "fixed_speed_head": fixed.duty and fixed.duty.head,
                **pressures,
            }
            for (hour, period), fixed, pressures in zip(
                self.periods, plan.fixed, self.pressures, strict=True
            )
        ]
        document = {
            "simulated": pump.simulated,
            "units": UNITS
            | {"hour": "h", "duration": "s", "energy": "kWh"}
            | dict.fromkeys(PRESSURES, "m"),
            "pump": {"frequency": pump.frequency, "speed": pump.speed, "head": pump.head},
            "power_of": pump.power and pump.power.name,
            "frequency_limits": self.limits,
            "hours": periods,
            "unmet_hours": self.unmet,
            "periods_compared": plan.compared,
            "energy": plan.energy,
            "fixed_speed_energy": plan.fixed_energy,
            "saving": plan.saving,
            "warnings": self.warnings,
            "assumptions": [each.json() for each in self.assumptions],
        }
        return dict(json_value(document))


def study_schedule(
    source: Results | Bench,
    demand: DemandTable,
    options: StudyOptions = DEFAULT_OPTIONS,
    *,
    label: str | None = None,
    static_head: float | None = None,
    pumps: int = 1,
    all_running: bool = False,
    min_frequency: float | None = None,
    max_frequency: float | None = None,
    file: Path | None = None,
) -> ScheduleStudy:
    """Find the speed and the number of pumps that meet a station's demand, hour by hour.

    The limits default to the bench's drive, or 0 to full speed.
    `file` is where the demand came from, to be named in errors.
    """
    pump = controlled_pump(source, options, label)
    if not pump.head_is_known:
        raise refusal("one_valve_position")
    drive = pump.bench.sections.drive
    lowest = min_frequency or (drive and drive.min_frequency) or 0.0
    highest = max_frequency or (drive and drive.max_frequency) or pump.frequency
    if lowest > highest:
        raise refusal("frequency_limits_crossed", option="min-frequency")
    if not 0 < len(demand.hours) <= MOST_PERIODS:
        raise refusal("demand_row_count", file=file, most=MOST_PERIODS)
    boosters = _boosters(demand, pump.bench, static_head)
    demands = _demands(demand, pump.bench, static_head, boosters, file)
    if all_running:
        demands = [replace(each, pumps=pumps) for each in demands]
    ratios = lowest / pump.frequency, highest / pump.frequency
    plan = plan_schedule(pump.head, demands, pumps, ratios, pump.power)
    hours = tuple(map(float, demand.hours))
    return ScheduleStudy(
        pump=pump,
        hours=hours,
        plan=plan,
        limits=(lowest, highest),
        table_warnings=tuple(demand.warnings),
        assumptions=of_control(pump, source, static_head, "periods", system=demand.head is None),
        boosters=boosters,
    )


def _boosters(table: DemandTable, bench: Bench, static_head: float | None) -> tuple[Booster, ...]:
    """The bench's booster, with each row's suction pressure; none if a static head replaces it."""
    keys = bench.sections.system
    if static_head is not None or not keys or not (booster := keys.booster):
        return ()
    suction = (_pressure(table, "suction_pressure", row) for row in range(len(table.hours)))
    return tuple(
        booster if math.isnan(p) else replace(booster, suction_pressure=p) for p in suction
    )


def _pressure(table: DemandTable, name: str, row: int) -> float:
    """In m; NaN if the row has none."""
    return (
        metres_of_water(float(table.pressures[name][row])) if name in table.pressures else math.nan
    )


def _demands(
    table: DemandTable,
    bench: Bench,
    static_head: float | None,
    boosters: Sequence[Booster],
    file: Path | None,
) -> list[Demand]:
    """The rows as demands.

    A row's head is its own; or the static head and its K, which a booster's pressures may give; or
    else that of the bench's system.
    """
    static, system = stated_static_head(bench, static_head), computed_system(bench, static_head)
    demands = []
    for row, duration in enumerate(_durations(table)):
        flow, place = float(table.flow[row]), row_place(table.lines[row])
        head, k = (math.nan if c is None else float(c[row]) for c in (table.head, table.k))
        flange, critical = (
            _pressure(table, f"{at}_pressure", row) for at in ("discharge", "critical")
        )
        if boosters:
            static = boosters[row].static_head
        if math.isnan(head) and math.isnan(k) and flow > 0 and math.isfinite(flange + critical):
            if not boosters:
                raise refusal("no_booster_levels", file=file, place=place)
            if (k := boosters[row].resistance(flow, flange, critical)) < 0:
                raise refusal("booster_gains_head", file=file, place=place)
        if math.isnan(head) and k >= 0 and static is not None:
            head = SystemCurve(static, k).head(flow)
        elif math.isnan(head) and math.isnan(k) and isinstance(system, SystemCurve):
            head = replace(system, static_head=static or 0.0).head(flow)
        if flow > 0 and not head > 0:
            raise refusal("no_demand_head", file=file, place=place)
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
