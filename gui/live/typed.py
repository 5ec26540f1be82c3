"""Readings from the instruments' displays, typed one after another with the keyboard alone."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from daq.bench.dials import dial_heading
from daq.errors import InputError
from daq.i18n import _
from daq.procedure import Prompt, parse_typed, query_typed
from daq.procedure.wording import dial_hint
from daq.units.numbers import write_number
from gui.common.dialogs import error_words
from gui.common.theme import Status
from gui.common.widgets import button, column, row
from gui.common.wording import for_window
from gui.live.conductor import Conductor
from gui.live.large_text import enlarge


class _Field(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A held Enter would keep a doubtful reading, and leave all the others blank."""
        if not (event.isAutoRepeat() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)


class TypedEntry(QWidget):
    """`instruction`, `message` and `status` are for the large panel to show."""

    def __init__(self, conductor: Conductor) -> None:
        super().__init__()
        self._conductor, self._bench = conductor, conductor.session.bench
        self._prompt: Prompt | None = None
        self._names: tuple[str, ...] = ()
        self._given: dict[str, str] = {}
        self._index = 0
        self._queried: str | None = None
        self.doubt = ""
        self.field = _Field()
        enlarge(self.field, 38)
        self.field.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.field.setMaxLength(24)
        self.field.returnPressed.connect(self.enter)
        self.field.textEdited.connect(self._forget_doubt)
        self._back = button(_("Previous (↑)"), self._go_back)
        settles = bool(self._bench.live_channels)
        again = button(_("Settle again") if settles else _("Cancel"), self._restart)
        for each in (self._back, again):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(column(None, self.field, row(self._back, again), None, spacing=6))

    @property
    def channel(self) -> str | None:
        """The one whose reading is being typed."""
        return self._names[self._index] if self._names else None

    @property
    def instruction(self) -> str:
        return dial_heading(self._bench.channels[self.channel]) if self.channel else ""

    @property
    def message(self) -> tuple[Status, str]:
        if self.doubt:
            return Status.WARNING, self.doubt
        if self._names and (offered := self._offered()) and self.field.text() == offered:
            words = _("Typed before the interruption: {reading}. Enter keeps it.")
            return Status.WARNING, words.format(reading=offered)
        words = _("Type reading {number} of {count}, then Enter.")
        if self.channel and (hint := dial_hint(self._bench, self.channel)):
            words += f" {hint}"
        return Status.INFO, words.format(number=self._index + 1, count=len(self._names))

    def follow(self, prompt: Prompt) -> None:
        """Begin afresh if other readings are owed than those being typed."""
        self._prompt = prompt
        if self._conductor.pending:
            return
        owed = tuple(name for name in self._names if name not in self._given)
        if prompt.asking != owed or (self._given and not owed):
            self._names, self._given = prompt.asking, {}
            self._go_to(0)

    def enter(self) -> None:
        if len(self._given) == len(self._names):
            return
        index, text = self._index, self.field.text().strip()
        name = self._names[index]
        try:
            raw = parse_typed(self._bench.channels[name], text, self._bench)
        except InputError as error:
            self._query(for_window(error), None)
            return
        if text != self._queried and (question := self._question(name, raw)):
            self._query(question, text)
            return
        self._given[name] = text
        self._conductor.do(
            lambda session: session.procedure.type_reading(name, raw),
            otherwise=lambda error: self._refused(name, error),
        )
        if owed := [i for i, other in enumerate(self._names) if other not in self._given]:
            # One who went back types on in order, so a jump would put a reading in the wrong dial.
            self._go_to(index + 1 if index + 1 < len(self._names) else owed[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Up:
            self._go_back()
        else:
            super().keyPressEvent(event)

    def _offered(self) -> str:
        raw = self._prompt.offered.get(self._names[self._index]) if self._prompt else None
        return "" if raw is None else write_number(raw)

    def _question(self, name: str, raw: float | None) -> str | None:
        if raw is None:
            return _("Press Enter again to leave this reading blank.")
        step = self._prompt.step if self._prompt else None
        doubt = query_typed(self._bench, self._bench.channels[name], raw, step)
        return doubt and f"{doubt} " + _("Enter keeps it.")

    def _query(self, words: str, text: str | None) -> None:
        self.doubt, self._queried = words, text
        self.field.selectAll()

    def _refused(self, name: str, error: BaseException) -> None:
        if name in self._names:
            self._go_to(self._names.index(name))
            self._given.pop(name, None)
            self._query(error_words(error), None)

    def _forget_doubt(self) -> None:
        self.doubt, self._queried = "", None

    def _go_to(self, index: int) -> None:
        self._index = index
        self._forget_doubt()
        self.field.setText(
            self._given.get(self._names[index], self._offered()) if self._names else ""
        )
        self.field.selectAll()
        self.field.setAccessibleName(self.instruction)
        self._back.setEnabled(index > 0)

    def _go_back(self) -> None:
        self._go_to(max(self._index - 1, 0))

    def _restart(self) -> None:
        self._conductor.do(lambda session: session.procedure.restart_step())
