"""The computer's serial ports, and finding a USB adapter whatever name it has today."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from drivers.readings import DriverError, Problem

USB_IDENTITY = re.compile(r"usb:([0-9a-f]{4}):([0-9a-f]{4})(?::(.+))?", re.IGNORECASE)
_FTDI = 0x0403


@dataclass(frozen=True)
class Port:
    device: str
    description: str = ""
    vendor: int | None = None
    product: int | None = None
    serial_number: str | None = None

    @property
    def identity(self) -> str | None:
        """What to write as `port` to name this adapter, or None if it is not USB.

        >>> Port("COM3", "", 0x0403, 0x6001, "A50285BI").identity
        'usb:0403:6001:A50285BI'
        """
        if self.vendor is None or self.product is None:
            return None
        model = f"usb:{self.vendor:04x}:{self.product:04x}"
        return f"{model}:{self.serial_number}" if self.serial_number else model


def list_ports() -> list[Port]:
    """The serial ports present now. None is opened."""
    from serial.tools.list_ports import comports

    return [
        Port(found.device, found.description, found.vid, found.pid, found.serial_number)
        for found in sorted(comports())
    ]


def matching_ports(identity: str, ports: Sequence[Port]) -> list[Port]:
    parts = USB_IDENTITY.fullmatch(identity)
    if parts is None:
        return []
    vendor, product, serial = int(parts[1], 16), int(parts[2], 16), (parts[3] or "").upper()
    models = [port for port in ports if (port.vendor, port.product) == (vendor, product)]
    if not serial:
        return models
    exact = [port for port in models if (port.serial_number or "").upper() == serial]
    if exact or vendor != _FTDI:
        return exact
    # FTDI's Windows driver appends the channel's letter, so a bench may have it or lack it.
    spellings = {serial + "A", serial.removesuffix("A")}
    return [port for port in models if (port.serial_number or "").upper() in spellings]


def find_device(identity: str, ports: Sequence[Port]) -> str:
    """The name of the one adapter with this identity. Guessing between two could swap meters."""
    devices = [port.device for port in matching_ports(identity, ports)]
    if len(devices) != 1:
        detail = f"{identity} = {', '.join(devices)}" if devices else identity
        raise DriverError(Problem.PORT_NOT_FOUND, detail)
    return devices[0]
