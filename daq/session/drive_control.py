"""Arming, running and stopping the drive. Only `arm` can lead to a start."""

import math
from collections.abc import Callable, Iterable
from enum import StrEnum
from importlib import import_module
from typing import Any

from daq.acquisition import DriveOrders
from daq.acquisition.drive_orders import WATCHDOG_RANGE, DriveReport
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Step
from daq.session.setpoint import Setpoint
from daq.session.unguarded import unguarded_channels
from daq.stream import Event, EventKind

_ANSWER_TIME = 8.0
_START_TIME = 5.0
_RAMP_MARGIN = 15.0
_FAILURES_TOLERATED = 1
# An order to arm may have waited in a queue while STOP, which does not, overtook it.
_STOP_LASTS = 1.0
# A drive's slip compensation may add this much to its reference.
_OVERSPEED = 1.05
_SLOW_LIBRARIES = ("chemicals", "fluids", "scipy.interpolate", "scipy.optimize", "scipy.special")


class DriveState(StrEnum):
    #: The bench does not allow control: the operator sets the drive.
    GUIDE_ONLY = "guide_only"
    DISARMED = "disarmed"
    CHECKING = "checking"
    ARMED = "armed"
    STOPPING = "stopping"
    #: A stop was ordered and the drive has not confirmed it. The motor may be running.
    UNCONFIRMED = "unconfirmed"

    @property
    def engaged(self) -> bool:
        """Whether the motor may be turning at the program's command, or is being stopped."""
        return self not in (DriveState.GUIDE_ONLY, DriveState.DISARMED)


