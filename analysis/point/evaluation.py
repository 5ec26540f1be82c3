"""Everything that follows from the readings of one operating point."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from analysis import checks
from analysis.assumed import Assumed, Assumption, Evidence
from analysis.flags import Flag, Missing
from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.point import hydraulics, models, plausibility, power
from analysis.point.worksheet import Worksheet
from analysis.propagation import Uncertain, nominal, spread, unstated, without_accuracy

# In order. An enum is slow to go through at every point.
_FLAGS = tuple(Flag)


@dataclass(frozen=True)
class PointResult:
    """One point's readings and results by name, as `evaluate_point` gives them.

    Attributes:
        values: Each reading and result, in internal units.
        uncertainties: The half-width of each one's 95 % interval.
        budget: For each result, every input's share of its variance, largest first.
        flags: Codes for what is wrong with the point, or assumed.
        missing: For each result that is not among the `values`, a code that says why.
        partial: For each uncertainty, the inputs that it lacks because they have no accuracy.
        is_shut_off: Whether the flow is too small to tell from zero.
        readings: What was read.
        assumptions: The inputs that were inferred or assumed, with the results that each affects.
        unrated: As `partial`, for the results that have no uncertainty at all.

    >>> point = evaluate_point({"flow": 0.01, "head": 20}, Setup(density=1000))
    >>> round(point.values["hydraulic_power"]), str(point.missing["overall_efficiency"])
    (1962, 'no_active_power')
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
    unrated: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def __repr__(self) -> str:
        main = ("flow", "head", "pump_efficiency", "overall_efficiency")
        known = [f"{name} {self.values[name]:.4g}" for name in main if name in self.values]
        return f"<PointResult: {', '.join([*known, f'{len(self.flags)} flags'])}>"


def evaluate_point(
    readings: Mapping[str, Measurement | float],
    setup: Setup,
    *,
    frequency: float | None = None,
    silent: Collection[str] = (),
) -> PointResult:
    """Work out one operating point: head, powers and efficiencies, each with its uncertainty.

    H = (p₂ − p₁)/(ρg) + (v₂² − v₁²)/(2g) + Δz. The hydraulic power is ρgQH, and an efficiency is
    that over the shaft power or the active power.

    A quantity that is read, such as head, wins over the same one derived. Nothing is clipped: at
    shut-off, noise below zero flow gives an efficiency a little below zero.

    Args:
        readings: Each reading by its role, such as "flow" in m³/s or "discharge_pressure" in Pa.
            It is a `Measurement`, or a plain number, which has no uncertainty.
        setup: Everything else that is known of the test.
        frequency: The one set on the drive, Hz. It serves if none is read.
        silent: The channels that should have given a reading and did not. No set point or
            estimate takes their place.

    Returns:
        Every result that the readings allow, and the reason for each that they do not.

    Source: the uncertainties follow the GUM, JCGM 100:2008, 5.1.

    >>> readings = {"flow": 0.01, "suction_pressure": -20e3, "discharge_pressure": 176.2e3}
    >>> point = evaluate_point(readings, Setup(density=1000))
    >>> round(point.values["head"], 3), round(point.values["hydraulic_power"])
    (20.0, 1962)
    """
    checks.instance(setup, Setup, "setup")
    frequency = None if frequency is None else checks.finite(frequency, "frequency")
    silent = [silent] if isinstance(silent, str) else silent
    sheet = Worksheet(_measurements(readings), setup, silent=silent)
    _work_out(sheet, frequency)
    values = {name: nominal(number) for name, number in sheet.known.items()}
    spreads = {name: found for name, number in sheet.known.items() if (found := spread(number))}
    uncertainties = {name: found.expanded for name, found in spreads.items()}
    partial = {name: found.unstated for name, found in spreads.items() if found.unstated}
    flags = sheet.flags.union(plausibility.faults(values, uncertainties, setup, sheet.is_shut_off))
    if partial:
        flags.add(Flag.PARTIAL_UNCERTAINTY)
    unrated = [(n, without_accuracy(each)) for n, each in sheet.known.items() if n not in spreads]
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
        unrated=_shared(*unrated),
    )


def _measurements(readings: Mapping[str, Measurement | float]) -> dict[str, Measurement]:
    if not hasattr(readings, "items"):
        raise TypeError('readings must give values by name, as in {"flow": 0.01}')
    return {
        name: each if isinstance(each, Measurement) else Measurement(checks.real(each, name))
        for name, each in readings.items()
    }


@lru_cache(maxsize=64)
def _shared(*unrated: tuple[str, frozenset[str]]) -> Mapping[str, frozenset[str]]:
    """One copy serves every point of a table."""
    return dict(unrated)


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
