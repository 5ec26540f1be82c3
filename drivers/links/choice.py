"""Choose the kind of link from the text of a `port` key."""

import os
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


def endpoint_of(port: str) -> str:
    """One name for the spellings of a port that lead to the same place. It looks up no host.

    >>> endpoint_of("TCPIP::localhost::5025::SOCKET"), endpoint_of("ASRL3::INSTR")
    ('socket://127.0.0.1:5025', 'COM3')
    """
    if socket := re.fullmatch(r"TCPIP\d*::(.+)::(\d+)::SOCKET", port, re.IGNORECASE):
        port = f"socket://{socket[1]}:{socket[2]}"
    elif serial := re.fullmatch(r"ASRL(.+?)(?:::INSTR)?", port, re.IGNORECASE):
        port = f"COM{serial[1]}" if serial[1].isdigit() else serial[1]
    if port.startswith("/"):
        return os.path.realpath(port)
    key = link_to(port, Line()).key if is_well_formed(port) else port
    return key.replace("://localhost:", "://127.0.0.1:")
