"""Compute a point from a time window of samples, live or from a file."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.point.evaluation import PointResult, preview_point
from analysis.point.plausibility import BOUNDED_EFFICIENCIES
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.results.points import Point, PointFlag
from daq.results.readings import summarize_channel
from daq.results.supply import setup_for
from daq.runs import ChannelInfo
from daq.stream import Capture, Event, EventKind, Quality, SampleSource, Series
from daq.units import find_unit

Array = NDArray[np.float64]

_LIVE_AVERAGE = 1.0
_LIVE_MEMORY = 120.0
_DEFAULT_STALE_TIME = 10.0
# Curves are told apart by a little more than this.
_SETTING_SLACK = 0.02
_SETTINGS = frozenset({"frequency", "speed"})


@dataclass(frozen=True)
class LiveValue:
    """A channel's last valid value, and the quality of what it gives now."""

    value: float | None
    quality: Quality
    age: float


@dataclass(frozen=True)
class Live:
    """The channels at one moment, and the point that their last second gives.

    `impossible` names the efficiencies that are left out of `result` for being beyond 100 %.
    """

    channels: Mapping[str, LiveValue]
    result: PointResult
    impossible: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Zero:
    time: float
    offsets: Mapping[str, float] = field(default_factory=dict)
    atmosphere: Measurement | None = None