class DriveControl:
    """The session's side of the drive: it decides, and `orders` carry the decisions out."""

    def __init__(self, bench: Bench, orders: DriveOrders, emit: Callable[[Event], None]) -> None:
        # Loaded at the first point, with the motor running, these could pass for a hang.
        for name in _SLOW_LIBRARIES:
            import_module(name)
        self.orders = orders
        self.state = DriveState.DISARMED
        #: The event that must stay in sight: a refusal, a forced stop, or an unconfirmed one.
        self.notice: Event | None = None
        self._setpoint = Setpoint(bench)
        keys = bench.sections.drive
        assert keys is not None
        self._instrument, self._direction = keys.instrument, keys.direction
        self._ramp_allowance = _RAMP_MARGIN + keys.ramp_time
        self._unguarded = unguarded_channels(bench)
        self._emit = emit
        self._now = self._since = self._answered = 0.0
        self._report = DriveReport()
        self._has_run = self._at_speed = False
        self._stop_pressed = -math.inf
        self._taken_at = 0.0

    @property
    def at_speed(self) -> bool | None:
        """Whether the motor has finished starting; None while the program does not run it."""
        if self.state is DriveState.STOPPING:
            return False
        return self._at_speed if self.state is DriveState.ARMED else None

    def arm(self, step: Step, remaining: Iterable[Step]) -> None:
        """Inspect the drive; if it is safe, `update` then starts the motor."""
        if self._now - self._stop_pressed < _STOP_LASTS:
            self._emit(Event(self._now, EventKind.DRIVE, {"code": "refused", "why": "operator"}))
            return
        if self.state in (DriveState.STOPPING, DriveState.UNCONFIRMED):
            cause = _("the drive has not yet confirmed that the motor has stopped")
            raise InputError(cause, code="drive_stopping")
        if self.state is not DriveState.DISARMED:
            raise InputError(_("the drive is already under control"), code="drive_armed")
        if step.frequency is None and step.speed is None:
            raise InputError(_("this step sets no frequency or speed"), code="no_set_point")
        for each in (step, *remaining):
            self._setpoint.check(each)
        self.notice = None
        self.orders.inspect()
        self._enter(DriveState.CHECKING)

    def stop(self, why: str, detail: str = "") -> None:
        """Stop a motor that the program started. One that was started by hand is left alone."""
        if self.state is DriveState.CHECKING:
            self._refuse(why)
        elif self.state is DriveState.ARMED:
            self._order_stop(why, detail)

    def take_urgent_stops(self) -> None:
        """Follow up the stops that other threads order, which hold armed or not."""
        if self.orders.found_running():
            data = {"code": "found_running", "instrument": self._instrument}
            alarm = Event(self._now, EventKind.ALARM, data)
            self._emit(alarm)
            self._stop_whoever_started("found_running")
            if self.state is DriveState.STOPPING:
                self.notice = alarm
        if self.orders.stop_pressed():
            self._stop_pressed = self._now
            self._stop_whoever_started("operator")

    def update(self, now: float, step: Step | None, speed: float | None, *, alarmed: bool) -> None:
        self._now, report = now, self.orders.report
        if report is not self._report and report.status and not report.failures:
            self._answered = now
        self._report = report
        self.take_urgent_stops()
        if alarmed:
            self.stop("alarm")
        if report is not self.orders.report:
            return
        if self.state is DriveState.CHECKING:
            self._check(report)
        elif self.state is DriveState.ARMED:
            self._run(report, step, speed)
        elif self.state.engaged:
            self._confirm_stop(report)

    def give_up(self) -> None:
        """The session is ending with the stop unconfirmed."""
        if self.state is DriveState.STOPPING:
            self.notice = self._enter(DriveState.UNCONFIRMED, "unconfirmed")

    def _stop_whoever_started(self, why: str) -> None:
        if self.state is DriveState.CHECKING:
            self._refuse(why)
        if self.state in (DriveState.DISARMED, DriveState.ARMED):
            self._order_stop(why)

    def _order_stop(self, why: str, detail: str = "") -> None:
        self.orders.stop()
        event = self._enter(DriveState.STOPPING, "stopping", why=why, detail=detail)
        self.notice = None if why in ("operator", "finished") else event

    def _check(self, report: DriveReport) -> None:
        anticlockwise = self._direction == "anticlockwise"
        if report.error or self._now - self._since > _ANSWER_TIME:
            self._refuse("link", report.error.detail if report.error else "")
        elif report.safety and report.status:
            if wrong := report.safety.wrong:
                self._refuse(
                    "parameters", "; ".join(f"{p.name}: {p.found} → {p.needed}" for p in wrong)
                )
            elif not WATCHDOG_RANGE[0] <= report.safety.watchdog <= WATCHDOG_RANGE[1]:
                self._refuse("watchdog", f"{report.safety.watchdog:g}")
            elif report.status.fault is not None:
                self._refuse("fault", str(report.status.fault))
            elif report.safety.anticlockwise and self._direction is None:
                self._refuse("direction", report.safety.anticlockwise)
            elif report.status.running and bool(report.safety.anticlockwise) != anticlockwise:
                self._refuse("reversal")
            else:
                self._taken_at = report.status.frequency if report.status.running else 0.0
                self._setpoint.begin(self._now, self._taken_at)
                self._has_run = self._at_speed = False
                self.orders.start(self._setpoint.frequency, anticlockwise=anticlockwise)
                self._enter(DriveState.ARMED, "armed", unguarded=self._unguarded)

    def _run(self, report: DriveReport, step: Step | None, speed: float | None) -> None:
        status = report.status
        if report.hung:
            self.stop("hung")
        elif report.failures > _FAILURES_TOLERATED or self._now - self._answered > _ANSWER_TIME:
            self.stop("link", report.error.detail if report.error else "")
        elif status and status.fault is not None:
            self.stop("fault", str(status.fault))
        elif status and status.running and status.remote:
            self._has_run = True
            # The ramp moves only as the drive answers, or a busy port would turn it into a jump.
            if self._answered == self._now:
                self.orders.set_frequency(self._setpoint.follow(self._now, step, speed))
            self._watch_frequency(status.frequency)
        elif self._has_run or self._now - self._since > _START_TIME:
            self.stop("taken_over")

    def _watch_frequency(self, hertz: float) -> None:
        elapsed, limit = self._now - self._since, self._setpoint.highest
        overdue = elapsed > self._ramp_allowance
        near = self._setpoint.reached and abs(hertz - self._setpoint.frequency) < 1
        # A drive held back by its own limits never gets near, and the alarms must not wait for it.
        self._at_speed |= overdue or (near and elapsed > _START_TIME)
        if hertz > _OVERSPEED * max(limit, 0.0 if overdue else self._taken_at):
            data = {"code": "high", "channel": "frequency", "limit": limit, "value": hertz}
            alarm = Event(self._now, EventKind.ALARM, data)
            self.stop("alarm")
            self.notice = alarm
            self._emit(alarm)

    def _confirm_stop(self, report: DriveReport) -> None:
        if report.status and not report.status.running:
            self.orders.rest()
            if self.state is DriveState.UNCONFIRMED:
                self.notice = None
            self._enter(DriveState.DISARMED, "stopped")
        elif self._now - self._since > self._ramp_allowance:
            self.orders.distrust()
            self.give_up()
        elif report.failures > _FAILURES_TOLERATED:
            self.give_up()
        elif report.status and not report.status.remote and self._now - self._since > _START_TIME:
            # In local mode the drive takes no notice of the order.
            self.give_up()

    def _refuse(self, why: str, detail: str = "") -> None:
        self.orders.rest()
        self.notice = self._enter(DriveState.DISARMED, "refused", why=why, detail=detail)

    def _enter(self, state: DriveState, code: str = "", **data: Any) -> Event:
        self.state, self._since = state, self._now
        self._answered = self._now
        event = Event(self._now, EventKind.DRIVE, {"code": code, **data})
        if code:
            self._emit(event)
        return event
