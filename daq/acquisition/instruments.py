"""The bench's real instruments, as a source of samples."""

import threading
import time
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import partial
from typing import Protocol

from daq.acquisition.adapters import follow_noted_adapters
from daq.acquisition.drive_orders import DriveOrders
from daq.acquisition.drive_watch import DriveWatch
from daq.acquisition.feed import Feed
from daq.acquisition.inbox import Inbox
from daq.acquisition.port import Attached, PortThread
from daq.acquisition.source import Batch
from daq.acquisition.wire_log import WireTap
from daq.acquisition.wiring import check_addresses, shared_output_events
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.stream import Clock, Event
from drivers.drive import Drive
from drivers.links import Direction, Link

_CLOSING_TIME = 5.0


class Monitor(Protocol):
    def __call__(self, port: str, direction: Direction, data: bytes, /) -> None: ...


class Instruments:
    """`orders` reach the bench's drive; without them nothing is ever commanded.

    `monitor` sees every byte, on the thread of its port.
    """

    def __init__(
        self,
        bench: Bench,
        clock: Clock,
        orders: DriveOrders | None = None,
        monitor: Monitor | None = None,
    ) -> None:
        self._clock, self._orders, self._monitor = clock, orders, monitor
        self._inbox = Inbox(clock)
        self._feeds: dict[str, Feed] = {}
        self._handover: threading.Thread | None = None
        self._threads = self._port_threads(bench)
        with self._inbox.delivery() as batch:
            batch.events.extend(shared_output_events(bench, batch.time))

    def go_on_from(self, past: Iterable[Event]) -> None:
        """Call before `start`, with the events of the run that is being resumed."""
        links = {name: t.link for (_port, names), t in self._threads.items() for name in names}
        follow_noted_adapters(links, past)

    def start(self) -> None:
        for thread in self._threads.values():
            thread.start()

    def drain(self) -> Batch:
        return self._inbox.drain()

    def change_ports(
        self, bench: Bench, *, renew: Collection[str] = (), spare: str | None = None
    ) -> None:
        """Go on with a bench whose ports differ. Never waits; unchanged ports keep reading.

        The ports of the instruments in `renew` are opened afresh even if they keep their names.
        It is refused if it would interrupt the instrument named `spare`, an armed drive.
        """
        wanted = self._port_threads(bench)
        kept = {
            (port, names): thread
            for (port, names), thread in self._threads.items()
            if (port, names) in wanted and names.isdisjoint(renew)
        }
        leaving = {key: thread for key, thread in self._threads.items() if key not in kept}
        if any(spare in names for _port, names in leaving):
            cause = _("stop the motor before changing the port that its drive is on")
            raise InputError(cause, code="drive_port_in_use")
        coming = [thread for key, thread in wanted.items() if key not in kept]
        self._threads = wanted | kept
        for thread in leaving.values():
            thread.end()
        earlier = [*filter(None, [self._handover]), *leaving.values()]
        self._handover = threading.Thread(
            target=_start_after, args=(earlier, coming), name="port change", daemon=True
        )
        self._handover.start()

    def stop(self) -> None:
        for thread in self._threads.values():
            thread.end()
        deadline = time.monotonic() + _CLOSING_TIME
        for each in [*filter(None, [self._handover]), *self._threads.values()]:
            if each.is_alive():
                each.join(max(deadline - time.monotonic(), 0))

    def _port_threads(self, bench: Bench) -> dict[tuple[str, frozenset[str]], PortThread]:
        """A thread, not yet started, for each port and the instruments on it."""
        check_addresses(bench)
        orders, monitor = self._orders, self._monitor
        links: dict[str, Link] = {}
        ports: dict[str, list[Attached]] = defaultdict(list)
        motor_drive = bench.sections.drive.instrument if bench.sections.drive else None
        for name, instrument in bench.instruments.items():
            channels = [each for each in bench.live_channels if each.instrument == name]
            # A drive is watched even with no channel, for a motor that was left running.
            is_drive = issubclass(instrument.driver_class, Drive)
            if not (channels or is_drive or (orders and name == motor_drive)):
                continue
            driver = instrument.create()
            own = driver.make_link()
            link = links.setdefault(own.key, own)
            if own.line != link.line:
                raise _different_lines(name, ports[own.key][0])
            link.tap = partial(monitor, link.key) if monitor else None
            # A feed outlives a change of port, so that it can report the end of its fault.
            feed = self._feeds.setdefault(name, Feed(instrument, channels, self._clock.now()))
            its_orders = orders if name == motor_drive else None
            watch = DriveWatch(name, self._clock, its_orders) if is_drive else None
            wire = WireTap(instrument, feed.wanted, simulated=bench.sections.simulated)
            ports[link.key].append(Attached(driver, feed, its_orders, watch, wire))
        threads = {}
        for key, attached in ports.items():
            names = frozenset(each.feed.instrument.name for each in attached)
            threads[key, names] = PortThread(links[key], attached, self._inbox)
        return threads


def _start_after(earlier: list[threading.Thread], threads: list[PortThread]) -> None:
    """A port must be let go before another thread opens it."""
    for each in earlier:
        if each.is_alive():
            each.join()
    for thread in threads:
        thread.start()


def _different_lines(name: str, first: Attached) -> InputError:
    cause = _("shares its port with “{other}” but not its baud rate or parity")
    other, place = first.feed.instrument.name, f"instruments.{name}"
    return InputError(cause.format(other=other), place=place, code="port_settings_differ")
