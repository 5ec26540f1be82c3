"""Tries each channel for a few seconds, and says what to do about one that gives nothing."""

import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from string import Formatter

from daq.acquisition.instruments import Instruments, Monitor
from daq.acquisition.source import Source
from daq.bench import Bench, Channel
from daq.config.causes import about_keys
from daq.i18n import N_, _
from daq.stream import Event, EventKind, Quality, RealClock, Sample
from daq.stream.wording import describe_problem
from daq.units import Kind
from drivers.counters import is_counting
from drivers.readings import Problem

_ADVICE: Mapping[str, str] = {
    Problem.PORT_NOT_FOUND: N_("Check the cable, and “{port}” against the list of ports."),
    Problem.PORT_IN_USE: N_("Close the program that has the port, such as the maker's software."),
    Problem.DISCONNECTED: N_("Check the cable, the adapter and the instrument's power."),
    Problem.SILENCE: N_(
        "Check that it is on, its output is enabled, and the wires are not swapped."
    ),
    Problem.CORRUPT_REPLY: N_("Check the line settings, and that no two units share an address."),
    Problem.REQUEST_REFUSED: N_("Check that the driver is for this model."),
    Problem.WRONG_SETUP: N_("Change the instrument's setting that is named."),
    Problem.OUT_OF_RANGE: N_("Check the instrument's range, its probe and the calibration."),
    Problem.NO_DATA: N_("Check that the input is wired and enabled."),
    Problem.BAD_SIGNAL: N_("Check that the pipe is full, and the transducers' spacing and gel."),
    Problem.SENSOR_FAULT: N_("Check the sensor and its loop's wiring and supply."),
    Problem.UNKNOWN_UNIT: N_("Choose another unit on the front panel."),
    Problem.LEFT_RUNNING: N_("Stop the motor at the drive, and try again."),
    Problem.NO_UNIT: N_("Give the channel the “{unit}” in which the instrument sends it."),
    Problem.WRONG_MODEL: N_("Choose the driver of this model, or check “{port}” and “{address}”."),
    Problem.EXTRA_LINES: N_(
        "If an acknowledgement comes before the value, set “{skip_lines}” to 1. "
        "Give every other line a “{pattern}”."
    ),
    Problem.ADAPTER_UNCERTAIN: N_(
        "Put the adapter back in its USB socket, or choose the instrument's port again."
    ),
    Problem.DRIVER_ERROR: N_("Send the program's log file to the author of the driver."),
}
_SETTINGS_MAY_HELP = {Problem.SILENCE, Problem.CORRUPT_REPLY, Problem.REQUEST_REFUSED}
_WHILE_BOOTING = {Problem.SILENCE, Problem.CORRUPT_REPLY, Problem.NO_DATA}
# A float with its words swapped is nearly always absurdly large or small.
_BELIEVABLE = (1e-9, 1e8)


@dataclass(frozen=True)
class Diagnosis:
    """`value` is in internal units. `problem` is a code, and `advice` is worded."""

    channel: Channel
    identity: str = ""
    value: float | None = None
    raw: float | None = None
    problem: str = ""
    detail: str = ""
    advice: tuple[str, ...] = ()

    @property
    def counting(self) -> bool:
        """A pulse counter has answered, and will have a rate after its first gate."""
        return is_counting(self.problem, self.detail)

    @property
    def trouble(self) -> str:
        return describe_problem(self.problem, self.detail) if self.problem else ""


