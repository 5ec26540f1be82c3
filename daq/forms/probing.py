"""Trying an instrument or a channel while the rest of the bench may still be unfinished."""

import statistics
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path

from daq.acquisition import Instruments
from daq.acquisition.diagnosis import Diagnosis, diagnose
from daq.acquisition.drive_watch import still_running
from daq.acquisition.source import Batch
from daq.bench import Bench, parse_bench
from daq.config import KeyPath
from daq.errors import InputError
from daq.forms.document import Document
from daq.forms.entries import show_number
from daq.forms.instruments import channels_on, outputs_of
from daq.forms.parts import excerpt
from daq.forms.sources import source_of
from daq.i18n import _
from daq.procedure.zeroing import check_zero
from daq.stream import Event, Quality, RealClock, Sample
from drivers.drive import Drive
from drivers.links.choice import endpoint_of
from drivers.readings import Problem

_ZERO_SAMPLES = 6
_LONGEST_ZEROING = 10.0
_PAUSE = 0.2
# In s: about as long as it takes to read a display and type the number.
_RECENT = 10.0
_RECENT_SAMPLES, _LONGEST_GATHERING = 3, 3.0
# In s: a little over the longest gate that a pulse counter can have.
_LONGEST_COUNTING = 70.0


class _Stopped(Exception):
    pass


def channel_alone(document: Document, name: str, folder: Path | None) -> Bench:
    instrument = str(document.get(("channels", name, "source"))).partition(".")[0]
    keys = [*_with_its_drives(document, instrument, folder), ("channels", name)]
    keys.append(("taps", "suction_reference"))
    return parse_bench(excerpt(document, keys), folder=folder)


def instrument_alone(document: Document, name: str, folder: Path | None) -> Bench:
    """With its channels, or else with the first output whose unit is known."""
    channels: list[KeyPath] = [("channels", channel) for channel in channels_on(document, name)]
    alone = Document(excerpt(document, [*_with_its_drives(document, name, folder), *channels]))
    known = [output for output, unit in outputs_of(document, name, folder).items() if unit]
    if known and not channels:
        unit = outputs_of(document, name, folder)[known[0]]
        alone.set(("channels", known[0]), {"source": f"{name}.{known[0]}", "unit": unit})
    bench = parse_bench(alone.text, folder=folder)
    if not bench.live_channels:
        raise InputError(_("give it a channel first, to say what it measures"), code="no_channels")
    return bench


def _with_its_drives(document: Document, name: str, folder: Path | None) -> list[KeyPath]:
    """An instrument, and the drives on its cable: its traffic might keep their motors running."""
    keys: list[KeyPath] = [("instruments", name)]
    for other in document.names(("instruments",)):
        ports = [str(document.get(("instruments", each, "port"))) for each in (name, other)]
        if other != name and endpoint_of(ports[0]) == endpoint_of(ports[1]):
            with suppress(InputError):
                alone = parse_bench(excerpt(document, [("instruments", other)]), folder=folder)
                if issubclass(alone.instruments[other].driver_class, Drive):
                    keys.append(("instruments", other))
    return keys


def connected_channels(document: Document) -> list[str]:
    return [name for name in document.names(("channels",)) if "." in source_of(document, name)]


def connected_alone(document: Document, folder: Path | None) -> Bench:
    """Every instrument, with the channels that they feed."""
    channels = [("channels", name) for name in connected_channels(document)]
    return parse_bench(excerpt(document, [("instruments",), *channels]), folder=folder)


