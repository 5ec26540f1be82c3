"""The supply's side of a point: active and shaft power, and the efficiencies between them."""

from analysis import drive, head, motor
from analysis.flags import Flag, Missing
from analysis.motor_efficiency import LOWEST_CATALOGUE_LOAD, EfficiencyCurve, efficiency_curve
from analysis.point.worksheet import Unavailable, Worksheet
from analysis.propagation import Uncertain, nominal, through, unstated, within

# A catalogue's efficiencies are taken to hold this close to rated frequency.
_RATED_FREQUENCY_BAND = 0.1
_LIGHTEST_ESTIMATED_LOAD = 0.25


def active_power(sheet: Worksheet) -> Uncertain:
    if not all(name in sheet for name in ("voltage", "current", "power_factor")):
        raise Unavailable(Missing.NO_ACTIVE_POWER)
    return apparent_power(sheet) * sheet["power_factor"]


def apparent_power(sheet: Worksheet) -> Uncertain:
    return motor.apparent_power(sheet["voltage"], sheet["current"], sheet.setup.motor.phases)


def power_factor(sheet: Worksheet) -> Uncertain:
    return sheet["active_power"] / apparent_power(sheet)


def shaft_power(sheet: Worksheet) -> Uncertain:
    """From torque, or else from active power less the losses of drive and motor."""
    sheet.refuse_if_silent("torque")
    if "torque" in sheet:
        return head.shaft_power(sheet["torque"], sheet["speed"])
    plate = sheet.setup.motor
    if "active_power" not in sheet or not (plate.rated_power or plate.efficiency):
        raise Unavailable(Missing.NO_SHAFT_POWER)
    supplied = sheet.running("active_power") * assumed_drive_efficiency(sheet)
    if not plate.rated_power and len(plate.efficiency) == 1:
        output = supplied * plate.efficiency[0][1]
    else:
        rating, curve, ratio = rated_power(sheet), motor_curve(sheet), _speed_ratio(sheet)
        output = rating * through(curve.load_by_losses, supplied / rating, ratio)
        note_extrapolation(sheet, nominal(output) / rating)
        if nominal(output) < _LIGHTEST_ESTIMATED_LOAD * rating:
            sheet.flags.add(Flag.SHAFT_POWER_DOUBTFUL)
    if nominal(output) <= 0:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    sheet.flags.add(Flag.SHAFT_POWER_ESTIMATED)
    return output - (supplied - output) * _loss_error(sheet)


def motor_load(sheet: Worksheet) -> Uncertain:
    return sheet["shaft_power"] / rated_power(sheet)


def motor_efficiency(sheet: Worksheet) -> Uncertain:
    """Shaft power over the motor's input; the catalogue's where an unknown drive hides that."""
    if _drive_is_measurable(sheet):
        load, ratio = sheet.running("motor_load"), _speed_ratio(sheet)
        losses = through(motor_curve(sheet).losses, load, ratio)
        note_extrapolation(sheet, nominal(load))
        return load / (load + losses * (1 + _loss_error(sheet)))
    return sheet["shaft_power"] / (sheet.running("active_power") * assumed_drive_efficiency(sheet))


def drive_efficiency(sheet: Worksheet) -> Uncertain:
    """As stated, or else what a measured shaft power and the motor's efficiency leave."""
    if _drive_is_measurable(sheet):
        return sheet["shaft_power"] / (sheet.running("active_power") * sheet["motor_efficiency"])
    if not sheet.setup.has_drive or sheet.setup.drive_efficiency is None:
        raise Unavailable(Missing.NO_DRIVE_EFFICIENCY)
    return assumed_drive_efficiency(sheet)


def pump_efficiency(sheet: Worksheet) -> Uncertain:
    return sheet["hydraulic_power"] / sheet.running("shaft_power")


def overall_efficiency(sheet: Worksheet) -> Uncertain:
    return sheet["hydraulic_power"] / sheet.running("active_power")


def specific_energy(sheet: Worksheet) -> Uncertain:
    power, flow = sheet["active_power"], sheet["flow"]
    if sheet.is_shut_off:
        raise Unavailable(Missing.SHUT_OFF)
    return head.specific_energy(power, flow)


def supply_frequency(sheet: Worksheet) -> Uncertain:
    """At the motor: as read or set, or the rated one when direct on line."""
    if "frequency" in sheet:
        return sheet.running("frequency")
    if sheet.setup.has_drive:
        raise Unavailable(Missing.NO_FREQUENCY)
    return unstated("frequency", sheet.setup.motor.rated_frequency)


def rated_power(sheet: Worksheet) -> float:
    if not sheet.setup.motor.rated_power:
        raise Unavailable(Missing.NO_MOTOR_PLATE)
    return sheet.setup.motor.rated_power


def motor_curve(sheet: Worksheet) -> EfficiencyCurve:
    curve = efficiency_curve(sheet.setup.motor)
    if curve is None:
        raise Unavailable(Missing.NO_MOTOR_EFFICIENCY)
    if not sheet.setup.motor.efficiency:
        sheet.flags.add(Flag.GENERIC_MOTOR_EFFICIENCY)
    return curve


def assumed_drive_efficiency(sheet: Worksheet) -> Uncertain:
    """The share of active power that reaches the motor."""
    stated = sheet.setup.drive_efficiency
    if not sheet.setup.has_drive:
        return 1.0
    if stated is None:
        sheet.flags.add(Flag.DRIVE_LOSSES_LEFT_OUT)
        return unstated("drive_efficiency", 1.0)
    if not isinstance(stated, str):
        return unstated("drive_efficiency", stated)
    ratio = nominal(supply_frequency(sheet)) / sheet.setup.motor.rated_frequency
    efficiency = drive.baptista_efficiency(ratio)
    if efficiency <= 0:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    if not drive.BAPTISTA_LOWEST_RATIO <= ratio <= 1.02:
        sheet.flags.add(Flag.DRIVE_EFFICIENCY_DOUBTFUL)
    return unstated("drive_efficiency", efficiency)


def note_extrapolation(sheet: Worksheet, load: float) -> None:
    if load < LOWEST_CATALOGUE_LOAD or abs(_speed_ratio(sheet) - 1) > _RATED_FREQUENCY_BAND:
        sheet.flags.add(Flag.MOTOR_EFFICIENCY_EXTRAPOLATED)


def _speed_ratio(sheet: Worksheet) -> float:
    """The motor's speed over its rated one, by frequency, or else by the shaft under a drive."""
    plate = sheet.setup.motor
    if sheet.setup.has_drive and "frequency" not in sheet and "speed" in sheet:
        if rated := plate.rated_speed or sheet.setup.pump.rated_speed:
            return nominal(sheet.running("speed")) / rated
        raise Unavailable(Missing.NO_FREQUENCY)
    return nominal(supply_frequency(sheet)) / plate.rated_frequency


def _loss_error(sheet: Worksheet) -> Uncertain:
    """The relative error of the motor's losses: zero, within twice the tolerance if guessed."""
    guessed = sheet.flags & {Flag.GENERIC_MOTOR_EFFICIENCY, Flag.MOTOR_EFFICIENCY_EXTRAPOLATED}
    limit = sheet.setup.motor.loss_tolerance * (2 if guessed else 1)
    return within("motor_efficiency", 0.0, limit, is_reading=False)


def _drive_is_measurable(sheet: Worksheet) -> bool:
    return (
        sheet.setup.has_drive
        and sheet.setup.drive_efficiency is None
        and ("torque" in sheet.readings or "shaft_power" in sheet.readings)
    )
