"""What the picture says of each channel and of the pump, in words and figures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from daq.bench import Bench, Channel
from daq.bench.dials import dial_name
from daq.i18n import N_, _
from daq.procedure import Phase, Prompt
from daq.procedure.targets import is_running, shows_head
from daq.session import View
from daq.stream import Quality
from daq.units import DisplayUnits, format_number
from daq.units.numbers import write_number
from gui.common.theme import Status
from gui.live.wording import clock_text, live_number, symbol

_PRESSURES = ("suction_pressure", "discharge_pressure")
_REFERENCES = {"absolute": N_("abs"), "vacuum": N_("vac")}
_FAULTS = {Quality.OUT_OF_RANGE: N_("out of range"), Quality.FAULT: N_("sensor fault")}
_BAR = 1e5
# The full scales in which gauges are made, in bar.
_USUAL_SCALES = (1, 2.5, 4, 6, 10, 16, 25, 40, 60, 100, 160, 250)


@dataclass(frozen=True)
class Practice:
    """What someone standing at the simulated rig would see. Openings run from 0 to 1."""

    valve: float
    suction_valve: float
    frequency: float
    highest_frequency: float
    running: bool
    vented: bool
    arrangement: str
    #: The displays of the typed channels, in their raw units.
    dials: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Readout:
    """One channel. `number` is empty when there is no reading, and `note` then says why.

    `status` is GOOD for a present reading, IDLE for an earlier one or none yet, INFO for the one
    being asked for, and WARNING or BAD for a fault. `value` is `number` in internal units.
    """

    title: str
    number: str = ""
    unit: str = ""
    note: str = ""
    status: Status = Status.IDLE
    value: float | None = field(default=None, compare=False)

    @property
    def text(self) -> str:
        parts = (f"{self.number} {self.unit}".strip(), self.note)
        return f"{self.title}: {', '.join(filter(None, parts))}"


def read_out(
    channel: Channel, bench: Bench, view: View, units: DisplayUnits, practice: Practice | None
) -> Readout:
    if channel.live:
        readout = _live(channel, view, units)
    elif channel.typed:
        readout = _typed(channel, view, practice)
    else:
        readout = Readout(dial_name(channel), note=_("from a log"))
    reference = _REFERENCES.get(bench.setup.taps.suction_reference)
    if readout.number and reference and channel.name == "suction_pressure":
        readout = replace(readout, unit=f"{readout.unit} {_(reference)}")
    vented = practice and practice.vented and channel.name in _PRESSURES
    if vented and readout.status is Status.GOOD:
        return replace(readout, note=_("open to the air"))
    return readout


def pump_runs(bench: Bench, view: View, practice: Practice | None) -> bool | None:
    """None if unknown. A pump may turn with no head, so only a speed says it is stopped."""
    if practice:
        return practice.running
    values = view.live.result.values
    if "speed" in values:
        return is_running(values)
    # Until the zeros are taken, a gauge's own error may pass for a head.
    zeroing = view.prompt and view.prompt.zeroing
    return (not zeroing and shows_head(values, bench.setup.taps.height_difference)) or None


def needle_range(channel: Channel, bench: Bench, highest: float) -> tuple[float, float]:
    """A pressure gauge's ends. One with no stated scale gets the least that holds `highest`."""
    rated = 1.3 * 9810 * (bench.sections.pump.rated_head or 0.0)
    needed = max(highest, rated if channel.name == "discharge_pressure" else 0.0)
    top = channel.scale or next((_BAR * s for s in _USUAL_SCALES if _BAR * s >= needed), needed)
    reads_both_ways = bench.setup.taps.suction_reference not in _REFERENCES
    return (-_BAR if channel.name == "suction_pressure" and reads_both_ways else 0.0), top


def _live(channel: Channel, view: View, units: DisplayUnits) -> Readout:
    name, title = channel.name, dial_name(channel)
    live = view.live.channels.get(name)
    if live is None or live.quality is not Quality.GOOD:
        note = _(_FAULTS.get(live.quality, N_("no reading"))) if live else _("no reading")
        if live and math.isfinite(live.age):
            note += "\n" + _("for {time}").format(time=clock_text(live.age))
        return Readout(title, note=note, status=Status.BAD)
    value = view.live.result.values.get(name, live.value)
    note, status = "", Status.GOOD
    if any(alarm.data.get("channel") == name for alarm in view.alarms):
        note, status = _("past its limit"), Status.BAD
    elif view.prompt and name in view.prompt.settling:
        note = _("settling")
    elif view.prompt and view.prompt.zeroing and channel.zeroing:
        note = _("to be zeroed")
    return Readout(title, live_number(units, name, value), symbol(units, name), note, status, value)


def _typed(channel: Channel, view: View, practice: Practice | None) -> Readout:
    name, prompt = channel.name, view.prompt or Prompt(Phase.DONE, "")
    asked = prompt.asking[:1] == (name,)
    if practice and name in practice.dials:
        if not math.isfinite(raw := practice.dials[name]):
            return Readout(dial_name(channel), note=_("out of range"), status=Status.WARNING)
        note, status = (_("type it now"), Status.INFO) if asked else ("", Status.GOOD)
        return _dial(channel, raw, note, status)
    if asked:
        return Readout(dial_name(channel), note=_("type it now"), status=Status.INFO)
    if name in prompt.given:
        return _dial(channel, prompt.given[name], _("just typed"), Status.GOOD)
    last = view.points[-1] if view.points else None
    if last and last.capture and name not in prompt.asking and not prompt.zeroing:
        note = _("at point {number}").format(number=last.number)
        return _dial(channel, last.capture.typed.get(name), note, Status.IDLE)
    return Readout(dial_name(channel), note=_("to be typed"))


def _dial(channel: Channel, raw: float | None, note: str, status: Status) -> Readout:
    """In the dial's own unit, with at least the places that it shows."""
    if raw is None:
        return Readout(dial_name(channel), note=_("left blank"))
    number = write_number(raw)
    if channel.resolution:
        places = max(round(-math.log10(channel.resolution) + 0.49), 0)
        if round(raw, places) == raw:
            number = format_number(raw, places)
    unit = "" if channel.raw_unit.symbol == "1" else channel.raw_unit.symbol
    return Readout(dial_name(channel), number, unit, note, status, channel.value_of(raw))
