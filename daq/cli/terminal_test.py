"""Run a test in the terminal, from its first view to its closed file."""

import math
import time
from pathlib import Path

from daq.cli.app import FAILED, INTERRUPTED
from daq.cli.background_output import background_output
from daq.cli.console import Keyboard
from daq.cli.dialogue import Dialogue
from daq.cli.narrator import Narrator
from daq.cli.printing import tell, warn
from daq.cli.unsaved import close_or_ask
from daq.i18n import _
from daq.procedure import Phase
from daq.procedure.targets import may_be_running
from daq.runs import Ending
from daq.session import Autopilot, DriveState, Session, SessionThread
from daq.stream.wording import describe_event

_REFRESH = 0.05


@background_output()
def conduct(session: Session, signals: list[int], *, until: float = math.inf) -> int:
    """With an operator at the keyboard, or a script on standard input. Returns the exit code."""
    thread = SessionThread(session)
    dialogue = Dialogue(thread)
    keyboard = Keyboard(dialogue.overhear)
    narrator = Narrator(session.results().display(), status=keyboard.interactive)
    narrator.skip_history(session.view)
    ending: Ending | None = Ending.ERROR
    try:
        while not (signals or dialogue.finished or session.closed or session.view.time >= until):
            thread.heartbeat()
            narrator.narrate(session.view)
            narrator.advise(session.view, session.bench)
            dialogue.ask()
            if not _listen(keyboard, dialogue, session):
                break
        ending = Ending.INTERRUPTED if signals and session.plan and not _done(session) else None
    finally:
        _close(thread, ending, keyboard, narrator, signals)
    if thread.error:
        raise thread.error
    return _report(session, interrupted=ending is Ending.INTERRUPTED)


def conduct_unattended(session: Session, signals: list[int], *, brief: bool = False) -> int:
    """A simulated test, as fast as it computes."""
    narrator = Narrator(session.results().display(), brief=brief)
    narrator.skip_history(session.view)
    with session:
        pilot = Autopilot(session)
        while not (pilot.done or signals):
            pilot.advance()
            narrator.narrate(session.view)
        session.close(None if pilot.done else Ending.INTERRUPTED)
    narrator.narrate(session.view)
    return _report(session, interrupted=not pilot.done)


def _done(session: Session) -> bool:
    return bool(session.view.prompt and session.view.prompt.phase is Phase.DONE)


def _listen(keyboard: Keyboard, dialogue: Dialogue, session: Session) -> bool:
    """Take one line, if there is one. False when the test waits for input that cannot come."""
    # At a terminal, what was typed before Ctrl-D is still heard.
    if keyboard.exhausted if keyboard.interactive else keyboard.ended:
        dialogue.end_input(interactive=keyboard.interactive)
    line = None if dialogue.finished else keyboard.peek()
    # A script's lines are all there at once: its captures and readings wait for their moment.
    if line is not None and (keyboard.interactive or dialogue.waiting or line[:1].isalpha()):
        dialogue.hear(keyboard.take() or "")
    elif keyboard.exhausted and dialogue.waiting:
        return False
    else:
        time.sleep(_REFRESH)
    return True


def _close(
    thread: SessionThread,
    ending: Ending | None,
    keyboard: Keyboard,
    narrator: Narrator,
    signals: list[int],
) -> None:
    """If the run cannot be written where it is, ask for another place rather than lose it."""
    session = thread.session

    def close(elsewhere: Path | None) -> None:
        try:
            if elsewhere:
                thread.call(lambda session: session.relocate(elsewhere)).result()
            thread.call(lambda session: session.close(ending)).result()
        finally:
            narrator.narrate(session.view)

    try:
        close_or_ask(close, session.path, keyboard, signals)
    finally:
        thread.end()
        narrator.narrate(session.view)


def _report(session: Session, *, interrupted: bool) -> int:
    warn(session.results().warnings)
    tell(_("Saved {path}").format(path=session.path))
    if session.plan and not _done(session):
        tell(_("Steps are left. To go on, give the same command with --resume."))
        if not session.simulated and may_be_running(session.view.live.result.values):
            tell(_("If the pump is running, stop it."))
    for alarm in session.left_running:
        tell(describe_event(alarm))
    if session.view.drive is DriveState.UNCONFIRMED:
        tell(_("ALARM: STOP NOT CONFIRMED. The motor may be running: stop it by hand"))
        return FAILED
    return INTERRUPTED if interrupted else 0
