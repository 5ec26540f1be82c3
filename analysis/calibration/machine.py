"""The calibrated pump and motor as curves, each with its 95 % band."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.calibration.blend import Candidate, blended
from analysis.calibration.laws import Array, Duties, Model, Parameter
from analysis.head import RADIANS_PER_SECOND

#: Standard deviations in a 95 % half-width.
COVERAGE = 1.96
# With no torque reading, the laws' form alone divides the losses between pump and motor. This
# share of the motor's losses is the standard deviation allowed for that.
_UNSEEN_SPLIT = 0.25
_STEPS = 40
# Slip keeps the points of the fastest sweep within this share of its highest speed.
_TOP_SPEEDS = 0.95


class Trace(NamedTuple):
    """A curve, and the 95 % half-width of `y`."""

    x: tuple[float, ...]
    y: tuple[float, ...]
    band: tuple[float, ...]


@dataclass(frozen=True)
class MachineCurves:
    """Over the range that was tested.

    `pump` is efficiency against flow at `speed`, that of the fastest sweep. `motor` is
    efficiency against load at rated speed, with an unknown drive's losses in it. `torque` is N·m
    against rpm at rated frequency; None if slip was not fitted.
    """

    speed: float
    pump: Trace
    motor: Trace
    torque: Trace | None


def machine_curves(
    candidates: Sequence[Candidate], known: Duties, flow_per_speed: Array
) -> MachineCurves:
    """`known` and `flow_per_speed` have one entry for each fitted setting."""
    plate = candidates[0].model.plate
    shaft, _ = blended(candidates, lambda model, z: model.powers(z, known).shaft)
    torque = shaft / plate.rated_power / (known.speed / plate.rated_speed)
    loads = np.linspace(torque.min(), torque.max(), _STEPS)
    doubt = 0.0 if np.isfinite(known.shaft_power).any() else _UNSEEN_SPLIT

    def motor_efficiency(model: Model, z: Array) -> Array:
        output = loads * plate.rated_power
        return output / model.motor_input(z, output, np.ones_like(loads))

    efficiency, deviation = blended(candidates, motor_efficiency)
    motor = _trace(loads, efficiency, np.hypot(deviation, doubt * (1 - efficiency)))
    flows, duties = _sweep(known, flow_per_speed)
    pump = _trace(flows, *_pump_efficiency(candidates, duties, doubt))
    sees_slip = np.isfinite(known.slip).any()
    return MachineCurves(
        float(duties.speed[0]), pump, motor, _torque(candidates, loads) if sees_slip else None
    )


def _sweep(known: Duties, flow_per_speed: Array) -> tuple[Array, Duties]:
    """Evenly spaced flows at the top speed, with hydraulic power from a smooth head curve."""
    speed = np.median(known.speed[known.speed > _TOP_SPEEDS * known.speed.max()])
    density = known.density.mean()
    scaled = known.hydraulic_power * (speed / known.speed) ** 3 * density / known.density
    terms = [1, 2, 3, 4] if np.unique(known.position.round(1)).size > 5 else [1, 2, 3]
    top = flow_per_speed.max()
    law = np.polynomial.polynomial.polyfit(flow_per_speed / top, scaled, terms)
    grid = np.linspace(flow_per_speed.min(), top, _STEPS)
    level, unread = np.ones(_STEPS), np.full(_STEPS, np.nan)
    return grid * speed, Duties(
        position=np.linspace(known.position.min(), known.position.max(), _STEPS),
        speed=speed * level,
        density=density * level,
        hydraulic_power=np.maximum(np.polynomial.polynomial.polyval(grid / top, law), 1e-9),
        drive_efficiency=level,
        active_power=unread,
        slip=unread,
        shaft_power=unread,
        smooth_speed=speed * level,
    )


def _pump_efficiency(
    candidates: Sequence[Candidate], duties: Duties, doubt: float
) -> tuple[Array, Array]:
    efficiency, deviation = blended(
        candidates, lambda model, z: duties.hydraulic_power / model.powers(z, duties).shaft
    )
    supplied, _ = blended(candidates, lambda model, z: model.powers(z, duties).active)
    losses_over_shaft = supplied * efficiency / duties.hydraulic_power - 1
    return efficiency, np.hypot(deviation, doubt * losses_over_shaft * efficiency)


def _torque(candidates: Sequence[Candidate], loads: Array) -> Trace | None:
    plate = candidates[0].model.plate
    if not plate.slip_line:
        return None
    rated_slip = plate.slip_line.rated_slip_speed
    slips = np.linspace(0, max(loads.max(), 1.0), _STEPS) * rated_slip

    def torque(model: Model, z: Array) -> Array:
        motor = model.motor_parameters(z)
        rated = motor[Parameter.RATED_POWER] / (plate.rated_speed * RADIANS_PER_SECOND)
        return rated * slips / motor[Parameter.RATED_SLIP]

    return _trace(plate.rated_speed + rated_slip - slips, *blended(candidates, torque))


def _trace(x: Array, y: Array, deviation: Array) -> Trace:
    return Trace(*(tuple(each.tolist()) for each in (x, y, COVERAGE * deviation)))
