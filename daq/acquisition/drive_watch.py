"""Notices a motor that runs on a serial command which this run did not give.

A program that is killed while armed leaves one. Any request feeds the drive's watchdog, so the
next program to read the drive would keep that motor running.
"""

import logging
import math
from collections.abc import Iterable, Mapping
from typing import Any

from daq.acquisition.drive_orders import REFUSALS, WATCHDOG_RANGE, DriveOrders
from daq.stream import Clock, Event, EventKind
from drivers.drive import Drive
from drivers.readings import DriverError

_log = logging.getLogger(__name__)
_INTERVAL = 1.0


class DriveWatch:
    """Used by the port's thread. With `orders`, such a motor is stopped.

    Without them nothing may be written. The bus then falls silent once, for the watchdog to act,
    and an alarm stands until the command is gone.
    """

    def __init__(self, name: str, clock: Clock, orders: DriveOrders | None) -> None:
        self._name, self._clock, self._orders = name, clock, orders
        self._due = self._silent_until = -math.inf
        self._found = False

    def wants_silence(self) -> bool:
        return self._clock.now() < self._silent_until

    def look(self, drive: Drive[Any]) -> list[Event]:
        """Ask the drive, at most once a second. Returns what there is to report."""
        if self._clock.now() < self._due or (self._orders and self._orders.is_commanding):
            return []
        found = _runs_on_serial_command(drive)
        self._due = self._clock.now() + _INTERVAL
        if found and self._orders:
            _log.warning("%s was found running; stopping it", self._name)
            self._orders.stop_found_running()
            self._orders.watchdog = drive.safety().watchdog
            return []
        if found == self._found:
            return []
        self._found = found
        if not found:
            return [self._event(EventKind.DRIVE, "released")]
        _log.warning("%s was found running, and may not be commanded", self._name)
        self._leave_to_watchdog(drive)
        return [self._event(EventKind.ALARM, "left_running")]

    def _leave_to_watchdog(self, drive: Drive[Any]) -> None:
        try:
            watchdog = drive.safety().watchdog
        except DriverError:
            watchdog = WATCHDOG_RANGE[1]
        # With no watchdog, or a very long one, silence would only blind the operator.
        if 0 < watchdog <= WATCHDOG_RANGE[1]:
            self._silent_until = self._clock.now() + watchdog + 1

    def _event(self, kind: EventKind, code: str) -> Event:
        return Event(self._clock.now(), kind, {"code": code, "instrument": self._name})


def still_running(alarms: Mapping[str, Event], events: Iterable[Event]) -> dict[str, Event]:
    """The alarms of motors left running that stand after `events`, by instrument."""
    standing = dict(alarms)
    for event in events:
        if event.data.get("code") == "left_running":
            standing[event.data["instrument"]] = event
        elif event.data.get("code") == "released":
            standing.pop(event.data["instrument"], None)
    return standing


def _runs_on_serial_command(drive: Drive[Any]) -> bool:
    try:
        return drive.runs_on_serial_command()
    except DriverError as error:
        if error.problem not in REFUSALS:
            raise
        return False
