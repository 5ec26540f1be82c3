"""Active power at a point as Azevedo's (2014) catalogue and slip models estimate it.

Their uncertainty is that of the readings and of what is assumed. How far plate and catalogue are
from the machine is what the models' errors measure.
"""

from analysis.assumed import Assumed, Assumption, Evidence
from analysis.catalogue import CatalogueCurves
from analysis.flags import Flag, Missing
from analysis.motor import SlipLine
from analysis.point import losses
from analysis.point.worksheet import Unavailable, Worksheet
from analysis.propagation import Uncertain, nominal, through

#: Torque stays near proportional to slip up to about this multiple of the rated one.
LARGEST_TORQUE_RATIO = 2.0
_USUAL_SLIP = 0.03


def power_catalogue(sheet: Worksheet) -> Uncertain:
    """Flow and speed → the catalogue's η_pump → P_shaft = P_h/η_pump → k → η_M → P_active."""
    curves = CatalogueCurves.from_setup(sheet.setup)
    if curves is None or not curves.has_efficiency:
        raise Unavailable(Missing.NO_CATALOGUE)
    flow, delivered, speed = sheet["flow"], sheet["hydraulic_power"], _pump_speed(sheet)
    if sheet.is_shut_off:
        raise Unavailable(Missing.SHUT_OFF)
    efficiency = through(curves.efficiency, flow, speed)
    if min(nominal(flow), nominal(delivered), nominal(efficiency)) <= 0:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    low, high = curves.flow_range(nominal(speed))
    if not low <= nominal(flow) <= high:
        sheet.flags.add(Flag.OUTSIDE_CATALOGUE_RANGE)
    needed = delivered / efficiency / losses.transmission_efficiency(sheet)
    return _active_power(sheet, needed / losses.rated_power(sheet))


def power_slip(sheet: Worksheet) -> Uncertain:
    """Speed → k → P_shaft = k·P_N → η_M → P_active."""
    line = SlipLine.from_motor(sheet.setup.motor)
    if line is None:
        raise Unavailable(Missing.NO_MOTOR_PLATE)
    speed, frequency = sheet.running("speed"), losses.supply_frequency(sheet)
    for choice in (Assumed.RATED_FREQUENCY, Assumed.POLES, Assumed.TRANSMISSION):
        sheet.rests_on(choice)
    if not 0 < line.torque_ratio(nominal(speed), nominal(frequency)) <= LARGEST_TORQUE_RATIO:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    return _active_power(sheet, line.load(speed, frequency))


def error_catalogue(sheet: Worksheet) -> Uncertain:
    return sheet["power_catalogue"] / sheet.running("active_power") - 1


def error_slip(sheet: Worksheet) -> Uncertain:
    return sheet["power_slip"] / sheet.running("active_power") - 1


def _active_power(sheet: Worksheet, load: Uncertain) -> Uncertain:
    ratio = through(losses.motor_curve(sheet).input_ratio, load)
    extrapolated = losses.is_extrapolated(sheet, nominal(load))
    if not sheet.setup.motor.efficiency:
        efficiency = nominal(load) / nominal(ratio)
        error = losses.motor_loss_error(sheet, efficiency, extrapolated=extrapolated)
        ratio += (nominal(ratio) - nominal(load)) * error
    return losses.supply_for(sheet, losses.rated_power(sheet) * ratio)


def _pump_speed(sheet: Worksheet) -> Uncertain:
    sheet.refuse_if_silent("speed")
    if "speed" in sheet:
        return sheet.running("speed")
    plate = sheet.setup.motor
    rated = plate.driven_speed or sheet.setup.pump.rated_speed
    if not rated:
        raise Unavailable(Missing.NO_SPEED)
    sheet.flags.add(Flag.ASSUMED_SPEED)
    speed: Uncertain = rated
    if plate.phases != "dc" or sheet.setup.has_drive or "frequency" in sheet:
        sheet.rests_on(Assumed.RATED_FREQUENCY)
        speed = rated * losses.supply_frequency(sheet) / plate.rated_frequency
    line = SlipLine.from_motor(plate)
    value, slip = nominal(speed), line.rated_slip_speed if line else _USUAL_SLIP * rated
    assumption = Assumption(
        Assumed.SPEED,
        value,
        "channels.speed",
        low=value - slip,
        high=value + slip,
        evidence=Evidence.PLATE_SPEED if plate.rated_speed else Evidence.PUMP_SPEED,
        figures=(plate.rated_speed or rated,),
    )
    return speed + slip * sheet.error(assumption)
