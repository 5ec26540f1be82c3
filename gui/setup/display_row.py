"""The line in which a user types what an instrument's display shows, and what comes of it."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from daq.bench import Bench
from daq.errors import InputError
from daq.forms import display_check
from daq.forms.entries import write_quantity
from daq.i18n import _
from daq.units import quantity_name
from gui.common.dialogs import error_words
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, column, label, row, show_status
from gui.setup.editing import Editing
from gui.setup.editors import Chooser


class DisplayRow(QWidget):
    """No unit is chosen at first: one that was taken on trust would hide a wrong one."""

    compare_requested = Signal()
    mended = Signal()

    def __init__(self, editing: Editing, channel: str, units: Sequence[str]) -> None:
        super().__init__()
        self._editing, self.channel = editing, channel
        self._found: display_check.Comparison | None = None
        self.setObjectName(f"display.{channel}")
        name = _("{quantity}, on the display").format(quantity=quantity_name(channel))
        self.line = QLineEdit()
        self.line.setAccessibleName(name)
        self.line.setFixedWidth(90)
        self.line.returnPressed.connect(self.compare_requested)
        self.unit = Chooser((each, _("no unit") if each == "1" else each) for each in units)
        self.unit.setPlaceholderText(_("Unit"))
        self.unit.setCurrentIndex(-1)
        self.unit.setAccessibleName(_("Unit"))
        self.unit.setFixedWidth(100)
        #: The channel's live reading, on one line.
        self.reading = ShortLabel()
        self._words = label(wrap=True)
        self._mend = button(_("Mend it"), self._apply, "primary")
        compare = button(_("Compare"), self.compare_requested.emit)
        entry = row(label(name, wrap=True), self.line, self.unit, compare, spacing=4)
        outcome = row(self._words, self._mend)
        for line in (entry, outcome):
            line.setStretch(0, 1)
        self.setLayout(column(entry, self.reading, outcome, spacing=2))
        self.show_record()

    @property
    def entry(self) -> tuple[str, str]:
        """The number as typed, and the unit."""
        return self.line.text(), self.unit.value or ""

    @entry.setter
    def entry(self, entry: tuple[str, str]) -> None:
        self.line.setText(entry[0])
        self.unit.setCurrentIndex(self.unit.values.index(entry[1]) if entry[1] else -1)

    @property
    def disagrees(self) -> bool:
        return bool(self._found and not (self._found.agrees or self._found.is_open))

    def show_record(self) -> None:
        """What the bench says of this channel's last check."""
        bench = self._editing.bench
        stands, words = display_check.check_status(bench, self.channel, bench.folder)
        self._say(Status.GOOD if stands else Status.IDLE, words)

    def wait(self) -> None:
        self._say(Status.INFO, _("Reading…"))

    def compare(self, bench: Bench, raws: Sequence[float]) -> None:
        shown = write_quantity(*self.entry) or ""
        try:
            found = display_check.compare_with_display(bench, self.channel, raws, shown)
        except InputError as error:
            unitless = error.code == "unit_missing"
            words = _("Type the number on the display, and choose its unit.")
            self._say(Status.BAD, words if unitless else error_words(error))
            return
        display_check.record_check(self._editing.bench, bench, found, date.today())
        status = Status.GOOD if found.agrees else Status.WARNING if found.is_open else Status.BAD
        self._say(status, found.describe(), found)

    def _say(
        self, status: Status, words: str, found: display_check.Comparison | None = None
    ) -> None:
        self._found = found
        show_status(self._words, status, words)
        self._mend.setVisible(bool(found and found.mend))

    def _apply(self) -> None:
        if self._found:
            display_check.apply_mend(self._editing.bench, self._found)
            self.mended.emit()