class Measurer:
    """Values are always derived from raw samples, so a revised bench corrects them."""

    def __init__(self, bench: Bench, recorded: Mapping[str, ChannelInfo]) -> None:
        self.bench = bench
        #: The bench's set-up, with what the readings last given to `points` add to it.
        self.setup: Setup = bench.setup
        self._recorded = recorded
        self._zeros = [_Zero(-math.inf)]
        self._merges: dict[str, Event] = {}

    def observe(self, event: Event, samples: SampleSource) -> None:
        """Take in a zeroing, a corrected zero or a merged log; other events make no difference."""
        if event.kind == EventKind.ZERO and not event.data.get("skipped"):
            # A new list, because the window reads the old one from its own thread.
            self._zeros = [*self._zeros, self._zero(event, samples)]
        elif event.kind == EventKind.READING_CORRECTED:
            for change in event.data["changes"]:
                self._zeros = [
                    self._corrected(zero, change, samples)
                    if zero.time == change.get("zero")
                    else zero
                    for zero in self._zeros
                ]
        elif event.kind == EventKind.LOG_MERGED:
            self._merges |= dict.fromkeys(event.data["channels"], event)

    @property
    def channel_names(self) -> list[str]:
        """What a point can have a reading of."""
        stored_logs = {
            n for event in self._merges.values() for n in event.data["channels"].values()
        }
        recorded = (n for n in self._recorded if n not in self.bench.recorded_names.values())
        names = dict.fromkeys([*self.bench.channels, *recorded, *self._merges])
        return [name for name in names if name in self._merges or name not in stored_logs]

    def converted(self) -> dict[str, str]:
        """Live channels that the bench reads in another unit than was recorded, with that one."""
        return {
            channel.name: info.raw_units
            for channel in self.bench.live_channels
            if (info := self._recorded.get(channel.name))
            and info.raw_units != channel.raw_unit.symbol
        }

    def offsets(self, time: float = math.inf) -> Mapping[str, float]:
        return self._zero_at(time).offsets

    def points(
        self, captures: Iterable[Capture], samples: SampleSource, known: Iterable[Point] = ()
    ) -> tuple[Point, ...]:
        """Every point of a test, worked out with what all of their readings show of the supply.

        `known` are those of the last call. Their samples are not read again, and their results
        stand unless a later point changes what is inferred.
        """
        earlier = {point.number: point for point in known}
        points = [
            replace(
                earlier[c.number],
                excluded=c.excluded,
                reason=c.reason,
                always_fitted=c.always_fitted,
                capture=c,
            )
            if c.number in earlier
            else self._read(c, samples)
            for c in captures
        ]
        before, self.setup = self.setup, setup_for(self.bench.setup, points)
        standing = earlier if self.setup == before else {}
        return tuple(
            each if each.number in standing else each.evaluated(self.setup) for each in points
        )

    def point(self, capture: Capture, samples: SampleSource) -> Point:
        """One point by itself, with the set-up as it stands."""
        return self._read(capture, samples).evaluated(self.setup)

    def _read(self, capture: Capture, samples: SampleSource) -> Point:
        """The point's readings and the faults in how they were taken, with no results yet."""
        zero = self._zero_at(capture.end)
        readings: dict[str, Measurement] = {}
        silent = set()
        faults = {
            PointFlag.UNSTEADY: bool(capture.unsteady),
            PointFlag.UNTOUCHED: capture.untouched,
        }
        for name in self.channel_names:
            channel = self.bench.channels.get(name)
            values = self._merged_values(name, capture, samples)
            if values.size:
                channel = channel if channel and not channel.live else None
            else:
                values = self._values(name, capture.start, capture.end, capture.typed, samples)
                values = values - zero.offsets.get(name, 0.0)
            valid = values[np.isfinite(values)]
            # The rest of a mostly invalid window is no fair sample of it.
            if valid.size and 2 * valid.size >= values.size:
                readings[name] = summarize_channel(valid, channel, capture.end - capture.start)
                if valid.size < values.size:
                    faults[PointFlag.INVALID_SAMPLES] = True
            elif values.size or name in self._merges or (channel and channel.live):
                faults[PointFlag.MISSING_READING] = True
                if name in _SETTINGS or (channel and channel.live):
                    silent.add(name)
        faults[PointFlag.OFF_SETTING] = _is_off_setting(capture, readings)
        faults[PointFlag.UNKNOWN_SPEED] = _is_speed_unknown(capture, readings, silent)
        if zero.atmosphere:
            readings.setdefault("atmospheric_pressure", zero.atmosphere)
        return Point(
            number=capture.number,
            readings=readings,
            result=PointResult({}),
            flags=tuple(flag for flag, found in faults.items() if found),
            label=capture.label,
            set_frequency=None if "frequency" in silent else capture.frequency,
            set_speed=None if "speed" in silent else capture.speed,
            excluded=capture.excluded,
            always_fitted=capture.always_fitted,
            reason=capture.reason,
            capture=capture,
            silent=frozenset(silent),
            zero_offsets=zero.offsets,
        )

    def live(
        self,
        samples: SampleSource,
        now: float,
        *,
        frequency: float | None = None,
        typed: Mapping[str, float | None] | None = None,
    ) -> Live:
        """`typed` are the readings that hold for the whole test, such as the barometer's."""
        zero = self._zero_at(now)
        channels: dict[str, LiveValue] = {}
        means = {"atmospheric_pressure": zero.atmosphere.value} if zero.atmosphere else {}
        for name in self.channel_names:
            channel = self.bench.channels.get(name)
            if channel and not channel.live:
                recent = self._values(name, now, now, typed or {}, samples)
            else:
                channels[name], recent = self._latest(name, samples, now)
            if valid := [value for value in recent.tolist() if math.isfinite(value)]:
                means[name] = sum(valid) / len(valid)
        silent = [each.name for each in self.bench.live_channels if each.name not in means]
        result = preview_point(means, self.setup, frequency=frequency, silent=silent)
        # A flow meter lags a pump that stops, which makes efficiencies of millions for a moment.
        impossible = tuple(n for n in BOUNDED_EFFICIENCIES if abs(result.values.get(n, 0)) > 1)
        values = {name: value for name, value in result.values.items() if name not in impossible}
        return Live(channels, replace(result, values=values), impossible)

    def series(self, name: str, samples: SampleSource, start: float, end: float) -> Series:
        """A channel's samples with values as the points use them: recalibrated and zeroed."""
        series = samples.series(self._stored(name), start, end)
        values, zeros = self._calibrated(name, series), self._zeros
        if any(name in zero.offsets for zero in zeros):
            offsets = np.array([zero.offsets.get(name, 0.0) for zero in zeros])
            current = np.searchsorted([zero.time for zero in zeros], series.time, "right") - 1
            values = values - offsets[current]
        return Series(series.time, values, series.raw, series.quality)

    def _latest(self, name: str, samples: SampleSource, now: float) -> tuple[LiveValue, Array]:
        end, limit = math.nextafter(now, math.inf), self._stale_time(name)
        series = self.series(name, samples, now - limit, end)
        fresh = bool(series.time.size)
        if fresh and math.isfinite(value := float(series.value[-1])):
            last = float(series.time[-1])
            recent = series.value[series.time >= last - _LIVE_AVERAGE]
            return LiveValue(value, Quality.GOOD, now - last), recent
        quality = Quality(series.quality[-1] or Quality.OUT_OF_RANGE) if fresh else Quality.STALE
        series = self.series(name, samples, now - _LIVE_MEMORY, end)
        if (valid := np.flatnonzero(np.isfinite(series.value))).size:
            age = now - float(series.time[valid[-1]])
            return LiveValue(float(series.value[valid[-1]]), quality, age), np.empty(0)
        return LiveValue(None, quality if fresh else Quality.MISSING, math.inf), np.empty(0)

    def _stored(self, name: str) -> str:
        return self.bench.recorded_names.get(name, name)

    def _stale_time(self, name: str) -> float:
        channel = self.bench.channels.get(name)
        keys = self.bench.sections.instruments.get(channel.instrument) if channel else None
        return keys.stale_time if keys else _DEFAULT_STALE_TIME

    def _zero_at(self, time: float) -> _Zero:
        return next(zero for zero in reversed(self._zeros) if zero.time <= time)

    def _zero(self, event: Event, samples: SampleSource) -> _Zero:
        data, offsets, atmosphere = event.data, {}, None
        for name in data["channels"]:
            channel = self.bench.channels.get(name)
            values = self._values(name, data["start"], data["end"], data["typed"], samples)
            if not (channel and (values := values[np.isfinite(values)]).size):
                continue
            if self.bench.reads_absolute(name):
                atmosphere = summarize_channel(values, channel)
            elif channel.zeroing:
                offsets[name] = float(values.mean())
        return _Zero(event.time, offsets, atmosphere)

    def _corrected(self, zero: _Zero, change: Mapping[str, Any], samples: SampleSource) -> _Zero:
        name = change["channel"]
        data = {"channels": [name], "start": 0.0, "end": 0.0, "typed": {name: change["new"]}}
        own = self._zero(Event(zero.time, EventKind.ZERO, data), samples)
        others = {other: offset for other, offset in zero.offsets.items() if other != name}
        atmosphere = own.atmosphere if self.bench.reads_absolute(name) else zero.atmosphere
        return _Zero(zero.time, {**others, **own.offsets}, atmosphere)

    def _values(
        self,
        name: str,
        start: float,
        end: float,
        typed: Mapping[str, float | None],
        samples: SampleSource,
    ) -> Array:
        if (stored := self._stored(name)) not in typed:
            return self._calibrated(name, samples.series(stored, start, end))
        raw = np.array([typed[stored]], dtype=float)
        if channel := self.bench.channels.get(name):
            return channel.calibrate(raw)
        raise InputError(
            _("the bench lacks “{name}”, a typed channel of this run").format(name=name),
            code="channel_missing",
        )

    def _calibrated(self, name: str, series: Series) -> Array:
        channel, info = self.bench.channels.get(name), self._recorded.get(self._stored(name))
        if channel is None or info is None or not series.time.size:
            return series.value
        try:
            recorded = find_unit(info.raw_units, channel.raw_unit.kind)
        except InputError as error:
            cause = _("“{name}” was recorded in {unit}, which this bench does not read")
            raise InputError(
                cause.format(name=name, unit=info.raw_units), code="unit_differs"
            ) from error
        if recorded == channel.raw_unit:
            return channel.calibrate(series.raw)
        return channel.calibrate(channel.raw_unit.from_internal(recorded.to_internal(series.raw)))

    def _merged_values(self, name: str, capture: Capture, samples: SampleSource) -> Array:
        """A merged log's values for a point.

        The event's `channels` map each role to a stored channel, whose samples are stamped at the
        middle of logging intervals `interval` seconds long. An interval counts if it lies wholly
        in the point's window, or in the one of the steady `spans` that holds that window.
        """
        if (event := self._merges.get(name)) is None:
            return np.empty(0)
        spans = event.data.get("spans", ())
        around = (span for span in spans if span[0] <= capture.start and capture.end <= span[1])
        start, end = next(around, (capture.start, capture.end))
        half = event.data["interval"] / 2
        series = samples.series(
            event.data["channels"][name], start + half, max(end - half, start + half)
        )
        return np.asarray(series.value[series.quality == Quality.GOOD])


def _is_speed_unknown(
    capture: Capture, readings: Mapping[str, Measurement], silent: set[str]
) -> bool:
    """Whether the step's setting went unread, and no other reading tells how fast the pump ran."""
    settings = {"frequency": capture.frequency, "speed": capture.speed}
    unread = any(setting and name in silent for name, setting in settings.items())
    return unread and _SETTINGS.isdisjoint(readings)


def _is_off_setting(capture: Capture, readings: Mapping[str, Measurement]) -> bool:
    """Whether the frequency or speed that was read is not the step's."""
    settings = {"frequency": capture.frequency, "speed": capture.speed}
    return any(
        abs(readings[name].value - setting) > _SETTING_SLACK * setting
        for name, setting in settings.items()
        if setting and name in readings
    )
