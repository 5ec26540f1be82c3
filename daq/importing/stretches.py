"""The steady stretches of channels that were logged with no plan to guide them."""

from collections.abc import Mapping

import numpy as np

from analysis.steadiness import Criterion
from analysis.stretches import Stretch, steady_stretches
from daq.bench import Bench, Channel
from daq.importing.channels import Array, resampled, usual_interval
from daq.stream import Series
from daq.tables.vocabulary import PRESSURES

_SETTLING = (
    *("flow", "suction_pressure", "discharge_pressure", "head"),
    *("speed", "torque", "shaft_power", "active_power"),
)
# In a log no plan says when these were changed, so they are watched whatever the bench says.
_SETTINGS = ("frequency", "current")
_DRIVING = ("speed", "frequency", "current", "torque", "shaft_power", "active_power")
# A share of a channel's largest reading that is only an offset.
_NIL = 0.005
# The most scatter, as a share of the reading, that can pass for an instrument's noise.
_MOST_SCATTER = {"speed": 0.03, "frequency": 0.03}
_WILD = 0.07
_COARSEST_STEP = 0.1
_SAMPLES_IN_WINDOW = 4
_FLOOR_SHARE = 0.003
_MOST_DISPLAY_STEPS = 200
_SAMPLE = 50_000


def settling_channels(names: list[str], bench: Bench) -> list[str]:
    known = bench.channels
    return [
        n for n in names if n in _SETTINGS or (known[n].settle if n in known else n in _SETTLING)
    ]


def stuck_channels(channels: Mapping[str, Series]) -> set[str]:
    """Those with one value throughout. They look steady whatever the pump does."""
    valid = {name: series.value[np.isfinite(series.value)] for name, series in channels.items()}
    return {name for name, values in valid.items() if not values.size or np.ptp(values) == 0}


def wild_channels(channels: Mapping[str, Series]) -> dict[str, float]:
    """Those that jump about from row to row, each with its noise as a share of its size."""
    channels = {n: s for n, s in channels.items() if np.isfinite(s.value).sum() > 2}
    sizes = _sizes(channels)
    shares = {n: _noise(s.value) / sizes[n] for n, s in channels.items() if sizes[n]}
    return {name: share for name, share in shares.items() if share > _WILD}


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
    sizes = _sizes(channels)
    criteria = {
        name: _criterion(name, series.value, sizes[name], bench.channels.get(name), window)
        for name, series in channels.items()
    }
    values = {
        name: s.value if np.array_equal(s.time, time) else resampled(s.time, s.value, time)
        for name, s in channels.items()
    }
    return steady_stretches(time, values, criteria)


def while_running(stretches: list[Stretch], channels: Mapping[str, Series]) -> list[Stretch]:
    """A stopped pump is steady too, and its still pressures would pass for a shut-off head."""
    live = {n: s for n, s in channels.items() if np.isfinite(s.value).any()}
    sizes = {n: np.nanmax(np.abs(s.value)) for n, s in live.items() if n in (*_DRIVING, "flow")}

    def is_nil(name: str, start: float, end: float) -> bool:
        series = live[name]
        values = series.value[series.time.searchsorted(start) : series.time.searchsorted(end)]
        return bool(abs(np.nansum(values)) < _NIL * sizes[name] * np.isfinite(values).sum())

    def is_stopped(stretch: Stretch) -> bool:
        is_still = not sizes.get("flow") or is_nil("flow", *stretch)
        return is_still and any(is_nil(name, *stretch) for name in sizes if name != "flow")

    return [stretch for stretch in stretches if not is_stopped(stretch)]


def _sizes(channels: Mapping[str, Series]) -> dict[str, float]:
    """The head is a difference, so each pressure is judged against the larger one."""
    own = {n: float(np.percentile(np.abs(_sampled(s.value)), 98)) for n, s in channels.items()}
    pressure = max(own.get(name, 0.0) for name in PRESSURES)
    return {name: pressure if name in PRESSURES else size for name, size in own.items()}


def _sampled(values: Array) -> Array:
    """Enough of the valid values for a percentile. They are drawn at random, as a log may cycle."""
    valid = values[np.isfinite(values)]
    return valid if valid.size <= _SAMPLE else np.random.default_rng(0).choice(valid, _SAMPLE)


def _noise(values: Array) -> float:
    return 1.05 * float(np.median(np.abs(_sampled(np.diff(values[np.isfinite(values)])))))


def _criterion(
    name: str, values: Array, size: float, channel: Channel | None, window: float
) -> Criterion:
    """A channel's own resolution and sample-to-sample noise are not signs of a change."""
    valid = values[np.isfinite(values)]
    noise = _noise(valid)
    typical = float(np.median(np.abs(_sampled(valid)))) or size or 1.0
    # A pump that is switched on and off flickers too, but by its whole range.
    step = _resolution(valid)
    return Criterion(
        window=window,
        scatter=min(max(Criterion.scatter, 2 * noise / typical), _MOST_SCATTER.get(name, 0.1)),
        floor=(channel and channel.steady_within)
        or max(_FLOOR_SHARE * size, min(1.5 * noise, 0.02 * size)),
        resolution=step if step <= _COARSEST_STEP * size else 0.0,
        damping=channel.damping if channel else 0.0,
    )


def _resolution(values: Array) -> float:
    """The last digit, if the readings flicker by it; clean steps of the valve are not that."""
    if np.unique(values[:_SAMPLE]).size > _MOST_DISPLAY_STEPS:
        return 0.0
    levels = np.unique(values)
    if not 1 < levels.size <= _MOST_DISPLAY_STEPS:
        return 0.0
    step = float(np.diff(levels).min())
    moves = np.diff(values)
    moves = moves[moves != 0]
    flickers = (np.abs(moves[1:]) < 1.5 * step) & (moves[1:] * moves[:-1] < 0)
    return step if flickers.sum() > values.size / 20 else 0.0
