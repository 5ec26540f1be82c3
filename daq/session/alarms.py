"""Limits on channels, on time at shut-off, and on the loss of a guarding channel."""

from collections.abc import Iterable, Mapping
from typing import Any

from daq.bench import Bench
from daq.procedure.targets import is_running
from daq.stream import Event, EventKind, Quality, Sample

_SHUTOFF_SHARE = 0.03

Conditions = dict[tuple[str, str], dict[str, Any]]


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
        self._latest: dict[str, float] = {}
        self._flowing = now
        self.active: dict[tuple[str, str], Event] = {}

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
            if sample.channel in self._channels and sample.quality == Quality.GOOD:
                value = sample.value - offsets.get(sample.channel, 0.0)
                self._heard[sample.channel], self._latest[sample.channel] = sample.time, value
                self._unheard.discard(sample.channel)
                seen.append((sample.channel, value))
        found = self._beyond_limits([*seen, *self._latest.items()], running)
        found |= self._lost_guards(now) | self._shutoff(now, values, running)
        new = {
            key: Event(now, EventKind.ALARM, {"code": key[0], **data})
            for key, data in found.items()
            if key not in self.active
        }
        self.active = {key: event for key, event in (self.active | new).items() if key in found}
        return list(new.values())

    def _beyond_limits(self, seen: list[tuple[str, float]], running: bool) -> Conditions:
        found: Conditions = {}
        for name, value in seen:
            channel = self._channels[name]
            if channel.high is not None and value > channel.high:
                found["high", name] = {"channel": name, "limit": channel.high, "value": value}
            if running and channel.low is not None and value < channel.low:
                found["low", name] = {"channel": name, "limit": channel.low, "value": value}
        return found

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
