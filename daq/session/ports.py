"""Instruments that are lost, and moving them to other ports during a test."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import tomlkit

from daq.bench import Bench, parse_bench
from daq.config import ConfigError
from daq.config.fields import unknown
from daq.errors import InputError
from daq.i18n import N_, _
from daq.session.view import View
from daq.stream import Event, EventKind
from daq.units import quantity_names
from drivers.readings import Problem

# One garbled or missed reply is not a lost instrument.
_LOST_AFTER = 2.0
_TROUBLES: Mapping[str, str] = {
    Problem.PORT_NOT_FOUND: N_("Port {port} was not found: check the cable, or change the port."),
    Problem.PORT_IN_USE: N_("Another program is using port {port}: close it, or change the port."),
    Problem.DISCONNECTED: N_(
        "The connection on port {port} was lost: check the cable, or change the port."
    ),
    Problem.SILENCE: N_(
        "Nothing answers on port {port}: check the power and the cable, or change the port."
    ),
    Problem.CORRUPT_REPLY: N_(
        "The replies on port {port} are garbled: check the cable, or change the port."
    ),
    Problem.REQUEST_REFUSED: N_(
        "The instrument on port {port} refuses the requests: check that it is the right one."
    ),
    Problem.ADAPTER_UNCERTAIN: N_(
        "The adapter of port {port} is gone, and one like it may belong to another instrument: "
        "put it back in its USB socket, or change the port."
    ),
    Problem.WRONG_MODEL: N_("The instrument on port {port} is not the model that the bench names."),
    Problem.EXTRA_LINES: N_(
        "The instrument on port {port} answers with more lines than the bench expects."
    ),
    Problem.DRIVER_ERROR: N_(
        "The driver for port {port} has a bug, and the cable is not at fault: see the error log."
    ),
    Problem.WRONG_SETUP: N_(
        "The instrument on port {port} is another one, or is set up differently."
    ),
}


@dataclass(frozen=True)
class LostInstrument:
    """An instrument that cannot be reached, so that none of its `channels` has a reading."""

    name: str
    port: str
    problem: str
    channels: tuple[str, ...]

    def describe(self) -> str:
        """What is lost and what to do, in plain words."""
        words = _("No reading from “{instrument}” ({channels}).").format(
            instrument=self.name, channels=quantity_names(self.channels)
        )
        return f"{words} {_(_TROUBLES[self.problem]).format(port=self.port)}"


def ports_of(bench: Bench) -> dict[str, str]:
    """Each instrument's port, as the bench writes it."""
    instruments = bench.sections.instruments
    return {name: str(keys.driver_keys.get("port", "")) for name, keys in instruments.items()}


def lost_instruments(bench: Bench, view: View) -> list[LostInstrument]:
    lost = []
    for name, port in ports_of(bench).items() if view.faults else ():
        channels = tuple(each.name for each in bench.live_channels if each.instrument == name)
        problems = [
            view.faults[channel].data["problem"]
            for channel in channels
            if channel in view.faults and view.live.channels[channel].age >= _LOST_AFTER
        ]
        if channels and len(problems) == len(channels) and set(problems) <= _TROUBLES.keys():
            lost.append(LostInstrument(name, port, problems[0], channels))
    return lost


def with_ports(bench: Bench, ports: Mapping[str, str]) -> Bench:
    """The bench with these instruments on other ports. Those on the same cable move with them."""
    before = ports_of(bench)
    for name in ports.keys() - before.keys():
        cause = _("there is no instrument “{name}”").format(name=name)
        raise InputError(unknown(cause, name, before), code="unknown_instrument")
    moves = {before[name]: port.strip() for name, port in ports.items()}
    document: Any = tomlkit.parse(bench.text)
    for name, old in before.items():
        if (new := ports.get(name, moves.get(old, old)).strip()) != old:
            document["instruments"][name]["port"] = new
    try:
        return parse_bench(tomlkit.dumps(document), attachments=bench.attachments, stored=True)
    except ConfigError as error:
        # The operator typed a port, and has no line of a file to look at.
        cause = _("this port cannot be used: {cause}").format(cause=error.cause)
        raise InputError(cause, code="bad_port") from error


def revision_events(old: Bench, new: Bench, time: float) -> list[Event]:
    """The record of a bench that changes during a run: each changed port, then the new text.

    The text is an ordinary revision, so every release resumes the run on the new ports.
    """
    if old.text == new.text:
        return []
    before, after = ports_of(old), ports_of(new)
    events = [
        Event(time, EventKind.PORT_CHANGED, {"instrument": name, "old": before[name], "port": port})
        for name, port in after.items()
        if before.get(name, port) != port
    ]
    stamp = datetime.now().astimezone().isoformat(timespec="seconds")
    revision: dict[str, Any] = {"bench": new.text, "wall_time": stamp}
    if events and _apart_from_ports(old) == _apart_from_ports(new):
        revision["only_ports"] = True
    return [*events, Event(time, EventKind.BENCH_REVISED, revision)]


def _apart_from_ports(bench: Bench) -> dict[str, Any]:
    keys = tomlkit.parse(bench.text).unwrap()
    for instrument in keys.get("instruments", {}).values():
        instrument.pop("port", None)
    return keys
