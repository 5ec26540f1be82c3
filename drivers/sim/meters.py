"""Simulated meters, which add an instrument's errors to the rig's true values."""

import math
import random
import threading
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class MeterModel:
    """A meter's faults, in the unit of what it measures.

    `lag` is a first-order time constant. The standard deviations `noise` (a share of the reading)
    and `noise_floor` add in quadrature. `bias` is a share of the reading; `offset` is a zero error.
    """

    lag: float = 0.0
    noise: float = 0.0
    noise_floor: float = 0.0
    bias: float = 0.0
    offset: float = 0.0
    resolution: float = 0.0


_FLOW_METER = MeterModel(lag=2.0, noise=0.002)
_PRESSURE_TRANSDUCER = MeterModel(lag=0.5, noise=0.001, noise_floor=10.0)
_TACHOMETER = MeterModel(lag=0.3, noise=0.0001)
_TORQUE_METER = MeterModel(lag=0.5, noise=0.002)
_POWER_ANALYSER = MeterModel(lag=0.5, noise=0.001)
_THERMOMETER = MeterModel(lag=5.0, noise_floor=0.01)

#: A usual meter for each quantity of `Truth` that a bench can measure.
METERS: Mapping[str, MeterModel] = {
    "flow": _FLOW_METER,
    "suction_pressure": _PRESSURE_TRANSDUCER,
    "discharge_pressure": _PRESSURE_TRANSDUCER,
    "atmospheric_pressure": MeterModel(noise_floor=5.0),
    "head": MeterModel(lag=0.5, noise=0.001),
    "speed": _TACHOMETER,
    "torque": _TORQUE_METER,
    "shaft_power": _TORQUE_METER,
    "active_power": _POWER_ANALYSER,
    "voltage": _POWER_ANALYSER,
    "current": _POWER_ANALYSER,
    "power_factor": _POWER_ANALYSER,
    "frequency": MeterModel(),
    "switching_frequency": MeterModel(),
    "temperature": _THERMOMETER,
    "density": MeterModel(lag=2.0, noise=0.0001),
    "gauge_height": MeterModel(lag=1.0, noise_floor=0.001),
    "motor_efficiency": MeterModel(),
}


class Meter:
    """One meter. The same seed and the same calls give the same readings."""

    def __init__(self, model: MeterModel, seed: int | str = 0) -> None:
        self.model = model
        self._random = random.Random(seed)
        self._lock = threading.Lock()
        self._time = -math.inf
        self._damped = 0.0

    def follow(self, time: float, truth: float) -> float:
        """The damped value, given that `truth` has held since the last call. It starts settled."""
        with self._lock:
            if time > self._time:
                lag = self.model.lag
                remaining = math.exp((self._time - time) / lag) if lag else 0.0
                self._damped = truth + (self._damped - truth) * remaining
                self._time = time
            return self._damped

    def settle(self) -> None:
        """As if there had been a long wait: the next reading has no lag."""
        with self._lock:
            self._time = -math.inf

    def read(self, time: float, truth: float) -> float:
        model = self.model
        value = self.follow(time, truth)
        with self._lock:
            noise = self._random.gauss(0, math.hypot(model.noise * value, model.noise_floor))
        return displayed(value * (1 + model.bias) + model.offset + noise, model.resolution)


def displayed(value: float, resolution: float) -> float:
    """As a display with this step shows it; 0 means no step.

    >>> displayed(0.31, 0.1)
    0.3
    """
    return float(f"{round(value / resolution) * resolution:.12g}") if resolution else value
