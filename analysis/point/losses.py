"""The chain of losses from the power meter to the pump: drive, cable, motor and transmission.

Each link is stated, or else typical with a range. The range enters through `Worksheet.error`.
"""

import math

from analysis import cable, drive, motor
from analysis.assumed import Assumed, Assumption, Evidence
from analysis.flags import Flag, Missing
from analysis.inputs import SHAFT_READINGS
from analysis.motor_efficiency import (
    LOWEST_CATALOGUE_LOAD,
    EfficiencyCurve,
    efficiency_curve,
    typical_losses,
)
from analysis.point.hydraulics import well_depth
from analysis.point.worksheet import Unavailable, Worksheet
from analysis.propagation import Uncertain, nominal, within

# A catalogue's efficiencies are taken to hold this close to rated frequency.
_RATED_FREQUENCY_BAND = 0.1
# What light load or another speed adds to the doubt in the motor's losses: 15 % becomes 30 %.
_EXTRAPOLATION = math.sqrt(0.30**2 - 0.15**2)
# How far the losses of a drive or transmission of stated efficiency may be from those stated.
_STATED_LOSSES = 0.25
# A cable's resistance between 20 and 70 °C, and its loss when the current is only estimated.
_CABLE_WARMTH, _ESTIMATED_CURRENT = 0.1, 0.35
_USUAL_POWER_FACTOR, _USUAL_INPUT = 0.83, 1.15
# Down a well: the most that the cable loses, and how far a submersible motor's losses may exceed
# an ordinary one's, as a share of them.
_WELL_CABLE, _SUBMERSIBLE = 0.04, 1.2
# Lowest and highest efficiency.
_TRANSMISSIONS = {"belt": (0.91, 0.98), "gearbox": (0.95, 0.99), None: (0.91, 0.99)}
# The belt or drive that the speeds show and the bench does not name.
_UNSEEN_LINK = Assumption(
    Assumed.TRANSMISSION_EFFICIENCY, 1.0, "transmission.type", low=0.88, high=1.0
)


def supply_frequency(sheet: Worksheet) -> Uncertain:
    """At the motor: as read or set, or the rated one when direct on line."""
    if "frequency" in sheet:
        return sheet.running("frequency")
    if sheet.setup.has_drive:
        raise Unavailable(Missing.NO_FREQUENCY)
    rated = sheet.setup.motor.rated_frequency
    sheet.rests_on(Assumed.RATED_FREQUENCY)
    low, high = (rated * (1 + side * motor.MAINS_WANDER) for side in (-1, 1))
    return sheet.assume(
        Assumption(
            Assumed.SUPPLY_FREQUENCY,
            rated,
            "channels.frequency",
            low=low,
            high=high,
            evidence=Evidence.RATED_FREQUENCY,
        )
    )


def speed_ratio(sheet: Worksheet) -> float:
    """The motor's speed over its rated one, by frequency, or else by the shaft under a drive."""
    plate = sheet.setup.motor
    if "frequency" in sheet:
        sheet.rests_on(Assumed.RATED_FREQUENCY)
        return nominal(sheet.running("frequency")) / plate.rated_frequency
    if not sheet.setup.has_drive:
        return 1.0
    if "speed" in sheet and (rated := plate.driven_speed or sheet.setup.pump.rated_speed):
        return nominal(sheet.running("speed")) / rated
    raise Unavailable(Missing.NO_FREQUENCY)


def rated_power(sheet: Worksheet) -> float:
    if not sheet.setup.motor.rated_power:
        raise Unavailable(Missing.NO_MOTOR_PLATE)
    return sheet.setup.motor.rated_power