class Probe:
    """One connection to a bench's instruments. It commands nothing.

    `watch`, `gather` and `zero` block, so call one of them from a worker; the rest suits any
    thread. It opens no port until the `previous` probe has let go of its own.
    """

    def __init__(self, bench: Bench, previous: "Probe | None" = None) -> None:
        self.bench, self._previous = bench, previous
        self._clock = RealClock()
        self._good: list[Sample] = []
        self._stopping = threading.Event()
        self._ports = threading.Lock()
        #: The latest word on each channel.
        self.latest: list[Diagnosis] = []
        self._events: list[Event] = []

    @property
    def alarms(self) -> list[Event]:
        """One for each motor that was left running, and was not seen to stop."""
        return list(still_running({}, self._events[:]).values())

    def stop(self) -> None:
        self._stopping.set()

    def wait(self) -> None:
        """Stop, and return once the ports are free."""
        self.stop()
        with self._ports:
            self._wait_for_previous()

    def recent(self, channel: str) -> list[float]:
        """The channel's good raw readings of the last seconds."""
        since = self._clock.now() - max(_RECENT, self._patience)
        return [each.raw for each in self._good[:] if each.channel == channel and each.time > since]

    def has_heard(self, channel: str) -> bool:
        """Whether it has a few readings of the channel, or knows that more are not coming soon."""
        if any(each.counting for each in self.latest if each.channel.name == channel):
            return self._clock.now() > _LONGEST_COUNTING
        has_waited = bool(self.latest) and self._clock.now() > _LONGEST_GATHERING
        has_failed = any(each.problem for each in self.latest if each.channel.name == channel)
        return has_waited or has_failed or len(self.recent(channel)) >= _RECENT_SAMPLES

    def gather(self, channels: Collection[str]) -> None:
        """Read until it has heard each of these."""
        self._read(lambda _samples: all(map(self.has_heard, channels)))

    def watch(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        self._read(lambda _samples: time.monotonic() >= deadline)

    def zero(self) -> str:
        """The `zero` that makes the bench's one channel read nothing now."""
        (channel,) = self.bench.live_channels
        if self.bench.reads_absolute(channel.name):
            raise InputError(
                _("an absolute gauge reads the atmosphere, so it has no zero to store"),
                code="absolute_gauge_zero",
            )
        deadline = time.monotonic() + _LONGEST_ZEROING
        samples = self._read(
            lambda got: len(got) >= _ZERO_SAMPLES or not got or time.monotonic() >= deadline
        )
        if self._stopping.is_set() or not samples or self.latest[0].problem:
            raise InputError(_("no zero was taken, for lack of readings"), code="no_readings")
        zero = statistics.fmean(sample.value for sample in samples) + channel.zero
        check_zero(self.bench, channel, zero)
        return f"{show_number(float(f'{zero / channel.unit.factor:.5g}'))} {channel.unit.symbol}"

    @property
    def _patience(self) -> float:
        return max(each.stale_after for each in self.bench.instruments.values())

    def _is_booting(self, found: Diagnosis, waited: float) -> bool:
        """Opening its port resets an Arduino, which is then silent for some seconds."""
        instrument = self.bench.instruments[found.channel.instrument]
        return found.problem == Problem.SILENCE and waited < instrument.create().boot_time

    def _wait_for_previous(self) -> None:
        if self._previous:
            self._previous.wait()
            self._previous = None

    def _read(self, enough: Callable[[list[Sample]], bool]) -> list[Sample]:
        with self._ports:
            self._wait_for_previous()
            if self._stopping.is_set():
                return []
            line = _OpenLine(Instruments(self.bench, self._clock), self._stopping)
            self._good, self._events = line.good, line.events
            began = self._clock.now()
            line.instruments.start()
            try:
                with suppress(_Stopped):
                    while True:
                        found = diagnose(self.bench, seconds=self._patience, source=line)
                        if any(self._is_booting(each, self._clock.now() - began) for each in found):
                            continue
                        self.latest = found
                        if enough(line.good) or self._stopping.wait(_PAUSE):
                            break
            finally:
                line.instruments.stop()
            return line.good


class _OpenLine:
    """A source that stays connected between diagnoses, and repeats what is only said once."""

    def __init__(self, instruments: Instruments, stopping: threading.Event) -> None:
        self.instruments = instruments
        self.good: list[Sample] = []
        self.events: list[Event] = []
        self._stopping = stopping
        self._told = 0

    def start(self) -> None:
        self._told = 0

    def drain(self) -> Batch:
        if self._stopping.is_set():
            raise _Stopped
        batch = self.instruments.drain()
        self.good += [sample for sample in batch.samples if sample.quality == Quality.GOOD]
        self.events += batch.events
        events, self._told = self.events[self._told :], len(self.events)
        return batch._replace(events=events)

    def stop(self) -> None:
        """The probe closes the line itself."""
