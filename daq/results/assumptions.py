"""The list of what a test's results rest on and nobody measured, ordered by effect."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from analysis import assumed
from analysis.assumed import Assumed, Evidence
from analysis.point.evaluation import preview_point
from daq.errors import Remedy
from daq.quantities import QUANTITIES
from daq.units import DisplayUnits

if TYPE_CHECKING:
    from daq.results.points import Point, Results
    from daq.tables.account import Constant

#: An effect under this share of a result is listed after the choices, whose effect has no figure.
NOTABLE = 0.01
# Estimates that are set beside the active power, and that no other result uses.
_MODELS = ("power_catalogue", "power_slip")
# The internal unit of each value that is a quantity. Fractions have "1".
_UNITS: Mapping[str, str] = {
    Assumed.GRAVITY: "m/s²",
    Assumed.ATMOSPHERE: "Pa",
    Assumed.TEMPERATURE: "°C",
    Assumed.HEIGHT_DIFFERENCE: "m",
    Assumed.SUCTION_HEIGHT: "m",
    Assumed.VELOCITY_HEAD: "m",
    Assumed.SUCTION_LOSSES: "m",
    Assumed.PIPE_LOSSES: "m",
    Assumed.RATED_FREQUENCY: "Hz",
    Assumed.SUPPLY_FREQUENCY: "Hz",
    Assumed.SPEED: "rpm",
    Assumed.DRIVE_EFFICIENCY: "1",
    Assumed.CABLE_LOSS: "1",
    Assumed.MOTOR_EFFICIENCY: "1",
    Assumed.TRANSMISSION_EFFICIENCY: "1",
}


@dataclass(frozen=True)
class Assumption:
    """One input of a study that was not measured. Numbers are in internal units.

    Attributes:
        code: Which input it is, the same in every language and release.
        value: The value used. If it varies with the load, that of the point of highest power.
        remedy: The bench key or the option that settles it.
        affects: The names of the results that depend on it.
        origin: "assumed" is only usual; "inferred" follows from `evidence`; "stated" is a constant
            written once in a table, or given as an option.
        unit: The unit of `value`, `low` and `high`; "1" for a fraction, "" for a choice or count.
        low: The bottom of its plausible range, if it has one.
        high: The top of that range.
        alternatives: The other choices that nothing rules out. They are in no uncertainty.
        evidence: A code for what the value was taken from.
        figures: The numbers that go with `evidence`.
        place: For a table's constant, where it was found, in words.
        effects: For each result, the most that the range moves it, in the result's unit.
        shares: The same, as fractions of the result's largest value.
        tests: In a study of several tests, the names of those that it holds for.
    """

    code: str
    value: float | str
    remedy: Remedy
    affects: tuple[str, ...]
    origin: Literal["stated", "inferred", "assumed"] = "assumed"
    unit: str = ""
    low: float | None = None
    high: float | None = None
    alternatives: tuple[float | str, ...] = ()
    evidence: str = Evidence.NONE
    figures: tuple[float, ...] = ()
    place: str = ""
    effects: Mapping[str, float] = field(default_factory=dict)
    shares: Mapping[str, float] = field(default_factory=dict)
    tests: tuple[str, ...] = ()

    @property
    def most_affected(self) -> str | None:
        """The result that its range moves most; None if it has no range."""
        return max(self.shares, key=self.shares.__getitem__, default=None)

    @property
    def effect(self) -> float | None:
        """How far its range moves that result, as a fraction of it."""
        return max(self.shares.values(), default=None)

    def json(self) -> dict[str, Any]:
        """The entry as `--json` prints it."""
        is_key = self.remedy.kind == "key"
        return {
            "code": str(self.code),
            "value": self.value,
            "unit": self.unit or None,
            "origin": self.origin,
            "low": self.low,
            "high": self.high,
            "alternatives": list(self.alternatives),
            "evidence": None if self.evidence == Evidence.NONE else str(self.evidence),
            "figures": list(self.figures),
            "affects": list(self.affects),
            "effect": self.effect,
            "effects": [{"result": name, "shift": shift} for name, shift in self.effects.items()],
            "key": self.remedy.name if is_key else None,
            "option": None if is_key else self.remedy.name,
            "tests": list(self.tests),
        }


def as_entry(found: assumed.Assumption, affects: Iterable[str]) -> Assumption:
    """An assumption of a point or of the set-up, as an entry of the list."""
    return Assumption(
        code=found.code,
        value=found.value,
        remedy=Remedy(found.key, kind="key"),
        affects=tuple(affects),
        origin="inferred" if found.origin is assumed.Origin.INFERRED else "assumed",
        unit=_UNITS.get(found.code, ""),
        low=found.low,
        high=found.high,
        alternatives=found.alternatives,
        evidence=found.evidence,
        figures=found.figures,
    )


def by_effect(entries: Iterable[Assumption]) -> tuple[Assumption, ...]:
    """Open choices first, then notable ranges, then the other choices, then slight ranges."""

    def rank(entry: Assumption) -> tuple[int, float]:
        if entry.alternatives:
            return 0, -len(entry.affects)
        if entry.effect is not None:
            is_notable = entry.effect >= NOTABLE and entry.most_affected not in _MODELS
            return 1 if is_notable else 5, -entry.effect
        if all(name.startswith("u_") for name in entry.affects):
            return 6, 0
        return {"inferred": 2, "assumed": 3, "stated": 4}[entry.origin], -len(entry.affects)

    return tuple(sorted(entries, key=rank))


def affecting(entries: Iterable[Assumption], names: Collection[str]) -> tuple[Assumption, ...]:
    """The entries that these results depend on, ordered by their effect on these alone."""
    return by_effect(
        replace(
            entry,
            affects=affects,
            effects={name: size for name, size in entry.effects.items() if name in names},
            shares={name: size for name, size in entry.shares.items() if name in names},
        )
        for entry in entries
        if (affects := tuple(name for name in entry.affects if name in names))
    )


def assumptions_of(results: "Results") -> tuple[Assumption, ...]:
    """What the points that are not excluded rest on."""
    points = results.included
    constants = results.account.constants if results.account else ()
    return by_effect(
        (
            *_of_points(points),
            *(entry for each in constants if (entry := _of_constant(each, results))),
            *_exact_figures(results),
        )
    )


def _of_points(points: Sequence["Point"]) -> Iterable[Assumption]:
    by_code: dict[tuple[str, str], list[tuple[Point, assumed.Assumption]]] = defaultdict(list)
    sizes: dict[str, float] = defaultdict(float)
    for point in points:
        for each in point.result.assumptions:
            by_code[each.code, each.key].append((point, each))
        for name, value in point.result.values.items():
            sizes[name] = max(sizes[name], abs(value))
    for (code, _key), found in by_code.items():
        affects = {name for _point, each in found for name in each.affects}
        effects: dict[str, float] = defaultdict(float)
        for _point, each in found:
            for name, shift in each.effects:
                effects[name] = max(effects[name], float(shift))
        # A model's error is near zero, and moves only as that model's power does.
        moved = [name for name in effects if sizes[name] and not name.startswith("error_")]
        moved = [name for name in moved if name not in (code, *_MODELS)] or moved
        _point, typical = max(found, key=lambda pair: _power(pair[0]))
        yield replace(
            as_entry(typical, _in_order(affects)),
            effects={name: effects[name] for name in _in_order(effects)},
            shares={name: effects[name] / sizes[name] for name in _in_order(moved)},
        )


def _power(point: "Point") -> tuple[float, float]:
    """Active power only breaks a tie, or that of shut-off would outweigh any hydraulic power."""
    return point.value("hydraulic_power") or 0.0, point.value("active_power") or 0.0


def _in_order(names: Collection[str]) -> list[str]:
    return [name for name in dict.fromkeys((*QUANTITIES, *sorted(names))) if name in names]


def _of_constant(constant: "Constant", results: "Results") -> Assumption | None:
    first, last = constant.lines
    role = constant.role
    origin: Literal["stated", "assumed"] = "stated"
    if constant.origin in ("bench", "guess"):
        origin = "assumed"
    entry = Assumption(
        code=role,
        value=constant.value,
        remedy=constant.remedy,
        affects=("head",),
        origin=origin,
        unit="m",
        evidence=f"table_{constant.origin}",
        place=constant.source,
    )
    if role.endswith("_bore"):
        is_used = getattr(results.bench.setup.taps, role) == constant.value
        return replace(entry, remedy=Remedy(f"taps.{role}", kind="key")) if is_used else None
    taken = [p for p in results.included if role in p.readings and first <= (p.line or 0) <= last]
    if not taken:
        return None
    affects = (role, *_depending_on(role, max(taken, key=_power), results))
    return replace(entry, affects=affects, unit=str(DisplayUnits().unit(role).kind))


def _depending_on(role: str, point: "Point", results: "Results") -> list[str]:
    """The results that move when this reading is nudged."""
    given = {name: reading.value for name, reading in point.readings.items()}
    nudged = given | {role: given[role] * 0.999 if given[role] else 1e-3}
    before, after = (
        preview_point(values, results.bench.setup, frequency=point.set_frequency).values
        for values in (given, nudged)
    )
    moved = (n for n in before if not math.isclose(before[n], after.get(n, math.nan)))
    return _in_order({name for name in moved if name != role})


def _exact_figures(results: "Results") -> Iterable[Assumption]:
    """Stated bores and heights with no tolerance: the uncertainties take them as exact."""
    taps = results.bench.sections.taps
    stated = taps.model_fields_set
    used: dict[str, dict[str, object]] = {
        "bore_tolerance": {"head": taps.discharge_bore, "npsh_available": taps.suction_bore},
        "height_tolerance": {
            "head": "height_difference" in stated,
            "npsh_available": "suction_height" in stated,
        },
    }
    for key, enters in used.items():
        affects = [
            f"u_{name}"
            for name, does in enters.items()
            if does and any(p.uncertainty(name) for p in results.included if name not in p.readings)
        ]
        if affects and key not in stated:
            remedy = Remedy(f"taps.{key}", kind="key")
            yield Assumption(key, 0.0, remedy, tuple(affects), unit="m")
