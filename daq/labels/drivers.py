"""The make, model and kind of instrument that each driver reads."""

from daq.i18n import N_, _
from drivers.modbus.profile import shipped_profile
from drivers.registry import driver_names, profile_names

#: The title of each kind of instrument, in the order of the list of models.
KINDS = {
    "ultrasonic_flow_meter": N_("{name} ultrasonic flow meter"),
    "flow_meter": N_("{name} flow meter"),
    "pressure_transmitter": N_("{name} pressure transmitter"),
    "handheld": N_("{name} handheld"),
    "power_analyser": N_("{name} power analyser"),
    "energy_meter": N_("{name} energy meter"),
    "drive": N_("{name} drive"),
    "analogue_inputs": N_("{name} analogue inputs"),
    "counters": N_("{name} counters"),
    "indicator": N_("{name} indicator"),
    "logger": N_("{name} data logger"),
    "other": "{name}",
}
#: The name and kind of each driver that has no profile to carry them.
MODELS = {
    "tds100": ("TDS-100H", "ultrasonic_flow_meter"),
    "lutron": ("Lutron / Instrutherm", "handheld"),
    "wt300": ("Yokogawa WT300", "power_analyser"),
    "pw3336": ("Hioki PW3336", "power_analyser"),
    "adam4017": ("ADAM-4017", "analogue_inputs"),
    "adam4080": ("ADAM-4080", "counters"),
    "keysight34970": ("Keysight 34970A / DAQ970A", "logger"),
}
GENERIC_DRIVERS = {
    "serial_line": N_("Arduino or panel meter (lines of text)"),
    "modbus": N_("Other Modbus instrument"),
    "scpi": N_("Other SCPI instrument"),
}
GENERIC_NAMES = {"serial_line": "Serial", "modbus": "Modbus", "scpi": "SCPI"}


def driver_choices() -> list[tuple[str, str]]:
    """(driver, words), with like instruments together. Installed drivers come last."""
    models = _models()
    titles = {
        driver: _(title).format(name=name)
        for kind, title in KINDS.items()
        for driver, (name, its_kind) in models.items()
        if its_kind == kind
    }
    titles |= {driver: _(title) for driver, title in GENERIC_DRIVERS.items()}
    return [*titles.items(), *((name, name) for name in driver_names() if name not in titles)]


def _models() -> dict[str, tuple[str, str]]:
    """The model's name and kind for each driver that is made for one."""
    profiles = {driver: shipped_profile(driver) for driver in profile_names()}
    return {driver: (each.name, str(each.kind)) for driver, each in profiles.items()} | MODELS


def driver_kind(driver: str) -> str:
    return _models().get(driver, ("", "other"))[1]


def driver_title(driver: str) -> str:
    """The instrument's make, model and kind. A third party's driver has only its own name."""
    return dict(driver_choices()).get(driver, driver)


def model_name(driver: str) -> str:
    """The make and model alone, or the protocol of a driver that serves many."""
    return _models().get(driver, (GENERIC_NAMES.get(driver, driver),))[0]
