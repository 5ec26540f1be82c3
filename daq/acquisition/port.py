"""One port's thread: it polls the instruments there in turn, and reconnects by itself."""

import logging
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from daq.acquisition.adapters import adapter_note
from daq.acquisition.drive_orders import DriveOrders
from daq.acquisition.drive_watch import DriveWatch
from daq.acquisition.feed import Feed
from daq.acquisition.inbox import Inbox
from daq.acquisition.sleep_watch import SleepWatch
from daq.acquisition.wire_log import WireTap
from drivers.drive import Drive
from drivers.instrument import Instrument
from drivers.links import Direction, Link
from drivers.links.late_replies import NotAsked
from drivers.readings import DriverError, Problem

_log = logging.getLogger(__name__)

_LINK_PROBLEMS = (
    Problem.PORT_NOT_FOUND,
    Problem.PORT_IN_USE,
    Problem.DISCONNECTED,
    Problem.ADAPTER_UNCERTAIN,
)
_NOT_THE_LINE = (Problem.DRIVER_ERROR, Problem.WRONG_MODEL, Problem.EXTRA_LINES)
_FAILURES_BEFORE_REOPENING = 4
_RETRY_TIME = 1.0
_LONGEST_IDLE = 0.05
# Seconds after a sleep in which a stream may still be handing over what it had buffered.
_BACKLOG_TIME = 0.3


class Attached:
    """An instrument on a port. Any drive has a `watch`; the one that may be commanded, `orders`."""

    def __init__(
        self,
        driver: Instrument[Any],
        feed: Feed,
        orders: DriveOrders | None,
        watch: DriveWatch | None = None,
        wire: WireTap | None = None,
    ) -> None:
        self.driver = driver
        self.feed = feed
        self.orders = orders
        self.watch = watch
        self.wire = wire
        self.connected = False
        self.failures = 0
        self.due = 0.0
        self.last_read: float | None = None
        #: Where the driver's bugs were raised, so that each is logged once.
        self.bugs: set[str] = set()


