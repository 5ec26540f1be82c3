"""Detect bench mistakes that would read the wrong instrument, such as a shared address.

They are checked when instruments are about to be read, never on loading, so old runs still open.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from daq.bench import Bench
from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.stream import Event, EventKind
from daq.stream.wording import describe_event
from daq.units import ROLES
from drivers.drive import Drive
from drivers.links.choice import endpoint_of
from drivers.links.ports import Port, listed_port


def check_addresses(bench: Bench) -> None:
    """Refuse two instruments that one device would answer."""
    read = {channel.instrument for channel in bench.live_channels}
    drivers = {
        name: instrument.create()
        for name, instrument in bench.instruments.items()
        if name in read or issubclass(instrument.driver_class, Drive)
    }
    for (other, first), (name, second) in combinations(drivers.items(), 2):
        if endpoint_of(first.settings.port) != endpoint_of(second.settings.port):
            continue
        if first.streams or second.streams:
            cause = _(
                "shares its port with “{other}”, but one that streams needs a port of its own"
            )
        elif first.collides_with(second) or second.collides_with(first):
            cause = _(
                "has the same port and address as “{other}”, so one device would answer for both; "
                "give each its own, or take both channels from one instrument"
            )
        else:
            continue
        place = f"instruments.{name}"
        raise InputError(cause.format(other=other), place=place, code="same_port_and_address")


def check_drive_control(bench: Bench) -> None:
    """Refuse to control an instrument that takes no orders, since STOP would not reach it."""
    keys = bench.sections.drive
    drive = bench.instruments.get(keys.instrument or "") if keys and keys.allow_control else None
    if drive and not issubclass(drive.driver_class, Drive):
        raise InputError(
            _("“{name}” can only be read; set this drive by hand").format(name=drive.name),
            place="drive.allow_control",
            code="read_only_drive",
            remedies=[Remedy("drive.allow_control", "false", "key")],
        )


def shared_output_events(bench: Bench, time: float) -> list[Event]:
    """An event for each output that feeds more than one role."""
    roles: dict[str, list[str]] = defaultdict(list)
    for channel in bench.live_channels:
        if channel.name in ROLES:
            roles[channel.source].append(channel.name)
    return [
        Event(time, EventKind.SHARED_OUTPUT, {"source": source, "channels": names})
        for source, names in roles.items()
        if len(names) > 1
    ]


def wiring_warnings(bench: Bench, ports: Sequence[Port] = ()) -> list[Notice]:
    """What is allowed but probably a mistake. `ports` are those present on this computer."""
    warnings = [
        Notice(describe_event(event), code="shared_output")
        for event in shared_output_events(bench, 0.0)
    ]
    for name, instrument in bench.instruments.items():
        adapter = listed_port(instrument.settings.port, ports)
        # A link such as /dev/serial/by-path/… already names the socket.
        if adapter and adapter.twins(ports) and "by-path" not in instrument.settings.port:
            cause = _(
                "the adapter of “{name}” has a twin, and the two can swap names between tests"
            )
            key, socket = f"instruments.{name}.port", adapter.socket_identity
            remedies = [Remedy(key, f'"{socket}"', "key")] if socket else []
            warnings.append(
                Notice(cause.format(name=name), code="twin_adapters", remedies=remedies)
            )
    return warnings
