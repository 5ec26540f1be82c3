"""From the text of a `port` to its link."""

import re

from drivers.links.base import ByteLink, Line
from drivers.links.network import SocketLink, socket_address
from drivers.links.ports import USB_IDENTITY
from drivers.links.serial_port import SerialLink
from drivers.links.visa import VisaLink, VisaSerialLink, VisaSocketLink

# pyserial's other schemes write files or choose classes, which a bench has no business doing.
_SCHEMES = ("socket", "rfc2217", "hwgrep", "loop")


def is_visa(port: str) -> bool:
    return "::" in port and "://" not in port


def is_well_formed(port: str) -> bool:
    """
    >>> [is_well_formed(port) for port in ("COM3", "usb:0403", "socket://meter", "")]
    [True, False, False, False]
    """
    if not port or not port.isprintable():
        return False
    if "://" in port:
        scheme = port.partition("://")[0].lower()
        if scheme in ("socket", "rfc2217"):
            try:
                socket_address(port)
            except ValueError:
                return False
        return scheme in _SCHEMES
    return bool(USB_IDENTITY.fullmatch(port)) or not re.match(r"usb:(?!:)", port, re.IGNORECASE)


def link_to(port: str, line: Line, visa_library: str = "") -> ByteLink:
    """A link, not yet open, to a device, USB identity, pyserial URL or VISA resource."""
    if port.lower().startswith("socket://"):
        return SocketLink(port)
    if not is_visa(port):
        return SerialLink(port, line)
    if port.upper().startswith("ASRL"):
        return VisaSerialLink(port, visa_library, line)
    if port.upper().endswith("::SOCKET"):
        return VisaSocketLink(port, visa_library)
    return VisaLink(port, visa_library)
