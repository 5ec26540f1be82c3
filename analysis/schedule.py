"""Speed factors for a day's demand (Silva, Moraes and França, paper XI-043)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from analysis.curves import Curve
from analysis.head import JOULES_PER_KWH
from analysis.outcomes import AnalysisError
from analysis.performance import reach, speed_ratio_for
from analysis.system import Duty, PowerModel, duty_at


class Supply(StrEnum):
    """AT_MINIMUM: the lowest speed gives too much head, so the demand is met by throttling."""

    MET = "met"
    AT_MINIMUM = "at_minimum"
    STOPPED = "stopped"
    UNMET = "unmet"
    OFF_CURVE = "off_curve"


@dataclass(frozen=True)
class Demand:
    """The station's flow (m³/s) and head (m) for `duration` s; `pumps` fixes how many run."""

    flow: float
    head: float
    duration: float = 3600.0
    pumps: int | None = None


@dataclass(frozen=True)
class Period:
    """`needed_ratio` is α before the limits. `duty` is one pump's; None if none can meet it."""

    demand: Demand
    supply: Supply
    pumps: int
    needed_ratio: float | None = None
    duty: Duty | None = None

    @property
    def energy(self) -> float | None:
        """In kWh, for all the pumps."""
        if self.supply is Supply.STOPPED:
            return 0.0
        if self.duty is None or self.duty.power is None:
            return None
        return self.pumps * self.duty.power * self.demand.duration / JOULES_PER_KWH


@dataclass(frozen=True)
class Schedule:
    """Each period under speed control, and at full speed with the surplus head throttled.

    The energies (kWh) add up the `compared` periods: those known in both.
    """

    periods: tuple[Period, ...]
    fixed: tuple[Period, ...]
    compared: int
    energy: float | None
    fixed_energy: float | None

    @property
    def saving(self) -> float | None:
        if self.energy is None or not self.fixed_energy:
            return None
        return 1 - self.energy / self.fixed_energy


def plan_schedule(
    head: Curve,
    demands: Sequence[Demand],
    pumps: int = 1,
    limits: tuple[float, float] = (0.0, 1.0),
    power: PowerModel | None = None,
) -> Schedule:
    """Solve α²·H(Q/α) = H for each period, with α within `limits`.

    Up to `pumps` identical pumps share the flow. The number that takes least power runs, or the
    fewest if power is unknown; a duty within the measured curve is preferred to one beyond it.

    >>> from analysis.curves import fit_curve
    >>> pump = fit_curve([0, 0.1, 0.2], [57, 48.48, 20.62])
    >>> round(plan_schedule(pump, [Demand(0.045, 43.97144)]).periods[0].needed_ratio, 6)
    0.893126
    """
    periods = tuple(_choose(head, demand, pumps, limits, power) for demand in demands)
    fixed = tuple(_choose(head, demand, pumps, (1.0, 1.0), power) for demand in demands)
    pairs = [(a.energy, b.energy) for a, b in zip(periods, fixed, strict=True)]
    known = [(a, b) for a, b in pairs if a is not None and b is not None]
    if not any(b for _a, b in known):
        return Schedule(periods, fixed, 0, None, None)
    energy, fixed_energy = map(math.fsum, zip(*known, strict=True))
    return Schedule(periods, fixed, len(known), energy, fixed_energy)


def _choose(
    head: Curve, demand: Demand, pumps: int, limits: tuple[float, float], power: PowerModel | None
) -> Period:
    if demand.flow <= 0:
        return Period(demand, Supply.STOPPED, 0)
    counts = [demand.pumps] if demand.pumps else range(1, pumps + 1)
    options = [_period(head, demand, count, limits, power) for count in counts]
    ranked = [
        (option.duty.extrapolated, option.energy or math.inf, index)
        for index, option in enumerate(options)
        if option.duty
    ]
    return options[min(ranked)[2] if ranked else -1]


def _period(
    head: Curve, demand: Demand, count: int, limits: tuple[float, float], power: PowerModel | None
) -> Period:
    lowest, highest = limits
    flow = demand.flow / count
    try:
        needed = speed_ratio_for(head, flow, demand.head)
    except AnalysisError:
        # So little head is asked that the point lies past the curve's end, unless throttled.
        if flow <= lowest * reach(head):
            return Period(
                demand, Supply.AT_MINIMUM, count, None, duty_at(head, flow, lowest, power)
            )
        too_much = flow > highest * reach(head)
        return Period(demand, Supply.UNMET if too_much else Supply.OFF_CURVE, count)
    if needed > highest * (1 + 1e-9):
        return Period(demand, Supply.UNMET, count, needed)
    supply = Supply.MET if needed >= lowest else Supply.AT_MINIMUM
    return Period(demand, supply, count, needed, duty_at(head, flow, max(needed, lowest), power))
