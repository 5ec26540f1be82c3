"""Properties of liquid water. Temperatures are in °C."""

from functools import lru_cache
from importlib import import_module
from types import ModuleType

STANDARD_ATMOSPHERE = 101_325.0
#: The temperatures for which properties are given.
LIQUID_RANGE = (0.0, 150.0)

_ZERO_CELSIUS = 273.15


def _iapws() -> ModuleType:
    """Loaded on first use, because that takes half a second."""
    return import_module("chemicals.iapws")


def is_liquid(temperature: float) -> bool:
    return LIQUID_RANGE[0] <= temperature <= LIQUID_RANGE[1]


@lru_cache(maxsize=1024)
def density(temperature: float) -> float:
    """Density in kg/m³ by IAPWS-95, at one atmosphere, or at saturation where that would boil.

    >>> round(density(25), 3)
    997.048
    """
    kelvin = temperature + _ZERO_CELSIUS
    if temperature > 99.9:
        return float(_iapws().iapws95_rhol_sat(kelvin))
    return float(_iapws().iapws95_rho(kelvin, STANDARD_ATMOSPHERE))


def inmetro_density(temperature: float) -> float:
    """ρ = 1000.14 + 0.0094 t − 0.0053 t², in kg/m³ (INMETRO 455/2010); 0.16 % low at 60 °C.

    Assis (2022) prints the last sign as +.

    >>> round(inmetro_density(40), 3)
    992.036
    """
    return 1000.14 + 0.0094 * temperature - 0.0053 * temperature**2


def kinematic_viscosity(temperature: float) -> float:
    """ν = μ/ρ in m²/s, with μ by IAPWS (2008).

    >>> f"{kinematic_viscosity(20):.5e}"
    '1.00340e-06'
    """
    from chemicals.viscosity import mu_IAPWS

    rho = density(temperature)
    return float(mu_IAPWS(temperature + _ZERO_CELSIUS, rho)) / rho


@lru_cache(maxsize=1024)
def vapour_pressure(temperature: float) -> float:
    """Saturation pressure in Pa, by IAPWS-95.

    >>> round(vapour_pressure(25), 1)
    3169.9
    """
    return float(_iapws().iapws95_Psat(temperature + _ZERO_CELSIUS))
