"""Whether a reading could come from a pump bench. The wrong model's registers seldom pass."""

from drivers.readings import Reading

# The smallest and largest size, by unit, of a value that is not zero.
_SIZES = {
    "V": (1e-3, 1100), "A": (1e-4, 3000), "Hz": (0.01, 20e3),
    "W": (1e-3, 3e6), "VA": (1e-3, 3e6), "var": (1e-3, 3e6),
    "kW": (1e-6, 3e3), "kVA": (1e-6, 3e3), "kvar": (1e-6, 3e3),
    "m³/s": (1e-9, 10), "m³/h": (1e-6, 36e3), "kg/s": (1e-6, 1e4), "m/s": (1e-6, 2500),
    "bar": (1e-7, 1000), "°C": (1e-3, 200), "K": (200, 500), "S/m": (1e-7, 100),
    "rpm": (0.1, 20e3), "Nm": (1e-3, 20e3), "%": (1e-3, 400), "mA": (1e-3, 25), "mm": (1, 6000),
}  # fmt: skip
_SIZES_BY_KIND = {
    ("energy_meter", "Hz"): (40, 70),
    ("analogue_inputs", "V"): (1e-7, 50),
}
# A float read with its words swapped is nearly always beyond these.
_ANY_SIZE = (1e-9, 1e12)


def is_absurd(reading: Reading, kind: str) -> bool:
    """`kind` is the profile's.

    >>> is_absurd(Reading(12.5, "Hz"), "drive"), is_absurd(Reading(12.5, "Hz"), "energy_meter")
    (False, True)
    """
    if reading.problem or reading.value == 0:
        return False
    unit = reading.unit or ""
    low, high = _SIZES_BY_KIND.get((kind, unit)) or _SIZES.get(unit, _ANY_SIZE)
    return not low <= abs(reading.value) <= high


def is_evidence(reading: Reading) -> bool:
    """Whether passing says anything. Zero fits every map, and so does a number with no unit."""
    return not reading.problem and reading.value != 0 and reading.unit in _SIZES
