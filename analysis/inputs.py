"""What is known before a test: site, taps, pump and motor. None means not known."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal

from analysis.assumed import Assumed, Assumption

Phases = Literal[1, 3, "dc"]
EfficiencyClass = Literal["IE1", "IE2", "IE3", "IE4", "IR2", "IR3"]


class SuctionReference(StrEnum):
    """How the suction reading is meant. A vacuum is a positive number; flooded has no tap."""

    GAUGE = "gauge"
    ABSOLUTE = "absolute"
    VACUUM = "vacuum"
    FLOODED = "flooded"


@dataclass(frozen=True)
class Taps:
    """Pressure taps. `height_difference` is the discharge gauge above the suction gauge (above
    the free surface if flooded); `suction_height` is that gauge or surface above the impeller."""

    suction_reference: SuctionReference = SuctionReference.GAUGE
    suction_bore: float | None = None
    discharge_bore: float | None = None
    height_difference: float = 0.0
    suction_height: float = 0.0
    bore_tolerance: float = 0.0
    height_tolerance: float = 0.0


@dataclass(frozen=True)
class Catalogue:
    """The maker's curves: dimensionless coefficients in λQ, constant first, or points at `speed`.

    Points are (flow, head) and (flow, efficiency). `flow_range` is where the curves hold, at
    `speed`; `speed` and `impeller` default to the pump's.
    """

    head_coefficients: tuple[float, ...] | None = None
    efficiency_coefficients: tuple[float, ...] | None = None
    head_points: tuple[tuple[float, float], ...] = ()
    efficiency_points: tuple[tuple[float, float], ...] = ()
    speed: float | None = None
    impeller: float | None = None
    flow_range: tuple[float, float] | None = None
    #: (flow, NPSH required), at `speed`.
    npsh_points: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Pump:
    impeller: float | None = None
    rated_speed: float | None = None
    stages: int = 1
    catalogue: Catalogue | None = None


@dataclass(frozen=True)
class Transmission:
    """What joins the motor to the pump. `ratio` is the motor's speed over the pump's."""

    type: Literal["direct", "belt", "gearbox"] | None = None
    ratio: float = 1.0
    efficiency: float | None = None


@dataclass(frozen=True)
class Cable:
    """From the meter, or the drive, to the motor: one conductor's Ω, or else the share lost."""

    resistance: float | None = None
    loss: float = 0.0


@dataclass(frozen=True)
class Motor:
    """The plate. `efficiency` holds (load, efficiency) pairs, both as fractions.

    `loss_tolerance` is how far the real losses may be from those, as a fraction of the losses.
    With no `rated_frequency`, it is 50 or 60 Hz as the rated speed tells, or else 60 Hz.
    """

    rated_power: float | None = None
    rated_speed: float | None = None
    rated_voltage: float | None = None
    rated_current: float | None = None
    rated_frequency: float = 0.0
    poles: int | None = None
    phases: Phases = 3
    efficiency: tuple[tuple[float, float], ...] = ()
    loss_tolerance: float = 0.15
    efficiency_class: EfficiencyClass | None = None
    transmission: Transmission | None = None

    def __post_init__(self) -> None:
        if not self.rated_frequency:
            from analysis.plate import unstated_frequency  # which imports this module

            hertz = unstated_frequency(self.rated_speed, self.poles, None).value
            object.__setattr__(self, "rated_frequency", hertz)

    @property
    def ratio(self) -> float:
        """The motor's speed over the pump's."""
        return self.transmission.ratio if self.transmission else 1.0

    @property
    def driven_speed(self) -> float | None:
        """The pump's speed when the motor turns at its rated one."""
        return self.rated_speed and self.rated_speed / self.ratio


@dataclass(frozen=True)
class Setup:
    """Everything but the readings. A reading of temperature or atmosphere wins over these.

    `has_drive` says that active power is measured at a drive's input, so it includes the drive's
    losses; `drive_efficiency` is that drive's, as a constant or by Baptista's fit, and
    `drive_power` its rating, if not the motor's.

    `assumptions` lists the figures here that nobody stated: defaults, and what was inferred.
    """

    gravity: float = 9.81
    atmospheric_pressure: float | None = None
    temperature: float | None = None
    density: float | Literal["iapws", "inmetro"] = "iapws"
    taps: Taps = field(default_factory=Taps)
    pump: Pump = field(default_factory=Pump)
    motor: Motor = field(default_factory=Motor)
    has_drive: bool = False
    drive_efficiency: float | Literal["baptista"] | None = None
    assumptions: tuple[Assumption, ...] = ()
    drive_power: float | None = None
    cable: Cable | None = None

    def assumption(self, code: Assumed) -> Assumption | None:
        """None if that figure was stated."""
        for each in self.assumptions:
            if each.code is code:
                return each
        return None

    def noting(self, assumption: Assumption) -> "Setup":
        """With this assumption, in place of any other of its code."""
        others = (each for each in self.assumptions if each.code is not assumption.code)
        return replace(self, assumptions=(*others, assumption))
