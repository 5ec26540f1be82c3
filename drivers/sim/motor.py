"""A simulated induction motor, and the inverter that may feed it."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ExponentialLosses:
    """Efficiency = ceiling·(1 − e^(−rate·load)), the law that the power models assume."""

    ceiling: float
    rate: float

    def __post_init__(self) -> None:
        if not (0 < self.ceiling < 1 and self.rate > 0):
            raise ValueError("a motor's efficiency lies between 0 and 1")

    def share(self, load: float, torque: float, frequency: float) -> float:
        """Losses over rated power. The arguments are shares of their rated values."""
        load = max(load, 1e-9)
        return load / (self.ceiling * -math.expm1(-self.rate * load)) - load


@dataclass(frozen=True)
class SquareLawLosses:
    """Iron and friction losses, which fall with frequency, plus copper losses as torque squared.

    The power models do not assume this law, so it shows how they fare on a motor unlike theirs.
    """

    fixed: float = 0.045
    copper: float = 0.06

    @classmethod
    def rated_at(cls, efficiency: float) -> "SquareLawLosses":
        """With this efficiency at full load, and its peak a little below that load."""
        total = 1 / efficiency - 1
        return cls(0.45 * total, 0.55 * total)

    @classmethod
    def through(cls, points: Sequence[tuple[float, float]]) -> "SquareLawLosses":
        """Nearest to these (load, efficiency) points; by full load alone if they cannot say.

        >>> losses = SquareLawLosses.through([(0.5, 0.5 / 0.56), (1.0, 1 / 1.09)])
        >>> round(losses.fixed, 6), round(losses.copper, 6)
        (0.05, 0.04)
        """
        if len({load for load, _efficiency in points}) > 1:
            squares = [load**2 for load, _efficiency in points]
            lost = [load / efficiency - load for load, efficiency in points]
            copper, fixed = statistics.linear_regression(squares, lost)
            if min(fixed, copper) > 0:
                return cls(fixed, copper)
        return cls.rated_at(min(points, key=lambda point: abs(point[0] - 1))[1])

    def share(self, load: float, torque: float, frequency: float) -> float:
        """Losses over rated power. The arguments are shares of their rated values."""
        return self.fixed * (0.25 + 0.75 * math.pow(frequency, 1.5)) + self.copper * torque**2


@dataclass(frozen=True)
class InductionMotor:
    """Torque is proportional to slip. `rated_slip` is in rpm.

    Speeds and shaft powers are the pump's. Behind a belt or gearbox, `poles` is the motor's times
    the speed ratio, and `transmission` is the share of the motor's output that arrives. The cable
    has `cable_resistance` Ω in each conductor, or loses the share `cable_loss`.
    """

    rated_power: float
    rated_slip: float
    poles: float = 2
    rated_frequency: float = 60.0
    voltage: float = 380.0
    rated_current: float | None = None
    phases: int = 3
    losses: ExponentialLosses | SquareLawLosses = field(default_factory=SquareLawLosses)
    direct_current: bool = False
    transmission: float = 1.0
    cable_resistance: float = 0.0
    cable_loss: float = 0.0

    @property
    def rated_speed(self) -> float:
        return self.synchronous_speed(self.rated_frequency) - self.rated_slip

    def synchronous_speed(self, frequency: float) -> float:
        return 120 * frequency / self.poles

    def slip(self, shaft_power: float, speed: float, frequency: float) -> float:
        """In rpm. Above the rated frequency the voltage can rise no more, so the field weakens."""
        weakening = max(frequency / self.rated_frequency, 1) ** 2
        return self.rated_slip * self._torque_share(shaft_power, speed) * weakening

    def input_power(self, shaft_power: float, speed: float, frequency: float) -> float:
        output = shaft_power / self.transmission
        load, torque = output / self.rated_power, self._torque_share(shaft_power, speed)
        lost = self.losses.share(load, torque, frequency / self.rated_frequency)
        return output + lost * self.rated_power

    def cable_input(self, shaft_power: float, speed: float, frequency: float) -> float:
        """The motor's input, and what its current loses on the way."""
        power = self.input_power(shaft_power, speed, frequency)
        # A drive lowers the voltage with the frequency, so the same power takes more current.
        at_rated_voltage = power / min(frequency / self.rated_frequency, 1)
        apparent = math.hypot(at_rated_voltage, self.reactive_power(shaft_power, speed))
        conductors = 3 if self.phases == 3 else 2
        heat = conductors * self.cable_resistance * (apparent / self.volt_amperes(1.0)) ** 2
        return (power + heat) / (1 - self.cable_loss)

    def reactive_power(self, shaft_power: float, speed: float) -> float:
        """On the mains: a constant magnetising part, and leakage that grows as torque squared."""
        if self.direct_current:
            return 0.0
        rated_output = self.rated_power * self.transmission
        active = self.input_power(rated_output, self.rated_speed, self.rated_frequency)
        factor = active / self.volt_amperes(self.rated_current) if self.rated_current else 0.86
        rated = active * math.tan(math.acos(min(max(factor, 0.5), 0.97)))
        return rated * (0.65 + 0.35 * self._torque_share(shaft_power, speed) ** 2)

    def volt_amperes(self, current: float) -> float:
        return math.sqrt(self.phases) * self.voltage * current

    def _torque_share(self, shaft_power: float, speed: float) -> float:
        load = shaft_power / self.transmission / self.rated_power
        return load * self.rated_speed / speed if speed > 0 else 0.0


@dataclass(frozen=True)
class Inverter:
    """A drive's power stage. It loses `standing` of the motor's rated power, and `proportional`
    of what it delivers. `ramp` is in Hz/s; `power_factor` is the one at its input."""

    ramp: float = 10.0
    standing: float = 0.008
    proportional: float = 0.025
    power_factor: float = 0.93

    def input_power(self, output: float, rated_power: float) -> float:
        return output * (1 + self.proportional) + self.standing * rated_power
