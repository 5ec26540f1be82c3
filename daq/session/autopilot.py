"""An operator for the simulated rig: sets each step, reads the displays, and captures."""

import math

from daq.errors import InputError
from daq.i18n import _
from daq.procedure import Phase
from daq.session.session import Session

# Seconds after which it stops waiting, and takes the point as it is or skips it.
_PATIENCE = 240.0
# With no live channel, nothing says when the displays have settled.
_BLIND_WAIT = 30.0
_TICK = 0.5


class Autopilot:
    def __init__(self, session: Session) -> None:
        if session.simulation is None:
            raise InputError(_("only a simulated test can run unattended"), code="not_simulated")
        self._session, self._simulation = session, session.simulation
        self._task: object = None
        self._since = 0.0

    @property
    def done(self) -> bool:
        return self._session.procedure.prompt.phase is Phase.DONE

    def act(self) -> None:
        """Do what the prompt asks. Call it after each tick."""
        procedure, now = self._session.procedure, self._session.view.time
        prompt = procedure.prompt
        if prompt.phase in (Phase.DONE, Phase.PAUSED):
            return
        if (task := (prompt.zeroing, prompt.step_index)) != self._task:
            self._task, self._since = task, now
            if prompt.step and self._session.view.drive.engaged:
                self._simulation.set_valves(prompt.step)
            elif prompt.step:
                self._simulation.reach(prompt.step)
            else:
                self._simulation.prepare_zero()
                # The gauges may have been steady before they were vented.
                procedure.restart_step()
            return
        waited = now - self._since
        watched = any(channel.settle for channel in self._session.bench.live_channels)
        ready = prompt.phase is Phase.READY and (watched or waited > _BLIND_WAIT)
        restless = prompt.phase is Phase.SETTLING and prompt.step and waited > _PATIENCE
        if prompt.phase is Phase.TYPING:
            for name in prompt.asking:
                shown = self._simulation.display(name)
                procedure.type_reading(name, shown if math.isfinite(shown) else None)
        elif ready or restless:
            procedure.capture()
        elif waited > _PATIENCE:
            procedure.skip(_("the simulated rig cannot reach this step"))

    def advance(self) -> None:
        """Let half a second pass on the session's clock, and act."""
        self._session.clock.sleep(_TICK)
        self._session.heartbeat()
        self._session.tick()
        self.act()

    def run(self) -> None:
        while not self.done:
            self.advance()