def drive_efficiency(sheet: Worksheet, supplied: Uncertain) -> Uncertain:
    """The share of `supplied` watts that leaves the drive; 1 with no drive."""
    setup, stated = sheet.setup, sheet.setup.drive_efficiency
    sheet.rests_on(Assumed.DRIVE)
    if not setup.has_drive or stated == 1:
        return 1.0
    rating = setup.drive_power or setup.motor.rated_power
    typical = drive.typical_efficiency(supplied, rating)
    if nominal(typical) <= 0:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    lost = 1 - nominal(typical)
    figures: tuple[float, ...] = ()
    if stated is None:
        sheet.flags.add(Flag.TYPICAL_DRIVE_LOSSES)
        value, margin = typical, drive.TYPICAL_SPREAD * lost
        low, high = nominal(typical) - margin, nominal(typical) + margin
        evidence = Evidence.TYPICAL_FOR_SIZE if rating else Evidence.TYPICAL_FOR_KIND
        figures = (rating,) if rating else ()
    elif isinstance(stated, str):
        value, evidence = _by_baptista(sheet), Evidence.BAPTISTA
        # The law is of one drive: this one may as well be any other of its size.
        low = min(value - _STATED_LOSSES * (1 - value), 1 - lost * (1 + drive.TYPICAL_SPREAD))
        high = max(value, 1 - lost * drive.BEST_SHARE)
    else:
        # A data sheet's figure is for full load, and the standing losses weigh more below it.
        growth = lost / (1 - drive.typical_efficiency(rating, rating)) if rating else 1.0
        value, evidence = stated, Evidence.STATED_EFFICIENCIES
        low = 1 - (1 - stated) * max(1 + _STATED_LOSSES, growth)
        high = 1 - (1 - stated) * (1 - _STATED_LOSSES)
    assumption = Assumption(
        Assumed.DRIVE_EFFICIENCY,
        nominal(value),
        "drive.efficiency",
        low=max(low, 0.0),
        high=high,
        evidence=evidence,
        figures=figures,
    )
    return value + assumption.margin * sheet.error(assumption)


def _by_baptista(sheet: Worksheet) -> float:
    sheet.rests_on(Assumed.RATED_FREQUENCY)
    ratio = nominal(supply_frequency(sheet)) / sheet.setup.motor.rated_frequency
    efficiency = drive.baptista_efficiency(ratio)
    if efficiency <= 0:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    if not drive.BAPTISTA_LOWEST_RATIO <= ratio <= 1.02:
        sheet.flags.add(Flag.DRIVE_EFFICIENCY_DOUBTFUL)
    return efficiency


def cable_efficiency(sheet: Worksheet, power: Uncertain) -> Uncertain:
    """The share of the `power` entering the cable that reaches the motor."""
    setup, wire = sheet.setup, sheet.setup.cable
    if wire is None:
        if well_depth(sheet) and (unstated := setup.assumption(Assumed.CABLE_LOSS)):
            return 1 - sheet.assume(unstated._replace(high=_WELL_CABLE))
        return 1 - sheet.figure(Assumed.CABLE_LOSS, 0.0)
    if wire.resistance is None:
        return 1 - wire.loss * within("cable_loss", 1.0, _STATED_LOSSES, is_reading=False)
    _rests_on_phases(sheet)
    # A meter ahead of a drive sees the mains current, which is not the cable's.
    is_read = "current" in sheet and not setup.has_drive
    current = sheet["current"] if is_read else _estimated_current(sheet, nominal(power))
    share = (
        cable.loss(wire.resistance, current, three_phase=motor.fed_motor(setup).phases == 3) / power
    )
    if nominal(share) >= 1:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    if is_read:
        return 1 - share * within("cable_loss", 1.0, _CABLE_WARMTH, is_reading=False)
    value = nominal(share)
    low, high = (value * (1 + side * _ESTIMATED_CURRENT) for side in (-1, 1))
    assumption = Assumption(
        Assumed.CABLE_LOSS,
        value,
        "cable.loss",
        low=low,
        high=high,
        evidence=Evidence.TYPICAL_FOR_KIND,
    )
    return 1 - sheet.assume(assumption)


def _rests_on_phases(sheet: Worksheet) -> None:
    """A drive feeds a three-phase motor, whatever feeds the drive."""
    if not (sheet.setup.has_drive and motor.fed_motor(sheet.setup).phases == 3):
        sheet.rests_on(Assumed.PHASES)


def _estimated_current(sheet: Worksheet, power: float) -> float:
    plate = motor.fed_motor(sheet.setup)
    curve = efficiency_curve(plate)
    rated_input = rated_power(sheet) * (curve.input_ratio(1) if curve else _USUAL_INPUT)
    rated = plate.rated_current
    if not rated:
        if not plate.rated_voltage:
            raise Unavailable(Missing.NO_MOTOR_PLATE)
        per_ampere = motor.apparent_power(plate.rated_voltage, 1.0, plate.phases)
        rated = rated_input / per_ampere / (1.0 if plate.phases == "dc" else _USUAL_POWER_FACTOR)
    torque = power / rated_input / speed_ratio(sheet)
    return rated * (torque if plate.phases == "dc" else cable.current_ratio(torque))


def motor_input(sheet: Worksheet) -> Uncertain:
    """Active power less the losses of drive and cable."""
    supplied = sheet.running("active_power")
    sent = supplied * drive_efficiency(sheet, supplied)
    return sent * cable_efficiency(sheet, sent)


