"""The water's side of a point: density, head, hydraulic power and NPSH available."""

import math

from analysis import head, water
from analysis.flags import Flag, Missing
from analysis.inputs import SuctionReference
from analysis.point.worksheet import Unavailable, Worksheet
from analysis.propagation import Uncertain, nominal, through, within
from analysis.suction import gauge_pressure

_ASSUMED_TEMPERATURE = 20.0
# What passes for no flow when a meter's own noise is not known: 3.6 L/h, 1 cm/s in the
# discharge pipe, or a hydraulic power of 0.2 % of the input.
_STILL_FLOW = 1e-6
_STILL_VELOCITY = 0.01
_STILL_EFFICIENCY = 0.002


class Hydraulics:
    """Holds the set-up's uncertain figures, so that head and NPSH share them."""

    def __init__(self, sheet: Worksheet) -> None:
        taps = sheet.setup.taps
        self._taps = taps
        self._gravity = sheet.setup.gravity
        self._suction_bore, self._discharge_bore = (
            within(name, bore, taps.bore_tolerance) if bore else None
            for name, bore in (
                ("suction_bore", taps.suction_bore),
                ("discharge_bore", taps.discharge_bore),
            )
        )

    def head(self, sheet: Worksheet) -> Uncertain:
        taps = self._taps
        return head.total_head(
            sheet["discharge_pressure"] - _gauge_suction(sheet),
            sheet["density"],
            velocity_head_rise=self._velocity_head_rise(sheet),
            height_difference=within(
                "height_difference", taps.height_difference, taps.height_tolerance
            ),
            gravity=self._gravity,
        )

    def npsh_available(self, sheet: Worksheet) -> Uncertain:
        taps = self._taps
        pressure = _absolute_suction(sheet)
        # Density barely depends on the temperature, so head survives a silent thermometer.
        sheet.refuse_if_silent("temperature")
        vapour = through(water.vapour_pressure, _temperature(sheet))
        if nominal(pressure) < nominal(vapour):
            sheet.flags.add(Flag.IMPOSSIBLE_SUCTION_PRESSURE)
        velocity_head = 0.0
        if taps.suction_reference is SuctionReference.FLOODED:
            sheet.flags.add(Flag.SUCTION_LOSSES_LEFT_OUT)
        elif self._suction_bore is None:
            sheet.flags.add(Flag.VELOCITY_HEAD_LEFT_OUT)
        else:
            velocity_head = head.velocity_head(sheet["flow"], self._suction_bore, self._gravity)
        return head.npsh_available(
            pressure,
            vapour,
            sheet["density"],
            suction_velocity_head=velocity_head,
            suction_height=within("suction_height", taps.suction_height, taps.height_tolerance),
            gravity=self._gravity,
        )

    def _velocity_head_rise(self, sheet: Worksheet) -> Uncertain:
        flooded = self._taps.suction_reference is SuctionReference.FLOODED
        if self._discharge_bore is None or (self._suction_bore is None and not flooded):
            sheet.flags.add(Flag.VELOCITY_HEAD_LEFT_OUT)
            return 0.0
        rise = head.velocity_head(sheet["flow"], self._discharge_bore, self._gravity)
        if flooded or self._suction_bore is None:
            return rise
        return rise - head.velocity_head(sheet["flow"], self._suction_bore, self._gravity)


def density(sheet: Worksheet) -> Uncertain:
    choice = sheet.setup.density
    if not isinstance(choice, str):
        return choice
    formula = water.inmetro_density if choice == "inmetro" else water.density
    return through(formula, _temperature(sheet))


def hydraulic_power(sheet: Worksheet) -> Uncertain:
    return head.hydraulic_power(sheet["flow"], sheet["head"], sheet["density"], sheet.setup.gravity)


def is_shut_off(sheet: Worksheet) -> bool:
    """Whether the flow cannot be told from zero."""
    if "flow" not in sheet.readings:
        return False
    reading = sheet.readings["flow"]
    bore = sheet.setup.taps.discharge_bore or 0.0
    still = max(3 * reading.standard, _STILL_FLOW, _STILL_VELOCITY * math.pi / 4 * bore**2)
    if abs(reading.value) <= still:
        return True
    # A small positive flow is left alone: a power in the wrong unit must not hide it.
    supplied = sheet.value("active_power") or sheet.value("shaft_power") or 0.0
    delivered = sheet.value("hydraulic_power") or 0.0
    return reading.value < 0 and 0 < -delivered < _STILL_EFFICIENCY * supplied


def _temperature(sheet: Worksheet) -> Uncertain:
    temperature = sheet.known.get("temperature", sheet.setup.temperature)
    if temperature is None:
        sheet.flags.add(Flag.ASSUMED_TEMPERATURE)
        return _ASSUMED_TEMPERATURE
    if not water.is_liquid(nominal(temperature)):
        raise Unavailable(Missing.NO_WATER_PROPERTIES)
    return temperature


def _atmosphere(sheet: Worksheet) -> Uncertain:
    sheet.refuse_if_silent("atmospheric_pressure")
    atmosphere = sheet.known.get("atmospheric_pressure", sheet.setup.atmospheric_pressure)
    if atmosphere is None:
        sheet.flags.add(Flag.ASSUMED_ATMOSPHERE)
        return water.STANDARD_ATMOSPHERE
    return atmosphere


def _gauge_suction(sheet: Worksheet) -> Uncertain:
    reference = sheet.setup.taps.suction_reference
    if reference is SuctionReference.FLOODED:
        return 0.0
    reading = sheet["suction_pressure"]
    # Asking for the atmosphere flags it as assumed, so only a reading that needs it asks.
    atmosphere = _atmosphere(sheet) if reference is SuctionReference.ABSOLUTE else 0.0
    return gauge_pressure(reading, reference, atmosphere)


def _absolute_suction(sheet: Worksheet) -> Uncertain:
    if sheet.setup.taps.suction_reference is SuctionReference.ABSOLUTE:
        return sheet["suction_pressure"]
    return _gauge_suction(sheet) + _atmosphere(sheet)
