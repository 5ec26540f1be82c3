"""The results that a test lacks, each with the input that is missing."""

from collections import Counter

from analysis.flags import Missing
from daq.bench import Bench
from daq.errors import Notice, Remedy
from daq.i18n import _
from daq.quantities import QUANTITIES
from daq.results.points import Point, Results
from daq.results.wording import describe_missing
from daq.units import quantity_names

#: Words, and the bench key that would settle them.
_Cause = tuple[str, str | None]
_ELECTRICAL = ("voltage", "current", "power_factor")
_KEYS = {
    Missing.NO_CATALOGUE: "pump.catalogue",
    Missing.NO_MOTOR_EFFICIENCY: "motor.efficiency",
    Missing.NO_IMPELLER_DEPTH: "taps.suction_height",
}


def missing_results(results: Results) -> dict[str, Notice]:
    """Each result that no point has, with the input that it lacks."""
    points, known = results.included, results.quantities
    found = {}
    for name in QUANTITIES:
        reasons = Counter(p.result.missing[name] for p in points if name in p.result.missing)
        if reasons and name not in known:
            ((reason, _count),) = reasons.most_common(1)
            point = next(p for p in points if p.result.missing.get(name) is reason)
            found[name] = missing_input(reason, point, results)
    return found


def missing_input(reason: Missing, point: Point, results: Results) -> Notice:
    """Why a point lacks a result, naming the channel or the figure of the plate."""
    explain = _EXPLAINED.get(reason)
    found = explain(point, results.bench) if explain else None
    words, key = found or (describe_missing(reason), _KEYS.get(reason))
    return Notice(words, code=str(reason), remedies=[Remedy(key, kind="key")] if key else [])


def _of_plate(_point: Point, bench: Bench) -> _Cause | None:
    motor, cable = bench.setup.motor, bench.setup.cable
    needs_current = cable and cable.resistance is not None
    if not motor.rated_power:
        return _("the motor's rated power is not given"), "motor.rated_power"
    if needs_current and not (motor.rated_current or motor.rated_voltage):
        words = _("the cable's loss needs the motor's rated current or voltage")
        return words, "motor.rated_current"
    if not motor.rated_speed:
        return _("the motor's rated speed is not given"), "motor.rated_speed"
    if motor.transmission and motor.transmission.type not in ("direct", "gearbox"):
        return _("a belt's creep hides the motor's slip"), None
    return None


def _of_active_power(point: Point, _bench: Bench) -> _Cause | None:
    lacking = [name for name in _ELECTRICAL if name not in point.readings]
    if len(lacking) == len(_ELECTRICAL):
        return None
    words = _("there is no active power reading, and to work it out this is lacking: {channels}")
    return words.format(channels=quantity_names(lacking)), None


def _of_shaft_power(point: Point, _bench: Bench) -> _Cause | None:
    if point.value("active_power") is None:
        return _("there is no torque, shaft power or active power"), None
    words = _("there is no torque reading, and the motor's rated power is not given")
    return words, "motor.rated_power"


def _of_drive(_point: Point, bench: Bench) -> _Cause | None:
    if not bench.setup.has_drive:
        return _("the bench has no drive"), None
    return _("it is not stated, and there is no torque reading to tell it from"), "drive.efficiency"


def _of_silence(point: Point, bench: Bench) -> _Cause | None:
    missing = point.result.missing
    silent = [n for n in missing if missing[n] is Missing.SILENT_CHANNEL and n in bench.channels]
    words = _("no reading came from: {channels}").format(channels=quantity_names(silent))
    return (words, None) if silent else None


_EXPLAINED = {
    Missing.NO_MOTOR_PLATE: _of_plate,
    Missing.NO_ACTIVE_POWER: _of_active_power,
    Missing.NO_SHAFT_POWER: _of_shaft_power,
    Missing.NO_DRIVE_EFFICIENCY: _of_drive,
    Missing.SILENT_CHANNEL: _of_silence,
}
