"""Trying an instrument or a channel while the rest of the bench may still be unfinished."""

import statistics
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from daq.acquisition import Instruments
from daq.acquisition.diagnosis import Diagnosis, diagnose
from daq.acquisition.source import Batch
from daq.bench import Bench, parse_bench
from daq.config import KeyPath
from daq.errors import InputError
from daq.forms.document import Document
from daq.forms.entries import show_number
from daq.forms.instruments import channels_on, outputs_of
from daq.forms.parts import excerpt
from daq.i18n import _
from daq.procedure.zeroing import check_zero
from daq.stream import Event, Quality, RealClock, Sample

_ZERO_SAMPLES = 6
_LONGEST_ZEROING = 10.0
_PAUSE = 0.2


class _Stopped(Exception):
    pass


def channel_alone(document: Document, name: str, folder: Path | None) -> Bench:
    instrument = str(document.get(("channels", name, "source"))).partition(".")[0]
    keys = [("instruments", instrument), ("channels", name), ("taps", "suction_reference")]
    return parse_bench(excerpt(document, keys), folder=folder)


def instrument_alone(document: Document, name: str, folder: Path | None) -> Bench:
    """With its channels, or else with the first output whose unit is known."""
    channels: list[KeyPath] = [("channels", channel) for channel in channels_on(document, name)]
    alone = Document(excerpt(document, [("instruments", name), *channels]))
    known = [output for output, unit in outputs_of(document, name, folder).items() if unit]
    if known and not channels:
        unit = outputs_of(document, name, folder)[known[0]]
        alone.set(("channels", known[0]), {"source": f"{name}.{known[0]}", "unit": unit})
    bench = parse_bench(alone.text, folder=folder)
    if not bench.live_channels:
        raise InputError(_("give it a channel first, to say what it measures"), code="no_channels")
    return bench


class Probe:
    """One connection to a bench's instruments. It commands nothing.

    `watch` and `zero` block, so call one of them from a worker; the rest suits any thread.
    """

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._stopping = threading.Event()
        self._ports = threading.Lock()
        #: The latest word on each channel.
        self.latest: list[Diagnosis] = []

    def stop(self) -> None:
        self._stopping.set()

    def wait(self) -> None:
        """Stop, and return once the ports are free."""
        self.stop()
        with self._ports:
            pass

    def watch(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        self._read(lambda _samples: time.monotonic() >= deadline)

    def zero(self) -> str:
        """The `zero` that makes the bench's one channel read nothing now."""
        (channel,) = self._bench.live_channels
        if self._bench.reads_absolute(channel.name):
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
        check_zero(self._bench, channel, zero)
        return f"{show_number(float(f'{zero / channel.unit.factor:.5g}'))} {channel.unit.symbol}"

    def _read(self, enough: Callable[[list[Sample]], bool]) -> list[Sample]:
        patience = max(each.stale_after for each in self._bench.instruments.values())
        with self._ports:
            if self._stopping.is_set():
                return []
            line = _OpenLine(Instruments(self._bench, RealClock()), self._stopping)
            line.instruments.start()
            try:
                with suppress(_Stopped):
                    while True:
                        self.latest = diagnose(self._bench, seconds=patience, source=line)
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
        self._stopping = stopping
        self._events: list[Event] = []
        self._told = 0

    def start(self) -> None:
        self._told = 0

    def drain(self) -> Batch:
        if self._stopping.is_set():
            raise _Stopped
        batch = self.instruments.drain()
        self.good += [sample for sample in batch.samples if sample.quality == Quality.GOOD]
        self._events += batch.events
        events, self._told = self._events[self._told :], len(self._events)
        return batch._replace(events=events)

    def stop(self) -> None:
        """The probe closes the line itself."""
