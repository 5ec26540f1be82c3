"""The bench section that gives the simulated rig its truth. A real test ignores it."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from daq.config import Measures, Section, refuse
from daq.config.causes import not_both
from daq.config.fields import Efficiency, Flow, Fraction, Height, Length, Number, Power, Speed
from daq.errors import Notice
from daq.i18n import _
from daq.units import Kind

_Coefficients = Annotated[tuple[Number, ...], Field(min_length=2, max_length=6)]
_Point = tuple[Annotated[float, Measures(Kind.FLOW)], Height]


class MotorLaw(Section):
    """Efficiency = ceiling·(1 − e^(−rate·load))."""

    ceiling: Number = Field(gt=0.1, lt=1)
    rate: Number = Field(ge=1, le=100)


class SimulatedPump(Section):
    """A pump and its motor as they really are. Coefficients are as in the catalogue."""

    head_coefficients: _Coefficients | None = None
    efficiency_coefficients: _Coefficients | None = None
    points: tuple[_Point, ...] = Field((), max_length=200)
    best_efficiency: Efficiency = 0.7
    npsh3: Length | None = None
    motor_power: Power | None = None
    rated_slip: Speed | None = None
    motor_law: MotorLaw | None = None

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if self.points and self.head_coefficients:
            refuse(not_both("head_coefficients", "points"), "points")
        if self.efficiency_coefficients and not self.head_coefficients:
            refuse(Notice(_("this key is required"), code="key_missing"), "head_coefficients")
        flows = [flow for flow, _head in self.points]
        if flows and (flows[0] < 0 or flows[-1] <= 0 or any(a >= b for a, b in pairwise(flows))):
            refuse(_("the flows must rise, from zero or more"), "points")
        return self


class SimulatedMeter(Section):
    """One channel's faults. `value` is the truth of a channel that has no role."""

    noise: Fraction | None = None
    gain: Number = Field(1.0, gt=0, le=10)
    offset: str | None = None
    value: str | None = None


class SimulationSection(Section):
    seed: int = 0
    wear: Fraction = Field(0.04, le=0.5)
    static_head: Height | None = None
    lift: Height | None = None
    open_flow: Flow | None = None
    pump: SimulatedPump = Field(default_factory=SimulatedPump)
    second_pump: SimulatedPump | None = None
    meters: dict[str, SimulatedMeter] = Field(default_factory=dict)
