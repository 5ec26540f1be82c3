"""The hydraulic results of a point: density, head, hydraulic power and NPSH available."""

import math
from collections.abc import Callable

from analysis import head, water
from analysis.assumed import Assumed, Assumption
from analysis.flags import Flag, Missing
from analysis.inputs import SuctionReference
from analysis.point.worksheet import Unavailable, Worksheet
from analysis.propagation import Uncertain, nominal, through, within
from analysis.suction import gauge_pressure

_USUAL_TEMPERATURE, _WARMEST = 20.0, 35.0
_TEMPERATURE = Assumption(
    Assumed.TEMPERATURE, _USUAL_TEMPERATURE, "water.temperature", low=5.0, high=_WARMEST
)
# From a high at sea level to the air at 1500 m.
_ATMOSPHERE = Assumption(
    Assumed.ATMOSPHERE, water.STANDARD_ATMOSPHERE, "site.altitude", low=84.5e3, high=103.5e3
)
# In m: a short pipe with a strainer and a bend.
_SUCTION_LOSSES = Assumption(
    Assumed.SUCTION_LOSSES, 0.0, "channels.suction_pressure", low=0.0, high=1.0
)
# The most that such a pipe loses, in velocity heads of the discharge pipe.
_SUCTION_PIPE_K = 4.0
# A gauge over this many m above the free surface is at the top of a well.
_WELL = 10.0
# A rising pipe's friction factor when rough, and its length over the water's depth, at most. With
# no bore to go by, it loses up to this share of that depth.
_ROUGH_RISER, _LONG_RISER, _USUAL_RISER_LOSS = 0.03, 2.0, 0.1
# A density this far from water's is another liquid's.
_OTHER_LIQUID = 0.015
_WATERS_VAPOUR = Assumption(Assumed.VAPOUR_PRESSURE, "water", "water.vapour_pressure")
# With no bore to go by: the velocity head of 3 m/s, in m.
_USUAL_VELOCITY_HEAD = 0.46
# A discharge pipe two sizes under the suction pipe has up to this many times its velocity head.
_NARROWING = 5.0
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
        self._flooded = taps.suction_reference is SuctionReference.FLOODED
        self._suction_bore, self._discharge_bore = (
            within(name, bore, taps.bore_tolerance) if bore else None
            for name, bore in (
                ("suction_bore", taps.suction_bore),
                ("discharge_bore", taps.discharge_bore),
            )
        )

    def head(self, sheet: Worksheet) -> Uncertain:
        return self._pipe_losses(sheet) + head.total_head(
            sheet["discharge_pressure"] - _gauge_suction(sheet),
            sheet["density"],
            velocity_head_rise=self._velocity_head_rise(sheet),
            height_difference=self._height_difference(sheet),
            gravity=_gravity(sheet),
        )

    def npsh_available(self, sheet: Worksheet) -> Uncertain:
        taps = self._taps
        pressure = _absolute_suction(sheet)
        vapour = _vapour_pressure(sheet)
        if nominal(pressure) < nominal(vapour):
            sheet.flags.add(Flag.IMPOSSIBLE_SUCTION_PRESSURE)
        height = self._height(sheet, Assumed.SUCTION_HEIGHT, taps.suction_height)
        if self._flooded:
            sheet.flags.add(Flag.SUCTION_LOSSES_LEFT_OUT)
            velocity_head = -sheet.assume(_SUCTION_LOSSES)
            sheet.refuse_if_silent("gauge_height")
            if "gauge_height" in sheet:
                if not (taps.height_difference and sheet.is_stated(Assumed.SUCTION_HEIGHT)):
                    raise Unavailable(Missing.NO_IMPELLER_DEPTH)
                # The two stated heights are from one level, and the surface has left it.
                height -= sheet["gauge_height"] - taps.height_difference
        elif self._suction_bore is None:
            velocity_head = _left_out(sheet, "suction_bore", self._widest_velocity_head(sheet))
        else:
            velocity_head = _velocity_head(sheet, self._suction_bore)
        return head.npsh_available(
            pressure,
            vapour,
            sheet["density"],
            suction_velocity_head=velocity_head,
            suction_height=height,
            gravity=_gravity(sheet),
        )

    def _pipe_losses(self, sheet: Worksheet) -> Uncertain:
        taps, flow = self._taps, sheet.value("flow")
        if taps.loss_k and self._discharge_bore is not None:
            return taps.loss_k * _velocity_head(sheet, self._discharge_bore)
        unstated = sheet.setup.assumption(Assumed.PIPE_LOSSES)
        if unstated is None or (flow is not None and abs(flow) <= _STILL_FLOW):
            return 0.0
        depth = well_depth(sheet)
        most = _USUAL_RISER_LOSS * depth if depth else _SUCTION_LOSSES.margin
        if flow is not None and (bore := taps.discharge_bore):
            velocity_head = head.velocity_head(flow, bore)
            if depth:
                length = max(_LONG_RISER * depth, taps.height_difference + taps.suction_height)
                most = _ROUGH_RISER * length / bore * velocity_head
            else:
                most = min(most, _SUCTION_PIPE_K * velocity_head)
        return sheet.assume(unstated._replace(low=0.0, high=most))

    def _height_difference(self, sheet: Worksheet) -> Uncertain:
        sheet.refuse_if_silent("gauge_height")
        if "gauge_height" in sheet:
            return sheet["gauge_height"]
        return self._height(sheet, Assumed.HEIGHT_DIFFERENCE, self._taps.height_difference)

    def _height(self, sheet: Worksheet, code: Assumed, value: float) -> Uncertain:
        return sheet.figure(code, value) + within(code.value, 0.0, self._taps.height_tolerance)

    def _velocity_head_rise(self, sheet: Worksheet) -> Uncertain:
        if self._discharge_bore is None:
            return _left_out(sheet, "discharge_bore", self._widest_velocity_head(sheet))
        if self._flooded:
            return _velocity_head(sheet, self._discharge_bore)
        if self._suction_bore is None:
            return _left_out(sheet, "suction_bore", self._widest_velocity_head(sheet))
        rise = _velocity_head(sheet, self._discharge_bore)
        return rise - _velocity_head(sheet, self._suction_bore)

    def _widest_velocity_head(self, sheet: Worksheet) -> float:
        """The most that a velocity term can be when a bore is missing."""
        flow, taps = sheet.value("flow"), self._taps
        if flow is None:
            return _USUAL_VELOCITY_HEAD
        if taps.discharge_bore:
            return head.velocity_head(flow, taps.discharge_bore)
        if taps.suction_bore:
            return (_NARROWING - 1) * head.velocity_head(flow, taps.suction_bore)
        return _USUAL_VELOCITY_HEAD if abs(flow) > _STILL_FLOW else 0.0


