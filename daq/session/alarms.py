"""Limits on channels, on time at shut-off, and on the loss of a guarding channel."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from daq.bench import Bench, Channel
from daq.bench.over_range import over_range_side
from daq.procedure.targets import is_running
from daq.stream import Event, EventKind, Quality, Sample
from drivers.readings import Side

_SHUTOFF_SHARE = 0.03
# Hysteresis: a limit's alarm ends once the readings have stayed this share of the limit inside it
# for the shorter time, or anywhere inside it for the longer one.
_DEAD_BAND = 0.02
_CLEAR_TIME, _LONGEST_CLEAR_TIME = 5.0, 30.0

Key = tuple[str, str]
Conditions = dict[Key, dict[str, Any]]


class _Level(NamedTuple):
    """Where a reading may lie: one value, or all that is beyond the instrument's range."""

    lowest: float
    highest: float


_ABOVE, _BELOW = _Level(math.inf, math.inf), _Level(-math.inf, -math.inf)
_EITHER_SIDE = _Level(-math.inf, math.inf)


class Alarms:
    """Every sample is checked, so a peak between two screen updates still raises its alarm."""

    def __init__(self, bench: Bench, now: float) -> None:
        self._limits = bench.sections.limits
        self._channels = {
            channel.name: channel
            for channel in bench.live_channels
            if channel.guard or (channel.low, channel.high) != (None, None)
        }
        self._rated_flow = bench.sections.pump.rated_flow or 0.0
        self._heard = dict.fromkeys(self._channels, now)
        self._unheard = set(self._channels)
        self._latest: dict[str, _Level] = {}
        #: When each limit was last passed, and when a reading was last within its dead band.
        self._passed: dict[Key, float] = {}
        self._neared: dict[Key, float] = {}
        self._flowing = now
        self.active: dict[Key, Event] = {}

    @property
    def guards_ready(self) -> bool:
        return not any(self._channels[name].guard for name in self._unheard)

    def update(
        self,
        now: float,
        samples: Iterable[Sample],
        offsets: Mapping[str, float],
        values: Mapping[str, float],
        *,
        at_speed: bool | None,
    ) -> list[Event]:
        """The alarms that are new. `at_speed` is None unless the program runs the motor itself.

        A pump at rest is under any low limit, so those wait until it is running.
        """
        running = is_running(values) is not False if at_speed is None else at_speed
        seen = []
        for sample in samples:
            if (channel := self._channels.get(sample.channel)) is None:
                continue
            if sample.quality == Quality.GOOD:
                self._heard[channel.name] = sample.time
                self._unheard.discard(channel.name)
            if level := _level(channel, sample, offsets.get(channel.name, 0.0)):
                self._latest[channel.name] = level
                seen.append((channel.name, level))
        found = self._beyond_limits(now, [*seen, *self._latest.items()], running)
        found |= self._lost_guards(now) | self._shutoff(now, values, running)
        new = {
            key: Event(now, EventKind.ALARM, {"code": key[0], **data})
            for key, data in found.items()
            if key not in self.active
        }
        self.active = {
            key: event
            for key, event in (self.active | new).items()
            if key in found or self._lingers(key, now)
        }
        return list(new.values())

    def _beyond_limits(
        self, now: float, seen: list[tuple[str, _Level]], running: bool
    ) -> Conditions:
        found: Conditions = {}
        for name, level in seen:
            channel = self._channels[name]
            for code, limit, value, sign in (
                ("high", channel.high, level.highest, 1),
                ("low", channel.low if running else None, level.lowest, -1),
            ):
                if limit is None:
                    continue
                excess = sign * (value - limit)
                if excess > -_DEAD_BAND * abs(limit):
                    self._neared[code, name] = now
                if excess > 0:
                    self._passed[code, name] = now
                    found[code, name] = {"channel": name, "limit": limit, "value": value}
                    if math.isinf(value):
                        found[code, name] |= {"value": None, "over_range": True}
        return found

    def _lingers(self, key: Key, now: float) -> bool:
        return (
            key in self._passed
            and now - self._neared[key] < _CLEAR_TIME
            and now - self._passed[key] < _LONGEST_CLEAR_TIME
        )

    def _lost_guards(self, now: float) -> Conditions:
        return {
            ("guard_lost", name): {"channel": name}
            for name, channel in self._channels.items()
            if channel.guard and now - self._heard[name] > self._limits.guard_timeout
        }

    def _shutoff(self, now: float, values: Mapping[str, float], running: bool) -> Conditions:
        if (allowed := self._limits.shutoff_time) is None:
            return {}
        # An unknown flow counts as none: a dead meter must not let the pump boil.
        flow = values.get("flow", 0.0)
        if not running or flow > (self._limits.shutoff_flow or _SHUTOFF_SHARE * self._rated_flow):
            self._flowing = now
        return {("shutoff", ""): {"seconds": allowed}} if now - self._flowing > allowed else {}


def _level(channel: Channel, sample: Sample, offset: float) -> _Level | None:
    """None if the sample says nothing of the quantity, as when its instrument is silent."""
    if sample.quality == Quality.GOOD:
        return _Level(sample.value - offset, sample.value - offset)
    if side := over_range_side(channel, sample):
        return _ABOVE if side is Side.ABOVE else _BELOW
    return _EITHER_SIDE if sample.quality == Quality.OUT_OF_RANGE else None
