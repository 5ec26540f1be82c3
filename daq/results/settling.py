"""Whether each channel that matters has settled, and whether anything has been moved."""

import math
from collections.abc import Mapping

import numpy as np

from analysis.steadiness import Criterion, Verdict, assess
from daq.bench import Bench, Channel
from daq.plan import Plan
from daq.results.measurer import Measurer
from daq.stream import SampleSource
from daq.units import Kind

# A channel at rest near zero is judged against this share of its usual size.
_FLOOR_SHARE = 0.003
_LEAST_SIZE = {Kind.PRESSURE: 30e3, Kind.SPEED: 300.0}
_FEWEST_SAMPLES = 4
_LEAST_VALID_SHARE = 0.8
_MOVED_SHARE = 0.015


class Settling:
    def __init__(self, plan: Plan, measurer: Measurer, window: float | None = None) -> None:
        keys = plan.sections.steadiness
        bench = measurer.bench
        watched = [channel for channel in bench.live_channels if channel.settle or channel.zeroing]
        intervals = [
            bench.sections.instruments[each.instrument].interval
            for each in watched
            if each.instrument in bench.sections.instruments
        ]
        self.window = window or max(keys.window, _FEWEST_SAMPLES * max(intervals, default=0.0))
        self._limits = keys.model_dump(exclude_none=True) | {"window": self.window}
        self._measurer = measurer
        self._sizes = _usual_sizes(measurer.bench, plan)
        self._tests_npsh = any(step.npsh for step in plan.steps)

    def verdicts(
        self, channels: list[Channel], samples: SampleSource, now: float, since: float
    ) -> dict[str, Verdict]:
        found = {}
        start = now - Criterion(window=self.window).history
        for channel in channels:
            series = self._measurer.series(channel.name, samples, start, now)
            last = float(series.value[-1]) if series.time.size else math.nan
            criterion = self._criterion(channel, last)
            found[channel.name] = assess(series.time, series.value, criterion, now=now, since=since)
        return found

    def is_complete(self, samples: SampleSource, start: float, end: float) -> bool:
        """Whether every live channel, settling or not, has enough valid samples for a point."""
        for channel in self._measurer.bench.live_channels:
            valid = np.isfinite(self._measurer.series(channel.name, samples, start, end).value)
            if not valid.size or valid.mean() < _LEAST_VALID_SHARE:
                return False
        return True

    def has_moved(self, before: Mapping[str, Verdict], now: Mapping[str, Verdict]) -> bool | None:
        """None if no channel can tell."""
        moved = []
        for name in before.keys() & now.keys():
            old, new = before[name], now[name]
            if math.isfinite(change := abs(new.mean - old.mean)):
                criterion = self._criterion(self._measurer.bench.channels[name], old.mean)
                noise = 3 * old.scatter + 1.5 * criterion.resolution + criterion.floor
                moved.append(change > max(_MOVED_SHARE * abs(old.mean), noise))
        return any(moved) if moved else None

    def _criterion(self, channel: Channel, value: float) -> Criterion:
        kind, resolution = channel.kind, channel.resolution_at(0.0)
        if math.isfinite(value):
            self._sizes[kind] = max(self._sizes.get(kind, 0.0), abs(value))
            resolution = channel.resolution_at(channel.raw_for(value))
        # The head is a difference, so suction is judged against the larger pressure, unless the
        # suction is itself under test.
        alone = self._tests_npsh and channel.name == "suction_pressure"
        size = _LEAST_SIZE[kind] if alone else self._sizes.get(kind, 0.0)
        floor = channel.steady_within or max(_FLOOR_SHARE * size, channel.absolute_error / 2)
        return Criterion(
            **self._limits, floor=floor, resolution=resolution, damping=channel.damping
        )


def _usual_sizes(bench: Bench, plan: Plan) -> dict[Kind, float]:
    pump, motor = bench.sections.pump, bench.sections.motor
    flows = [pump.rated_flow or 0.0, *(step.flow or 0.0 for step in plan.steps)]
    torque = (motor.rated_power or 0.0) / (motor.rated_speed or math.inf) * 30 / math.pi
    return _LEAST_SIZE | {Kind.FLOW: max(flows), Kind.TORQUE: torque}
