"""The instructions that the operator reads."""

import math
from collections.abc import Mapping, Sequence

from analysis.steadiness import Reason, Verdict
from daq.bench import Bench
from daq.bench.dials import dial_name, is_timed
from daq.i18n import N_, _
from daq.plan import Step
from daq.procedure.targets import Gauge, may_be_running, rpm_per_hertz
from daq.units import DisplayUnits, format_number, quantity_names
from daq.units.numbers import write_number

_ARRANGEMENTS = {
    "pump 1": N_("Run pump 1 alone."),
    "pump 2": N_("Run pump 2 alone."),
    "series": N_("Run the two pumps in series."),
    "parallel": N_("Run the two pumps in parallel."),
}
ARRANGEMENT_NAMES = {
    "pump 1": N_("Pump 1 alone"),
    "pump 2": N_("Pump 2 alone"),
    "series": N_("In series"),
    "parallel": N_("In parallel"),
}
_VALVE = {
    1: N_("Open the valve to about {target}."),
    -1: N_("Close the valve to about {target}."),
    0: N_("Set the valve to about {target}."),
}
_SUCTION_VALVE = {
    1: N_("Open the suction valve to an NPSH of about {target}."),
    -1: N_("Close the suction valve to an NPSH of about {target}."),
    0: N_("Set the suction valve to an NPSH of about {target}."),
}
_UNSETTLED = {
    Reason.GAPS: N_("No valid readings: {names}."),
    Reason.DRIFTING: N_("Still drifting: {names}."),
    Reason.SCATTERED: N_("Fluctuating: {names}."),
}


def describe_step(step: Step, units: DisplayUnits | None = None) -> str:
    """A few words for a list of steps: “50 Hz, 60 m³/h”."""
    units = units or DisplayUnits()
    parts = [step.label] if step.label else []
    if step.label == step.arrangement:
        parts = [_(ARRANGEMENT_NAMES[step.label])]
    targets = {"frequency": step.frequency, "speed": step.speed, "flow": step.flow}
    parts += [_target(units, name, value) for name, value in targets.items() if value is not None]
    if step.valve_open:
        parts.append(_("valve open"))
    if step.position:
        parts.append(_("position {number}").format(number=step.position[0]))
    if step.npsh is not None:
        parts.append(f"NPSH {_target(units, 'npsh_available', step.npsh)}")
    if step.repeat > 1:
        parts.append(_("repeat {number}").format(number=step.repeat))
    return ", ".join(parts) or _("extra point")


def condition_request(step: Step) -> str:
    words = [_(_ARRANGEMENTS[step.arrangement])] if step.arrangement else []
    if step.label != (step.arrangement or ""):
        words.append(_("Set up “{label}”.").format(label=step.label))
    return " ".join(words)


def position_request(
    number: int, count: int, flow: float | None, bench: Bench, units: DisplayUnits
) -> str:
    """Positions go from fully open to closed in equal steps. `flow` is the one before's."""
    position = _("Position {number} of {count}.").format(number=number, count=count)
    if count == 1:
        return _("Set the valve where you want the point.")
    if number == 1:
        return f"{position} " + _("Open the valve fully.")
    if number == count:
        return f"{position} " + _("Close the valve fully.")
    if flow:
        target = _flow_target(flow * (count - number) / (count - number + 1), bench, units)
        return f"{position} " + _(_VALVE[-1]).format(target=target)
    words = _("Set the valve to about {percent} % of the flow when fully open.")
    return f"{position} " + words.format(percent=round(100 * (count - number) / (count - 1)))


def gauge_request(
    gauge: Gauge, values: Mapping[str, float], bench: Bench, units: DisplayUnits, *, armed: bool
) -> str:
    target = _target(units, gauge.name, gauge.target)
    if gauge.name == "flow":
        if gauge.target == 0:
            return _("Close the valve fully.")
        return _(_VALVE[gauge.direction]).format(target=_flow_target(gauge.target, bench, units))
    if gauge.name == "npsh_available":
        return _(_SUCTION_VALVE[gauge.direction]).format(target=target)
    if armed:
        return _("The drive is going to {target}.").format(target=target)
    if gauge.name == "frequency":
        return _("Set {target}.").format(target=target)
    return _speed_request(gauge, target, values, rpm_per_hertz(bench.setup.motor))


