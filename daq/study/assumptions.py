"""What each study rests on: the assumptions of its points, and those that it adds."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from analysis.assumed import Assumed
from analysis.flags import Flag
from analysis.point.evaluation import evaluate_point
from daq.bench import Bench
from daq.config import Section
from daq.errors import Remedy
from daq.results import Results
from daq.results.assumptions import Assumption, affecting, as_entry, assumptions_of, by_effect
from daq.study.controlled_pump import ControlledPump
from daq.study.npsh import NpshTests
from daq.study.options import StudyOptions
from daq.study.power import MotorLoad
from daq.study.tested_pumps import TestedPump

if TYPE_CHECKING:
    from daq.study.pump_test import Study

# The results that a cable's loss enters: if shaft power is estimated, and always.
_AT_THE_SHAFT = ("shaft_power", "pump_efficiency", "motor_load")
_BEHIND_THE_CABLE = ("motor_efficiency", "power_catalogue", "power_slip")


def joined(entries: Iterable[Assumption]) -> tuple[Assumption, ...]:
    """One entry for each input and value, with every result and test that it holds for."""
    found: dict[tuple[object, ...], Assumption] = {}
    for entry in entries:
        key = entry.code, entry.value, entry.origin, entry.remedy, entry.place
        first = found.setdefault(key, entry)
        larger = entry if (entry.effect or 0) > (first.effect or 0) else first
        found[key] = replace(
            larger,
            affects=tuple(dict.fromkeys((*first.affects, *entry.affects))),
            tests=tuple(dict.fromkeys((*first.tests, *entry.tests))),
        )
    return by_effect(found.values())


def of_setup(bench: Bench, code: Assumed, *affects: str) -> list[Assumption]:
    """The entry for a figure of the set-up that these results use, if it is unstated."""
    return [as_entry(each, affects) for each in bench.setup.assumptions if each.code is code]


def of_default(key: str, value: float | str, *affects: str, unit: str = "") -> Assumption:
    """The entry for a bench key that a study took the default of."""
    code = key.replace(".", "_")
    return Assumption(code, value, Remedy(key, kind="key"), affects, unit=unit)


def of_tests(pumps: Sequence[TestedPump], used: Collection[str]) -> tuple[Assumption, ...]:
    """What the `used` results of several tests rest on."""
    return joined(
        replace(entry, tests=(pump.name,))
        for pump in pumps
        for entry in affecting(assumptions_of(pump.results), used)
    )


def of_pump_test(study: "Study", options: StudyOptions) -> tuple[Assumption, ...]:
    """What one test's points rest on, and the parts of its study that were computed."""
    bench, entries = study.results.bench, list(assumptions_of(study.results))
    if study.acceptance:
        entries += _of_guarantee(study.results, grade_given=bool(options.grade))
    if study.npsh3:
        entries += of_setup(bench, Assumed.STAGES, "npsh3")
    if study.dimensionless:
        entries += of_setup(bench, Assumed.STAGES, "dimensionless")
    if study.curves.sweeps and any(each.best for each in study.curves.sweeps):
        entries += of_setup(bench, Assumed.STAGES, "best_point")
    if isinstance(study.motor, MotorLoad) and any(study.motor.loads.values()):
        # A DC motor has no slip, which is what the frequency and the poles are used for.
        of_slip = (
            () if bench.setup.motor.phases == "dc" else (Assumed.RATED_FREQUENCY, Assumed.POLES)
        )
        for code in (*of_slip, Assumed.PHASES):
            entries += of_setup(bench, code, "motor_load")
    if study.suction_line:
        entries += _of_suction_line(bench)
    known = study.results.quantities
    by_catalogue = {
        "catalogue": study.catalogue,
        "power_catalogue": "power_catalogue" in known,
        "npsh3": isinstance(npsh := study.npsh3, NpshTests)
        and any(t.catalogue for t in npsh.tests),
    }
    entries += _of_catalogue(bench, *(name for name, is_used in by_catalogue.items() if is_used))
    cable = bench.sections.cable
    if cable and cable.length and "material" not in cable.model_fields_set:
        estimated = study.selection.rows.flagged(Flag.SHAFT_POWER_ESTIMATED)
        names = [*(_AT_THE_SHAFT if estimated else ()), *_BEHIND_THE_CABLE]
        if affects := [name for name in names if name in known]:
            entries.append(of_default("cable.material", cable.material, *affects))
    return joined(entries)


