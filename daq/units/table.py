"""The table of units, by the kind of quantity that they measure.

The list is closed on purpose. A general parser accepts `mca` as a time and `rpm` as an angular
speed, and slows start-up; the tests check every factor here against pint.
"""

import difflib
import math
import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from typing import TYPE_CHECKING, TypeVar

from daq.errors import InputError
from daq.i18n import _
from daq.units.words import in_symbols

if TYPE_CHECKING:
    # Every command's help needs the units, and should not wait for NumPy.
    import numpy as np
    from numpy.typing import NDArray

Values = TypeVar("Values", float, "NDArray[np.float64]")


class Kind(StrEnum):
    """A kind of quantity; its value is the symbol of its internal unit."""

    FLOW = "m³/s"
    PRESSURE = "Pa"
    LENGTH = "m"
    SPEED = "rpm"
    TORQUE = "N·m"
    POWER = "W"
    VOLTAGE = "V"
    CURRENT = "A"
    FREQUENCY = "Hz"
    TEMPERATURE = "°C"
    FRACTION = "1"
    TIME = "s"
    VOLUME = "m³"
    VELOCITY = "m/s"
    ACCELERATION = "m/s²"
    DENSITY = "kg/m³"
    MASS = "kg"
    MASS_FLOW = "kg/s"
    ENERGY = "J"
    SPECIFIC_ENERGY = "kWh/m³"
    APPARENT_POWER = "VA"
    REACTIVE_POWER = "var"
    RESISTANCE = "Ω"
    CONDUCTIVITY = "S/m"
    AREA = "m²"


@dataclass(frozen=True)
class Unit:
    symbol: str
    kind: Kind
    factor: float = 1.0
    offset: float = 0.0

    def to_internal(self, value: Values) -> Values:
        return value * self.factor + self.offset

    def from_internal(self, value: Values) -> Values:
        return (value - self.offset) / self.factor


_GALLON = 3.785411784e-3
_WATER = 9806.65
_MERCURY = 133.322387415
_POUND = 0.45359237
_POUND_FORCE = 4.4482216152605

# Spellings, the one shown first, and the factor to the internal unit.
_SPELLINGS: dict[Kind, dict[str, float]] = {
    Kind.FLOW: {
        "m³/h|m3/hr|m3h|cmh|m3h-1|m3/hora": 1 / 3600,
        "m³/s|m3s-1|m3s": 1,
        "m³/min": 1 / 60,
        "m³/d|m3/day|m3/dia": 1 / 86400,
        "L/s|lps|dm3/s|Ls-1|l/seg": 1e-3,
        "L/min|lpm|dm3/min|Lmin-1|lmin|lt/min": 1e-3 / 60,
        "L/h|lph|dm3/h|l/hr|Lh-1|l/hora": 1e-3 / 3600,
        "L/d": 1e-3 / 86400,
        "mL/s|cm³/s|cc/s": 1e-6,
        "mL/min|cm³/min|cc/min": 1e-6 / 60,
        "gpm|gal/min|usgpm": _GALLON / 60,
        "gal/h|gph": _GALLON / 3600,
        "gal/s": _GALLON,
        "gal/d|gpd": _GALLON / 86400,
        "MGD|Mgal/d": 1e6 * _GALLON / 86400,
        "ft³/s|cfs": 0.3048**3,
        "ft³/min|cfm": 0.3048**3 / 60,
    },
    Kind.PRESSURE: {
        "kPa": 1e3,
        "Pa|N/m2": 1,
        "hPa": 100,
        "MPa": 1e6,
        "bar": 1e5,
        "mbar": 100,
        "mca|m.c.a.|m.c.a|mH2O|mwc": _WATER,
        "cmca|cmH2O": _WATER / 100,
        "mmca|mm.c.a.|mmH2O": _WATER / 1000,
        "inH2O": _WATER * 0.0254,
        "ftH2O": _WATER * 0.3048,
        "kgf/cm²|kg/cm2|kp/cm2|kgfcm2|kg/sqcm": 98066.5,
        "psi|lbf/in2|lb/in2|lbf/pol2|lb/pol2|lb/pulg2": _POUND_FORCE / 0.0254**2,
        "mmHg": _MERCURY,
        "cmHg": _MERCURY * 10,
        "inHg|polHg": _MERCURY * 25.4,
        "µmHg|umHg": _MERCURY / 1000,
        "torr": 101325 / 760,
        "atm": 101325,
    },
    # A head in mca is a height of the pumped water, so there the unit is the metre.
    Kind.LENGTH: {
        "m|metros|mca|m.c.a.|m.c.a|mH2O": 1,
        "mm": 1e-3,
        "cm": 1e-2,
        "km": 1e3,
        'in|inch|pol|"': 0.0254,
        "ft|feet|ftH2O": 0.3048,
    },
    Kind.SPEED: {
        "rpm|r/min|rev/min|1/min|min-1|rev.min-1": 1,
        "rad/s": 30 / math.pi,
        "rps|rev/s": 60,
    },
    Kind.TORQUE: {
        "N·m|Nm|N-m": 1,
        "N·cm": 0.01,
        "mN·m|N·mm": 1e-3,
        "kgf·m|kgf-m|kg·m|kg-m": 9.80665,
        "kgf·cm|kgf-cm|kg·cm|kg-cm": 0.0980665,
        "lbf·in|lbin|inlb|inlbf|in-lb|in-lbf|lb-in|lbf-in": _POUND_FORCE * 0.0254,
        "lbf·ft|lbft|ftlb|ftlbf|ft-lb|ft-lbf|lb-ft": _POUND_FORCE * 0.3048,
    },
    Kind.POWER: {"kW": 1e3, "W": 1, "cv": 735.49875, "hp": 550 * 0.3048 * _POUND_FORCE},
    Kind.VOLTAGE: {"V|Vac|Vca|Vdc|Vcc": 1, "mV": 1e-3, "kV": 1e3},
    Kind.CURRENT: {"A": 1, "mA": 1e-3, "µA|uA": 1e-6},
    Kind.FREQUENCY: {"Hz": 1, "kHz": 1e3},
    Kind.TEMPERATURE: {"°C|degC|C|oC|celsius": 1},
    Kind.FRACTION: {"1|-|fraction": 1, "%|%RH": 0.01},
    Kind.TIME: {"s|sec|seg|seconds|segundos": 1, "ms|millis": 1e-3, "min": 60, "h|hr": 3600},
    Kind.VOLUME: {"m³": 1, "L|dm3|litros": 1e-3, "mL|cm3": 1e-6, "gal": _GALLON},
    Kind.VELOCITY: {
        "m/s": 1,
        "mm/s": 1e-3,
        "m/min": 1 / 60,
        "ft/s": 0.3048,
        "ft/min": 0.3048 / 60,
        "in/min": 0.0254 / 60,
    },
    Kind.ACCELERATION: {"m/s²": 1, "ft/s²": 0.3048},
    Kind.DENSITY: {"kg/m³|g/L|kgm-3": 1, "g/cm³|kg/L|kg/dm3|g/mL": 1e3},
    Kind.MASS: {"kg": 1},
    Kind.MASS_FLOW: {
        "kg/s": 1,
        "kg/min": 1 / 60,
        "kg/h": 1 / 3600,
        "t/h": 1 / 3.6,
        "g/s": 1e-3,
        "lb/min": _POUND / 60,
        "lb/h": _POUND / 3600,
    },
    Kind.ENERGY: {"kWh": 3.6e6, "Wh": 3600, "J": 1},
    Kind.SPECIFIC_ENERGY: {"kWh/m³": 1},
    Kind.APPARENT_POWER: {"VA": 1, "kVA": 1e3},
    Kind.REACTIVE_POWER: {"var": 1, "kvar": 1e3},
    Kind.RESISTANCE: {"Ω|ohm": 1},
    Kind.CONDUCTIVITY: {"S/m": 1},
    Kind.AREA: {"mm²": 1e-6, "cm²": 1e-4, "m²": 1},
}
_OFFSET_UNITS = {
    "°F|degF|F": Unit("°F", Kind.TEMPERATURE, 5 / 9, -160 / 9),
    "K|kelvin": Unit("K", Kind.TEMPERATURE, 1, -273.15),
}


