"""The quantities that pumpbench knows by name, and the units in which they are shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from daq.i18n import N_, _
from daq.units.numbers import format_number
from daq.units.table import Kind, Unit, find_unit

# Name: the unit shown by default, and the words for it.
_ROLES = {
    "flow": ("m³/h", N_("Flow")),
    "suction_pressure": ("kPa", N_("Suction pressure")),
    "discharge_pressure": ("kPa", N_("Discharge pressure")),
    "atmospheric_pressure": ("kPa", N_("Atmospheric pressure")),
    "head": ("m", N_("Head")),
    "speed": ("rpm", N_("Speed")),
    "torque": ("N·m", N_("Torque")),
    "shaft_power": ("kW", N_("Shaft power")),
    "active_power": ("kW", N_("Active power")),
    "voltage": ("V", N_("Voltage")),
    "current": ("A", N_("Current")),
    "power_factor": ("1", N_("Power factor")),
    "frequency": ("Hz", N_("Frequency")),
    "temperature": ("°C", N_("Temperature")),
}
_DERIVED = {
    "density": ("kg/m³", N_("Density")),
    "hydraulic_power": ("kW", N_("Hydraulic power")),
    "pump_efficiency": ("%", N_("Pump efficiency")),
    "overall_efficiency": ("%", N_("Overall efficiency")),
    "motor_efficiency": ("%", N_("Motor efficiency")),
    "drive_efficiency": ("%", N_("Drive efficiency")),
    "motor_load": ("%", N_("Motor load")),
    "specific_energy": ("kWh/m³", N_("Specific energy")),
    "npsh_available": ("m", N_("NPSH available")),
    "power_catalogue": ("kW", N_("Power, catalogue model")),
    "power_slip": ("kW", N_("Power, slip model")),
    "power_calibrated": ("kW", N_("Power, calibrated model")),
    "error_catalogue": ("%", N_("Error, catalogue model")),
    "error_slip": ("%", N_("Error, slip model")),
    "error_calibrated": ("%", N_("Error, calibrated model")),
}
_KNOWN = _ROLES | _DERIVED

#: The channels that have a meaning in the analysis.
ROLES: Mapping[str, Kind] = {name: find_unit(unit).kind for name, (unit, _words) in _ROLES.items()}
#: The quantities that are only ever computed.
RESULTS = tuple(_DERIVED)


def quantity_name(name: str) -> str:
    """The words for a role or a result; any other channel keeps its own name."""
    return _(_KNOWN[name][1]) if name in _KNOWN else name


@dataclass(frozen=True)
class DisplayUnits:
    """The unit in which each quantity is shown: the `chosen` symbol, or else the usual one."""

    chosen: Mapping[str, str] = field(default_factory=dict)

    def unit(self, name: str) -> Unit:
        usual = find_unit(_KNOWN[name][0]) if name in _KNOWN else None
        if name in self.chosen:
            return find_unit(self.chosen[name], usual.kind if usual else None)
        return usual or find_unit("1")

    def heading(self, name: str) -> str:
        """For a column or an axis: “Flow (m³/h)”."""
        symbol = self.unit(name).symbol
        return quantity_name(name) + ("" if symbol == "1" else f" ({symbol})")

    def number(self, name: str, value: float | None, *, digits: int = 4) -> str:
        """An inside value in the shown unit, without the symbol."""
        unit = self.unit(name)
        if value is None:
            return format_number(None)
        return format_number(unit.from_inside(value), _decimals(unit), digits=digits)

    def text(self, name: str, value: float | None, *, digits: int = 4) -> str:
        symbol = self.unit(name).symbol
        number = self.number(name, value, digits=digits)
        return number if symbol == "1" or value is None else f"{number} {symbol}"


def _decimals(unit: Unit) -> int | None:
    return 1 if unit.symbol == "%" else None
