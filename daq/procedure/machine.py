"""The state machine of a test: steps, settling and capture. Each decision is an event."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from analysis.steadiness import Verdict
from daq.bench import Channel
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Plan, Step
from daq.procedure import wording
from daq.procedure.guidance import guide, needs_movement
from daq.procedure.pasted import check_pasted
from daq.procedure.progress import Progress
from daq.procedure.prompt import Phase, Prompt
from daq.procedure.targets import is_running
from daq.procedure.zeroing import check_zero, zeroed_channels
from daq.results import Measurer
from daq.results.settling import Settling
from daq.stream import Capture, Event, EventKind, SampleSource
from daq.units import DisplayUnits

_SHORTEST_WINDOW = 2.0
# Seconds for the instruments to give their first readings, before they are called silent.
_CONNECTING_TIME = 2.0


@dataclass
class _Taken:
    """A window that has been chosen, and waits for its typed readings."""

    start: float
    end: float
    verdicts: Mapping[str, Verdict]
    asking: list[str]
    untouched: bool = False
    typed: dict[str, float | None] = field(default_factory=dict)


class Procedure:
    """Call `update` as time passes. A command that cannot be obeyed raises `InputError`."""

    def __init__(
        self,
        plan: Plan,
        measurer: Measurer,
        samples: SampleSource,
        emit: Callable[[Event], None],
        *,
        past: Iterable[Event] = (),
        now: float = 0.0,
        zero_again: bool = False,
    ) -> None:
        self.plan = plan
        self.progress = Progress(plan.steps)
        self.units = DisplayUnits()
        self._bench = measurer.bench
        self._samples = samples
        self._emit = emit
        self._settling = Settling(plan, measurer)
        self._now = self._since = self._started = now
        self._values: Mapping[str, float] = {}
        self._verdicts: Mapping[str, Verdict] = {}
        self._armed = self._paused = False
        self._index: int | None = None
        self._retaking: Capture | None = None
        self._taken: _Taken | None = None
        self._last: tuple[Step, Mapping[str, Verdict]] | None = None
        self._last_flow: float | None = None
        self._vented = self._was_running = False
        for event in past:
            self.progress.apply(event)
            if event.kind in (EventKind.ZERO, EventKind.POINT):
                self._vented = event.kind == EventKind.ZERO and not event.data.get("skipped")
        if zero_again:
            self.progress.typed_once.clear()
        due = zero_again or not (self.progress.zeroed or self.progress.captures)
        self._zeroing = due and plan.sections.zeroing and bool(zeroed_channels(self._bench))
        self._begin_where_left()

    @property
    def waiting_window(self) -> tuple[float, float] | None:
        """Start and end of a capture that still waits for typed readings."""
        return (self._taken.start, self._taken.end) if self._taken else None

    def update(self, now: float, values: Mapping[str, float], *, armed: bool = False) -> None:
        """`values` are the live readings and results; `armed`, that the drive follows the step."""
        self._now, self._values, self._armed = now, values, armed
        if (running := is_running(values, self._bench.setup.taps.height_difference)) is not None:
            self._was_running = running
        self._assess()

    def capture(self, *, anyway: bool = False) -> None:
        """Take the point, or the zeros, now. `anyway` takes it even if nothing has been moved."""
        if self.prompt.phase in (Phase.TYPING, Phase.PAUSED, Phase.DONE):
            raise InputError(_("there is nothing to capture now"), code="nothing_to_capture")
        if self._zeroing:
            self._check_zeros()
        elif self.prompt.untouched and not anyway:
            raise InputError(
                _("nothing has moved since the last point, so it was not captured"),
                code="nothing_moved",
            )
        elif not anyway and self._is_too_soon():
            raise InputError(_("there are no readings of this step yet"), code="no_readings")
        self._take(untouched=self.prompt.untouched)

    def type_reading(self, name: str, raw: float | None) -> None:
        """Give one of `prompt.asking`, in its raw unit, or None to leave it blank.

        One that has been given can be given again until the last completes the point.
        """
        taken = self._taken
        if taken is None or name not in (*taken.asking, *taken.typed):
            raise InputError(
                _("“{name}” is not being asked for").format(name=name), code="reading_not_asked"
            )
        channel = self._bench.channels[name]
        if self._zeroing and raw is not None and channel in zeroed_channels(self._bench):
            check_zero(self._bench, channel, channel.value_of(raw))
        unit = channel.raw_unit.symbol
        self._record(EventKind.TYPED, channel=name, raw=raw, unit=unit, once=channel.ask_once)
        taken.typed[name] = raw
        taken.asking = [other for other in taken.asking if other != name]
        self._complete_or_ask(taken)

    def restart_step(self) -> None:
        """Drop a capture that waits for typed readings, and settle afresh."""
        self._drop_taken()
        self._since = self._now
        self._assess()

    def zero_again(self) -> None:
        """Ask for zeros now. They hold for the points taken after them."""
        self._drop_taken()
        self._zeroing = bool(zeroed_channels(self._bench))
        self._begin(self.progress.next_step())

    def skip(self, reason: str = "") -> None:
        if self._zeroing:
            self._record(EventKind.ZERO, skipped=True)
            self._zeroing = False
        elif self._index is None:
            raise InputError(_("there is no step to skip"), code="no_step")
        elif self._retaking is None:
            self._record(EventKind.STEP_SKIPPED, step=self._index, reason=reason)
        elif self.progress.unfinished.get(self._index):
            self._record(EventKind.TYPED_DROPPED, step=self._index)
        self._begin_where_left()

    def skip_rest(self) -> None:
        """Skip every step that is left, so that the test is complete with the points it has."""
        self._paused = False
        while self._zeroing or self._index is not None:
            self.skip()
        self._assess()

    def retake(self, number: int | None = None) -> None:
        """Go back to a point's step, by default the last. The new point excludes the old one."""
        capture = self._capture_numbered(number)
        if capture.step is None or self.progress.steps[capture.step].point != capture.number:
            raise InputError(
                _("point {number} was already retaken").format(number=capture.number),
                code="already_retaken",
            )
        self._begin(capture.step, retaking=capture)

    def add_point(self, flow: float | None = None) -> None:
        """An extra step next, at the last point's speed: at `flow`, or wherever the valve is."""
        if self._zeroing:
            raise InputError(_("take or skip the zeros first"), code="zeros_pending")
        planned = self.plan.steps[-1] if self.plan.steps else Step()
        like = self._last[0] if self._last else self.prompt.step or planned
        kept = ("label", "arrangement", "frequency", "speed", "repeat")
        tolerance = like.flow_tolerance or self.plan.sections.flow_tolerance * (flow or 0.0)
        targets = {key: getattr(like, key) for key in kept}
        targets |= {"flow": flow, "flow_tolerance": tolerance}
        self._record(EventKind.STEP_ADDED, step=len(self.progress.steps), targets=targets)
        self._begin(len(self.progress.steps) - 1)

    def exclude(self, number: int, reason: str) -> None:
        if not reason.strip():
            raise InputError(_("give a reason"), code="reason_missing")
        number = self._capture_numbered(number).number
        self._record(EventKind.POINT_EXCLUDED, number=number, reason=reason.strip())

    def include(self, number: int) -> None:
        self._record(EventKind.POINT_INCLUDED, number=self._capture_numbered(number).number)

    def confirm(self, number: int) -> None:
        """Keep a point that was queried as off the curve."""
        self._record(EventKind.READING_CONFIRMED, number=self._capture_numbered(number).number)

    def revise(self, event: Event) -> None:
        """Record an edit to the data sheet, and go on from where it leaves the test."""
        self._publish(event)
        if event.kind == EventKind.ROWS_PASTED:
            self._last = self._last_flow = None
            self._begin_where_left()
        elif event.kind == EventKind.READING_CORRECTED and self._last:
            self._note_flow()

    def paste(self, rows: Sequence[Mapping[str, float]]) -> None:
        """Take a point for each row of raw readings, at the next steps and then at extra ones."""
        check_pasted(rows, self._bench, self.prompt)
        first = len(self.progress.captures) + 1
        for row in rows:
            if self._index is None:
                self.add_point()
            if self._taken is None:
                self._take()
            if taken := self._taken:
                given = self.progress.typed_once | taken.typed
                changed = (name for name in row if given.get(name) != row[name])
                taken.asking = list(dict.fromkeys([*taken.asking, *changed]))
                for name in taken.asking:
                    self.type_reading(name, row.get(name))
        self._record(EventKind.ROWS_PASTED, numbers=list(range(first, first + len(rows))))

    def pause(self) -> None:
        """Nothing is captured until `proceed`. Recording and alarms go on."""
        if not self._paused:
            self._paused = True
            self._record(EventKind.PAUSED)
            self._assess()

    def proceed(self) -> None:
        if self._paused:
            self._paused = False
            self._record(EventKind.CONTINUED)
            self._since = self._now
            self._assess()

    def _record(self, kind: EventKind, **data: Any) -> None:
        self._publish(Event(self._now, kind, data))

    def _publish(self, event: Event) -> None:
        self.progress.apply(event)
        self._emit(event)

    def _capture_numbered(self, number: int | None) -> Capture:
        for capture in reversed(self.progress.captures):
            if number in (None, capture.number):
                return capture
        raise InputError(_("there is no such point"), code="unknown_point")

    def _begin_where_left(self) -> None:
        """Go to the step whose typing was interrupted, which may be a retake, or else the next."""
        for index, readings in self.progress.unfinished.items():
            if index is not None and readings and not self._zeroing:
                point = self.progress.steps[index].point
                self._begin(index, retaking=self._capture_numbered(point) if point else None)
                return
        self._begin(self.progress.next_step())

    def _drop_taken(self) -> None:
        taken, self._taken = self._taken, None
        if taken and taken.typed and self.progress.unfinished.get(self.progress.current):
            self._record(EventKind.TYPED_DROPPED, step=self.progress.current)

    def _begin(self, index: int | None, retaking: Capture | None = None) -> None:
        self._drop_taken()
        self._index, self._retaking = index, retaking
        if index is not None and not self._zeroing:
            self._record(EventKind.STEP, step=index)
        self.restart_step()

    def _watched(self) -> list[Channel]:
        if self._zeroing:
            return [channel for channel in zeroed_channels(self._bench) if channel.live]
        return [channel for channel in self._bench.live_channels if channel.settle]

    def _silent(self) -> tuple[str, ...]:
        if self._now - self._started < _CONNECTING_TIME:
            return ()
        return tuple(
            each.name for each in self._bench.live_channels if each.name not in self._values
        )

    def _offered(self) -> dict[str, float]:
        """The readings typed at this step before an interruption, and not given again yet."""
        earlier = self.progress.unfinished.get(self.progress.current, {})
        given = self._taken.typed if self._taken else {}
        names = [channel.name for channel in self._bench.typed_channels]
        return {name: earlier[name] for name in names if name in earlier and name not in given}

    def _window_start(self) -> float:
        return max(self._since, self._now - self._settling.window)

    def _is_too_soon(self) -> bool:
        """A key pressed twice must not take the next point from an empty window."""
        waited = self._now - self._since
        return bool(self._verdicts) and waited < min(_SHORTEST_WINDOW, self._settling.window)

    def _assess(self) -> None:
        """Work out `prompt` afresh. A step that is ready is captured on the way."""
        step = None
        if self._index is not None and not self._zeroing:
            step = self.progress.steps[self._index].step
        base = Prompt(Phase.DONE, "", zeroing=self._zeroing, step=step)
        index = self._index if step else None
        base = replace(base, step_index=index, silent=self._silent(), offered=self._offered())
        if self._paused:
            self.prompt = replace(
                base, phase=Phase.PAUSED, instruction=_("Paused. Still recording.")
            )
        elif self._taken:
            asking = tuple(self._taken.asking)
            instruction = wording.typing_request(asking, self._bench)
            base = replace(base, asking=asking, given=dict(self._taken.typed))
            self.prompt = replace(base, phase=Phase.TYPING, instruction=instruction)
        elif step or self._zeroing:
            watched = self._watched()
            self._verdicts = self._settling.verdicts(watched, self._samples, self._now, self._since)
            settling = tuple(name for name, v in self._verdicts.items() if not v.steady)
            phase = Phase.SETTLING if settling else Phase.READY
            detail = wording.unsettled(self._verdicts) if settling else _("Capture when it is set.")
            self.prompt = replace(base, phase=phase, detail=detail, settling=settling)
            if step:
                self._guide(step)
            else:
                self._guide_zeroing()
        else:
            self.prompt = replace(base, instruction=wording.closing_request(self._values))

    def _guide_zeroing(self) -> None:
        instruction = _("Zeroing: stop the pump, vent the gauges to the air, and take the zeros.")
        self.prompt = replace(self.prompt, instruction=instruction)
        if self.prompt.phase is Phase.READY:
            self.prompt = replace(self.prompt, detail=_("Take them once the vents are open."))
        if is_running({name: v for name, v in self._values.items() if name == "speed"}):
            detail = _("The pump is still turning.")
            self.prompt = replace(self.prompt, phase=Phase.ADJUSTING, detail=detail)

    def _guide(self, step: Step) -> None:
        """Tell the operator what the step still needs, and capture it if it needs nothing."""
        last, before = self._last or (None, {})
        silent = self.prompt.silent
        guidance = guide(
            step,
            last,
            self._values,
            self._bench,
            self.units,
            armed=self._armed,
            silent=silent,
            last_flow=self._last_flow,
            vented=self._vented,
            was_running=self._was_running,
        )
        extra = self._retaking or self.progress.steps[self._index or 0].added
        moved = self._settling.has_moved(before, self._verdicts)
        if moved is False and any(c.name == "flow" for c in self._bench.typed_channels):
            # The other channels may barely feel the valve. The flow is compared once it is typed.
            moved = None
        must_move = not extra and needs_movement(step, last)
        instruction = " ".join(guidance.requests) or _("Leave everything as it is.")
        prompt = replace(self.prompt, instruction=instruction, gauges=guidance.gauges)
        if must_move and moved is False:
            detail = _("Nothing has moved since the last point.")
            prompt = replace(prompt, phase=Phase.ADJUSTING, detail=detail, untouched=True)
            if not guidance.requests:
                words = _("Go to {step}.").format(step=wording.describe_step(step, self.units))
                prompt = replace(prompt, instruction=words)
        elif guidance.off_target:
            prompt = replace(prompt, phase=Phase.ADJUSTING, detail="")
        elif extra and step.flow is None and not self._retaking:
            prompt = replace(prompt, instruction=_("Set the valve for the extra point."))
        if silent:
            phase = Phase.SETTLING if prompt.phase is Phase.READY else prompt.phase
            prompt = replace(prompt, phase=phase, detail=wording.no_reading(silent))
        self.prompt = prompt
        by_hand = guidance.unseen or self.plan.sections.capture == "manual" or not self._verdicts
        by_hand |= bool(extra and step.flow is None) or (must_move and moved is None)
        if prompt.phase is Phase.READY and not by_hand:
            if self._settling.is_complete(self._samples, self._window_start(), self._now):
                self._take()
            else:
                detail = _("Collecting readings.")
                self.prompt = replace(prompt, phase=Phase.SETTLING, detail=detail)

    def _check_zeros(self) -> None:
        if self.prompt.phase is not Phase.READY:
            cause = _("the zeros cannot be taken yet. {why}")
            raise InputError(cause.format(why=self.prompt.detail), code="zeros_not_ready")
        for name, verdict in self._verdicts.items():
            check_zero(self._bench, self._bench.channels[name], verdict.mean)

    def _take(self, *, untouched: bool = False) -> None:
        """Fix the averaging window, then ask for the typed readings, if there are any."""
        known = self.progress.typed_once
        zeroed = zeroed_channels(self._bench)
        asking = [
            channel.name
            for channel in self._bench.typed_channels
            if (channel.ask_once or not self._zeroing or channel in zeroed)
            and known.get(channel.name) is None
        ]
        self._taken = _Taken(self._window_start(), self._now, self._verdicts, asking, untouched)
        self._complete_or_ask(self._taken)

    def _complete_or_ask(self, taken: _Taken) -> None:
        if taken.asking:
            self._assess()
            return
        if self._zeroing:
            names = [channel.name for channel in zeroed_channels(self._bench)]
            window = {"start": taken.start, "end": taken.end}
            self._record(EventKind.ZERO, channels=names, typed=taken.typed, **window)
            self._zeroing, self._vented, self._was_running = False, True, False
        elif step := self.prompt.step:
            self._publish(self._capture_of(step, taken).to_event(self._now))
            self._last, self._vented = (step, taken.verdicts), False
            self._last_flow = self._values.get("flow")
            self._note_flow()
        self._begin_where_left()

    def _note_flow(self) -> None:
        """A typed flow is all that tells which way the valve must go next."""
        if (channel := self._bench.channels.get("flow")) and channel.typed:
            raw = self.progress.captures[-1].typed.get("flow")
            self._last_flow = None if raw is None else channel.value_of(raw)

    def _capture_of(self, step: Step, taken: _Taken) -> Capture:
        return Capture(
            number=len(self.progress.captures) + 1,
            start=taken.start,
            end=taken.end,
            typed=self.progress.typed_once | taken.typed,
            step=self._index,
            label=step.label,
            frequency=step.frequency,
            speed=step.speed,
            flow=step.flow,
            npsh=step.npsh,
            unsteady=tuple(name for name, v in taken.verdicts.items() if not v.steady),
            untouched=taken.untouched or self._repeats_last_flow(step, taken),
            replaces=self._retaking.number if self._retaking else None,
        )

    def _repeats_last_flow(self, step: Step, taken: _Taken) -> bool:
        flow, last = taken.typed.get("flow"), self._last[0] if self._last else None
        if not flow or self._retaking or not needs_movement(step, last) or step.npsh:
            return False
        return flow == self.progress.captures[-1].typed.get("flow")
