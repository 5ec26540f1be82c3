"""The water, pipes, valves and pressure taps round a simulated pump."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Water:
    """Water at `temperature`; `fixed_density` stands for a bench that declares its own."""

    temperature: float = 25.0
    fixed_density: float | None = None

    @property
    def density(self) -> float:
        """Kell (1975)."""
        t = self.temperature
        high_terms = -46.170461e-6 + t * (105.56302e-9 - 280.54253e-12 * t)
        numerator = 999.83952 + t * (16.945176 + t * (-7.9870401e-3 + t * high_terms))
        return self.fixed_density or numerator / (1 + 16.879850e-3 * t)

    @property
    def vapour_pressure(self) -> float:
        """Buck (1996)."""
        t = self.temperature
        return 611.21 * math.exp((18.678 - t / 234.5) * t / (257.14 + t))

    @property
    def kinematic_viscosity(self) -> float:
        """Vogel's equation."""
        return 2.414e-5 * math.pow(10, 247.8 / (self.temperature + 133.15)) / self.density


@dataclass(frozen=True)
class Pipe:
    """`length` includes the fittings that count as a length; `minor_losses` is the others' ΣK."""

    length: float
    bore: float
    roughness: float = 4.6e-5
    minor_losses: float = 0.0
    hazen_williams: float | None = None

    def loss(self, flow: float, water: Water, gravity: float) -> float:
        """Darcy-Weisbach with Haaland's (1983) factor, or the laminar one; or Hazen-Williams."""
        if flow <= 0:
            return 0.0
        velocity = flow / (math.pi * self.bore**2 / 4)
        velocity_head = velocity**2 / (2 * gravity)
        if self.hazen_williams:
            at_unit_slope = 0.849 * self.hazen_williams * math.pow(self.bore / 4, 0.63)
            slope = math.pow(velocity / at_unit_slope, 1 / 0.54)
        else:
            reynolds = velocity * self.bore / water.kinematic_viscosity
            wall = math.pow(self.roughness / self.bore / 3.7, 1.11) + 6.9 / max(reynolds, 2300)
            factor = max((1.8 * math.log10(wall)) ** -2, 64 / reynolds)
            slope = factor / self.bore * velocity_head
        return slope * self.length + self.minor_losses * velocity_head


@dataclass(frozen=True)
class Circuit:
    """A sump, a suction line, the pump and a discharge line, with a valve in each line.

    A resistance is head lost over flow squared, with the valve open. A valve at opening x adds
    `valve_resistance`·(1/x² − 1). Heights are upwards: `lift` from the sump's surface to the
    impeller, `suction_height` from there to the suction gauge, `height_difference` from that gauge
    to the discharge gauge. A tap with no bore has no velocity head.

    `resistance` and `pipes` are the whole circuit's. `suction_resistance` and `suction_pipe` say
    how much of that loss comes before the pump.
    """

    resistance: float
    valve_resistance: float
    suction_resistance: float = 0.0
    static_head: float = 0.0
    lift: float = 0.0
    suction_height: float = 0.0
    height_difference: float = 0.0
    suction_bore: float | None = None
    discharge_bore: float | None = None
    atmospheric_pressure: float = 101325.0
    gravity: float = 9.81
    water: Water = field(default_factory=Water)
    pipes: tuple[Pipe, ...] = ()
    suction_pipe: Pipe | None = None

    @property
    def specific_weight(self) -> float:
        return self.water.density * self.gravity

    def suction_loss(self, flow: float) -> float:
        """With the valve open."""
        piped = self.suction_pipe.loss(flow, self.water, self.gravity) if self.suction_pipe else 0.0
        return self.suction_resistance * flow**2 + piped

    def loss(self, flow: float) -> float:
        """Of the whole circuit, with both valves open."""
        piped = sum(pipe.loss(flow, self.water, self.gravity) for pipe in self.pipes)
        return max(self.resistance * flow**2 + piped, self.suction_loss(flow))

    def throttling(self, opening: float) -> float:
        """The resistance that a valve adds; `opening` is above zero."""
        return self.valve_resistance * (1 / opening**2 - 1)

    def opening_for(self, throttling: float) -> float:
        return 1 / math.sqrt(1 + max(throttling, 0) / self.valve_resistance)

    def still_npsh(self) -> float:
        """NPSH available with no flow; the suction line's loss comes off it."""
        margin = self.atmospheric_pressure - self.water.vapour_pressure
        return margin / self.specific_weight - self.lift

    def gauge_pressures(self, flow: float, head: float, suction_loss: float) -> tuple[float, float]:
        """At the suction and discharge gauges, by Bernoulli from the sump's surface."""
        energy = -self.lift - self.suction_height - suction_loss
        suction = energy - self._velocity_head(flow, self.suction_bore)
        energy += head - self.height_difference
        discharge = energy - self._velocity_head(flow, self.discharge_bore)
        weight = self.specific_weight
        return suction * weight, discharge * weight

    def _velocity_head(self, flow: float, bore: float | None) -> float:
        return (flow / (math.pi * bore**2 / 4)) ** 2 / (2 * self.gravity) if bore else 0.0
