"""Transports: serial ports, sockets and VISA resources, with the same bounded calls."""

from drivers.links.base import ByteLink, Direction, Line, Link, Tap
from drivers.links.choice import link_to
from drivers.links.ports import Port, list_ports

__all__ = ["ByteLink", "Direction", "Line", "Link", "Port", "Tap", "link_to", "list_ports"]
