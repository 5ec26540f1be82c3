"""What one channel of a bench reads on the simulated rig."""

import math
from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter

from analysis.inputs import SuctionReference
from daq.bench import Bench, Channel
from daq.bench.simulation import SimulatedMeter
from daq.errors import InputError
from daq.units import ROLES, Kind, Unit, split_quantity
from drivers.sim import METERS, Meter, MeterModel, Rig, Truth
from drivers.sim.meters import displayed

_ANY_METER = MeterModel(lag=1.0, noise=0.002)
_LOW_FLOW_CUT_OFF = 0.001  # of the best flow; real meters show zero below theirs too
_STANDS_FOR = {
    Kind.FLOW: "flow",
    Kind.PRESSURE: "discharge_pressure",
    Kind.SPEED: "speed",
    Kind.TORQUE: "torque",
    Kind.POWER: "active_power",
    Kind.VOLTAGE: "voltage",
    Kind.CURRENT: "current",
    Kind.FREQUENCY: "frequency",
    Kind.TEMPERATURE: "temperature",
}


class Gauge:
    """From the truth, through a meter and the inverse of the calibration, to a raw reading."""

    def __init__(self, bench: Bench, channel: Channel, rig: Rig, seed: str) -> None:
        keys = bench.sections.simulation.meters.get(channel.name, SimulatedMeter())
        usual = METERS.get(channel.name, _ANY_METER)
        offset, unit = _quantity(keys.offset, channel, "offset")
        model = replace(
            usual,
            lag=channel.damping or usual.lag,
            noise=usual.noise if keys.noise is None else keys.noise,
            noise_floor=0.0 if keys.noise == 0 else usual.noise_floor,
            bias=keys.gain - 1,
            offset=offset * unit.factor,
        )
        self.channel = channel
        self._meter = Meter(model, f"{seed} {channel.name}")
        self._measured = _measured(bench, channel, keys)
        best_flow = rig.sets[0].pump.best_flow
        self._cut_off = _LOW_FLOW_CUT_OFF * best_flow if channel.kind is Kind.FLOW else 0.0

    def follow(self, time: float, truth: Truth) -> None:
        self._meter.follow(time, self._measured(truth))

    def settle(self) -> None:
        self._meter.settle()

    def read(self, time: float, truth: Truth) -> float:
        """NaN where the calibration has no raw reading for the value."""
        value = self._meter.read(time, self._measured(truth))
        raw = self.channel.raw_for(0.0 if abs(value) < self._cut_off else value)
        return displayed(raw, self.channel.resolution) if math.isfinite(raw) else math.nan


def _measured(bench: Bench, channel: Channel, keys: SimulatedMeter) -> Callable[[Truth], float]:
    if bench.reads_absolute(channel.name):
        return lambda truth: truth.suction_pressure + truth.atmospheric_pressure
    vacuum = bench.setup.taps.suction_reference is SuctionReference.VACUUM
    if vacuum and channel.name == "suction_pressure":
        return lambda truth: -truth.suction_pressure
    if channel.name in ROLES:
        return attrgetter(channel.name)
    if keys.value:
        number, unit = _quantity(keys.value, channel, "value")
        return lambda _truth: unit.to_internal(number)
    if channel.kind in _STANDS_FOR and channel.low is None and channel.high is None:
        return attrgetter(_STANDS_FOR[channel.kind])
    level = _harmless_level(channel)
    return lambda _truth: level


def _harmless_level(channel: Channel) -> float:
    """A steady value inside the channel's limits and scale."""
    low, high = channel.low, channel.high
    if low is not None and high is not None:
        return (low + high) / 2
    if high is not None:
        return high - (0.4 * abs(high) or 1)
    if low is not None:
        return low + (0.4 * abs(low) or 1)
    if channel.kind is Kind.FRACTION:
        return 0.5
    return channel.scale / 2 if channel.scale else channel.unit.to_internal(1.0)


def _quantity(written: str | None, channel: Channel, key: str) -> tuple[float, Unit]:
    try:
        return split_quantity(written, channel.kind) if written else (0.0, channel.unit)
    except InputError as error:
        raise error.at(place=f"simulation.meters.{channel.name}.{key}") from error
