"""Run a test from a program. Nothing here can arm a drive."""

import time
import warnings
from collections.abc import Callable

from daq import arguments
from daq.api.sources import FilePath, bench_of
from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Plan, load_plan
from daq.procedure import Phase, Prompt
from daq.results import Point, Results, load_results
from daq.runs import Ending
from daq.session import Autopilot, Session, SessionThread, View, start_session
from daq.stream import Event, EventKind, ManualClock
from daq.stream.wording import describe_event

OnStep = Callable[[Prompt], object]
OnPoint = Callable[[Point], object]
OnReading = Callable[[str, str], float | None]
_REFRESH = 0.05
# Seconds that a step may wait in silence for a rig that is off its target or unsteady.
_PATIENCE = 120.0
# A capture refused for these reasons is tried again: the rig has only not got there yet.
_NOT_YET = ("nothing_moved", "no_readings")


def run_test(
    bench: Bench | FilePath,
    plan: Plan | FilePath,
    out: FilePath,
    *,
    simulate: bool = False,
    on_step: OnStep | None = None,
    on_point: OnPoint | None = None,
    on_reading: OnReading | None = None,
    force: bool = False,
) -> Results:
    """Run a test through every step of a plan, and record it.

    It never arms a drive, whatever the bench allows: you, or your `on_step`, set the valve and the
    speed. So no alarm stops the motor. Alarms and lost channels are issued as `RuntimeWarning`.

    Each point is taken when its readings have settled, however long that takes; every two minutes
    a warning says what is awaited. Ctrl-C, or an exception in a callback, ends the test and saves
    the run; `pumpbench run --resume` goes on.

    Args:
        bench: A bench or its file.
        plan: A plan or its file.
        out: The run to write (.h5).
        simulate: Use a simulated rig that sets itself, as fast as it computes.
        on_step: Called as each step begins. Its argument has the `instruction` in words and the
            `step`: `frequency` in Hz, `speed` in rpm and `flow` in m³/s, each perhaps None.
            `step` is None while the zeros are taken. No point is taken until it returns,
            so return once the rig is set. A real test needs it for what no instrument can confirm,
            such as gauges vented for the zeros, or a frequency that is not read.
        on_point: Called with each new `Point`.
        on_reading: Called with the name and the unit of each reading that is typed. It returns
            the number on the dial, or None for a blank. A real bench with typed channels needs it.
        force: Whether to replace a file that exists.

    Returns:
        The points, as `load_results(out)` gives them.

    >>> numbers = []
    >>> results = run_test(
    ...     "bench.toml", "plan.toml", "new.h5", simulate=True,
    ...     on_point=lambda point: numbers.append(point.number),
    ... )
    >>> numbers, results.ending
    ([1, 2, 3], 'completed')
    """
    bench, path = bench_of(bench), arguments.path(out, "out")
    plan = plan if isinstance(plan, Plan) else load_plan(arguments.path(plan, "plan"))
    simulate, force = arguments.switch(simulate, "simulate"), arguments.switch(force, "force")
    for name, given in {"on_step": on_step, "on_point": on_point, "on_reading": on_reading}.items():
        if not (given is None or callable(given)):
            raise arguments.wrong_type(given, "Callable", name)
    if bench.typed_channels and not (simulate or on_reading):
        names = ", ".join(channel.name for channel in bench.typed_channels)
        cause = _("this is required for the typed channels: {names}").format(names=names)
        raise arguments.refused(cause, "on_reading", "option_required")
    clock = ManualClock() if simulate else None
    session = start_session(bench, plan, path, simulate=simulate, clock=clock, force=force)
    listener = _Listener(on_step, on_point)
    if simulate:
        _simulate(session, listener)
    else:
        _RealTest(session, listener, on_reading).run()
    return load_results(session.path)


