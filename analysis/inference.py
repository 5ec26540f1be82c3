"""What a whole test's readings tell of its supply: the phases, a drive and the mains frequency.

The same readings give the same answer in any order, so a live test and its replay agree.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from analysis.assumed import Assumed, Assumption, Evidence, Origin
from analysis.inputs import Phases, Setup
from analysis.motor import MAINS_FREQUENCIES, pole_count, windings_for
from analysis.typical_motors import THREE_PHASE_SIZES, losses_in_service

#: The readings that the inference looks at.
TELLING = (
    *("voltage", "current", "active_power", "power_factor"),
    *("frequency", "switching_frequency", "speed"),
)

# A mains frequency, even a generator's, is read this near to its nominal one.
_MAINS_BAND = 0.03
# No motor on the mains slows by this much between shut-off and full flow.
_LOWEST_SPEED_SHARE = 0.85
# What three meters' errors can do to P/(V·I), and the agreement that means P is V·I.
_METER_ERRORS, _SAME = 0.12, 0.02
# Volts: batteries and panels; the highest that is only ever one phase; the lowest that is three.
_DIRECT_VOLTS, _ONE_PHASE_VOLTS, _THREE_PHASE_VOLTS = 60.0, 140.0, 340.0
_MOST_USUAL_POLES = 8
# A load that no motor bears through a test, and a speed over the rated that no slip explains.
_UNBEARABLE_LOAD, _HIGHEST_SPEED_SHARE = 1.4, 1.2


class Observation(NamedTuple):
    """One point's readings by name, and the frequency that was set for it."""

    values: Mapping[str, float]
    set_frequency: float | None = None


def infer_setup(setup: Setup, points: Sequence[Observation]) -> Setup:
    """The set-up with what the readings show in place of what it only assumed.

    >>> sweeps = [Observation({"frequency": hertz}) for hertz in (60, 60, 40, 40)]
    >>> found = infer_setup(Setup(), sweeps)
    >>> found.has_drive, found.assumption(Assumed.DRIVE).figures
    (True, (40, 60))
    """
    unstated = setup.assumption(Assumed.PHASES)
    # Ahead of a drive the meter sees the mains, whose phases need not be the motor's.
    drive = _drive(setup, points)
    if unstated and (phases := _phases(setup, points, unstated, has_drive=bool(drive))):
        setup = replace(setup, motor=replace(setup.motor, phases=phases[0])).noting(phases[1])
    if setup.motor.phases == "dc":
        return setup
    if drive:
        setup = replace(setup, has_drive=True).noting(drive)
    for choice in _unseen_links(setup, points):
        setup = setup.noting(choice)
    if mains := _mains(setup, points):
        plate = replace(setup.motor, rated_frequency=float(mains.value))
        setup = replace(setup, motor=plate).noting(mains)
    if poles := _poles(setup, points):
        setup = replace(setup, motor=replace(setup.motor, poles=int(poles.value))).noting(poles)
    return setup


def phases_by_power(points: Sequence[Observation]) -> tuple[Phases, float] | None:
    """The supply that active power shows beside voltage and current, and the ratio that shows it.

    P/(V·I·cos φ) is 1 for one phase and √3 for three. With no cos φ, P/(V·I) over 1 takes three
    phases, and exactly 1 at every load is direct current. Under 1 it could be either.

    >>> phases_by_power([Observation({"voltage": 12, "current": 2, "active_power": 24})])
    ('dc', 1.0)
    """
    rows = [each.values for each in points if _has(each, "voltage", "current", "active_power")]
    ratios = [row["active_power"] / row["voltage"] / row["current"] for row in rows]
    with_factor = [
        ratio / row["power_factor"]
        for ratio, row in zip(ratios, rows, strict=True)
        if row.get("power_factor", 0.0) > 0
    ]
    if with_factor:
        ratio = round(median(with_factor), 2)
        if abs(ratio - 1) <= _METER_ERRORS:
            return 1, ratio
        return (3, ratio) if abs(ratio / math.sqrt(3) - 1) <= _METER_ERRORS else None
    if not ratios:
        return None
    if 1 + _METER_ERRORS < (highest := _extremes(ratios)[1]) <= math.sqrt(3) + _METER_ERRORS:
        return 3, round(highest, 2)
    enough = len(ratios) > 2 or max(row["voltage"] for row in rows) <= _DIRECT_VOLTS
    if enough and all(abs(ratio - 1) <= _SAME for ratio in _extremes(ratios)):
        return "dc", round(median(ratios), 2)
    return None


