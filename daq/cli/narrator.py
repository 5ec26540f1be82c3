"""Print a test's new steps, points and alarms in the terminal."""

import shutil
import sys

from daq.bench import Bench
from daq.cli.port_command import describe_lost
from daq.cli.printing import point_line, tell
from daq.i18n import _
from daq.procedure import Phase, Prompt, StepStatus, describe_offered, describe_step
from daq.results.off_curve import describe_query
from daq.session import View
from daq.session.ports import lost_instruments
from daq.stream import EventKind, Quality
from daq.stream.wording import describe_event
from daq.units import DisplayUnits, quantity_name, quantity_names

_UNTOLD = (EventKind.STEP, EventKind.TYPED, EventKind.POINT)
_LIVE = ("flow", "head", "speed", "active_power")
_AT_ZERO = ("suction_pressure", "discharge_pressure", "torque", "speed")
_STATUS_INTERVAL = 2.0
_DETAIL_INTERVAL = 8.0


class Narrator:
    """Points go to standard output, and all else to standard error.

    `status` adds a line of live values now and then; a `brief` narrator leaves out instructions.
    """

    def __init__(self, units: DisplayUnits, *, status: bool = False, brief: bool = False) -> None:
        self._units, self._status, self._brief = units, status, brief
        self._events = self._points = 0
        self._step: object = None
        self._queried: set[tuple[int, str, float]] = set()
        self._lost: set[tuple[str, str]] = set()
        self._offers_told: set[int | None] = set()
        self._said: tuple[str, str] = ("", "")
        self._status_time = self._detail_time = -_DETAIL_INTERVAL

    def skip_history(self, view: View) -> None:
        """What happened before a run was resumed is no news, and an old alarm would mislead."""
        for age, event in enumerate(reversed(view.events), start=1):
            if event.kind == EventKind.RESUMED:
                self._events = view.event_count - age
                return

    def narrate(self, view: View) -> None:
        for point in view.points[self._points :]:
            print(point_line(point, self._units), flush=True)
        new = min(view.event_count - self._events, len(view.events))
        for event in view.events[len(view.events) - new :]:
            if event.kind not in _UNTOLD:
                bell = "\a" if event in view.alarms and sys.stderr.isatty() else ""
                tell(bell + describe_event(event, self._units))
        self._events, self._points = view.event_count, len(view.points)
        if view.prompt and not self._brief:
            self._query(view)
            self._instruct(view, view.prompt)
        typing = view.prompt and view.prompt.phase in (Phase.TYPING, Phase.DONE)
        if self._status and not typing and view.time - self._status_time >= _STATUS_INTERVAL:
            self._status_time = view.time
            self._show_status(view)

    def advise(self, view: View, bench: Bench) -> None:
        """Say once which instrument is lost, and which typed readings outlived an interruption."""
        lost = {(each.name, each.port): each for each in lost_instruments(bench, view)}
        for key, instrument in lost.items():
            if key not in self._lost:
                tell(describe_lost(instrument))
        self._lost = set(lost)
        prompt = view.prompt
        if prompt and prompt.offered and prompt.step_index not in self._offers_told:
            self._offers_told.add(prompt.step_index)
            tell(f"   {describe_offered(prompt.offered, bench)}")

    def status_line(self, view: View) -> str:
        values, parts = view.live.result.values, []
        wanted = _AT_ZERO if view.prompt and view.prompt.zeroing else _LIVE
        for name in [name for name in wanted if name in values] or list(view.live.channels)[:4]:
            parts.append(f"{quantity_name(name)} {self._units.text(name, values.get(name))}")
        dead = [n for n, live in view.live.channels.items() if live.quality != Quality.GOOD]
        if dead:
            parts.append(_("no reading: {names}").format(names=quantity_names(dead)))
        if view.saving_fails:
            parts.append(_("NOT saved since {seconds:.0f} s").format(seconds=view.saved_up_to))
        else:
            parts.append(_("saving automatically"))
        return " | ".join(parts)

    def _query(self, view: View) -> None:
        for query in view.queries:
            if (key := (query.point, query.reading, query.value)) not in self._queried:
                self._queried.add(key)
                words = _("Point {number} is off the curve. Check it before you move the valve.")
                tell(f"?? {words.format(number=query.point)} {describe_query(query, self._units)}")
                ways = _("Type “correct {number} CHANNEL VALUE”, “retake {number}” or “keep”.")
                tell("   " + ways.format(number=query.point))

    def _show_status(self, view: View) -> None:
        if view.live.channels:
            tell(f"  {self.status_line(view)}"[: shutil.get_terminal_size().columns * 2])

    def _instruct(self, view: View, prompt: Prompt) -> None:
        if prompt.step and (step := (prompt.step_index, len(view.points))) != self._step:
            self._step, self._said = step, ("", "")
            done = sum(state.status is not StepStatus.PENDING for state in view.steps)
            heading = _("Step {number} of {count}: {step}").format(
                number=min(done + 1, len(view.steps)),
                count=len(view.steps),
                step=describe_step(prompt.step, self._units),
            )
            tell(f"\n{heading}")
        if prompt.phase is Phase.TYPING:
            return
        ready = (
            _("Press Enter to take the zeros.") if prompt.zeroing else _("Press Enter to capture.")
        )
        detail = ready if prompt.phase is Phase.READY else prompt.detail
        if prompt.instruction != self._said[0]:
            tell(f">> {prompt.instruction}")
        # While settling, the channels that are named change by the second.
        too_soon = (
            prompt.phase is Phase.SETTLING and view.time - self._detail_time < _DETAIL_INTERVAL
        )
        if too_soon:
            detail = self._said[1]
        elif detail and detail != self._said[1]:
            self._detail_time = view.time
            tell(f"   {detail}")
        self._said = (prompt.instruction, detail)
