"""The session's orders to the drive, and the drive's last reported state.

The session's thread gives orders and never waits; the port's thread carries them out.
"""

import math
import threading
from dataclasses import dataclass, replace
from typing import Any

from daq.stream import Clock
from drivers.drive import Drive, DriveSafety, DriveStatus
from drivers.readings import DriverError, Problem

#: Seconds without a heartbeat after which the program counts as hung.
HEARTBEAT_LIMIT = 3.0
#: The drive's own watchdog must be set between these, in seconds.
WATCHDOG_RANGE = (1.0, 30.0)
REFUSALS = (Problem.REQUEST_REFUSED, Problem.WRONG_SETUP)
_POLL_INTERVAL = 0.25
_STOP_ATTEMPTS = 3


@dataclass(frozen=True)
class DriveReport:
    """Since the last order. `failures` counts the attempts in a row that ended in `error`."""

    safety: DriveSafety | None = None
    status: DriveStatus | None = None
    error: DriverError | None = None
    failures: int = 0
    hung: bool = False


class DriveOrders:
    """The standing order is one of rest, inspect, run and stop."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._order = "rest"
        self._serial = 0
        self._frequency = 0.0
        self._start_owed = self._stop_pressed = self._distrusted = False
        self._found_running = self._anticlockwise = False
        self._report = DriveReport()
        #: The drive's watchdog time, once it has been read.
        self.watchdog: float | None = None
        self._heartbeat = clock.now()
        self._due = self._silent_until = -math.inf

    @property
    def report(self) -> DriveReport:
        return self._report

    @property
    def is_stopping(self) -> bool:
        return self._order == "stop"

    @property
    def is_commanding(self) -> bool:
        return self._order in ("run", "stop")

    def heartbeat(self) -> None:
        """Called by whatever shows STOP to the operator, for as long as it is alive."""
        with self._lock:
            self._notice_hang()
            self._heartbeat = self._clock.now()

    def inspect(self) -> None:
        self._give("inspect")

    def start(self, frequency: float, *, anticlockwise: bool = False) -> None:
        with self._lock:
            self._frequency, self._anticlockwise = frequency, anticlockwise
            self._set("stop" if self._stop_pressed or self._found_running else "run")

    def set_frequency(self, frequency: float) -> None:
        self._frequency = frequency

    def stop(self) -> None:
        self._give("stop")

    def distrust(self) -> None:
        """The stop is overdue. Repeating it would only feed the watchdog, so leave silences."""
        self._distrusted = True

    def press_stop(self) -> None:
        """The operator's STOP, from any thread: it acts even if the session's is held up."""
        with self._lock:
            self._stop_pressed = True
            if self._order != "stop":
                self._set("stop")

    def stop_found_running(self) -> None:
        """From the port's thread: the motor runs on a command that these orders did not give."""
        with self._lock:
            self._found_running = True
            self._set("stop")

    def found_running(self) -> bool:
        """True once for each such find."""
        with self._lock:
            found, self._found_running = self._found_running, False
            return found

    def stop_pressed(self) -> bool:
        """True once for each press."""
        with self._lock:
            pressed, self._stop_pressed = self._stop_pressed, False
            return pressed

    def rest(self) -> None:
        self._give("rest")

    def wants_turn(self) -> bool:
        with self._lock:
            self._notice_hang()
            return self._order != "rest" and self._clock.now() >= max(self._due, self._silent_until)

    def wants_silence(self) -> bool:
        """True while the drive's watchdog must be left to expire."""
        return self._clock.now() < self._silent_until

    def serve(self, drive: Drive[Any]) -> None:
        """A whole turn, for a drive that is called directly."""
        if self.wants_turn():
            try:
                self.carry_out(drive)
            except DriverError as error:
                self.failed(error)

    def carry_out(self, drive: Drive[Any]) -> None:
        with self._lock:
            order, serial, frequency = self._order, self._serial, self._frequency
            self._due = self._clock.now() + _POLL_INTERVAL
        safety = drive.safety() if order == "inspect" else None
        if order == "stop":
            self._send_stop(drive)
        elif order == "run":
            drive.set_frequency(frequency)
            if self._start_owed:
                # These reads come before the decision, so that a STOP during them prevents it.
                drive.safety()
                if self._anticlockwise:
                    drive.select_anticlockwise()
                if self._take_start():
                    drive.start()
        status = drive.status()
        with self._lock:
            self.watchdog = safety.watchdog if safety else self.watchdog
            if serial == self._serial:
                self._report = DriveReport(safety, status, hung=self._report.hung)
            if order == "stop" and (self._is_hung() or (self._distrusted and status.running)):
                self._keep_silent()

    def failed(self, error: DriverError) -> None:
        with self._lock:
            # A start is tried once: a cable plugged back in must never start the motor.
            self._start_owed = False
            failures = self._report.failures + 1
            self._report = replace(self._report, error=error, failures=failures)
            if self._order == "stop" and (self._is_hung() or failures % _STOP_ATTEMPTS == 0):
                self._keep_silent()

    @staticmethod
    def _send_stop(drive: Drive[Any]) -> None:
        try:
            drive.stop()
        except DriverError as error:
            # A drive that refuses the order but is standing still has stopped all the same.
            if error.problem not in REFUSALS or drive.status().running:
                raise

    def _give(self, order: str) -> None:
        with self._lock:
            self._set(order)

    def _set(self, order: str) -> None:
        self._order, self._start_owed = order, order == "run"
        self._distrusted = False
        self._serial += 1
        self._report, self._due = DriveReport(), -math.inf
        if order != "stop":
            self._silent_until = -math.inf

    def _take_start(self) -> bool:
        with self._lock:
            owed, self._start_owed = self._start_owed, False
            return owed

    def _is_hung(self) -> bool:
        return self._clock.now() - self._heartbeat > HEARTBEAT_LIMIT

    def _notice_hang(self) -> None:
        if self._order == "run" and self._is_hung():
            self._set("stop")
            self._report = DriveReport(hung=True)

    def _keep_silent(self) -> None:
        watchdog = self.watchdog
        if watchdog is None:
            # A drive that takes no serial orders has no motor for its watchdog to stop.
            error = self._report.error
            watchdog = 0.0 if error and error.problem is Problem.WRONG_SETUP else math.inf
        self._silent_until = self._clock.now() + min(watchdog, WATCHDOG_RANGE[1]) + 1
