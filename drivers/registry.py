"""Drivers by name: those shipped, and those of the entry-point group `pumpbench.drivers`."""

from importlib.metadata import EntryPoint, entry_points
from importlib.resources import files
from typing import Any

from drivers.instrument import Instrument
from drivers.readings import DriverError, Problem

_GROUP = "pumpbench.drivers"
# Every other file in drivers/modbus/profiles is a driver too, under the file's name.
_SHIPPED = {
    "adam4017": "drivers.adam:AdamAnalogue",
    "adam4080": "drivers.adam:AdamCounter",
    "cfw11": "drivers.modbus.weg:Cfw11",
    "cfw300": "drivers.modbus.weg:Cfw300",
    "cfw500": "drivers.modbus.weg:Cfw500",
    "keysight34970": "drivers.scpi.keysight:Keysight34970",
    "labjack_t7": "drivers.modbus.labjack:LabJackT7",
    "lutron": "drivers.lutron:Lutron",
    "modbus": "drivers.modbus.driver:UserProfile",
    "pw3336": "drivers.scpi.hioki:Pw3336",
    "scpi": "drivers.scpi.generic:GenericScpi",
    "serial_line": "drivers.serial_line:SerialLine",
    "tds100": "drivers.tds100:Tds100",
    "wt300": "drivers.scpi.yokogawa:Wt300",
}


def profile_names() -> list[str]:
    """The shipped Modbus profiles."""
    names = (file.name for file in (files("drivers") / "modbus" / "profiles").iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def coded_driver_names() -> list[str]:
    """The shipped drivers that have code of their own."""
    return list(_SHIPPED)


def driver_names() -> list[str]:
    """Every name that a bench's `driver` can have. No driver is imported."""
    return sorted({*_SHIPPED, *profile_names(), *entry_points(group=_GROUP).names})


def load_driver(name: str) -> type[Instrument[Any]]:
    """The driver's class. KeyError if unknown; `DriverError` if its package is broken.

    A shipped name cannot be taken over, so that installing a package never changes a bench.
    """
    if name in _SHIPPED:
        entry = EntryPoint(name, _SHIPPED[name], _GROUP)
    elif name in profile_names():
        from drivers.modbus.driver import profile_driver

        return profile_driver(name)
    else:
        entry = entry_points(group=_GROUP)[name]
    try:
        driver = entry.load()
    except Exception as error:  # importing another's package can raise anything
        raise DriverError(Problem.WRONG_SETUP, f"{entry.value}: {error!r}") from error
    if not (isinstance(driver, type) and issubclass(driver, Instrument)):
        raise DriverError(Problem.WRONG_SETUP, entry.value)
    return driver
