"""Active power at a point as Azevedo's (2014) catalogue and slip models estimate it.

Their uncertainty is that of the readings alone: how far plate and catalogue are from the machine
is what the models' errors measure.
"""

from analysis.catalogue import CatalogueCurves
from analysis.flags import Flag, Missing
from analysis.motor import SlipLine
from analysis.point.power import (
    assumed_drive_efficiency,
    motor_curve,
    note_extrapolation,
    rated_power,
    supply_frequency,
)
from analysis.point.worksheet import Unavailable, Worksheet
from analysis.propagation import Uncertain, nominal, through

#: Torque stays near proportional to slip up to about this multiple of the rated one.
LARGEST_TORQUE_RATIO = 2.0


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
    return _active_power(sheet, delivered / efficiency / rated_power(sheet))


def power_slip(sheet: Worksheet) -> Uncertain:
    """Speed → k → P_shaft = k·P_N → η_M → P_active."""
    line = SlipLine.from_motor(sheet.setup.motor)
    if line is None:
        raise Unavailable(Missing.NO_MOTOR_PLATE)
    speed, frequency = sheet.running("speed"), supply_frequency(sheet)
    if not 0 < line.torque_ratio(nominal(speed), nominal(frequency)) <= LARGEST_TORQUE_RATIO:
        raise Unavailable(Missing.OUTSIDE_MODEL)
    return _active_power(sheet, line.load(speed, frequency))


def error_catalogue(sheet: Worksheet) -> Uncertain:
    return sheet["power_catalogue"] / sheet.running("active_power") - 1


def error_slip(sheet: Worksheet) -> Uncertain:
    return sheet["power_slip"] / sheet.running("active_power") - 1


def _active_power(sheet: Worksheet, load: Uncertain) -> Uncertain:
    motor_input = rated_power(sheet) * through(motor_curve(sheet).input_ratio, load)
    note_extrapolation(sheet, nominal(load))
    return motor_input / nominal(assumed_drive_efficiency(sheet))


def _pump_speed(sheet: Worksheet) -> Uncertain:
    sheet.refuse_if_silent("speed")
    if "speed" in sheet:
        return sheet.running("speed")
    plate = sheet.setup.motor
    rated = plate.rated_speed or sheet.setup.pump.rated_speed
    if not rated:
        raise Unavailable(Missing.NO_SPEED)
    sheet.flags.add(Flag.ASSUMED_SPEED)
    return rated * supply_frequency(sheet) / plate.rated_frequency
