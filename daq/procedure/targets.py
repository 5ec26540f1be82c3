"""How far the rig is from a step's targets, as far as the instruments can see."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from analysis.inputs import Motor
from analysis.motor import pole_count, synchronous_speed
from daq.bench import Bench
from daq.plan import Step

_FREQUENCY_TOLERANCE = 0.3
_SPEED_TOLERANCE = 0.002
# A drive is dialled in tenths of a hertz, so a held speed cannot be nearer than about half of one.
_HALF_DIAL_STEP = 0.06
_USUAL_SLIP = 0.03
_NPSH_CHANNELS = ("suction_pressure", "atmospheric_pressure", "temperature", "flow")
_LEAST_SPEED, _LEAST_HEAD = 60.0, 0.3


@dataclass(frozen=True)
class Gauge:
    """One target: `name` is flow, frequency, speed or npsh_available.

    `value` is None if no live reading shows it; `silent`, if that is because a channel is silent.
    """

    name: str
    target: float
    tolerance: float
    value: float | None
    silent: bool = False

    @property
    def direction(self) -> int:
        """+1 if the value must rise, −1 if it must fall, 0 if it is on target or unseen."""
        if self.value is None or abs(self.value - self.target) <= self.tolerance:
            return 0
        return 1 if self.value < self.target else -1


def rpm_per_hertz(motor: Motor) -> float | None:
    """The pump's synchronous speed at 1 Hz, or None if the plate does not tell the poles."""
    poles = pole_count(motor)
    return synchronous_speed(1.0, poles) / motor.ratio if poles else None


def gauges_of(
    step: Step, values: Mapping[str, float], bench: Bench, silent: Collection[str] = ()
) -> tuple[Gauge, ...]:
    """In the order in which they are to be set. `values` are the live ones."""
    gauges = []
    motor = bench.setup.motor
    if step.frequency is not None:
        read = bench.channels.get("frequency")
        if (read and read.live) or "speed" not in values:
            value = values.get("frequency") if read and read.live else None
            gauges.append(Gauge("frequency", step.frequency, _FREQUENCY_TOLERANCE, value))
        else:
            gauges.append(_frequency_from_speed(step.frequency, values["speed"], motor))
    if step.speed is not None:
        dial = _HALF_DIAL_STEP * (rpm_per_hertz(motor) or 60.0)
        tolerance = max(_SPEED_TOLERANCE * step.speed, dial)
        gauges.append(Gauge("speed", step.speed, tolerance, values.get("speed")))
    if step.flow is not None:
        tolerance = _flow_tolerance(step, step.flow, values.get("flow"), bench)
        gauges.append(Gauge("flow", step.flow, tolerance, values.get("flow")))
    if step.npsh is not None:
        tolerance = max(0.1, 0.03 * step.npsh)
        gauges.append(Gauge("npsh_available", step.npsh, tolerance, values.get("npsh_available")))
    return tuple(
        replace(gauge, silent=gauge.value is None and _depends_on(gauge.name, silent, bench))
        for gauge in gauges
    )


def is_running(values: Mapping[str, float], gauge_height: float = 0.0) -> bool | None:
    """None if no live reading can tell. `gauge_height` is as for `shows_head`."""
    if "speed" in values:
        return abs(values["speed"]) > _LEAST_SPEED
    return shows_head(values, gauge_height)


def may_be_running(values: Mapping[str, float]) -> bool:
    """A pump that has lost its prime turns with no head, so only a speed can say that it is off."""
    return "speed" not in values or bool(is_running(values))


def shows_head(values: Mapping[str, float], gauge_height: float) -> bool | None:
    """Vented gauges give a head of `gauge_height`, the height between them, which is no head."""
    if "head" not in values:
        return None
    return min(abs(values["head"]), abs(values["head"] - gauge_height)) > _LEAST_HEAD


def _depends_on(target: str, channels: Collection[str], bench: Bench) -> bool:
    if target == "npsh_available":
        return any(name in channels for name in _NPSH_CHANNELS)
    read = bench.channels.get(target)
    if target == "frequency" and not (read and read.live):
        return "speed" in channels
    return target in channels


def _flow_tolerance(step: Step, target: float, flow: float | None, bench: Bench) -> float:
    channel = bench.channels.get("flow")
    tolerance = step.flow_tolerance or 0.01 * (bench.sections.pump.rated_flow or 0.0)
    if channel is None or flow is None:
        return tolerance
    digit = channel.resolution_at(channel.raw_for(target))
    return max(tolerance, digit, channel.absolute_error, channel.steady_within or 0.0)


def _frequency_from_speed(target: float, speed: float, motor: Motor) -> Gauge:
    """The shaft lags the field by anything from nothing to a little over the rated slip."""
    if (ratio := rpm_per_hertz(motor)) is None:
        return Gauge("frequency", target, _FREQUENCY_TOLERANCE, None)
    slip = _USUAL_SLIP * motor.rated_frequency
    if motor.driven_speed:
        slip = motor.rated_frequency - motor.driven_speed / ratio
    value = speed / ratio + 0.7 * slip if speed > _LEAST_SPEED else 0.0
    return Gauge("frequency", target, 0.7 * slip + _FREQUENCY_TOLERANCE, value)
