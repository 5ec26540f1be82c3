"""Drivers by name: those shipped, and those of the entry-point group `pumpbench.drivers`."""

from importlib.metadata import EntryPoint, entry_points
from typing import Any

from drivers.instrument import Instrument
from drivers.readings import DriverError, Problem

_GROUP = "pumpbench.drivers"
_SHIPPED = {
    "adam4017": "drivers.adam:AdamAnalogue",
    "adam4080": "drivers.adam:AdamCounter",
    "cfw11": "drivers.modbus.weg:Cfw11",
    "cfw300": "drivers.modbus.weg:Cfw300",
    "cfw500": "drivers.modbus.weg:Cfw500",
    "ifc050": "drivers.modbus.meters:Ifc050",
    "ifc300": "drivers.modbus.meters:Ifc300",
    "keller30": "drivers.modbus.meters:Keller30",
    "keysight34970": "drivers.scpi.keysight:Keysight34970",
    "labjack_t7": "drivers.modbus.labjack:LabJackT7",
    "lutron": "drivers.lutron:Lutron",
    "modbus": "drivers.modbus.driver:UserProfile",
    "pm5100": "drivers.modbus.meters:Pm5100",
    "pw3336": "drivers.scpi.hioki:Pw3336",
    "scpi": "drivers.scpi.generic:GenericScpi",
    "sdm630": "drivers.modbus.meters:Sdm630",
    "serial_line": "drivers.serial_line:SerialLine",
    "tds100": "drivers.tds100:Tds100",
    "tuf2000": "drivers.modbus.meters:Tuf2000",
    "waveshare8ch": "drivers.modbus.meters:Waveshare8ch",
    "wt300": "drivers.scpi.yokogawa:Wt300",
}


def driver_names() -> list[str]:
    """Every name that a bench's `driver` can have. No driver is imported."""
    return sorted({*_SHIPPED, *entry_points(group=_GROUP).names})


def load_driver(name: str) -> type[Instrument[Any]]:
    """The driver's class. KeyError if unknown; `DriverError` if its package is broken.

    A shipped name cannot be taken over, so that installing a package never changes a bench.
    """
    if name in _SHIPPED:
        entry = EntryPoint(name, _SHIPPED[name], _GROUP)
    else:
        entry = entry_points(group=_GROUP)[name]
    try:
        driver = entry.load()
    except Exception as error:  # importing another's package can raise anything
        raise DriverError(Problem.WRONG_SETUP, f"{entry.value}: {error!r}") from error
    if not (isinstance(driver, type) and issubclass(driver, Instrument)):
        raise DriverError(Problem.WRONG_SETUP, entry.value)
    return driver
