"""Free mode: watching the instruments with no plan, and taking points at will."""

from dataclasses import replace

from daq.i18n import _
from daq.plan import Plan, parse_plan
from daq.procedure import Phase, Prompt
from daq.runs import Ending, RunHeader
from daq.runs.deferred import DeferredRecorder
from daq.session.session import Session
from daq.stream import Event, EventKind

#: In a free run's `about`.
FREE = {"mode": "free"}
_WORTH_A_FILE = (EventKind.POINT, EventKind.ZERO, EventKind.NOTE)


def is_free(header: RunHeader) -> bool:
    return FREE.items() <= header.about.items()


def free_plan(*, zeroing: bool = False) -> Plan:
    """No step, and no text for a run to store. The session adds a step for each point."""
    keys = f'zeroing = {str(zeroing).lower()}\ncapture = "manual"\n[[sweeps]]\npositions = 1'
    plan = parse_plan(keys)
    return replace(plan, text="", steps=())


class FreeSession(Session):
    """Made by `watch_session`. It never commands a drive, and has no file until a capture."""

    free = True

    @property
    def recording(self) -> bool:
        return not isinstance(self._recorder, DeferredRecorder) or self._recorder.begun

    def tick(self) -> None:
        if self.procedure.waiting_window:
            self._begin_run()
        if self.procedure.prompt.phase is Phase.DONE:
            self.procedure.add_point()
        super().tick()

    def close(self, ending: Ending | None = None) -> None:
        """With no steps to leave undone, it is complete unless a point is half typed."""
        typing = self.procedure.waiting_window is not None
        super().close(ending or (Ending.STOPPED if typing else Ending.COMPLETED))

    def _begin_run(self) -> None:
        if isinstance(self._recorder, DeferredRecorder):
            self._recorder.begin()

    def _publish(self, event: Event) -> None:
        if event.kind in _WORTH_A_FILE and not event.data.get("skipped"):
            self._begin_run()
        super()._publish(event)

    def _show(self) -> None:
        super()._show()
        if (prompt := self.view.prompt) and self._is_between_points(prompt):
            words = _("Press Space to capture a point and start a run.")
            if self.recording:
                words = _("Set the next point, and press Space.")
            phase = Phase.SETTLING if prompt.phase is Phase.DONE else prompt.phase
            self.view = replace(self.view, prompt=replace(prompt, instruction=words, phase=phase))

    def _is_between_points(self, prompt: Prompt) -> bool:
        index = prompt.step_index
        retaking = index is not None and self.view.steps[index].point is not None
        return not (prompt.zeroing or retaking or prompt.phase in (Phase.TYPING, Phase.PAUSED))