def supply_for(sheet: Worksheet, needed: Uncertain) -> Uncertain:
    """The active power that gives the motor `needed` watts: the inverse of `motor_input`."""
    setup = sheet.setup
    sent = needed / cable_efficiency(sheet, needed)
    rating = setup.drive_power or setup.motor.rated_power
    return sent / drive_efficiency(sheet, drive.typical_input(sent, rating))


def motor_curve(sheet: Worksheet) -> EfficiencyCurve:
    curve = efficiency_curve(motor.fed_motor(sheet.setup))
    if curve is None:
        raise Unavailable(Missing.NO_MOTOR_EFFICIENCY)
    if not sheet.setup.motor.efficiency:
        sheet.flags.add(Flag.GENERIC_MOTOR_EFFICIENCY)
        sheet.rests_on(Assumed.POLES)
        if not sheet.setup.motor.efficiency_class:
            _rests_on_phases(sheet)
    return curve


def is_extrapolated(sheet: Worksheet, load: float) -> bool:
    """Whether the motor runs where catalogues say nothing, which is also flagged."""
    beyond = load < LOWEST_CATALOGUE_LOAD or abs(speed_ratio(sheet) - 1) > _RATED_FREQUENCY_BAND
    if beyond:
        sheet.flags.add(Flag.MOTOR_EFFICIENCY_EXTRAPOLATED)
    return beyond


def _is_shaft_measured(sheet: Worksheet) -> bool:
    return not SHAFT_READINGS.isdisjoint(sheet.readings)


def drive_is_measurable(sheet: Worksheet) -> bool:
    """Whether a drive's efficiency is unknown, and follows from the shaft's power and the motor."""
    setup = sheet.setup
    return setup.has_drive and setup.drive_efficiency is None and _is_shaft_measured(sheet)


def _settles_extrapolation(sheet: Worksheet) -> str:
    """The key that tells most about a motor at light load or another speed."""
    if drive_is_measurable(sheet):
        return "drive.efficiency"
    return "motor.efficiency" if _is_shaft_measured(sheet) else "channels.torque"


def motor_loss_error(sheet: Worksheet, efficiency: float, *, extrapolated: bool) -> Uncertain:
    """The relative error of the motor's losses: zero, within their tolerance or their spread."""
    plate = motor.fed_motor(sheet.setup)
    limit, evidence = plate.loss_tolerance, Evidence.STATED_EFFICIENCIES
    figures: tuple[float, ...] = ()
    worse = 0.0
    if not plate.efficiency and (typical := typical_losses(plate)):
        limit, figures = max(limit, typical.spread), (rated_power(sheet),)
        named = plate.efficiency_class
        evidence = Evidence.EFFICIENCY_CLASS if named else Evidence.TYPICAL_FOR_SIZE
        if well_depth(sheet) and not named:
            worse = _SUBMERSIBLE
    elif not extrapolated and sheet.is_stated(Assumed.MOTOR_EFFICIENCY):
        return limit * sheet.tolerance("motor_efficiency")
    if extrapolated:
        limit = math.hypot(limit, _EXTRAPOLATION)
    lost, worse = 1 - efficiency, max(limit, worse)
    key = "motor.efficiency"
    if plate.efficiency and extrapolated:
        key, evidence = _settles_extrapolation(sheet), Evidence.EXTRAPOLATED_EFFICIENCIES
    elif plate.efficiency:
        key = "motor.loss_tolerance"
    assumption = Assumption(
        Assumed.MOTOR_EFFICIENCY,
        efficiency,
        key,
        low=max(efficiency - worse * lost, 0.0),
        high=min(efficiency + limit * lost, 1.0),
        evidence=evidence,
        figures=figures,
    )
    return worse * sheet.error(assumption)


def transmission_efficiency(sheet: Worksheet) -> Uncertain:
    """The share of the motor's output that reaches the pump's shaft."""
    link = sheet.setup.motor.transmission
    if link is None:
        sheet.rests_on(Assumed.TRANSMISSION)
        unstated = sheet.setup.assumption(Assumed.TRANSMISSION)
        return sheet.assume(_UNSEEN_LINK) if unstated and unstated.alternatives else 1.0
    if link.efficiency is not None:
        margin = _STATED_LOSSES * (1 - link.efficiency)
        return link.efficiency + margin * sheet.tolerance("transmission_efficiency")
    if link.type == "direct":
        return 1.0
    low, high = _TRANSMISSIONS[link.type]
    return sheet.assume(
        Assumption(
            Assumed.TRANSMISSION_EFFICIENCY,
            (low + high) / 2,
            "transmission.efficiency",
            low=low,
            high=high,
            evidence=Evidence.TYPICAL_FOR_KIND,
        )
    )
