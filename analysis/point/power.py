"""The power results of a point: active power, shaft power and the efficiencies."""

from analysis import head, motor
from analysis.assumed import Assumed
from analysis.flags import Flag, Missing
from analysis.point import losses
from analysis.point.worksheet import Unavailable, Worksheet
from analysis.propagation import Uncertain, nominal, through

_LIGHTEST_ESTIMATED_LOAD = 0.25


def active_power(sheet: Worksheet) -> Uncertain:
    if "voltage" in sheet and "current" in sheet:
        if "power_factor" in sheet:
            return apparent_power(sheet) * sheet["power_factor"]
        if sheet.setup.motor.phases == "dc":
            return apparent_power(sheet)
    raise Unavailable(Missing.NO_ACTIVE_POWER)


def apparent_power(sheet: Worksheet) -> Uncertain:
    sheet.rests_on(Assumed.PHASES)
    return motor.apparent_power(sheet["voltage"], sheet["current"], sheet.setup.motor.phases)


def power_factor(sheet: Worksheet) -> Uncertain:
    return sheet["active_power"] / apparent_power(sheet)


def shaft_power(sheet: Worksheet) -> Uncertain:
    """At the pump: from torque, or else from active power less the chain of losses."""
    sheet.refuse_if_silent("torque")
    if "torque" in sheet:
        return head.shaft_power(sheet["torque"], sheet["speed"])
    sheet.refuse_if_silent("motor_efficiency")
    plate, is_read = sheet.setup.motor, "motor_efficiency" in sheet.readings
    if "active_power" not in sheet or not (plate.rated_power or plate.efficiency or is_read):
        raise Unavailable(Missing.NO_SHAFT_POWER)
    supplied = losses.motor_input(sheet)
    output = supplied * sheet["motor_efficiency"] if is_read else _motor_output(sheet, supplied)
    if nominal(output) <= 0:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    sheet.flags.add(Flag.SHAFT_POWER_ESTIMATED)
    return output * losses.transmission_efficiency(sheet)


def _motor_output(sheet: Worksheet, supplied: Uncertain) -> Uncertain:
    plate, extrapolated = sheet.setup.motor, False
    if not plate.rated_power and len(plate.efficiency) == 1:
        output = supplied * plate.efficiency[0][1]
    else:
        rating, curve = losses.rated_power(sheet), losses.motor_curve(sheet)
        ratio = losses.speed_ratio(sheet)
        output = rating * through(curve.load_by_losses, supplied / rating, ratio)
        extrapolated = losses.is_extrapolated(sheet, nominal(output) / rating)
        if nominal(output) < _LIGHTEST_ESTIMATED_LOAD * rating:
            sheet.flags.add(Flag.SHAFT_POWER_DOUBTFUL)
    efficiency = nominal(output) / nominal(supplied)
    error = losses.motor_loss_error(sheet, efficiency, extrapolated=extrapolated)
    return output - (nominal(supplied) - nominal(output)) * error


def motor_load(sheet: Worksheet) -> Uncertain:
    return _motor_shaft_power(sheet) / losses.rated_power(sheet)


def motor_efficiency(sheet: Worksheet) -> Uncertain:
    """Its output over its input; the catalogue's where an unknown drive hides that input."""
    if not losses.drive_is_measurable(sheet):
        return _motor_shaft_power(sheet) / losses.motor_input(sheet)
    load, ratio = sheet.running("motor_load"), losses.speed_ratio(sheet)
    lost = through(losses.motor_curve(sheet).losses, load, ratio)
    error = losses.motor_loss_error(
        sheet,
        nominal(load) / (nominal(load) + nominal(lost)),
        extrapolated=losses.is_extrapolated(sheet, nominal(load)),
    )
    return load / (load + lost * (1 + error))


def drive_efficiency(sheet: Worksheet) -> Uncertain:
    """As stated, or else what a measured shaft power and the other losses leave."""
    if losses.drive_is_measurable(sheet):
        needed = _motor_shaft_power(sheet) / sheet.running("motor_efficiency")
        return needed / losses.cable_efficiency(sheet, needed) / sheet.running("active_power")
    setup = sheet.setup
    if not setup.has_drive or setup.drive_efficiency is None:
        raise Unavailable(Missing.NO_DRIVE_EFFICIENCY)
    at_full_load = setup.drive_power or setup.motor.rated_power or 1.0
    supplied = sheet.running("active_power") if "active_power" in sheet else at_full_load
    return losses.drive_efficiency(sheet, supplied)


def pump_efficiency(sheet: Worksheet) -> Uncertain:
    return sheet["hydraulic_power"] / sheet.running("shaft_power")


def overall_efficiency(sheet: Worksheet) -> Uncertain:
    return sheet["hydraulic_power"] / sheet.running("active_power")


def specific_energy(sheet: Worksheet) -> Uncertain:
    power, flow = sheet["active_power"], sheet["flow"]
    if sheet.is_shut_off:
        raise Unavailable(Missing.SHUT_OFF)
    return head.specific_energy(power, flow)


def _motor_shaft_power(sheet: Worksheet) -> Uncertain:
    return sheet["shaft_power"] / losses.transmission_efficiency(sheet)
