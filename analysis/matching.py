"""Compare two tests at the same flow and speed, and find the difference in a year's energy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.comparison import Deviation, read_at, yearly_energy
from analysis.curves import Array

_SAME_FREQUENCY = 0.012
# Within this, the affinity laws carry a point to the other speed with its efficiency unchanged.
_SAME_SPEED = 0.06
_JOULES_IN_A_KWH = 3.6e6


def same_frequency(reference: float, other: float) -> bool:
    """Whether two supply frequencies are one setting: within 1.2 %.

    >>> same_frequency(60, 59.5), same_frequency(60, 59)
    (True, False)
    """
    return abs(other / reference - 1) <= _SAME_FREQUENCY


def similar_speed(reference: float, other: float) -> bool:
    """Whether a point may be converted from one speed to the other and compared: within 6 %.

    >>> similar_speed(3500, 3400), similar_speed(3500, 3000)
    (True, False)
    """
    return abs(other / reference - 1) <= _SAME_SPEED


def specific_energy_at(flow: Array, active_power: Array, wanted: Array) -> Array:
    """A test's specific energy in kWh/m³ at the `wanted` flows (m³/s), from its power in W.

    Specific energy soars towards shut-off, so it is the power that is interpolated.

    >>> specific_energy_at(np.array([0, 0.02]), np.array([2e3, 5.2e3]), np.array([0.01])).round(6)
    array([0.1])
    """
    power = read_at(flow, active_power, wanted)
    return np.asarray(power / np.where(wanted > 0, wanted, np.nan) / _JOULES_IN_A_KWH)


@dataclass(frozen=True)
class MeanDeviation:
    """The mean of the points' relative deviations.

    `beyond_uncertainty` counts the points whose own deviation exceeds its uncertainty.
    `uncertainty` is the mean of the points': an instrument's error does not average out.
    """

    points: int
    mean: float
    mean_absolute: float
    uncertainty: float | None
    beyond_uncertainty: int | None

    @property
    def significant(self) -> bool | None:
        return None if self.uncertainty is None else abs(self.mean) > self.uncertainty


def mean_deviation(deviations: Sequence[Deviation]) -> MeanDeviation:
    """Sum up one or more points' deviations. It has an uncertainty only if all of them do.

    >>> found = mean_deviation([Deviation(10, 15, 0.5, 0.25), Deviation(10, 10, 0.0, 0.75)])
    >>> found.mean, found.uncertainty, found.beyond_uncertainty
    (0.25, 0.5, 1)
    """
    relative = np.array([each.relative for each in deviations])
    spread = float(np.mean([each.uncertainty or math.nan for each in deviations]))
    beyond = sum(bool(each.significant) for each in deviations)
    return MeanDeviation(
        points=len(deviations),
        mean=float(relative.mean()),
        mean_absolute=float(np.abs(relative).mean()),
        uncertainty=spread if spread > 0 else None,
        beyond_uncertainty=beyond if spread > 0 else None,
    )


@dataclass(frozen=True)
class Year:
    """A year at the duty flow; energies in kWh.

    A restored pump gives more head at that flow, and may take more power for it. So
    `energy_for_same_work` is what it would take to give just the reference's hydraulic power.
    """

    head: float
    power: float
    energy: float
    cost: float | None
    energy_for_same_work: float
    saving_for_same_work: float
    cost_saving_for_same_work: float | None


def year_of_running(
    head: float,
    power: float,
    *,
    reference_head: float,
    reference_power: float,
    hours: float,
    tariff: float | None,
) -> Year:
    """A year at one flow, against a reference. Heads in m, powers in W, `tariff` for a kWh.

    >>> year = year_of_running(50, 1e4, reference_head=40, reference_power=9e3, hours=1e3, tariff=2)
    >>> year.energy, year.energy_for_same_work, year.cost_saving_for_same_work
    (10000.0, 8000.0, 2000.0)
    """
    energy = yearly_energy(power, hours)
    same_work = energy * reference_head / head
    saving = yearly_energy(reference_power, hours) - same_work
    return Year(
        head=head,
        power=power,
        energy=energy,
        cost=None if tariff is None else tariff * energy,
        energy_for_same_work=same_work,
        saving_for_same_work=saving,
        cost_saving_for_same_work=None if tariff is None else tariff * saving,
    )