def _phases(
    setup: Setup, points: Sequence[Observation], unstated: Assumption, *, has_drive: bool
) -> tuple[Phases, Assumption] | None:
    def found(phases: Phases, evidence: Evidence, figure: float) -> tuple[Phases, Assumption]:
        known = Assumption(Assumed.PHASES, phases, unstated.key, Origin.INFERRED)
        return phases, known._replace(evidence=evidence, figures=(figure,))

    alternating = any(_has(each, "frequency") or each.set_frequency for each in points)
    if by_power := phases_by_power(points):
        phases, ratio = by_power
        return found(1 if phases == "dc" and alternating else phases, Evidence.POWER_RATIO, ratio)
    volts = [each.values["voltage"] for each in points if _has(each, "voltage", "current")]
    if not volts or unstated.origin is Origin.INFERRED:
        return None
    highest = round(_extremes(volts)[1])
    if highest >= _THREE_PHASE_VOLTS:
        return found(3, Evidence.LINE_VOLTAGE, highest)
    # A drive's own display shows a voltage that falls with the frequency.
    if has_drive or setup.has_drive:
        return None
    if highest > _ONE_PHASE_VOLTS:
        load = _three_phase_load(setup, points)
        return found(1, Evidence.OVERLOAD, round(100 * load)) if load > _UNBEARABLE_LOAD else None
    alternating = alternating or any(_has(each, "power_factor") for each in points)
    direct = highest <= _DIRECT_VOLTS and not alternating
    return found("dc" if direct else 1, Evidence.LOW_VOLTAGE, highest)


def _three_phase_load(setup: Setup, points: Sequence[Observation]) -> float:
    """A typical motor's highest load, if V·I·cos φ is one phase's of three; 0 if not known."""
    rating = setup.motor.rated_power or 0.0
    powers = [
        each.values["voltage"] * each.values["current"] * each.values["power_factor"]
        for each in points
        if _has(each, "voltage", "current", "power_factor") and not _has(each, "active_power")
    ]
    if not powers or rating < THREE_PHASE_SIZES[0]:
        return 0.0
    efficiency = losses_in_service(rating, pole_count(setup.motor)).efficiency
    return math.sqrt(3) * _extremes(powers)[1] * efficiency / rating


def _unseen_links(setup: Setup, points: Sequence[Observation]) -> list[Assumption]:
    """A belt, or a drive, as open choices, if the pump turns at a speed that its motor cannot."""
    speeds = [each.values["speed"] for each in points if _has(each, "speed")]
    link, drive = setup.assumption(Assumed.TRANSMISSION), setup.assumption(Assumed.DRIVE)
    if setup.has_drive or not (speeds and link and drive and setup.motor.rated_speed):
        return []
    if _LOWEST_SPEED_SHARE <= median(speeds) / setup.motor.rated_speed <= _HIGHEST_SPEED_SHARE:
        return []
    belt = link._replace(alternatives=("belt",))
    if any(_has(each, "frequency") for each in points):
        return [belt]
    return [belt, drive._replace(alternatives=("present",))]


