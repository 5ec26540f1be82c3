"""Ending a test: stop the drive, write the run, and find another place if that fails."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from daq.i18n import _
from daq.runs import Ending, UnsavedError
from daq.session import Session
from gui.common.dialogs import choose, confirm, error_words, save_file
from gui.common.filters import run_filter
from gui.live.conductor import Conductor


def ask_other_file(parent: QWidget, session: Session) -> Path | None:
    title = _("Save the run in another folder")
    return save_file(parent, title, run_filter(), Path.home() / session.path.name)


class Closing:
    """`on_end` is told whether the run's file was written."""

    def __init__(self, page: QWidget, conductor: Conductor, on_end: Callable[[bool], None]) -> None:
        self._page, self._conductor, self._on_end = page, conductor, on_end
        self._ending: Ending | None = None
        self._unsaved: UnsavedError | None = None
        self.begun = self.busy = False

    def begin(self, ending: Ending | None = None) -> None:
        self._ending = self._ending or ending
        if not self.busy:
            self._close(None)

    def _close(self, elsewhere: Path | None) -> None:
        def close(session: Session) -> None:
            if elsewhere:
                session.relocate(elsewhere, force=True)
            session.close(self._ending)

        self.begun = self.busy = True
        self._conductor.do(close, lambda: self._on_end(True), self._failed)

    def _failed(self, error: BaseException) -> None:
        if isinstance(error, UnsavedError):
            self._unsaved = error
        kept = bool(self._unsaved and self._unsaved.journal)
        text = error_words(error)
        if self._unsaved:
            text += f"\n\n{self._unsaved.whereabouts()}"
        leave = _("Save later") if kept else _("Give up")
        choices = [_("Save in another folder…"), _("Try again"), leave]
        answer = choose(self._page, _("The run could not be saved"), text, choices)
        path = ask_other_file(self._page, self._conductor.session) if answer == 0 else None
        if answer == 2 and (kept or self._confirm_loss()):
            self._on_end(False)
        elif answer == 1 or path:
            self._close(path)
        else:
            self.busy = False

    def _confirm_loss(self) -> bool:
        text = _("If you give up, only what had been saved before can be recovered.")
        title = _("Lose the latest readings?")
        return confirm(self._page, title, text, _("Give up"), risky=True)
