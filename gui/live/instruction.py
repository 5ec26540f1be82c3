"""The one large instruction, what it waits for, and the key that takes the point."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QStackedWidget, QWidget

from daq.bench import Bench
from daq.i18n import _
from daq.procedure import Phase, Prompt, describe_offered
from daq.results.off_curve import describe_query
from daq.results.outliers import SuspectReading
from daq.session import View
from daq.units import DisplayUnits
from gui.common.theme import Status
from gui.common.widgets import button, column, label, restyle, row, show_status
from gui.common.wording import sentence
from gui.live.conductor import Conductor
from gui.live.gauges import Gauges
from gui.live.large_text import FittedLabel, enlarge
from gui.live.typed import TypedEntry

_FLASH_MS = 3500
_HEIGHT = 116


class Instruction(QFrame):
    """`query` is the reading off the curve that is being asked about, if there is one."""

    correction_asked = Signal(object)

    def __init__(self, conductor: Conductor, act: Callable[[], None]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.words, self.detail = FittedLabel(34, 74, bold=True), FittedLabel(21, 42)
        self.gauges, self.entry = Gauges(conductor.session.bench), TypedEntry(conductor)
        self._conductor, self._bench = conductor, conductor.session.bench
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
        self.refusal = _Line({_("Close"): self._drop_refusal})
        self._refused_at: View | None = None
        self.query: SuspectReading | None = None
        answers = {_("Correct it"): self._ask_correction} if self._bench.typed_channels else {}
        answers |= {_("Retake it"): self._retake, _("It is right (Ctrl+Enter)"): self.keep_queried}
        self._question = _Line(answers)
        whole = column(layout, self._question, self.refusal, spacing=2)
        whole.setContentsMargins(18, 6, 12, 6)
        self.setLayout(whole)
        conductor.refused.connect(self.refuse)

    def flash(self, status: Status, text: str) -> None:
        """Say this for a few seconds, in place of the detail."""
        self._flashed = (status, sentence(text))
        self._flash_timer.start()

    def refuse(self, text: str) -> None:
        """Say this until the operator closes it, or the test moves on."""
        self._refused_at = self._conductor.session.view
        self.refusal.say(sentence(text))

    def keep_queried(self) -> None:
        if query := self.query:
            self._conductor.do(lambda session: session.procedure.confirm(query.point))

    def show_view(self, view: View, units: DisplayUnits) -> None:
        prompt = view.prompt or Prompt(Phase.DONE, _("Recording every channel."))
        self.entry.follow(prompt)
        typing = prompt.phase is Phase.TYPING
        self._aside.setCurrentWidget(self.entry if typing else self.gauges)
        self._aside.setVisible(typing or bool(prompt.gauges))
        self.gauges.present(prompt.gauges, units)
        words = self.entry.instruction if typing else prompt.instruction
        self.query = query = _due_query(view, prompt)
        self._question.setVisible(query is not None)
        if query:
            self._ask_about(query, units)
        # An automatic capture does not wait for an answer, so its instruction must stay in sight.
        if query and self._bench.typed_channels and query.point == view.points[-1].number:
            words = _("Point {number} is off the curve. Check it before you move the valve.")
            words = words.format(number=query.point)
        self.words.setText(words)
        detail = self._flashed if self._flash_timer.isActive() else _detail(prompt, self._bench)
        show_status(self.detail, *(self.entry.message if typing else detail))
        self.action.setText(_action(prompt))
        waiting = prompt.phase in (Phase.ADJUSTING, Phase.SETTLING)
        restyle(self.action, "role", "" if waiting else "primary")
        if self._refused_at and _has_moved_on(self._refused_at, view):
            self._drop_refusal()

    def _ask_about(self, query: SuspectReading, units: DisplayUnits) -> None:
        point = _("Point {number}").format(number=query.point)
        self._question.say(f"{point}: {describe_query(query, units)}")

    def _ask_correction(self) -> None:
        if self.query:
            self.correction_asked.emit(self.query)

    def _retake(self) -> None:
        if query := self.query:
            self._conductor.do(lambda session: session.procedure.retake(query.point))

    def _drop_refusal(self) -> None:
        self._refused_at = None
        self.refusal.hide()


class _Line(QWidget):
    """A warning with the buttons that answer it, hidden until there is something to say."""

    def __init__(self, answers: Mapping[str, Callable[[], None]]) -> None:
        super().__init__()
        self._words = label(wrap=True)
        enlarge(self._words, 17, bold=False)
        buttons = [button(text, action, once=True) for text, action in answers.items()]
        for each in buttons:
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = row(self._words, *buttons, spacing=6)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str) -> None:
        show_status(self._words, Status.WARNING, text)
        self.show()


def _has_moved_on(before: View, now: View) -> bool:
    """Whether what was refused has since been done, or has stopped mattering."""
    if not (before.prompt and now.prompt):
        return False
    was, is_now = (
        (prompt.zeroing, prompt.step_index, prompt.phase is Phase.TYPING, len(view.points))
        for view, prompt in ((before, before.prompt), (now, now.prompt))
    )
    moved = before.prompt.untouched and not now.prompt.untouched
    became_ready = now.prompt.phase is Phase.READY and before.prompt.phase is not Phase.READY
    moved |= now.prompt.zeroing and became_ready
    return was != is_now or moved or (now.drive.engaged and not before.drive.engaged)


def _due_query(view: View, prompt: Prompt) -> SuspectReading | None:
    """None while readings are typed, and for a point that is being retaken."""
    if prompt.phase is Phase.TYPING:
        return None
    retaking = None if prompt.step_index is None else view.steps[prompt.step_index].point
    return None if retaking or not view.queries else view.queries[0]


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