def diagnose(
    bench: Bench,
    *,
    seconds: float = 6.0,
    only: Collection[str] | None = None,
    monitor: Monitor | None = None,
    source: Source | None = None,
    on_alarm: Callable[[Event], None] = lambda alarm: None,
) -> list[Diagnosis]:
    """Read the live channels, or `only` those named. It commands nothing.

    It returns once all have a reading, or after `seconds`; with a `monitor`, never sooner.
    An instrument that has said nothing yet is also given its time to boot.
    `on_alarm` hears of a motor that was left running.
    """
    if only is not None:
        bench = replace(bench, channels={n: c for n, c in bench.channels.items() if n in only})
    boot_times = {} if source else _boot_times(bench)
    source = source or Instruments(bench, RealClock(), monitor=monitor)
    latest: dict[str, Sample] = {}
    events: list[Event] = []
    deadline = time.monotonic() + seconds
    source.start()
    try:
        while time.monotonic() < deadline + max(boot_times.values(), default=0.0):
            batch = source.drain()
            latest |= {sample.channel: sample for sample in batch.samples}
            events += batch.events
            for sample in batch.samples:
                if sample.quality == Quality.GOOD:
                    boot_times.pop(sample.channel, None)
            for event in batch.events:
                if event.kind == EventKind.FAULT and event.data["problem"] not in _WHILE_BOOTING:
                    boot_times.pop(event.data["channel"], None)
            good = sum(sample.quality == Quality.GOOD for sample in latest.values())
            if good == len(bench.live_channels) and not monitor:
                break
            time.sleep(0.05)
    finally:
        source.stop()
    for event in (*events, *source.drain().events):
        if event.kind == EventKind.ALARM:
            on_alarm(event)
    return [_diagnosis(bench, each, latest.get(each.name), events) for each in bench.live_channels]


def _boot_times(bench: Bench) -> dict[str, float]:
    return {c.name: bench.instruments[c.instrument].create().boot_time for c in bench.live_channels}


def _diagnosis(
    bench: Bench, channel: Channel, sample: Sample | None, events: list[Event]
) -> Diagnosis:
    def last(kind: EventKind, key: str, name: str) -> Mapping[str, str]:
        found = (e.data for e in reversed(events) if e.kind == kind and e.data[key] == name)
        return next(found, {})

    identity = last(EventKind.CONNECTED, "instrument", channel.instrument).get("identity", "")
    if sample and sample.quality == Quality.GOOD:
        doubts = _doubts(bench, channel, sample)
        return Diagnosis(channel, identity, sample.value, sample.raw, advice=doubts)
    fault = last(EventKind.FAULT, "channel", channel.name)
    problem = fault.get("problem", Problem.SILENCE)
    if is_counting(problem, fault.get("detail", "")):
        return Diagnosis(channel, identity, problem=problem, detail=fault["detail"])
    advice: tuple[str, ...] = (_advice(problem),) if problem in _ADVICE else ()
    if problem in _SETTINGS_MAY_HELP:
        advice += _settings_to_try(bench, channel, words=False)
    return Diagnosis(
        channel, identity, problem=problem, detail=fault.get("detail", ""), advice=advice
    )


def _advice(problem: str) -> str:
    """The fields of a problem's advice are the names of keys."""
    template = _(_ADVICE[problem])
    keys = {key: key for _text, key, *_format in Formatter().parse(template) if key}
    return about_keys(template, problem, None, **keys)


def _doubts(bench: Bench, channel: Channel, sample: Sample) -> tuple[str, ...]:
    size = abs(sample.raw)
    beyond_scale = channel.scale and channel.kind is not Kind.TEMPERATURE
    beyond_scale = beyond_scale and abs(sample.value) > 2 * (channel.scale or 0.0)
    if not beyond_scale and (size == 0 or _BELIEVABLE[0] < size < _BELIEVABLE[1]):
        return ()
    doubt = _("This value is not believable: compare it with the display.")
    return (doubt, *_settings_to_try(bench, channel, words=True))


def _settings_to_try(bench: Bench, channel: Channel, *, words: bool) -> tuple[str, ...]:
    """Word order can only spoil a value; the other settings can only stop one from coming."""
    suggestions = bench.instruments[channel.instrument].create().suggestions()
    return tuple(
        about_keys(
            _("Try “{key}” = {values}."),
            "try_setting",
            {"values": ", ".join(map(_as_toml, values))},
            key=key,
        )
        for key, values in suggestions.items()
        if (key == "word_order") == words
    )


def _as_toml(value: str | int | bool) -> str:
    return f'"{value}"' if isinstance(value, str) else str(value).lower()