class _Listener:
    """Tells a program of each new step, point, alarm and fault, once."""

    def __init__(self, on_step: OnStep | None, on_point: OnPoint | None) -> None:
        self._on_step, self._on_point = on_step, on_point
        self._points = self._event_count = 0
        self._standing: list[Event] = []
        #: The last step that the program has been told of, and has returned from.
        self.told: object = None

    @property
    def sets_steps(self) -> bool:
        return self._on_step is not None

    def tell(self, view: View) -> None:
        # An alarm may have come and gone while a callback held this thread.
        unseen, self._event_count = view.event_count - self._event_count, view.event_count
        passed = [e for e in view.events[-unseen:] if unseen and e.kind == EventKind.ALARM]
        standing = [*view.alarms, *view.faults.values()]
        for event in [*(each for each in passed if each not in standing), *standing]:
            if event not in self._standing:
                warnings.warn(describe_event(event), RuntimeWarning, stacklevel=2)
        self._standing = standing
        new, self._points = view.points[self._points :], len(view.points)
        for point in new:
            if self._on_point:
                self._on_point(point)
        prompt = view.prompt
        if prompt and prompt.phase is not Phase.DONE and _task(prompt) != self.told:
            if self._on_step:
                self._on_step(prompt)
            self.told = _task(prompt)


def _task(prompt: Prompt) -> object:
    return prompt.zeroing, prompt.step_index


def _ending(error: BaseException) -> Ending:
    return Ending.INTERRUPTED if isinstance(error, KeyboardInterrupt) else Ending.ERROR


def _simulate(session: Session, listener: _Listener) -> None:
    try:
        session.end_input()
        pilot = Autopilot(session)
        while not pilot.done:
            pilot.advance()
            listener.tell(session.view)
    except BaseException as error:
        session.close(_ending(error))
        raise
    session.close()
    listener.tell(session.view)


class _RealTest:
    """The session has its own thread, so that a slow callback cannot hold up the recording."""

    def __init__(self, session: Session, listener: _Listener, on_reading: OnReading | None) -> None:
        self._session, self._listener, self._on_reading = session, listener, on_reading
        self._thread = SessionThread(session, each_tick=self._wait_for_program)
        self._waiting: tuple[object, float] = (None, 0.0)

    def run(self) -> None:
        ending = None
        try:
            # After this, the session refuses to arm a drive.
            self._thread.call(Session.end_input).result()
            while not (self._session.closed or self._follow(self._session.view)):
                time.sleep(_REFRESH)
        except BaseException as error:
            ending = _ending(error)
            raise
        finally:
            try:
                if not self._session.closed:
                    self._thread.call(lambda session: session.close(ending)).result()
            finally:
                self._thread.end()
        if self._thread.error:
            raise self._thread.error

    def _wait_for_program(self) -> None:
        """Until `on_step` has returned, steady readings may be those of the step before."""
        procedure = self._session.procedure
        prompt = procedure.prompt
        if prompt.phase is not Phase.DONE and _task(prompt) != self._listener.told:
            procedure.restart_step()

    def _follow(self, view: View) -> bool:
        """Tell the program, and do what the operator would. True when no step is left."""
        self._listener.tell(view)
        if (prompt := view.prompt) is None:
            return False
        self._explain_wait(prompt)
        if prompt.asking and self._on_reading:
            name = prompt.asking[0]
            given = self._on_reading(name, self._session.bench.channels[name].raw_unit.symbol)
            raw = None if given is None else arguments.number(given, "on_reading")
            self._thread.call(lambda session: session.procedure.type_reading(name, raw)).result()
        elif prompt.phase is Phase.READY:
            self._thread.call(self._capture).result()
        return prompt.phase is Phase.DONE

    def _explain_wait(self, prompt: Prompt) -> None:
        """A program has no screen, so a step that is never reached would look like a hang."""
        (task, since), now = self._waiting, time.monotonic()
        if task != _task(prompt) or prompt.phase not in (Phase.ADJUSTING, Phase.SETTLING):
            self._waiting = _task(prompt), now
        elif now - since >= _PATIENCE:
            self._waiting = task, now
            words = f"{prompt.instruction} {prompt.detail}".strip()
            warnings.warn(words, RuntimeWarning, stacklevel=2)

    def _capture(self, session: Session) -> None:
        prompt = session.procedure.prompt
        if prompt.phase is not Phase.READY or prompt.silent or _task(prompt) != self._listener.told:
            return
        # Here an operator would press a key. Only a callback can give that word in their place.
        if session.bench.live_channels and not self._listener.sets_steps:
            cause = _("this is required, since no instrument can confirm that the step is set")
            raise arguments.refused(cause, "on_step", "option_required")
        try:
            session.procedure.capture()
        except InputError as error:
            if error.code not in _NOT_YET:
                raise