def _drive(setup: Setup, points: Sequence[Observation]) -> Assumption | None:
    if setup.has_drive:
        return None
    present = Assumption(Assumed.DRIVE, "present", "drive", Origin.INFERRED)
    read = [each.values["frequency"] for each in points if _has(each, "frequency")]
    dialled = [each.set_frequency for each in points if each.set_frequency]
    switched = [each for each in points if _has(each, "switching_frequency")]
    by_switching = present._replace(evidence=Evidence.SWITCHING_FREQUENCY) if switched else None
    if frequencies := [*(_extremes(read) if read else ()), *dialled]:
        low, high = round(min(frequencies), 1), round(max(frequencies), 1)
        if high > low * (1 + 2 * _MAINS_BAND):
            whole = round(min(read + dialled), 1), round(max(read + dialled), 1)
            return present._replace(evidence=Evidence.VARYING_FREQUENCY, figures=whole)
        mains = MAINS_FREQUENCIES if _is_mains_open(setup) else (setup.motor.rated_frequency,)
        if all(abs(high / each - 1) > _MAINS_BAND for each in mains):
            return present._replace(evidence=Evidence.OFF_MAINS_FREQUENCY, figures=(high,))
        return by_switching
    speeds = [each.values["speed"] for each in points if _has(each, "speed")]
    # With no motor in the bench, the speeds may be those of several pumps.
    if len(speeds) > 3 and (setup.motor.rated_power or setup.motor.rated_speed):
        low, high = (round(each) for each in _extremes(speeds))
        if low < _LOWEST_SPEED_SHARE * high:
            whole = round(min(speeds)), round(max(speeds))
            return present._replace(evidence=Evidence.VARYING_SPEED, figures=whole)
    return by_switching


def _mains(setup: Setup, points: Sequence[Observation]) -> Assumption | None:
    """For a motor direct on line whose plate does not tell."""
    if setup.has_drive or not _is_mains_open(setup):
        return None
    inferred = Assumption(Assumed.RATED_FREQUENCY, 0.0, "motor.rated_frequency", Origin.INFERRED)
    if read := [each.values["frequency"] for each in points if _has(each, "frequency")]:
        hertz = round(median(read), 1)
        nearest = min(MAINS_FREQUENCIES, key=lambda each: abs(each - hertz))
        return inferred._replace(value=nearest, evidence=Evidence.MAINS_FREQUENCY, figures=(hertz,))
    speeds = [each.values["speed"] for each in points if _has(each, "speed")]
    if not speeds or setup.motor.transmission:
        return None
    slowest, fastest = _extremes(speeds)
    fitting = {each.frequency for each in windings_for(fastest, setup.motor.poles) if each.is_usual}
    if len(fitting) != 1 or slowest < _LOWEST_SPEED_SHARE * fastest:
        return None
    figures = (round(max(speeds)),)
    return inferred._replace(value=fitting.pop(), evidence=Evidence.HIGHEST_SPEED, figures=figures)


def _poles(setup: Setup, points: Sequence[Observation]) -> Assumption | None:
    """For a motor whose plate gives no speed: by its speeds, each taken to the rated frequency."""
    plate, unstated = setup.motor, setup.assumption(Assumed.POLES)
    if unstated is None or unstated.origin is Origin.INFERRED:
        return None
    speeds = []
    for each in points:
        hertz = each.values["frequency"] if _has(each, "frequency") else each.set_frequency
        if _has(each, "speed") and (hertz or not setup.has_drive):
            ratio = plate.rated_frequency / hertz if hertz else 1.0
            speeds.append(each.values["speed"] * plate.ratio * ratio)
    if not speeds:
        return None
    slowest, fastest = _extremes(speeds)
    usual = [
        each.poles
        for each in windings_for(median(speeds))
        if each.is_usual and each.frequency == plate.rated_frequency
    ]
    # A slow shaft fits many windings, and is more likely behind a belt than on one of them.
    if not usual or usual[0] > _MOST_USUAL_POLES or slowest < _LOWEST_SPEED_SHARE * fastest:
        return None
    highest = max(each.values["speed"] for each in points if _has(each, "speed"))
    inferred = Assumption(Assumed.POLES, usual[0], "motor.poles", Origin.INFERRED)
    return inferred._replace(evidence=Evidence.HIGHEST_SPEED, figures=(round(highest),))


def _is_mains_open(setup: Setup) -> bool:
    unstated = setup.assumption(Assumed.RATED_FREQUENCY)
    return unstated is not None and unstated.evidence is not Evidence.PLATE_SPEED


def _has(point: Observation, *names: str) -> bool:
    return all(0 < point.values.get(name, 0.0) < 1e30 for name in names)


def _extremes(values: Sequence[float]) -> tuple[float, float]:
    """Lowest and highest. Of four or more values the very ends are left out: one may be a typo."""
    ordered = sorted(values)
    skipped = int(len(ordered) > 3)
    return ordered[skipped], ordered[-1 - skipped]
