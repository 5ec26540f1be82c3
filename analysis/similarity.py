"""The affinity laws and the dimensionless coefficients. Speeds are in rpm, the rest SI."""

import math
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np

from analysis import checks
from analysis.curves import Array

Values = TypeVar("Values", float, Array)
_RADIANS = math.pi / 30

#: How a quantity changes with speed. An input power is the shaft's or the supply's.
AffinityLaw = Literal[
    "flow", "head", "hydraulic_power", "input_power", "specific_energy", "efficiency"
]
_SPEED_EXPONENTS: dict[AffinityLaw, int] = {
    "flow": 1,
    "head": 2,
    "hydraulic_power": 3,
    "input_power": 3,
    "specific_energy": 2,
    "efficiency": 0,
}


def flow_coefficient(flow: Values, speed: Values, diameter: float) -> Values:
    """λQ = Q/(D³ω) (Azevedo, UFLA, 2014).

    >>> round(flow_coefficient(80 / 3600, 3548.0, 0.2), 8)
    0.00747628
    """
    return flow / (diameter**3 * speed * _RADIANS)


def head_coefficient(
    head: Values, speed: Values, diameter: float, stages: int = 1, gravity: float = 9.81
) -> Values:
    """λH = gH/(stages·D²ω²) (Azevedo, UFLA, 2014).

    >>> round(head_coefficient(71.5978, 3548.0, 0.2), 6)
    0.127199
    """
    return gravity * head / (stages * (diameter * speed * _RADIANS) ** 2)


@dataclass(frozen=True)
class Affinity:
    """The affinity laws: factors that carry a point to another speed, impeller or liquid.

    With α = speed·trim: Q·α, H·α² and P·α³·density.

    Attributes:
        speed: The new speed over the old.
        trim: The new impeller's diameter over the old, in the same casing.
        density: The new density over the old.

    >>> slower = Affinity(speed=0.5)
    >>> slower.flow, slower.head, slower.power
    (0.5, 0.25, 0.125)
    """

    speed: float = 1.0
    trim: float = 1.0
    density: float = 1.0

    def __post_init__(self) -> None:
        checks.check_fields(self, speed=_ratio, trim=_ratio, density=_ratio)

    @property
    def flow(self) -> float:
        """The factor for flow."""
        return self.speed * self.trim

    @property
    def head(self) -> float:
        """The factor for head."""
        return self.flow**2

    @property
    def power(self) -> float:
        """The factor for power."""
        return self.flow**3 * self.density

    def factor(self, law: AffinityLaw | None, efficiency_gain: float = 1.0) -> float:
        """The factor for a quantity that follows `law`. The gain is new efficiency over old.

        >>> Affinity(speed=0.5).factor("input_power", efficiency_gain=0.5)
        0.25
        """
        factors: dict[AffinityLaw | None, float] = {
            "flow": self.flow,
            "head": self.head,
            "hydraulic_power": self.power,
            "input_power": self.power / efficiency_gain,
            "specific_energy": self.head * self.density / efficiency_gain,
            "efficiency": efficiency_gain,
            None: 1.0,
        }
        return factors[law and checks.one_of(law, _SPEED_EXPONENTS, "law")]


def _ratio(value: object, name: str) -> object:
    """NaN passes, as the ratio of a point whose speed is not known; so does an array of them."""
    if isinstance(value, list | tuple | np.ndarray):
        value = np.asarray(value, dtype=float)
    else:
        value = checks.real(value, name)
    if np.any(np.less(value, 0)):
        raise ValueError(f"{name} is new over old, and must not be negative")
    return value


def speed_exponent(law: AffinityLaw | None) -> int:
    """The power of the speed ratio by which a quantity that follows `law` changes.

    >>> speed_exponent("head"), speed_exponent(None)
    (2, 0)
    """
    return _SPEED_EXPONENTS[law] if law else 0


def macintyre_efficiency(efficiency: float, speed_ratio: float) -> float:
    """η = 1 − (1 − η₀)(n₀/n)^0.1 (Macintyre), with `speed_ratio` = n/n₀.

    The formula means nothing near shut-off: zero stays zero, and no result is negative.

    >>> round(macintyre_efficiency(0.70, 2000 / 3500), 6)
    0.682733
    """
    if efficiency <= 0:
        return efficiency
    return max(1 - (1 - efficiency) * math.pow(speed_ratio, -0.1), 0.0)


def specific_speed(flow: float, head: float, speed: float, stages: int = 1) -> float:
    """Find a pump's specific speed, n_q = n·√Q/(H/stages)^0.75.

    Args:
        flow: Q at the best efficiency point, m³/s.
        head: H there, of all the stages together, m.
        speed: n, rpm.
        stages: How many impellers work in series.

    Returns:
        n_q, in rpm, m³/s and m.

    >>> round(specific_speed(0.04, 16, 1500), 6)
    37.5
    """
    flow, head = checks.not_negative(flow, "flow"), checks.positive(head, "head")
    speed, stages = checks.positive(speed, "speed"), checks.count(stages, "stages")
    return speed * math.sqrt(flow) / math.pow(head / stages, 0.75)