def _key(text: str) -> str:
    """Case, spaces, superscripts and product signs make no difference."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold().replace("−", "-")
    return re.sub(r"[\s^*·⋅.]", "", text)


@cache
def _index() -> dict[str, list[Unit]]:
    spelled = [
        (spellings, Unit(spellings.split("|")[0], kind, float(factor)))
        for kind, units in _SPELLINGS.items()
        for spellings, factor in units.items()
    ]
    index: dict[str, list[Unit]] = {}
    for spellings, unit in [*spelled, *_OFFSET_UNITS.items()]:
        for key in dict.fromkeys(map(_key, spellings.split("|"))):
            index.setdefault(key, []).append(unit)
    return index


def units_of(kind: Kind) -> list[Unit]:
    """Every unit of one kind, the most usual first."""
    return list(dict.fromkeys(u for units in _index().values() for u in units if u.kind == kind))


def internal_unit(kind: Kind) -> Unit:
    return Unit(kind.value, kind)


@lru_cache(maxsize=4096)
def unit_spelled(text: str, kind: Kind | None = None) -> Unit | None:
    """The unit that `text` spells, in symbols or in words, or None if there is none of `kind`.

    >>> unit_spelled("litros por minuto").symbol, unit_spelled("kilowatts").symbol
    ('L/min', 'kW')
    """
    candidates = _index().get(_key(text)) or _index().get(_key(in_symbols(text)), [])
    return next((unit for unit in candidates if kind in (None, unit.kind)), None)


def unit_cut_short(text: str, kind: Kind) -> Unit | None:
    """The only unit of a kind that starts like `text`, as people write on a gauge's dial.

    >>> unit_cut_short("lbs", Kind.PRESSURE).symbol, unit_cut_short("mm", Kind.PRESSURE)
    ('psi', None)
    """
    start = _key(in_symbols(text)).removesuffix("s")
    found = {u for key, units in _index().items() if key.startswith(start) for u in units}
    found = {unit for unit in found if unit.kind is kind}
    return found.pop() if len(found) == 1 and len(start) > 1 else None


@cache
def find_unit(text: str, kind: Kind | None = None) -> Unit:
    """The unit that `text` spells, which must measure `kind` if that is given.

    >>> find_unit("KGF/CM2").factor
    98066.5
    """
    if unit := unit_spelled(text, kind):
        return unit
    if kind is not None:
        known = ", ".join(unit.symbol for unit in units_of(kind))
        cause = _("“{unit}” is not a unit for this quantity; use one of: {known}")
        raise InputError(cause.format(unit=text, known=known), code="wrong_unit")
    cause = _("“{unit}” is not a known unit").format(unit=text)
    for near in difflib.get_close_matches(_key(text), _index(), n=1):
        cause += _("; did you mean “{name}”?").format(name=_index()[near][0].symbol)
    raise InputError(cause, code="unknown_unit")
