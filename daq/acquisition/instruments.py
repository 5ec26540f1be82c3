"""The bench's real instruments, as a source of samples."""

import time
from collections import defaultdict
from functools import partial
from typing import Any, Protocol

from daq.acquisition.drive_orders import DriveOrders
from daq.acquisition.feed import Feed
from daq.acquisition.inbox import Inbox
from daq.acquisition.port import Attached, PortThread
from daq.acquisition.source import Batch
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.stream import Clock
from drivers.instrument import Instrument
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
        self._inbox = Inbox(clock)
        links: dict[str, Link] = {}
        ports: dict[str, list[Attached]] = defaultdict(list)
        commanded = bench.sections.drive.instrument if orders and bench.sections.drive else None
        for name, instrument in bench.instruments.items():
            channels = [each for each in bench.live_channels if each.instrument == name]
            if not channels and name != commanded:
                continue
            driver = instrument.create()
            own = driver.make_link()
            link = links.setdefault(own.key, own)
            if own is not link:
                _check_sharing(name, driver, ports[own.key][0], same_line=own.line == link.line)
            link.tap = partial(monitor, link.key) if monitor else None
            feed = Feed(instrument, channels, clock.now())
            ports[link.key].append(Attached(driver, feed, orders if name == commanded else None))
        self._threads = [PortThread(links[key], ports[key], self._inbox) for key in ports]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def drain(self) -> Batch:
        return self._inbox.drain()

    def stop(self) -> None:
        for thread in self._threads:
            thread.end()
        deadline = time.monotonic() + _CLOSING_TIME
        for thread in self._threads:
            if thread.is_alive():
                thread.join(max(deadline - time.monotonic(), 0))


def _check_sharing(name: str, driver: Instrument[Any], first: Attached, *, same_line: bool) -> None:
    if driver.streams or first.driver.streams:
        cause = _("shares its port with “{other}”, but one that streams needs a port of its own")
    elif not same_line:
        cause = _("shares its port with “{other}” but not its baud rate or parity")
    else:
        return
    raise InputError(cause.format(other=first.feed.instrument.name), place=f"instruments.{name}")
