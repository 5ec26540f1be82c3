"""The Test screen in free mode."""

from daq.i18n import _
from daq.procedure import Phase
from daq.procedure.zeroing import zeroed_channels
from daq.session import Session
from gui.common.dialogs import confirm
from gui.common.preferences import Preferences
from gui.live.recording_page import RecordingPage


class FreePage(RecordingPage):
    """It has no steps to show, and nothing to save until the first capture."""

    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(session, preferences)
        self._remembered = session.recording
        self.dashboard.steps.hide()
        self.commands.offer_free_mode(zeros=bool(zeroed_channels(session.bench)))
        if self.simulator:
            self.simulator.autopilot.hide()

    def refresh(self) -> None:
        super().refresh()
        if self.session.recording and not self._remembered:
            self._remembered = True
            self._preferences.remember(self.session.path)
        self.end.setText(_("End the test") if self.session.recording else _("Stop watching"))

    def finish(self) -> bool:
        """Only a point that is half typed would be cut short."""
        prompt = self.session.view.prompt
        if prompt and prompt.phase is Phase.TYPING and not self._closing.begun:
            text = _("What was recorded is saved, and the run can be resumed later.")
            if not confirm(self, _("End the test now?"), text, _("End the test"), risky=True):
                return False
        if self._timer.isActive():
            self._closing.begin()
        return True
