"""What can be wrong with a point, what was assumed for it, and why a result is absent."""

from enum import StrEnum


class Flag(StrEnum):
    """Something to know about a point. A flagged value is reported as computed, never clipped."""

    # Pump, motor, drive or overall efficiency above 1: a wrong unit or calibration, or the power
    # of one phase read as that of three.
    EFFICIENCY_OVER_100 = "efficiency_over_100"
    # Swapped taps, or an absolute or vacuum suction reading taken as gauge.
    NEGATIVE_HEAD = "negative_head"
    # Below zero by more than the noise: a meter mounted backwards, a wrong zero or reverse flow.
    NEGATIVE_FLOW = "negative_flow"
    # Active or shaft power below zero: a current clamp or the torque meter is reversed.
    NEGATIVE_POWER = "negative_power"
    # Below the vapour pressure: a wrong suction reference or unit.
    IMPOSSIBLE_SUCTION_PRESSURE = "impossible_suction_pressure"
    # Not liquid water, 0 to 150 °C: an open probe, or kelvins read as °C.
    IMPOSSIBLE_TEMPERATURE = "impossible_temperature"
    # A wrong number of phases, phase volts for line volts, or a percentage for a fraction.
    POWER_FACTOR_OVER_1 = "power_factor_over_1"
    # Wrong poles or frequency, or the tachometer counts two marks a turn.
    SPEED_ABOVE_SYNCHRONOUS = "speed_above_synchronous"
    # Over twice the rated slip: wrong poles, or a drive whose frequency was not given.
    SLIP_TOO_LARGE = "slip_too_large"
    # Over 15 m/s at a tap, or thrice the catalogue's largest flow: check the flow and bore units.
    IMPLAUSIBLE_FLOW = "implausible_flow"
    # More than two such impellers can give at this speed, or a small part of the catalogue's
    # head at shut-off: check the pressure units and the number of stages.
    IMPLAUSIBLE_HEAD = "implausible_head"
    # Far from the motor's rating or from the hydraulic power: watts for kilowatts, or the reverse.
    IMPLAUSIBLE_POWER = "implausible_power"
    # Outside 50 to 110 kPa: a wrong unit, or a gauge sensor.
    IMPLAUSIBLE_ATMOSPHERE = "implausible_atmosphere"
    # Load above 115 % of the rating: too much flow for this motor, or a wrong plate.
    MOTOR_OVERLOADED = "motor_overloaded"
    # Shaft power is estimated at under a quarter of the rating, where losses that are only
    # guessed can be as large as the output.
    SHAFT_POWER_DOUBTFUL = "shaft_power_doubtful"
    # The catalogue model was extrapolated to this flow.
    OUTSIDE_CATALOGUE_RANGE = "outside_catalogue_range"

    # A bore is not given, so head or NPSH has no velocity term.
    VELOCITY_HEAD_LEFT_OUT = "velocity_head_left_out"
    # Flooded suction has no tap, so NPSH available ignores the suction pipe and is too high.
    SUCTION_LOSSES_LEFT_OUT = "suction_losses_left_out"
    # No temperature is given: 20 °C.
    ASSUMED_TEMPERATURE = "assumed_temperature"
    # No atmosphere is given: 101.325 kPa, about 1 m of water too much per 900 m of altitude.
    ASSUMED_ATMOSPHERE = "assumed_atmosphere"
    # No speed is read: the catalogue model takes the rated speed, scaled by frequency.
    ASSUMED_SPEED = "assumed_speed"
    # The motor's efficiencies are not given: typical ones for its size are used.
    GENERIC_MOTOR_EFFICIENCY = "generic_motor_efficiency"
    # No torque is read: shaft power and pump efficiency rest on the motor's efficiency.
    SHAFT_POWER_ESTIMATED = "shaft_power_estimated"
    # Under half load or at reduced speed, where the motor's catalogue says nothing.
    MOTOR_EFFICIENCY_EXTRAPOLATED = "motor_efficiency_extrapolated"
    # Power is read before a drive of unknown efficiency: typical losses for its size are used.
    TYPICAL_DRIVE_LOSSES = "typical_drive_losses"
    # Only in tables exported by release 0.1.0, which took such a drive as lossless.
    DRIVE_LOSSES_LEFT_OUT = "drive_losses_left_out"
    # Baptista's fit is used below 60 % of rated frequency, where it is far too low for most drives.
    DRIVE_EFFICIENCY_DOUBTFUL = "drive_efficiency_doubtful"
    # An instrument or a set frequency has no stated accuracy, so some uncertainties are too small.
    PARTIAL_UNCERTAINTY = "partial_uncertainty"


#: Assumptions of the whole test, to be said once, rather than faults of a point.
NOTES = frozenset(
    {
        Flag.VELOCITY_HEAD_LEFT_OUT,
        Flag.SUCTION_LOSSES_LEFT_OUT,
        Flag.ASSUMED_TEMPERATURE,
        Flag.ASSUMED_ATMOSPHERE,
        Flag.ASSUMED_SPEED,
        Flag.GENERIC_MOTOR_EFFICIENCY,
        Flag.SHAFT_POWER_ESTIMATED,
        Flag.MOTOR_EFFICIENCY_EXTRAPOLATED,
        Flag.TYPICAL_DRIVE_LOSSES,
        Flag.DRIVE_LOSSES_LEFT_OUT,
        Flag.DRIVE_EFFICIENCY_DOUBTFUL,
        Flag.PARTIAL_UNCERTAINTY,
    }
)


class Missing(StrEnum):
    """Why a result cannot be computed: the first thing that it lacks."""

    NO_FLOW = "no_flow"
    NO_SUCTION_PRESSURE = "no_suction_pressure"
    NO_DISCHARGE_PRESSURE = "no_discharge_pressure"
    NO_SPEED = "no_speed"
    # Neither active power nor voltage, current and power factor are read.
    NO_ACTIVE_POWER = "no_active_power"
    # Neither torque nor shaft power is read, and the motor's data cannot stand in for them.
    NO_SHAFT_POWER = "no_shaft_power"
    # There is a drive, and its frequency is neither read nor set.
    NO_FREQUENCY = "no_frequency"
    # No efficiency curve, or one without the impeller diameter or speed that it refers to.
    NO_CATALOGUE = "no_catalogue"
    # The motor's rated power or rated speed is not given, or they contradict its poles.
    NO_MOTOR_PLATE = "no_motor_plate"
    # No efficiencies are given, and there are no typical ones for such a motor.
    NO_MOTOR_EFFICIENCY = "no_motor_efficiency"
    # There is no drive, or nothing from which to tell its efficiency.
    NO_DRIVE_EFFICIENCY = "no_drive_efficiency"
    # A well's level is read, but the bench does not place the impeller against it.
    NO_IMPELLER_DEPTH = "no_impeller_depth"
    # The temperature is not that of liquid water.
    NO_WATER_PROPERTIES = "no_water_properties"
    # Undefined with no flow: specific energy, and any model that divides by pump efficiency.
    SHUT_OFF = "shut_off"
    # Power, speed or frequency is zero or less.
    NOT_RUNNING = "not_running"
    # A channel that it needs gave no reading.
    SILENT_CHANNEL = "silent_channel"
    # The readings lie where the model has no answer, such as negative slip or efficiency.
    OUTSIDE_MODEL = "outside_model"