def _of_suction_line(bench: Bench) -> Iterator[Assumption]:
    line, tap = bench.sections.suction_line, bench.setup.taps.suction_bore
    if line and _has_no_fittings(line):
        yield of_default("suction_line.fittings_k", "none", "suction_line")
    if line and tap and line.bore is None:
        yield of_default("suction_line.bore", tap, "suction_line", unit="m")


def _of_catalogue(bench: Bench, *affects: str) -> Iterator[Assumption]:
    """What the maker's curves are taken to be for, where the bench does not say."""
    keys, pump = bench.sections.pump.catalogue, bench.setup.pump
    if not (affects and keys and (maker := pump.catalogue)):
        return
    has_units = keys.points or keys.has_equations or keys.max_flow
    if has_units and maker.speed is None and pump.rated_speed:
        yield of_default("pump.catalogue.speed", pump.rated_speed, *affects, unit="rpm")
    if maker.impeller is None and pump.impeller:
        yield of_default("pump.catalogue.impeller", pump.impeller, *affects, unit="m")
    if keys.has_equations and "head_unit" not in keys.model_fields_set:
        yield of_default("pump.catalogue.head_unit", keys.head_unit, *affects)


def _has_no_fittings(pipe: Section) -> bool:
    return not any(key.startswith("fittings") for key in pipe.model_fields_set)


def _of_guarantee(results: Results, *, grade_given: bool) -> Iterator[Assumption]:
    """The conditions and the grade that a guarantee leaves out."""
    if (keys := results.bench.sections.guarantee) is None:
        return
    if not grade_given and "grade" not in keys.model_fields_set:
        yield of_default("guarantee.grade", keys.grade, "acceptance")
    if keys.speed is None:
        rated = results.bench.setup.pump.rated_speed
        yield of_default("guarantee.speed", rated or "as_tested", "acceptance", unit="rpm")
    if (keys.efficiency or keys.power) and "overall" not in keys.model_fields_set:
        yield of_default("guarantee.overall", "at_the_shaft", "acceptance")
    if keys.density is None and keys.power:
        yield of_default("guarantee.density", "as_tested", "acceptance")


def of_control(
    pump: ControlledPump,
    source: Results | Bench,
    static_head: float | None,
    result: str,
    *,
    system: bool = True,
) -> tuple[Assumption, ...]:
    """What a pump on its system rests on. `result` names what the study makes of them.

    `static_head` is the one given as an option. With `system` false, the bench's is not used.
    """
    piping = of_system(pump.bench, static_head, result) if system else ()
    return joined((*_of_pump(pump, source, result), *piping))


def _of_pump(pump: ControlledPump, source: Results | Bench, result: str) -> Iterator[Assumption]:
    rows = pump.curve_set.fastest.kept if pump.curve_set else None
    if isinstance(source, Results):
        used = ("flow", "head", "speed", "frequency", *([pump.power.name] if pump.power else []))
        yield from affecting(assumptions_of(source), used)
    elif pump.power:
        liquid = evaluate_point({}, pump.bench.setup).assumptions
        yield from (as_entry(each, [pump.power.name]) for each in liquid)
    if rows is None:
        yield from of_setup(pump.bench, Assumed.GRAVITY, result)
        yield from _of_catalogue(pump.bench, result)
    if rows is None or not rows.has("frequency"):
        yield from of_setup(pump.bench, Assumed.RATED_FREQUENCY, "frequency")


def of_system(bench: Bench, static_head: float | None, result: str) -> Iterator[Assumption]:
    """What the bench's [system] leaves out."""
    keys = bench.sections.system
    if keys is None or not (keys.pipes or keys.flow):
        return
    if keys.stated_static_head is None and static_head is None:
        yield of_default("system.static_head", keys.static_head, result, unit="m")
    by_roughness = [pipe for pipe in keys.pipes if not pipe.hazen_williams]
    if unstated := [pipe for pipe in by_roughness if "roughness" not in pipe.model_fields_set]:
        yield of_default("system.pipes.roughness", unstated[0].roughness, result, unit="m")
    if any(map(_has_no_fittings, keys.pipes)):
        yield of_default("system.pipes.fittings_k", "none", result)
    if by_roughness and "friction" not in keys.model_fields_set:
        yield of_default("system.friction", str(keys.friction), result)
    if by_roughness:
        liquid = evaluate_point({}, bench.setup).assumptions
        yield from (as_entry(each, [result]) for each in liquid)
