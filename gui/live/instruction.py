"""The one large instruction, what it waits for, and the key that takes the point."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QStackedWidget

from daq.bench import Bench
from daq.i18n import _
from daq.procedure import Phase, Prompt, describe_offered
from daq.session import View
from daq.units import DisplayUnits
from gui.common.theme import Status
from gui.common.widgets import button, column, restyle, row, show_status
from gui.common.wording import sentence
from gui.live.conductor import Conductor
from gui.live.gauges import Gauges
from gui.live.large_text import FittedLabel, enlarge
from gui.live.typed import TypedEntry

_FLASH_MS = 3500
_HEIGHT = 116


class Instruction(QFrame):
    def __init__(self, conductor: Conductor, act: Callable[[], None]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.words, self.detail = FittedLabel(34, 74, bold=True), FittedLabel(21, 42)
        self.gauges, self.entry = Gauges(conductor.session.bench), TypedEntry(conductor)
        self._bench = conductor.session.bench
        self._aside = QStackedWidget()
        self._aside.addWidget(self.gauges)
        self._aside.addWidget(self.entry)
        self._aside.setFixedSize(330, _HEIGHT)
        self.action = button("", act, once=True)
        enlarge(self.action, 19)
        self.action.setFixedSize(176, _HEIGHT - 12)
        self.action.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._flashed = (Status.INFO, "")
        self._flash_timer = QTimer(self, singleShot=True, interval=_FLASH_MS)
        layout = row(
            column(self.words, self.detail, spacing=0), self._aside, self.action, spacing=22
        )
        layout.setStretch(0, 1)
        layout.setContentsMargins(18, 6, 12, 6)
        self.setLayout(layout)
        conductor.refused.connect(self.refuse)

    def flash(self, status: Status, text: str) -> None:
        """Say this for a few seconds, in place of the detail."""
        self._flashed = (status, sentence(text))
        self._flash_timer.start()

    def refuse(self, text: str) -> None:
        self.flash(Status.WARNING, text)

    def show_view(self, view: View, units: DisplayUnits) -> None:
        prompt = view.prompt or Prompt(Phase.DONE, _("Recording every channel."))
        self.entry.follow(prompt)
        typing = prompt.phase is Phase.TYPING
        self._aside.setCurrentWidget(self.entry if typing else self.gauges)
        self._aside.setVisible(typing or bool(prompt.gauges))
        self.gauges.present(prompt.gauges, units)
        self.words.setText(self.entry.instruction if typing else prompt.instruction)
        detail = self._flashed if self._flash_timer.isActive() else _detail(prompt, self._bench)
        show_status(self.detail, *(self.entry.message if typing else detail))
        self.action.setText(_action(prompt))
        waiting = prompt.phase in (Phase.ADJUSTING, Phase.SETTLING)
        restyle(self.action, "role", "" if waiting else "primary")


def _detail(prompt: Prompt, bench: Bench) -> tuple[Status, str]:
    words = prompt.detail
    if prompt.offered:
        words = f"{words} {describe_offered(prompt.offered, bench)}".strip()
    if prompt.silent and prompt.step:
        return Status.BAD, words
    if prompt.phase is Phase.READY:
        return Status.GOOD, words
    return Status.INFO if prompt.phase is Phase.SETTLING else Status.WARNING, words


def _action(prompt: Prompt) -> str:
    if prompt.phase is Phase.TYPING:
        return _("Next\n(Enter)")
    if prompt.phase is Phase.PAUSED:
        return _("Continue")
    if prompt.phase is Phase.DONE:
        return _("Finish\n(Ctrl+S)")
    if prompt.untouched:
        return _("Capture\nanyway…")
    return _("Take zeros\n(Space)") if prompt.zeroing else _("Capture\n(Space)")