def unsettled(verdicts: Mapping[str, Verdict]) -> str:
    sentences = []
    for reason, sentence in _UNSETTLED.items():
        if names := [name for name, verdict in verdicts.items() if verdict.reason is reason]:
            sentences.append(_(sentence).format(names=quantity_names(names)))
    return " ".join(sentences) or _("Collecting readings.")


def no_reading(names: Sequence[str]) -> str:
    words = _("No reading: {names}. Automatic capture is on hold.")
    return words.format(names=quantity_names(names))


def typing_request(names: Sequence[str], bench: Bench) -> str:
    dials = ", ".join(dial_name(bench.channels[name]) for name in names)
    return _("Type the readings: {names}.").format(names=dials)


def closing_request(values: Mapping[str, float]) -> str:
    if may_be_running(values):
        return _("All steps are done. Stop the pump.")
    return _("All steps are done.")


def describe_offered(offered: Mapping[str, float], bench: Bench) -> str:
    """Tells the operator of a resumed test that these raw readings were not lost."""
    readings = []
    for name, raw in offered.items():
        symbol = bench.channels[name].raw_unit.symbol
        reading = f"{dial_name(bench.channels[name])} {write_number(raw)}"
        readings.append(reading if symbol == "1" else f"{reading} {symbol}")
    words = _("Typed before the interruption, and offered again at the capture: {readings}.")
    return words.format(readings="; ".join(readings))


def _speed_request(
    gauge: Gauge, target: str, values: Mapping[str, float], ratio: float | None
) -> str:
    """Says which frequency to dial, from the slip that is seen if the pump is turning."""
    if ratio is None:
        return _("Trim the frequency until the shaft turns at {target}.").format(target=target)
    hertz = gauge.target / ratio
    if gauge.value is not None and gauge.value > 0.1 * gauge.target:
        change = (gauge.target - gauge.value) / ratio
        if "frequency" in values:
            hertz = values["frequency"] + change
        elif abs(change) < 2:
            words = _("Raise the frequency by {hertz} Hz, to hold {target}.")
            if change < 0:
                words = _("Lower the frequency by {hertz} Hz, to hold {target}.")
            return words.format(hertz=format_number(abs(change), 1), target=target)
    words = _("Dial about {hertz} Hz, to hold {target}.")
    return words.format(hertz=format_number(hertz, 1), target=target)


def _flow_target(flow: float, bench: Bench, units: DisplayUnits) -> str:
    """With what the flow's dial or stopwatch will then show, if that is another number."""
    target, channel = _target(units, "flow", flow), bench.channels.get("flow")
    if channel is None or not channel.typed or channel.raw_unit == units.unit("flow"):
        return target
    if not math.isfinite(raw := channel.raw_for(flow)):
        return target
    symbol = channel.raw_unit.symbol
    reading = _three_figures(raw) + ("" if symbol == "1" else f" {symbol}")
    words = _("{target} ({reading} on the dial)")
    if symbol == "s":
        words = _("{target} ({reading} on the stopwatch)")
    return words.format(target=target, reading=reading)


def _target(units: DisplayUnits, name: str, value: float) -> str:
    unit = units.unit(name)
    return f"{_three_figures(unit.from_internal(value))} {unit.symbol}"


def _three_figures(value: float) -> str:
    """Without trailing zeros."""
    number = format_number(value, digits=3)
    return number if number.lstrip("-").isdigit() else number.rstrip("0").rstrip(".,")


def dial_hint(bench: Bench, name: str) -> str:
    """How to type a reading that could be typed two ways; empty for any other."""
    if is_timed(bench.channels[name]):
        return _("With no flow, type 0.")
    signs = {"gauge": _("A vacuum is negative."), "vacuum": _("A vacuum is positive.")}
    return signs.get(bench.setup.taps.suction_reference, "") if name == "suction_pressure" else ""
