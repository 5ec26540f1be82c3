"""Infer a test's electrical supply from its readings, and warn of what is in doubt."""

from collections.abc import Iterable, Iterator, Sequence

from analysis.assumed import Assumed, Assumption, Evidence, Origin
from analysis.inference import TELLING, Observation, infer_setup, phases_by_power
from analysis.inputs import Phases, Setup
from daq.bench import Bench
from daq.errors import Notice, Remedy
from daq.i18n import N_, _
from daq.results.points import Point
from daq.units import quantity_name
from daq.units.numbers import format_number

_SUPPLIES: dict[float | str, str] = {
    3: N_("three-phase"),
    1: N_("single-phase"),
    "dc": N_("direct current"),
}
_DRIVE_EVIDENCE = {
    Evidence.VARYING_FREQUENCY: N_("the frequency runs from {0} to {1} Hz"),
    Evidence.VARYING_SPEED: N_("the speed runs from {0} to {1} rpm"),
    Evidence.SWITCHING_FREQUENCY: N_("there is a switching frequency"),
    Evidence.OFF_MAINS_FREQUENCY: N_("the motor runs at {0} Hz"),
}
_PHASE_EVIDENCE = {
    Evidence.POWER_RATIO: N_("active power is {0} times what one phase would give"),
    Evidence.PLATE_CURRENT: N_("the rated power is {0} times the rated voltage and current"),
    Evidence.OVERLOAD: N_("three phases would load the motor to {0} %"),
    Evidence.LOW_VOLTAGE: N_("the voltage is {0} V"),
}
# The results that hang on the phases, most direct first.
_BY_PHASES = ("active_power", "power_factor", "shaft_power")


def setup_for(setup: Setup, points: Iterable[Point]) -> Setup:
    """The bench's set-up, with what the readings of the points that are not excluded add to it."""
    return infer_setup(setup, _observations(points))


def supply_warnings(bench: Bench, points: Sequence[Point]) -> Iterator[Notice]:
    """Of impossible figures, a drive that the bench lacks, and phases that are open or denied."""
    for key, cause in bench.impossible.items():
        yield cause.reworded(f"{'.'.join(map(str, key))}: {cause}")
    drive = bench.setup.assumption(Assumed.DRIVE)
    powered = any(point.value("active_power") is not None for point in points)
    if drive and drive.origin is Origin.INFERRED and powered:
        words = _(
            "{evidence}, so a drive is taken to feed the motor although the bench names none; "
            "active power is taken to include that drive's losses"
        )
        yield Notice(
            words.format(evidence=_evidence(_DRIVE_EVIDENCE, drive)),
            code="drive_inferred",
            remedies=[Remedy("drive.efficiency", kind="key")],
        )
    unstated = bench.setup.assumption(Assumed.PHASES)
    if unstated is None:
        yield from _denied_phases(bench.setup, points)
    else:
        yield from _unstated_phases(unstated, points)


def _unstated_phases(phases: Assumption, points: Sequence[Point]) -> Iterator[Notice]:
    remedies = [Remedy("motor.phases", kind="key")]
    if phases.value != 3:
        words = _("{evidence}, so the supply is taken as {supply}, not three-phase")
        evidence, supply = _evidence(_PHASE_EVIDENCE, phases), _(_SUPPLIES[phases.value])
        cause = words.format(evidence=evidence, supply=supply)
        yield Notice(cause, code="phases_inferred", remedies=remedies)
        return
    if not phases.alternatives:
        return
    affected = {
        name
        for point in points
        for each in point.result.assumptions
        if each.code is Assumed.PHASES
        for name in each.affects
    }
    if name := next((name for name in _BY_PHASES if name in affected), None):
        words = {
            "active_power": _(
                "three phases are assumed; with one, “{name}” is 42 % lower "
                "and the efficiencies are higher"
            ),
            "power_factor": _("three phases are assumed; with one, “{name}” is 73 % higher"),
            "shaft_power": _(
                "three phases are assumed; a single-phase motor loses more, "
                "so “{name}” would be lower and the pump's efficiency higher"
            ),
        }[name]
        cause = words.format(name=quantity_name(name))
        yield Notice(cause, code="phases_assumed", remedies=remedies)


def _denied_phases(setup: Setup, points: Sequence[Point]) -> Iterator[Notice]:
    shown = phases_by_power(_observations(points))
    stated: Phases = setup.motor.phases
    # Ahead of a drive, one phase may well feed a three-phase motor.
    if shown and (shown[0] == 3) != (stated == 3) and not setup.has_drive:
        words = _("the bench says {stated}, but voltage, current and active power show {shown}")
        yield Notice(
            words.format(stated=_(_SUPPLIES[stated]), shown=_(_SUPPLIES[shown[0]])),
            code="phases_contradicted",
            remedies=[Remedy("motor.phases", kind="key")],
        )


def _evidence(sentences: dict[Evidence, str], assumption: Assumption) -> str:
    decimals = (0 if each == round(each) else 2 if each < 2 else 1 for each in assumption.figures)
    return _(sentences[assumption.evidence]).format(
        *map(format_number, assumption.figures, decimals)
    )


def _observations(points: Iterable[Point]) -> list[Observation]:
    return [
        Observation(
            {name: point.readings[name].value for name in TELLING if name in point.readings},
            point.set_frequency,
        )
        for point in points
        if not point.excluded
    ]
