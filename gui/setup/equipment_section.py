"""The first page: what the lab has, which decides what is asked next."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QWidget

from daq.history.benches import SavedBench, saved_benches
from daq.i18n import N_, _
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.widgets import ShortLabel, button, card, column, label, row
from gui.setup.editing import Editing
from gui.setup.section import Part, Section

_WIDTH = 260
_MOST_SAVED = 5


class EquipmentSection(Section):
    title = N_("What do you have?")
    intro = N_("You are asked only for what that needs. Everything else is under “More”.")

    dials_chosen = Signal()
    instruments_chosen = Signal()
    open_requested = Signal()
    #: A path.
    bench_chosen = Signal(object)

    def __init__(self, editing: Editing, preferences: Preferences) -> None:
        super().__init__(editing)
        self._preferences = preferences

    @property
    def filled(self) -> bool:
        return bool(self.draft.names(("channels",)) or self.draft.names(("instruments",)))

    def build(self) -> Iterable[Part]:
        yield _choice(
            button(_("Dial gauges and a bucket"), self.dials_chosen.emit, "primary"),
            _("You read the gauges, and a stopwatch or a flow meter, and type what they show."),
        )
        yield _choice(
            button(_("Connected instruments"), self.instruments_chosen.emit, "primary"),
            _("At least one has a cable to this computer. The other readings can be typed."),
        )
        yield _choice(
            button(_("A saved bench…"), self.open_requested.emit, "primary"),
            _("The bench was described before. Go straight to the start of the test."),
            self._saved(),
        )

    def _saved(self) -> QWidget:
        """The latest benches, once the disk has been read."""
        holder, lines = QWidget(), column(spacing=4)
        holder.setLayout(lines)
        files, folders = self._preferences.benches, self._preferences.lab_folders

        def show(benches: list[SavedBench]) -> None:
            for bench in benches[:_MOST_SAVED]:
                name = holder.fontMetrics().elidedText(bench.name, Qt.TextElideMode.ElideRight, 230)
                choose = button(name, partial(self.bench_chosen.emit, bench.path))
                choose.setMinimumWidth(_WIDTH)
                line = row(choose, ShortLabel(bench.about, "muted"), spacing=18)
                line.setStretch(1, 1)
                lines.addLayout(line)

        run_task(holder, lambda _task: saved_benches(files, folders), show)
        return holder


def _choice(choose: QWidget, text: str, *below: Part) -> QFrame:
    choose.setMinimumSize(_WIDTH, 48)
    line = row(choose, label(text, wrap=True), spacing=18)
    line.setStretch(1, 1)
    return card(column(line, *below), 16)