class PortThread(threading.Thread):
    def __init__(self, link: Link, instruments: Sequence[Attached], inbox: Inbox) -> None:
        super().__init__(name=f"port {link.key}", daemon=True)
        self._link = link
        self._instruments = instruments
        self._inbox = inbox
        self._commanded = next((each for each in instruments if each.orders), None)
        self._is_open = False
        self._ending = threading.Event()
        self._sleep_watch = SleepWatch()
        self._served: Attached | None = None
        self._monitor, link.tap = link.tap, self._passed

    @property
    def link(self) -> Link:
        return self._link

    def end(self) -> None:
        self._ending.set()

    def run(self) -> None:
        try:
            with self._sleep_watch:
                while not self._ending.is_set():
                    self._ending.wait(self._turn())
            # An error can end the session between the order to stop and its turn.
            drive = self._commanded
            if drive and drive.orders and drive.orders.is_stopping and drive.orders.wants_turn():
                self._attempt(drive, self._command)
        finally:
            self._link.close()

    def _turn(self) -> float:
        """Do the most urgent thing, and return how long to rest."""
        if (drive := self._commanded) and drive.orders:
            if drive.orders.wants_turn():
                self._attempt(drive, self._command)
            # Any traffic on its bus might feed the drive's watchdog.
            if drive.orders.wants_silence():
                return _LONGEST_IDLE
        if any(each.watch and each.watch.wants_silence() for each in self._instruments):
            return _LONGEST_IDLE
        attached = min(self._instruments, key=lambda each: each.due)
        began = time.perf_counter()
        if began < attached.due:
            return min(attached.due - began, _LONGEST_IDLE)
        interval = 0.0 if attached.driver.streams else attached.feed.instrument.interval
        attached.due = max(attached.due + interval, began + interval / 2)
        if not self._attempt(attached, self._read):
            # A dead instrument must not take the bus from the others.
            spent = time.perf_counter() - began
            shared = len(self._instruments) > 1 and attached.failures > 1
            rest = max(_RETRY_TIME, 4 * spent) if shared else min(interval, _RETRY_TIME) or 0.1
            attached.due = time.perf_counter() + (rest if self._is_open else _RETRY_TIME)
        return 0.0

    def _passed(self, direction: Direction, data: bytes) -> None:
        if self._monitor:
            self._monitor(direction, data)
        if self._served and self._served.wire:
            self._served.wire.passed(direction, data)

    def _attempt(self, attached: Attached, action: Callable[[Attached], None]) -> bool:
        self._served = attached
        try:
            if not self._is_open:
                self._link.open()
                self._is_open = True
            action(attached)
        except DriverError as error:
            self._fail(attached, error)
        except Exception as error:  # a driver's bug must not end the port's other instruments
            _log_bug(attached, error)
            self._fail(attached, DriverError(Problem.DRIVER_ERROR, repr(error)))
        else:
            attached.failures = 0
            return True
        return False

    def _connect(self, attached: Attached) -> None:
        if not attached.connected:
            identity = attached.driver.connect(self._link, attached.feed.wanted)
            attached.connected = True
            with self._inbox.delivery() as batch:
                attached.feed.connected(identity, batch, **adapter_note(self._link))

    def _read(self, attached: Attached) -> None:
        watch = self._sleep_watch
        since = attached.last_read or watch.now()
        self._connect(attached)
        if self._watch_drive(attached):
            return
        frames = attached.driver.read_frames()
        attached.last_read = watch.now()
        with self._inbox.delivery() as batch:
            if watch.woke_after(since - (_BACKLOG_TIME if attached.driver.streams else 0.0)):
                attached.feed.deliver_stale(frames, batch)
                attached.connected = False  # counters start again, and buffers are emptied
            else:
                for readings in frames or [{}]:
                    attached.feed.deliver(readings, batch)

    def _watch_drive(self, attached: Attached) -> bool:
        """Look for a motor that was left running. True if the bus must now fall silent."""
        if not (attached.watch and isinstance(attached.driver, Drive)):
            return False
        events = attached.watch.look(attached.driver)
        silent = attached.watch.wants_silence()
        with self._inbox.delivery() as batch:
            batch.events.extend(replace(event, time=batch.time) for event in events)
            for each in self._instruments if silent else ():
                each.feed.failed(Problem.LEFT_RUNNING, "", batch)
        return silent

    def _command(self, attached: Attached) -> None:
        if attached.orders and isinstance(attached.driver, Drive):
            # A stop goes out first: on a failing line, the greeting might never get through.
            if not attached.orders.is_stopping:
                self._connect(attached)
                self._watch_drive(attached)
            attached.orders.carry_out(attached.driver)

    def _fail(self, attached: Attached, error: DriverError) -> None:
        # Reopening resets an Arduino, so only requests that were really sent count towards it.
        asked = not isinstance(error, NotAsked)
        attached.failures += asked
        line_failed = asked and error.problem not in _NOT_THE_LINE
        attached.connected = False
        if attached.orders:
            attached.orders.failed(error)
        if attached.wire:
            attached.wire.failed(error)
        with self._inbox.delivery() as batch:
            attached.feed.failed(error.problem, error.detail, batch)
        all_dead = all(each.failures for each in self._instruments)
        stuck = line_failed and all_dead and attached.failures % _FAILURES_BEFORE_REOPENING == 0
        if error.problem in _LINK_PROBLEMS or stuck:
            # Close first: a replugged adapter cannot have its name back while we hold it.
            self._link.close()
            self._is_open = False
            for each in self._instruments:
                each.connected = False


def _log_bug(attached: Attached, error: Exception) -> None:
    place = "".join(traceback.format_tb(error.__traceback__)[-1:]) + type(error).__name__
    if place not in attached.bugs:
        attached.bugs.add(place)
        instrument = attached.feed.instrument
        _log.error("driver %s of %s failed", instrument.driver, instrument.name, exc_info=error)
