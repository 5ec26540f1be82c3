"""A test being recorded: one stream, passed to the disk, the procedure and the screen."""

import math
from collections import deque
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self

from daq.acquisition import DriveOrders, Instruments, Source
from daq.acquisition.drive_watch import still_running
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Plan
from daq.procedure import Phase, Procedure, StepStatus
from daq.results import Live, Measurer, Point, Results
from daq.results.edits import Edit, stamped
from daq.results.loading import recorded_results
from daq.results.off_curve import open_queries
from daq.results.outliers import SuspectReading
from daq.runs import Ending, Recorder
from daq.runs.deferred import DeferredRecorder
from daq.session.alarms import Alarms
from daq.session.buffer import KeptWindows, LiveBuffer
from daq.session.clock_watch import ClockWatch
from daq.session.drive_control import DriveControl, DriveState
from daq.session.ports import revision_events, with_ports
from daq.session.view import View, with_faults
from daq.stream import Clock, Event, EventKind, Quality, Sample, Series, captures_from
from daq.stream.captures import ZEROS

if TYPE_CHECKING:
    from daq.simulation import Simulation

#: Seconds of samples that a live screen can show.
HISTORY = 600.0
_UPDATE_INTERVAL = 0.1
_RECENT_EVENTS = 200


class Session:
    """Made by `start_session` or `resume_session`. Call `tick` often, and after each command.

    One thread drives it. Others may use `view`, `series`, `results`, `stop_drive` and the rig.
    """

    #: Whether it is in free mode, where the operator takes points at will.
    free = False

    def __init__(
        self,
        measurer: Measurer,
        plan: Plan | None,
        recorder: Recorder | DeferredRecorder,
        source: Source,
        clock: Clock,
        *,
        orders: DriveOrders | None = None,
        simulation: "Simulation | None" = None,
        watch: ClockWatch | None = None,
        points: Iterable[Point] = (),
        windows: KeptWindows | None = None,
        zero_again: bool = False,
    ) -> None:
        self.bench, self.plan, self.clock, self.simulation = measurer.bench, plan, clock, simulation
        self.closed = False
        self._measurer, self._recorder, self._source, self._watch = (
            measurer,
            recorder,
            source,
            watch,
        )
        self._now, self._updated = clock.now(), -math.inf
        window = plan.sections.steadiness.window if plan else 0.0
        self._buffer = LiveBuffer(HISTORY + 3 * window)
        self._points = tuple(points)
        self._windows = windows or KeptWindows(self._buffer)
        self._windows.source = self._buffer
        self._queries: tuple[SuspectReading, ...] = ()
        self._recent = deque(recorder.events, maxlen=_RECENT_EVENTS)
        self._faults: dict[str, Event] = {}
        self._alarms = Alarms(self.bench, self._now)
        self._unchecked: list[Sample] = []
        self._disk_alarm: Event | None = None
        self._left_running: dict[str, Event] = {}
        self._attended = True
        #: The live channels that have given no valid sample yet.
        self.unread = {channel.name for channel in self.bench.live_channels}
        self._drive = DriveControl(self.bench, orders, self._publish) if orders else None
        self._procedure: Procedure | None = None
        if plan:
            self._procedure = Procedure(
                plan,
                measurer,
                self._buffer,
                self._publish,
                past=list(recorder.events),
                now=self._now,
                zero_again=zero_again,
            )
        self._live = self._measure()
        self._show()
        self.heartbeat()
        source.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        failed = Ending.ERROR if kind and issubclass(kind, Exception) else Ending.INTERRUPTED
        self.close(failed if kind else None)

    @property
    def path(self) -> Path:
        return self._recorder.path

    @property
    def recording(self) -> bool:
        """False while free mode is only watching, and nothing is at `path`."""
        return True

    @property
    def simulated(self) -> bool:
        return self._recorder.header.simulated

    @property
    def procedure(self) -> Procedure:
        if self._procedure is None:
            raise InputError(_("this recording has no plan"), code="no_plan")
        return self._procedure

    @property
    def left_running(self) -> list[Event]:
        """An alarm for each motor that was left running, and that this session cannot stop."""
        return list(self._left_running.values())

    def series(self, channel: str, start: float, end: float) -> Series:
        """Recent samples, with zeros subtracted."""
        return self._measurer.series(channel, self._buffer, start, end)

    def results(self) -> Results:
        """The points so far, as re-analysis will give them."""
        recorder = self._recorder
        events = tuple(recorder.events)
        return recorded_results(self._points, self._measurer, recorder.header, events, self.path)

    def tick(self) -> None:
        batch = self._source.drain()
        self._now = batch.time
        self._record(batch.samples)
        self._buffer.held = self._procedure.waiting_window if self._procedure else None
        self._buffer.add(batch.samples)
        self._unchecked += batch.samples
        for event in batch.events:
            self._publish(event)
        if self._watch and (jump := self._watch.check(self._now)):
            self._publish(jump)
            if self._procedure and self._procedure.prompt.phase is not Phase.TYPING:
                self._procedure.restart_step()
        if self._now - self._updated >= _UPDATE_INTERVAL:
            self._update()
        self._recorder.tick()
        self._show()

    def note(self, text: str) -> None:
        if text.strip():
            self._publish(Event(self._now, EventKind.NOTE, {"text": text.strip()}))

    def revise(self, edit: Edit) -> None:
        """Correct readings, exclude points or undo: see `daq.results.edits`."""
        procedure = self.procedure
        if self.closed:
            raise InputError(_("the test has ended"), code="test_ended")
        for event in stamped(edit(self._recorder.events, self.bench), self._now):
            procedure.revise(event)

    def heartbeat(self) -> None:
        """Call at least once a second while the operator's STOP works; an armed drive needs it."""
        if self._drive:
            self._drive.orders.heartbeat()

    def arm_drive(self) -> None:
        """Check the drive and, if it is safe, START THE MOTOR for the present step."""
        if self._drive is None:
            raise InputError(
                _("the bench does not allow control of the drive"), code="drive_control_off"
            )
        if not self._attended:
            cause = _("the input has ended, so nobody could stop the motor")
            raise InputError(cause, code="input_ended")
        prompt, steps = self.procedure.prompt, self.procedure.progress.steps
        if prompt.step is None or prompt.phase is Phase.PAUSED:
            raise InputError(
                _("the drive can be armed only at a step, after zeroing"), code="not_at_a_step"
            )
        if not self._alarms.guards_ready:
            raise InputError(
                _("a channel that guards the test has given no reading yet"), code="guard_silent"
            )
        self._drive.arm(prompt.step, (s.step for s in steps if s.status is StepStatus.PENDING))

    def stop_drive(self) -> bool:
        """STOP, armed or not. False if this session may not command a drive."""
        if self._drive:
            self._drive.orders.press_stop()
        return self._drive is not None

    def end_input(self) -> None:
        """The operator can give no more commands: stop an armed motor, and never arm again."""
        self._attended = False
        if self._drive:
            self._drive.stop("input_ended")

    def change_ports(self, ports: Mapping[str, str]) -> None:
        """Read these instruments, by name, on other ports from now on. The run records it."""
        if self.closed or not isinstance(self._source, Instruments):
            raise InputError(_("this test has no port to change"), code="no_ports")
        bench, keys = with_ports(self.bench, ports), self.bench.sections.drive
        armed = self._drive and self._drive.state.engaged
        armed = armed and self.view.drive is not DriveState.UNCONFIRMED
        spare = keys.instrument if keys and armed else None
        self._source.change_ports(bench, renew=ports.keys(), spare=spare)
        events = revision_events(self.bench, bench, self._now)
        self.bench = self._measurer.bench = bench
        for event in events:
            self._publish(event)

    def relocate(self, path: Path, *, force: bool = False) -> None:
        """Carry the recording on in another file, as when its disk is full or gone."""
        self._recorder.relocate(path, force=force)

    def close(self, ending: Ending | None = None) -> None:
        """Stop the drive, then write the run. After an InputError, `relocate` and close again.

        `view.drive` says afterwards whether the stop was confirmed.
        """
        if not self.closed:
            self.closed = True
            try:
                self._stop_and_confirm()
            finally:
                self._source.stop()
            self._show()
            self._record(self._source.drain().samples)
        done = self._procedure is None or self._procedure.prompt.phase is Phase.DONE
        self._recorder.close(ending or (Ending.COMPLETED if done else Ending.STOPPED))

    def _stop_and_confirm(self) -> None:
        """Leans on nothing but the drive, since any other part may be why the session is ending."""
        if not (drive := self._drive):
            return
        try:
            drive.take_urgent_stops()
            drive.stop("finished")
            while drive.state is DriveState.STOPPING:
                drive.orders.heartbeat()
                self._serve_simulated_drive()
                # Windows may end the process before a slow ramp is over, so keep the journal fresh.
                with suppress(Exception):
                    self._record(self._source.drain().samples)
                    self._recorder.tick()
                self.clock.sleep(_UPDATE_INTERVAL)
                drive.update(self.clock.now(), None, None, alarmed=False)
        finally:
            drive.give_up()

    def _record(self, samples: list[Sample]) -> None:
        self._recorder.add_samples(samples)
        if self.unread:
            self.unread = self.unread - {s.channel for s in samples if s.quality == Quality.GOOD}

    def _update(self) -> None:
        self._updated = self._now
        self._live = self._measure()
        values, drive = self._live.result.values, self._drive
        zeroing = bool(self._procedure and self._procedure.prompt.zeroing)
        at_speed = drive.at_speed if drive else None
        samples, self._unchecked = self._unchecked, []
        for alarm in self._alarms.update(
            self._now,
            samples,
            self._measurer.offsets(),
            values,
            at_speed=False if zeroing else at_speed,
        ):
            self._publish(alarm)
        self._watch_disk()
        if self._procedure:
            if drive:
                self._command(drive, self._procedure)
            armed = drive is not None and drive.state is DriveState.ARMED
            self._procedure.update(self._now, values, armed=armed)

    def _command(self, drive: DriveControl, procedure: Procedure) -> None:
        prompt = procedure.prompt
        if prompt.phase is Phase.DONE:
            drive.stop("finished")
        step = None if prompt.phase is Phase.PAUSED else prompt.step
        speed = self._live.result.values.get("speed")
        drive.update(self._now, step, speed, alarmed=bool(self._alarms.active))
        self._serve_simulated_drive()

    def _serve_simulated_drive(self) -> None:
        """Carry out the simulated drive's orders. A real drive's port thread does this."""
        if self.simulation and self._drive:
            self._drive.orders.serve(self.simulation.drive)

    def _measure(self) -> Live:
        procedure = self._procedure
        step = procedure.prompt.step if procedure else None
        return self._measurer.live(
            self._buffer,
            self._now,
            frequency=step.frequency if step else None,
            typed=procedure.progress.typed_once if procedure else None,
        )

    def _watch_disk(self) -> None:
        trouble = self._recorder.trouble
        if trouble is None:
            self._disk_alarm = None
        elif self._disk_alarm is None or self._disk_alarm.data["code"] != trouble:
            self._disk_alarm = Event(self._now, EventKind.ALARM, {"code": str(trouble)})
            self._publish(self._disk_alarm)

    def _publish(self, event: Event) -> None:
        if event.kind == EventKind.TYPED and event.data["raw"] is not None:
            channel = self.bench.channels[event.data["channel"]]
            self._recorder.add_samples([channel.sample(event.time, event.data["raw"])])
        self._recorder.add_event(event)
        self._recent.append(event)
        self._faults = with_faults(self._faults, [event])
        self._left_running = still_running(self._left_running, [event])
        self._measurer.observe(event, self._buffer)
        if event.kind == EventKind.READING_CORRECTED:
            self._update_points({change["number"] for change in event.data["changes"]})
        elif event.kind.startswith(EventKind.POINT) or event.kind == EventKind.READING_CONFIRMED:
            self._update_points()

    def _update_points(self, corrected: Collection[int] = ()) -> None:
        events = self._recorder.events
        known = [] if ZEROS in corrected else [p for p in self._points if p.number not in corrected]
        samples = self._windows if self.bench.typed_channels else self._buffer
        self._points = self._measurer.points(captures_from(events), samples, known=known)
        self._queries = open_queries(self._points, events)

    def _show(self) -> None:
        procedure, drive = self._procedure, self._drive
        alarms = [drive and drive.notice, *self.left_running]
        alarms += [*self._alarms.active.values(), self._disk_alarm]
        self.view = View(
            time=self._now,
            live=self._live,
            points=self._points,
            steps=procedure.progress.steps if procedure else (),
            prompt=procedure.prompt if procedure else None,
            faults=self._faults,
            alarms=tuple(alarm for alarm in alarms if alarm),
            events=tuple(self._recent),
            event_count=len(self._recorder.events),
            saved_up_to=self._recorder.saved_up_to,
            drive=drive.state if drive else DriveState.GUIDE_ONLY,
            queries=self._queries,
        )
