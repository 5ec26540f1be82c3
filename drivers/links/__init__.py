"""Transports: serial ports, sockets and VISA resources, with the same bounded calls."""

from drivers.links.base import (
    ByteLink as ByteLink,
    Direction as Direction,
    Line as Line,
    Link as Link,
    Tap as Tap,
)
from drivers.links.choice import link_to as link_to
from drivers.links.ports import Port as Port, list_ports as list_ports
