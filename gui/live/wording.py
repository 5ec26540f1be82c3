"""Format live values and times, with few enough digits to read as they change."""

import math

from daq.units import DisplayUnits, Kind, format_number

# In internal units. Finer digits are only noise, as when the pump stands still.
_FINEST = {
    Kind.FLOW: 3e-6,
    Kind.PRESSURE: 10.0,
    Kind.LENGTH: 0.01,
    Kind.POWER: 1.0,
    Kind.SPEED: 1.0,
}


def live_number(units: DisplayUnits, name: str, value: float | None) -> str:
    """Four figures, or fewer near zero.

    >>> [live_number(DisplayUnits(), "head", head) for head in (81.234, 0.00312, None)]
    ['81.23', '0.00', '—']
    """
    unit = units.unit(name)
    if value is None or not math.isfinite(shown := unit.from_internal(value)):
        return format_number(None)
    finest = math.ceil(-math.log10(_FINEST.get(unit.kind, 0.001) / unit.factor) - 1e-9)
    wanted = 3 - math.floor(math.log10(abs(shown))) if shown else finest
    return format_number(shown, max(min(wanted, finest), 0))


def symbol(units: DisplayUnits, name: str) -> str:
    """Empty for a pure number."""
    found = units.unit(name).symbol
    return "" if found == "1" else found


def live_text(units: DisplayUnits, name: str, value: float | None) -> str:
    number = live_number(units, name, value)
    return number if value is None else f"{number} {symbol(units, name)}".strip()


def clock_text(seconds: float) -> str:
    """
    >>> clock_text(75.9), clock_text(3725)
    ('1:15', '1:02:05')
    """
    minutes, second = divmod(int(max(seconds, 0)), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
