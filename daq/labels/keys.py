"""The label of each key of a bench or a plan, and of each value that can be chosen for it."""

from typing import Any

from daq.i18n import N_, _
from daq.labels.bench import BENCH
from daq.labels.devices import DEVICES
from daq.labels.plan import PLAN

_WORDS = BENCH | DEVICES | PLAN
_CHOICES: dict[str, dict[Any, str]] = {
    "density": {"iapws": N_("From the temperature (IAPWS)"), "inmetro": N_("Inmetro's formula")},
    "efficiency": {"baptista": N_("Baptista's fit")},
    "suction_reference": {
        "gauge": N_("Gauge: a vacuum is negative"),
        "absolute": N_("Absolute pressure"),
        "vacuum": N_("Vacuum gauge: a vacuum is positive"),
        "flooded": N_("No suction gauge: tank level"),
    },
    "direction": {"clockwise": N_("Clockwise"), "anticlockwise": N_("Anticlockwise")},
    "friction": {"colebrook": "Colebrook", "swamee-jain": "Swamee-Jain", "churchill": "Churchill"},
    "phases": {1: N_("Single-phase"), 3: N_("Three-phase"), "dc": N_("Direct current")},
    "material": {"copper": N_("Copper"), "aluminium": N_("Aluminium")},
    "ask": {"point": N_("At every point"), "once": N_("Once, at the start")},
    "per": {"revolution": N_("revolution"), "m3": "m³"},
    "capture": {"automatic": N_("Automatic, when steady"), "manual": N_("When I press Space")},
    "arrangement": {
        "pump 1": N_("Pump 1 alone"),
        "pump 2": N_("Pump 2 alone"),
        "series": N_("Two pumps in series"),
        "parallel": N_("Two pumps in parallel"),
    },
    "parity": {"none": N_("No parity"), "even": N_("Even"), "odd": N_("Odd")},
    "framing": {"rtu": "RTU", "ascii": "ASCII", "tcp": "TCP"},
    "ending": {"lf": "LF", "crlf": "CR LF", "cr": "CR", "none": N_("Nothing")},
    "decimal": {"point": N_("Decimal point"), "comma": N_("Decimal comma")},
    "wiring": {"unchanged": N_("As set on the instrument")},
    "element": {"sigma": N_("All phases (Σ)")},
    "visa_library": {"auto": N_("Whichever is installed"), "py": "pyvisa-py", "ivi": "IVI"},
    "disputed_units": {"refuse": N_("Refuse the reading"), "lutron": "Lutron", "sper": "Sper"},
    "type": {
        "direct": N_("Direct coupling"),
        "belt": N_("Belt"),
        "gearbox": N_("Gearbox"),
        "4-20mA": N_("4–20 mA loop"),
        "linear": N_("Straight line"),
        "polynomial": N_("Polynomial"),
        "power": N_("Power law (orifice, weir)"),
        "table": N_("Table of points"),
        "k_factor": N_("Pulses (K factor)"),
        "timed_volume": N_("Tank and stopwatch"),
    },
}


def has_label(group: str, name: str) -> bool:
    return name in _WORDS.get(group, {})


def field_words(group: str, name: str) -> tuple[str, str]:
    """The label and the help. A key of a third party's driver keeps its own name."""
    if name not in _WORDS.get(group, {}):
        return name, ""
    label, *rest = _WORDS[group][name]
    return _(label), _(rest[0]) if rest else ""


def key_label(key: str) -> str:
    """The label of a bench key's field, from its dotted name.

    >>> key_label("motor.poles")
    'Poles'
    """
    *tables, name = key.split(".")
    groups = [group for group in (*reversed(tables), "bench") if has_label(group, name)]
    return field_words(groups[0], name)[0] if groups else key


def choice_words(name: str, value: Any) -> str:
    """A value that is no fixed choice is the user's own text, and stays as it is."""
    words = _CHOICES.get(name, {}).get(value)
    return str(value) if words is None else _(words)
