"""The steady stretches of channels that were logged with no plan to guide them."""

from collections.abc import Mapping

import numpy as np

from analysis.steadiness import Criterion, Stretch, steady_stretches
from daq.bench import Bench, Channel
from daq.importing.channels import Array, resampled, usual_interval
from daq.stream import Series
from daq.units import ROLES

_SETTLING = (
    *("flow", "suction_pressure", "discharge_pressure", "head"),
    *("speed", "torque", "shaft_power", "active_power"),
)
_SAMPLES_IN_WINDOW = 4
_FLOOR_SHARE = 0.003
_MOST_DISPLAY_STEPS = 200


def settling_channels(names: list[str], bench: Bench) -> list[str]:
    known = bench.channels
    return [n for n in names if (known[n].settle if n in known else n in _SETTLING)]


def find_stretches(
    channels: Mapping[str, Series], bench: Bench, window: float | None = None
) -> list[Stretch]:
    """Where all of `channels` are steady. The window grows to hold four of the slowest samples."""
    channels = {n: s for n, s in channels.items() if np.isfinite(s.value).sum() > 2}
    if not channels:
        return []
    slowest = max(usual_interval(series.time) for series in channels.values())
    window = window or max(Criterion.window, _SAMPLES_IN_WINDOW * slowest)
    time = max((series.time for series in channels.values()), key=len)
    # The head is a difference, so each pressure is judged against the larger one.
    sizes: dict[str, float] = {}
    for name, series in channels.items():
        size = float(np.nanpercentile(np.abs(series.value), 98))
        sizes[ROLES.get(name, name)] = max(size, sizes.get(ROLES.get(name, name), 0.0))
    criteria = {
        name: _criterion(
            series.value, sizes[ROLES.get(name, name)], bench.channels.get(name), window
        )
        for name, series in channels.items()
    }
    values = {
        name: s.value if np.array_equal(s.time, time) else resampled(s.time, s.value, time)
        for name, s in channels.items()
    }
    return steady_stretches(time, values, criteria)


def _criterion(values: Array, size: float, channel: Channel | None, window: float) -> Criterion:
    """A channel's own resolution and sample-to-sample noise are not signs of a change."""
    valid = values[np.isfinite(values)]
    noise = 1.05 * float(np.median(np.abs(np.diff(valid))))
    typical = float(np.median(np.abs(valid))) or size or 1.0
    return Criterion(
        window=window,
        scatter=min(max(Criterion.scatter, 2 * noise / typical), 0.1),
        floor=(channel and channel.steady_within)
        or max(_FLOOR_SHARE * size, min(1.5 * noise, 0.02 * size)),
        resolution=_resolution(valid),
        damping=channel.damping if channel else 0.0,
    )


def _resolution(values: Array) -> float:
    """The last digit, if the readings flicker by it; clean steps of the valve are not that."""
    levels = np.unique(values)
    if not 1 < levels.size <= _MOST_DISPLAY_STEPS:
        return 0.0
    step = float(np.diff(levels).min())
    moves = np.diff(values)
    moves = moves[moves != 0]
    flickers = (np.abs(moves[1:]) < 1.5 * step) & (moves[1:] * moves[:-1] < 0)
    return step if flickers.sum() > values.size / 20 else 0.0
