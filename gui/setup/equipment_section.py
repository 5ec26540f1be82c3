"""The first page: what the lab has, which decides what is asked next."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QWidget

from daq.i18n import N_, _
from gui.common.widgets import button, card, column, label, row
from gui.setup.section import Part, Section


class EquipmentSection(Section):
    title = N_("What do you have?")
    intro = N_("You are asked only for what that needs. Everything else is under “More”.")

    dials_chosen = Signal()
    instruments_chosen = Signal()
    open_requested = Signal()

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
        )


def _choice(choose: QWidget, text: str, *below: Part) -> QFrame:
    choose.setMinimumSize(260, 48)
    line = row(choose, label(text, wrap=True), spacing=18)
    line.setStretch(1, 1)
    return card(column(line, *below), 16)
