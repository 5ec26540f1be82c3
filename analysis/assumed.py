"""The inputs of a point that were neither measured nor stated, but inferred or assumed."""

from enum import StrEnum
from typing import NamedTuple


class Origin(StrEnum):
    """An inferred input follows from other figures; an assumed one is only usual."""

    INFERRED = "inferred"
    ASSUMED = "assumed"


class Assumed(StrEnum):
    """Which input it is. The comments give the unit or the choices of its value."""

    GRAVITY = "gravity"  # m/s²
    ATMOSPHERE = "atmospheric_pressure"  # Pa
    TEMPERATURE = "temperature"  # °C
    LIQUID = "liquid"  # "water"
    VAPOUR_PRESSURE = "vapour_pressure"  # "water", for a liquid of another density
    SUCTION_REFERENCE = "suction_reference"  # "gauge"
    HEIGHT_DIFFERENCE = "height_difference"  # m
    SUCTION_HEIGHT = "suction_height"  # m
    VELOCITY_HEAD = "velocity_head"  # m, for want of a bore
    SUCTION_LOSSES = "suction_losses"  # m, between a free surface and the pump
    PIPE_LOSSES = "pipe_losses"  # m, outside the pump, from a free surface to the gauge
    STAGES = "stages"  # a count
    RATED_FREQUENCY = "rated_frequency"  # Hz
    POLES = "poles"  # a count
    PHASES = "phases"  # 3, 1 or "dc"
    SUPPLY_FREQUENCY = "supply_frequency"  # Hz, when none is read
    SPEED = "speed"  # rpm, when none is read
    DRIVE = "drive"  # "present" or "absent"
    DRIVE_EFFICIENCY = "drive_efficiency"  # a fraction, at this point
    CABLE_LOSS = "cable_loss"  # a fraction of the power that enters the cable
    MOTOR_EFFICIENCY = "motor_efficiency"  # a fraction, at this point
    TRANSMISSION = "transmission"  # "direct"
    TRANSMISSION_EFFICIENCY = "transmission_efficiency"  # a fraction


class Evidence(StrEnum):
    """What an input's value was taken from. The comments give the `figures` that go with it."""

    NONE = "none"
    ALTITUDE = "altitude"  # m
    PLATE_SPEED = "plate_speed"  # the rated speed, rpm
    PUMP_SPEED = "pump_speed"  # the pump's rated speed, rpm
    HIGHEST_SPEED = "highest_speed"  # the highest speed read, rpm
    MAINS_FREQUENCY = "mains_frequency"  # the frequency read, Hz
    VARYING_FREQUENCY = "varying_frequency"  # lowest and highest, Hz
    VARYING_SPEED = "varying_speed"  # lowest and highest, rpm
    SWITCHING_FREQUENCY = "switching_frequency"
    OFF_MAINS_FREQUENCY = "off_mains_frequency"  # the frequency, Hz, which no mains has
    SET_POINT = "set_point"
    RATED_FREQUENCY = "rated_frequency"
    POWER_RATIO = "power_ratio"  # P/(V·I), or P/(V·I·cos φ) if that is read
    PLATE_CURRENT = "plate_current"  # the plate's P/(V·I)
    OVERLOAD = "overload"  # the motor's load with three phases, %
    LOW_VOLTAGE = "low_voltage"  # V
    LINE_VOLTAGE = "line_voltage"  # V, too high for one phase
    # Motors or drives in service of this size.
    TYPICAL_FOR_SIZE = "typical_for_size"  # the rated power, W
    TYPICAL_FOR_KIND = "typical_for_kind"
    EFFICIENCY_CLASS = "efficiency_class"  # the rated power, W
    # The motor's stated efficiencies: within the usual tolerance, or carried to a lighter load or
    # another speed.
    STATED_EFFICIENCIES = "stated_efficiencies"
    EXTRAPOLATED_EFFICIENCIES = "extrapolated_efficiencies"
    BAPTISTA = "baptista"


class Assumption(NamedTuple):
    """One inferred or assumed input of a point, in internal units.

    `low` and `high` bound a quantity's plausible range, which is inside the uncertainty of every
    result that depends on it. A choice, such as one phase or three, has no range and is in no
    uncertainty: its `alternatives` are other choices that are about as likely.

    `affects` names the results that depend on the input. `effects` pairs, for an input with a
    range, each of them with the most that it moves across it, in its own unit. `key` is the bench
    key that settles it, such as "water.temperature".
    """

    code: Assumed
    value: float | str
    key: str
    origin: Origin = Origin.ASSUMED
    low: float | None = None
    high: float | None = None
    alternatives: tuple[float | str, ...] = ()
    evidence: Evidence = Evidence.NONE
    figures: tuple[float, ...] = ()
    affects: tuple[str, ...] = ()
    effects: tuple[tuple[str, float], ...] = ()

    @property
    def margin(self) -> float:
        """How far the range reaches from the value, on its longer side; 0 for a choice."""
        if isinstance(self.value, str) or self.low is None or self.high is None:
            return 0.0
        return max(self.value - self.low, self.high - self.value)