def well_depth(sheet: Worksheet) -> float | None:
    """The water's depth below the discharge gauge, if the pump is down a well."""
    taps, read = sheet.setup.taps, sheet.value("gauge_height")
    depth = taps.height_difference if read is None else read
    return depth if taps.suction_reference is SuctionReference.FLOODED and depth > _WELL else None


def _velocity_head(sheet: Worksheet, bore: Uncertain) -> Uncertain:
    return head.velocity_head(sheet["flow"], bore, _gravity(sheet))


def _left_out(sheet: Worksheet, bore: str, most: float) -> Uncertain:
    sheet.flags.add(Flag.VELOCITY_HEAD_LEFT_OUT)
    return sheet.assume(Assumption(Assumed.VELOCITY_HEAD, 0.0, f"taps.{bore}", low=0.0, high=most))


def _gravity(sheet: Worksheet) -> Uncertain:
    return sheet.figure(Assumed.GRAVITY, sheet.setup.gravity)


def density(sheet: Worksheet) -> Uncertain:
    choice = sheet.setup.density
    if not isinstance(choice, str):
        return choice
    sheet.rests_on(Assumed.LIQUID)
    return _of_water(sheet, water.inmetro_density if choice == "inmetro" else water.density)


def hydraulic_power(sheet: Worksheet) -> Uncertain:
    return head.hydraulic_power(sheet["flow"], sheet["head"], sheet["density"], _gravity(sheet))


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


def _vapour_pressure(sheet: Worksheet) -> Uncertain:
    if sheet.setup.vapour_pressure is not None:
        return sheet.setup.vapour_pressure
    # Density barely depends on the temperature, so head survives a silent thermometer.
    sheet.refuse_if_silent("temperature")
    vapour = _of_water(sheet, water.vapour_pressure)
    is_given = "density" in sheet.readings or not isinstance(sheet.setup.density, str)
    if (
        is_given
        and abs(nominal(sheet["density"] / _of_water(sheet, water.density)) - 1) > _OTHER_LIQUID
    ):
        sheet.choose(_WATERS_VAPOUR)
    else:
        sheet.rests_on(Assumed.LIQUID)
    return vapour


def _of_water(sheet: Worksheet, formula: Callable[[float], float]) -> Uncertain:
    """A property of water at the temperature that is read, stated or assumed."""
    temperature = sheet.known.get("temperature", sheet.setup.temperature)
    if temperature is None:
        sheet.flags.add(Flag.ASSUMED_TEMPERATURE)
        # Both properties change fastest at the warm end, which a tangent would fall short of.
        usual, warmest = formula(_USUAL_TEMPERATURE), formula(_WARMEST)
        return usual + (warmest - usual) * sheet.error(_TEMPERATURE)
    if not water.is_liquid(nominal(temperature)):
        raise Unavailable(Missing.NO_WATER_PROPERTIES)
    return through(formula, temperature)


def _atmosphere(sheet: Worksheet) -> Uncertain:
    sheet.refuse_if_silent("atmospheric_pressure")
    if "atmospheric_pressure" in sheet:
        return sheet["atmospheric_pressure"]
    if sheet.setup.atmospheric_pressure is None:
        sheet.flags.add(Flag.ASSUMED_ATMOSPHERE)
        return sheet.assume(_ATMOSPHERE)
    return sheet.figure(Assumed.ATMOSPHERE, sheet.setup.atmospheric_pressure)


def _gauge_suction(sheet: Worksheet) -> Uncertain:
    reference = sheet.setup.taps.suction_reference
    sheet.rests_on(Assumed.SUCTION_REFERENCE)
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
