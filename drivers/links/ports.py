"""The computer's serial ports, and finding a USB adapter whatever name it has today."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from drivers.readings import DriverError, Problem

USB_IDENTITY = re.compile(r"usb:([0-9a-f]{4}):([0-9a-f]{4})(?::(.+)|@(.+))?", re.IGNORECASE)
_FTDI = 0x0403


@dataclass(frozen=True)
class Port:
    device: str
    description: str = ""
    vendor: int | None = None
    product: int | None = None
    serial_number: str | None = None
    #: The USB socket that it is plugged into, if the system tells.
    location: str | None = None

    @property
    def identity(self) -> str | None:
        """What to write as `port` to name this adapter, or None if it is not USB.

        >>> Port("COM3", "", 0x0403, 0x6001, "A50285BI").identity
        'usb:0403:6001:A50285BI'
        >>> Port("COM4", "", 0x1A86, 0x7523, location="1-2").identity
        'usb:1a86:7523@1-2'
        """
        if self.vendor is None or self.product is None:
            return None
        model = f"usb:{self.vendor:04x}:{self.product:04x}"
        if self.serial_number:
            return f"{model}:{self.serial_number}"
        return self.socket_identity or model

    @property
    def socket_identity(self) -> str | None:
        """What to write as `port` to name whichever adapter of this model is in this socket."""
        if self.vendor is None or self.product is None or not self.location:
            return None
        return f"usb:{self.vendor:04x}:{self.product:04x}@{self.location}"

    def twins(self, ports: "Sequence[Port]") -> "list[Port]":
        """The other USB adapters that neither model nor serial number tells from this one."""
        marks = (self.vendor, self.product, self.serial_number or None)
        alike = (p for p in ports if (p.vendor, p.product, p.serial_number or None) == marks)
        return [p for p in alike if p.device != self.device and self.vendor is not None]


def list_ports() -> list[Port]:
    """The serial ports present now. None is opened."""
    from serial.tools.list_ports import comports

    return [
        Port(each.device, each.description, each.vid, each.pid, each.serial_number, each.location)
        for each in sorted(comports())
    ]


def matching_ports(identity: str, ports: Sequence[Port]) -> list[Port]:
    parts = USB_IDENTITY.fullmatch(identity)
    if parts is None:
        return []
    vendor, product, serial = int(parts[1], 16), int(parts[2], 16), (parts[3] or "").upper()
    models = [port for port in ports if (port.vendor, port.product) == (vendor, product)]
    if parts[4]:
        return [port for port in models if (port.location or "").lower() == parts[4].lower()]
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


def canonical_name(port: str) -> str:
    """One spelling for each port's name.

    >>> canonical_name("com12")
    'COM12'
    """
    name = port.removeprefix("\\\\.\\")
    if USB_IDENTITY.fullmatch(name):
        return name.lower()
    return name.upper() if name[:3].upper() == "COM" and name[3:].isdigit() else name


def listed_port(device: str, ports: Sequence[Port]) -> Port | None:
    """The entry of `ports` that `device` names, or is a symbolic link to."""
    names = {canonical_name(device), os.path.realpath(device) if device.startswith("/") else ""}
    return next((port for port in ports if canonical_name(port.device) in names), None)


class AdapterFollower:
    """Finds the adapter that a port first opened, whatever it is called after a replug.

    It goes by serial number, or else by USB socket. Where neither can tell, it refuses to guess:
    two adapters that swap names would turn suction into discharge.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._adapter: Port | None = None
        self._had_twin = False
        #: Set when the adapter has gone away, so that its name may now be another's.
        self.was_lost = False

    @property
    def twin(self) -> Port | None:
        """The adapter, if it has had a twin, so that its name is not to be trusted."""
        return self._adapter if self._had_twin else None

    def follow(self, twin: Port) -> None:
        """Go on from an earlier follower. The adapters may have been replugged since."""
        self._adapter, self._had_twin, self.was_lost = twin, True, True

    def device(self, ports: Sequence[Port]) -> str:
        """The name to open now."""
        adapter, by_identity = self._adapter, bool(USB_IDENTITY.fullmatch(self._name))
        if adapter is None:
            device = find_device(self._name, ports) if by_identity else self._name
            self._adapter = listed_port(device, ports)
            self._had_twin = bool(self._adapter and self._adapter.twins(ports))
            self.was_lost = False
            return device
        if adapter.identity is None:
            return self._name
        alike = replace(adapter, device="").twins(ports)
        self._had_twin |= len(alike) > 1
        if not self._had_twin and (adapter.serial_number or by_identity):
            return find_device(self._name if by_identity else adapter.identity, ports)
        if adapter.location:
            found = [port.device for port in alike if port.location == adapter.location]
        else:
            same_name = [port.device for port in alike if port.device == adapter.device]
            found = [] if self._had_twin and self.was_lost else same_name
        if len(found) == 1:
            return found[0]
        self.was_lost = True
        if not alike:
            raise DriverError(Problem.PORT_NOT_FOUND, self._name)
        raise DriverError(Problem.ADAPTER_UNCERTAIN, ", ".join(port.device for port in alike))
