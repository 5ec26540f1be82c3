"""Everything that follows from the readings of one operating point."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from analysis.assumed import Assumed, Assumption, Evidence
from analysis.flags import Flag, Missing
from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.point import hydraulics, models, plausibility, power
from analysis.point.worksheet import Worksheet
from analysis.propagation import Uncertain, nominal, spread, unstated

# In order. An enum is slow to go through at every point.
_FLAGS = tuple(Flag)


@dataclass(frozen=True)
class PointResult:
    """Readings and results by name. SI, except rpm, °C and specific energy in kWh/m³.

    `uncertainties` are 95 % half-widths. `budget` gives each input's share of a result's variance,
    largest first. `partial` gives the inputs of unstated accuracy that an uncertainty lacks.
    `missing` says why a result is not among the `values`. `assumptions` are the inputs that were
    inferred or assumed, each with the results that depend on it.
    """

    values: Mapping[str, float]
    uncertainties: Mapping[str, float] = field(default_factory=dict)
    budget: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()
    missing: Mapping[str, Missing] = field(default_factory=dict)
    partial: Mapping[str, frozenset[str]] = field(default_factory=dict)
    is_shut_off: bool = False
    readings: Mapping[str, Measurement] = field(default_factory=dict)
    assumptions: tuple[Assumption, ...] = ()


def evaluate_point(
    readings: Mapping[str, Measurement],
    setup: Setup,
    *,
    frequency: float | None = None,
    silent: Collection[str] = (),
) -> PointResult:
    """Work out a point. `frequency` is the one set, in Hz, and serves if none is read.

    `silent` names channels that should have given a reading and did not: no set point or estimate
    takes their place.

    A quantity that is read, such as head, wins over the same one derived. Nothing is clipped: at
    shut-off, noise below zero flow gives an efficiency a little below zero.

    >>> given = {"flow": 0.01, "suction_pressure": -20e3, "discharge_pressure": 176.2e3}
    >>> readings = {name: Measurement(value) for name, value in given.items()}
    >>> point = evaluate_point(readings, Setup(density=1000))
    >>> round(point.values["head"], 3), round(point.values["hydraulic_power"])
    (20.0, 1962)
    >>> point.missing["overall_efficiency"].value
    'no_active_power'
    """
    sheet = Worksheet(readings, setup, silent=silent)
    _work_out(sheet, frequency)
    values = {name: nominal(number) for name, number in sheet.known.items()}
    spreads = {name: found for name, number in sheet.known.items() if (found := spread(number))}
    uncertainties = {name: found.expanded for name, found in spreads.items()}
    partial = {name: found.unstated for name, found in spreads.items() if found.unstated}
    flags = sheet.flags.union(plausibility.faults(values, uncertainties, setup, sheet.is_shut_off))
    if partial:
        flags.add(Flag.PARTIAL_UNCERTAINTY)
    return PointResult(
        values,
        uncertainties=uncertainties,
        budget={name: found.shares for name, found in spreads.items()},
        flags=tuple(flag for flag in _FLAGS if flag in flags),
        missing=sheet.missing,
        partial=partial,
        is_shut_off=sheet.is_shut_off,
        readings=sheet.readings,
        assumptions=sheet.assumptions(),
    )


def preview_point(
    values: Mapping[str, float],
    setup: Setup,
    *,
    frequency: float | None = None,
    silent: Collection[str] = (),
) -> PointResult:
    """The values of `evaluate_point` without uncertainties or flags: cheap, for a live display.

    >>> point = preview_point({"flow": 0.01, "head": 20.0}, Setup(density=1000))
    >>> round(point.values["hydraulic_power"], 6)
    1962.0
    """
    readings = {name: Measurement(value) for name, value in values.items()}
    sheet = Worksheet(readings, setup, exact=True, silent=silent)
    _work_out(sheet, frequency)
    found = {name: nominal(number) for name, number in sheet.known.items()}
    return PointResult(found, missing=sheet.missing, is_shut_off=sheet.is_shut_off)


def _as_set(sheet: Worksheet, frequency: float) -> Uncertain:
    key, evidence = "channels.frequency", Evidence.SET_POINT
    sheet.choose(Assumption(Assumed.SUPPLY_FREQUENCY, frequency, key, evidence=evidence))
    return unstated("frequency", frequency)


def _work_out(sheet: Worksheet, frequency: float | None) -> None:
    """Add the point's results, each still carrying its sensitivity to every input."""
    if frequency is not None:
        sheet.derive("frequency", lambda _: _as_set(sheet, frequency))
    taps = hydraulics.Hydraulics(sheet)
    sheet.derive("density", hydraulics.density)
    sheet.derive("head", taps.head)
    sheet.derive("hydraulic_power", hydraulics.hydraulic_power)
    sheet.derive("npsh_available", taps.npsh_available)
    sheet.derive("active_power", power.active_power)
    if "voltage" in sheet and "current" in sheet and sheet.setup.motor.phases != "dc":
        sheet.derive("power_factor", power.power_factor)
    sheet.derive("shaft_power", power.shaft_power)
    sheet.is_shut_off = hydraulics.is_shut_off(sheet)
    sheet.derive("pump_efficiency", power.pump_efficiency)
    sheet.derive("overall_efficiency", power.overall_efficiency)
    sheet.derive("specific_energy", power.specific_energy)
    sheet.derive("motor_load", power.motor_load)
    sheet.derive("motor_efficiency", power.motor_efficiency)
    sheet.derive("drive_efficiency", power.drive_efficiency)
    sheet.derive("power_catalogue", models.power_catalogue)
    sheet.derive("error_catalogue", models.error_catalogue)
    sheet.derive("power_slip", models.power_slip)
    sheet.derive("error_slip", models.error_slip)
