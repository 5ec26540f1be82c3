"""Which points the calibrated model can use, and their figures as arrays."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.calibration.fitting import Mask
from analysis.calibration.laws import Array, Duties, Plate
from analysis.flags import Flag, Missing
from analysis.inputs import Setup
from analysis.motor import synchronous_speed
from analysis.point.evaluation import PointResult

# Readings that cannot all be right. A wrong motor plate is not among them: that is calibrated.
_UNSOUND = frozenset(
    {
        Flag.NEGATIVE_HEAD,
        Flag.NEGATIVE_FLOW,
        Flag.NEGATIVE_POWER,
        Flag.IMPLAUSIBLE_FLOW,
        Flag.IMPLAUSIBLE_HEAD,
        Flag.IMPLAUSIBLE_POWER,
    }
)
_FEWEST_SLIPS = 5
# Power goes as speed cubed, so less than this is lost in a power meter's own noise.
_NOISY_SPEED = 0.001
_WRONG_SLIP = frozenset({Flag.SPEED_ABOVE_SYNCHRONOUS, Flag.SLIP_TOO_LARGE})


def obstacle(point: PointResult, setup: Setup, plate: Plate) -> Missing | None:
    """Why the model has no power for this point, if it has none."""
    if "hydraulic_power" not in point.values:
        return point.missing.get("hydraulic_power", Missing.NO_FLOW)
    speed = _speed(point, setup, plate)
    if math.isnan(speed):
        return Missing.NO_SPEED
    if speed <= 0 or point.values.get("active_power", 1.0) <= 0:
        return Missing.NOT_RUNNING
    if _UNSOUND.intersection(point.flags) or point.values.get("overall_efficiency", 0.0) > 1:
        return Missing.OUTSIDE_MODEL
    if math.isnan(_drive_efficiency(point, setup)):
        return point.missing.get("drive_efficiency", Missing.NO_DRIVE_EFFICIENCY)
    return None


def duties(points: Sequence[PointResult], setup: Setup, plate: Plate) -> Duties:
    """Of points with no obstacle. `position` is still flow over speed, in m³/s per rpm."""
    rows = [_duty(point, setup, plate) for point in points]
    return Duties(*np.array(rows, dtype=np.float64).reshape(-1, len(Duties._fields)).T)


def set_frequencies(points: Sequence[PointResult], setup: Setup) -> Array | None:
    """The drive's frequency at each point; None unless there is a drive and all have one."""
    found = np.array([point.values.get("frequency", math.nan) for point in points])
    return found if setup.has_drive and (found > 0).all() else None


def is_speed_noisy(duties: Duties) -> bool:
    return bool(np.std(duties.smooth_speed / duties.speed) > _NOISY_SPEED)


def smooth_speed(duties: Duties, fitted: Mask) -> Array:
    """Synchronous speed less a fitted slip. No power reading enters, so none is given away.

    Slip follows torque, which is N² times a function of Q/N: here a straight line.
    """
    known = np.isfinite(duties.slip)
    if fitted[known].sum() < _FEWEST_SLIPS:
        return duties.speed
    synchronous, flow = (duties.speed + duties.slip)[known], duties.position[known]
    scale = (synchronous / synchronous.max()) ** 2
    design = np.column_stack([scale, scale * flow / (np.abs(flow).max() or 1)])
    smooth = duties.speed.copy()
    line = np.linalg.lstsq(design[fitted[known]], duties.slip[known & fitted])[0]
    smooth[known] = synchronous - design @ line
    return smooth if (smooth > 0).all() else duties.speed


def _duty(point: PointResult, setup: Setup, plate: Plate) -> tuple[float, ...]:
    values, speed = point.values, _speed(point, setup, plate)
    slip = shaft_power = math.nan
    if plate.slip_line and "speed" in values and not _WRONG_SLIP.intersection(point.flags):
        slip = synchronous_speed(_frequency(point, setup), plate.slip_line.poles) - speed
    if Flag.SHAFT_POWER_ESTIMATED not in point.flags and values.get("shaft_power", 0.0) > 0:
        shaft_power = values["shaft_power"]
    return (
        values["flow"] / speed,
        speed,
        values["density"],
        values["hydraulic_power"],
        _drive_efficiency(point, setup),
        values.get("active_power", math.nan),
        slip,
        shaft_power,
        speed,
    )


def _frequency(point: PointResult, setup: Setup) -> float:
    unread = math.nan if setup.has_drive else setup.motor.rated_frequency
    return point.values.get("frequency", unread)


def _speed(point: PointResult, setup: Setup, plate: Plate) -> float:
    by_frequency = plate.rated_speed * _frequency(point, setup) / setup.motor.rated_frequency
    return point.values.get("speed", by_frequency)


def _drive_efficiency(point: PointResult, setup: Setup) -> float:
    """As stated. An unknown drive's losses are fitted as part of the motor's."""
    if not setup.has_drive or setup.drive_efficiency is None:
        return 1.0
    return point.values.get("drive_efficiency", math.nan)
