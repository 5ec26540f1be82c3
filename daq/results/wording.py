"""Words for flags and for missing results, each with its likely cause."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from analysis.flags import NOTES, Flag, Missing
from daq.errors import Notice, code_of
from daq.i18n import N_, _, ngettext
from daq.results.accuracy import accuracy_notice, without_accuracy
from daq.results.points import Point, PointFlag
from daq.stream import Event, EventKind
from daq.stream.wording import describe_event

_FLAGS: Mapping[str, str] = {
    PointFlag.UNSTEADY: N_("unsteady: captured before the readings settled"),
    PointFlag.UNTOUCHED: N_("same as the last point: the valve may not have been moved"),
    PointFlag.OFF_SETTING: N_(
        "off its setting: the frequency or speed read is not the step's; retake or exclude it"
    ),
    PointFlag.INVALID_SAMPLES: N_("invalid samples: some were left out of the mean"),
    PointFlag.MISSING_READING: N_("missing reading: a channel gave too few valid values"),
    PointFlag.UNKNOWN_SPEED: N_(
        "speed unknown: neither frequency nor speed was read, so it belongs to no curve; retake it"
    ),
    Flag.EFFICIENCY_OVER_100: N_(
        "efficiency over 100 %: check units and calibrations, and that the power is of all phases"
    ),
    Flag.NEGATIVE_HEAD: N_(
        "negative head: the taps may be swapped, or the suction reference may be wrong"
    ),
    Flag.NEGATIVE_FLOW: N_("negative flow: the meter may be reversed, or its zero wrong"),
    Flag.NEGATIVE_POWER: N_("negative power: a current clamp or the torque meter may be reversed"),
    Flag.IMPOSSIBLE_SUCTION_PRESSURE: N_(
        "suction below the vapour pressure: check its unit and its reference"
    ),
    Flag.IMPOSSIBLE_TEMPERATURE: N_("impossible temperature: check the probe and its unit"),
    Flag.POWER_FACTOR_OVER_1: N_(
        "power factor over 1: check the phases, the line voltage and the units"
    ),
    Flag.SPEED_ABOVE_SYNCHRONOUS: N_(
        "speed above synchronous: check the poles, the frequency and the tachometer's marks"
    ),
    Flag.SLIP_TOO_LARGE: N_(
        "slip too large: check the poles and the drive's frequency, or state the belt or drive"
    ),
    Flag.IMPLAUSIBLE_FLOW: N_("implausible flow: check the units of flow and of the bores"),
    Flag.IMPLAUSIBLE_HEAD: N_("implausible head: check the pressure units and the stages"),
    Flag.IMPLAUSIBLE_POWER: N_("implausible power: check the units of power, flow and pressure"),
    Flag.IMPLAUSIBLE_ATMOSPHERE: N_(
        "implausible atmosphere: check its unit, and that the sensor is absolute"
    ),
    Flag.MOTOR_OVERLOADED: N_("motor overloaded: too much flow for this motor, or a wrong plate"),
    Flag.SHAFT_POWER_DOUBTFUL: N_(
        "pump efficiency doubtful: under a quarter load, the motor's losses are only guessed"
    ),
    Flag.OUTSIDE_CATALOGUE_RANGE: N_("outside the catalogue: its curves were extrapolated"),
    Flag.VELOCITY_HEAD_LEFT_OUT: N_("velocity head left out: a bore is not given"),
    Flag.SUCTION_LOSSES_LEFT_OUT: N_("NPSH is too high: with no suction tap, losses are unknown"),
    Flag.ASSUMED_TEMPERATURE: N_("temperature assumed: 20 °C"),
    Flag.ASSUMED_ATMOSPHERE: N_("atmosphere assumed: 101.325 kPa, as at sea level"),
    Flag.ASSUMED_SPEED: N_("speed assumed: the rated one, scaled by frequency"),
    Flag.GENERIC_MOTOR_EFFICIENCY: N_("motor efficiency assumed: typical for its size"),
    Flag.SHAFT_POWER_ESTIMATED: N_(
        "shaft power estimated: it and pump efficiency rest on the motor's efficiency"
    ),
    Flag.MOTOR_EFFICIENCY_EXTRAPOLATED: N_(
        "motor efficiency extrapolated: it is known only from half load up, at rated speed"
    ),
    Flag.TYPICAL_DRIVE_LOSSES: N_("drive losses assumed: typical for its size and load"),
    Flag.DRIVE_LOSSES_LEFT_OUT: N_("drive losses left out: its efficiency is not given"),
    Flag.DRIVE_EFFICIENCY_DOUBTFUL: N_(
        "drive efficiency doubtful: Baptista's fit is too low at low frequency"
    ),
    Flag.PARTIAL_UNCERTAINTY: N_("partial uncertainty: an input has no stated accuracy"),
}
_MISSING: Mapping[str, str] = {
    Missing.NO_FLOW: N_("there is no flow reading"),
    Missing.NO_SUCTION_PRESSURE: N_("there is no suction pressure"),
    Missing.NO_DISCHARGE_PRESSURE: N_("there is no discharge pressure"),
    Missing.NO_SPEED: N_("there is no speed reading"),
    Missing.NO_ACTIVE_POWER: N_("there is no active power, nor voltage, current and power factor"),
    Missing.NO_SHAFT_POWER: N_("there is no torque or shaft power, nor motor data to estimate it"),
    Missing.NO_FREQUENCY: N_("the drive's frequency is neither read nor set"),
    Missing.NO_CATALOGUE: N_("the bench has no catalogue efficiency curve"),
    Missing.NO_MOTOR_PLATE: N_("the bench lacks the motor's rated power or speed"),
    Missing.NO_MOTOR_EFFICIENCY: N_("the bench lacks the motor's efficiencies"),
    Missing.NO_DRIVE_EFFICIENCY: N_("there is no drive, or nothing to tell its efficiency from"),
    Missing.NO_IMPELLER_DEPTH: N_(
        "the pump's depth in the well is not known: give both heights of the taps, for one level"
    ),
    Missing.NO_WATER_PROPERTIES: N_("the temperature is not that of liquid water"),
    Missing.SHUT_OFF: N_("it is undefined with no flow"),
    Missing.NOT_RUNNING: N_("the pump is not running"),
    Missing.SILENT_CHANNEL: N_("a channel that it needs gave no reading"),
    Missing.OUTSIDE_MODEL: N_("the readings lie outside the model"),
}
_WARNING_EVENTS = (EventKind.RECOVERED, EventKind.CLOCK_JUMP, EventKind.SHARED_OUTPUT)


def describe_flag(flag: str) -> str:
    """“What: its likely cause”."""
    return _(_FLAGS[flag]) if flag in _FLAGS else flag


def describe_missing(reason: str) -> str:
    return _(_MISSING[reason])


def describe_conversion(name: str, recorded: str) -> Notice:
    words = _(
        "“{name}” was recorded in {unit}, and a new unit only converts it; "
        "if its numbers were never in {unit}, correct them with a linear calibration"
    )
    return Notice(words.format(name=name, unit=recorded), code="unit_converted")


def point_faults(point: Point) -> list[str]:
    """A few words for each of a point's own flags, without the whole test's assumptions."""
    return [describe_flag(flag).partition(":")[0] for flag in point.flags if flag not in NOTES]


def faults_among(warnings: Iterable[Notice]) -> list[Notice]:
    """Less those that only restate an assumption, or that the data is simulated."""
    return [each for each in warnings if code_of(each) not in (*NOTES, "simulated")]


def warnings_of(
    points: Sequence[Point], events: Iterable[Event] = (), *, simulated: bool
) -> tuple[Notice, ...]:
    """Each flag once: faults with their points first, then the assumptions."""
    numbers: dict[str, list[str]] = defaultdict(list)
    for point in points:
        for flag in () if point.excluded else point.flags:
            numbers[flag].append(str(point.number))
    faults = [_fault(flag, found) for flag, found in numbers.items() if flag not in NOTES]
    marked = Notice(_("simulated data: no real pump was measured"), code="simulated")
    return (
        *([marked] if simulated else []),
        *(Notice(describe_event(e), code=str(e.kind)) for e in events if e.kind in _WARNING_EVENTS),
        *faults,
        *(_note(flag, points) for flag in numbers if flag in NOTES),
    )


def _note(flag: str, points: Sequence[Point]) -> Notice:
    included = (point for point in points if not point.excluded)
    if flag == Flag.PARTIAL_UNCERTAINTY and (names := without_accuracy(included)):
        return accuracy_notice(names)
    return Notice(describe_flag(flag), code=str(flag))


def _fault(flag: str, numbers: Sequence[str]) -> Notice:
    words = ngettext("point {numbers}: {flag}", "points {numbers}: {flag}", len(numbers))
    return Notice(words.format(numbers=listed(numbers), flag=describe_flag(flag)), code=str(flag))


def listed(items: Iterable[object], most: int = 24) -> str:
    """The first `most` items, separated by commas."""
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + ("…" if len(words) > most else "")
