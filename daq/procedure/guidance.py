"""Work out what the operator must still do at a step, and whether instruments can confirm it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from daq.bench import Bench
from daq.i18n import _
from daq.plan import Step
from daq.procedure import wording
from daq.procedure.targets import Gauge, gauges_of, is_running, shows_head
from daq.units import DisplayUnits

_SPEEDS = ("frequency", "speed")


@dataclass(frozen=True)
class Guidance:
    """`off_target`: a reading shows that the step is not reached.
    `unseen`: the step changes something that no reading shows, so only the operator can capture.
    """

    requests: tuple[str, ...]
    gauges: tuple[Gauge, ...]
    off_target: bool
    unseen: bool


def needs_movement(step: Step, last: Step | None) -> bool:
    """False for a repeat or a new condition that keeps every target."""
    if last is None:
        return False
    return step != replace(
        last,
        label=step.label,
        arrangement=step.arrangement,
        repeat=step.repeat,
        flow_tolerance=step.flow_tolerance,
    )


def guide(
    step: Step,
    last: Step | None,
    values: Mapping[str, float],
    bench: Bench,
    units: DisplayUnits,
    *,
    armed: bool,
    silent: Collection[str] = (),
    last_flow: float | None = None,
    vented: bool = False,
    was_running: bool = False,
) -> Guidance:
    """`last` is the step of the point before, which says what is already set.

    `last_flow` is that point's flow. `vented` says that the gauges were just zeroed.
    `was_running` is what the readings said of the pump when they last could tell.
    """
    before = last or Step()
    height = bench.setup.taps.height_difference
    running = is_running(values, height)
    # A pump that turns and shows no head just after zeroing was started with the vents open.
    still_open = bool(vented and running and shows_head(values, height) is False)
    # A channel that falls silent has not stopped the pump.
    started = was_running if running is None else running
    requests = [_("Close the gauges' vents.")] if still_open or (vented and not started) else []
    flow_now = _flow_now(step, last, last_flow)
    unseen = running is None and last is None
    if (step.label, step.arrangement) != (before.label, before.arrangement):
        requests.append(wording.condition_request(step))
        unseen = True
    if (running is False or (not started and last is None)) and not armed:
        requests.append(_("Start the pump."))
    gauges = gauges_of(step, values, bench, silent)
    speed_changes = (step.frequency, step.speed) != (before.frequency, before.speed)
    off_speed = any(gauge.direction or gauge.silent for gauge in gauges if gauge.name in _SPEEDS)
    at_speed = running is not False and not off_speed
    for gauge in gauges:
        # A frequency stays as it was set; any other target is upset by whatever else is moved.
        upset = last is None or needs_movement(step, last)
        blind = gauge.value is None and (speed_changes if gauge.name == "frequency" else upset)
        unseen |= blind
        if blind or gauge.direction:
            # Until the speed is right, a flow cannot tell which way the valve must go.
            told = gauge if at_speed or gauge.name in _SPEEDS else replace(gauge, value=None)
            if told.name == "flow" and blind and not gauge.silent:
                told = replace(told, value=flow_now)
            requests.append(wording.gauge_request(told, values, bench, units, armed=armed))
    if step.valve_open and not before.valve_open:
        requests.append(_("Open the valve fully."))
        unseen = True
    if step.position:
        number, count = step.position
        follows = before.position == (number - 1, count)
        requests.append(
            wording.position_request(number, count, flow_now if follows else None, bench, units)
        )
        unseen |= speed_changes or last is None
    off_target = running is False or still_open or any(gauge.direction for gauge in gauges)
    return Guidance(tuple(filter(None, requests)), gauges, off_target, unseen)


def _flow_now(step: Step, last: Step | None, last_flow: float | None) -> float | None:
    """The flow at this step's speed if the valve is left alone, by the affinity law."""
    if last is None or last_flow is None or step.label != last.label:
        return None
    if (step.frequency, step.speed) == (last.frequency, last.speed):
        return last_flow
    for new, old in ((step.frequency, last.frequency), (step.speed, last.speed)):
        if new and old:
            return last_flow * new / old
    return None
