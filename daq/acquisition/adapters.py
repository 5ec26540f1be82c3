"""Twin USB adapters, noted in the run so that resuming it does not go by their names."""

from collections.abc import Iterable, Mapping
from typing import Any

from daq.stream import Event, EventKind
from drivers.links import Link, Port
from drivers.links.serial_port import SerialLink

_MARKS = ("vendor", "product", "serial_number", "location")


def adapter_note(link: Link) -> dict[str, Any]:
    """What the event of a connection says of its adapter: nothing, unless that has a twin."""
    if not (isinstance(link, SerialLink) and (twin := link.follower.twin)):
        return {}
    return {"adapter": {"port": link.key} | {mark: getattr(twin, mark) for mark in _MARKS}}


def follow_noted_adapters(links: Mapping[str, Link], past: Iterable[Event]) -> None:
    """Have each instrument's link find the adapter that it last had, if its port is the same."""
    notes = {
        e.data["instrument"]: e.data.get("adapter") for e in past if e.kind == EventKind.CONNECTED
    }
    for name, link in links.items():
        if isinstance(link, SerialLink) and (note := notes.get(name)) and note["port"] == link.key:
            link.follower.follow(Port(link.key, **{mark: note[mark] for mark in _MARKS}))
