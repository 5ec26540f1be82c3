"""Alarms, the instruments' health and what is on disk: in sight on every page."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from daq.bench import Bench
from daq.i18n import _
from daq.runs import Trouble
from daq.session import DriveState, View
from daq.session.ports import LostInstrument
from daq.stream import Event, Quality
from daq.stream.wording import describe_event
from daq.units import DisplayUnits, quantity_name
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, label, restyle, row, set_tip, show_status
from gui.common.wording import sentence
from gui.live.large_text import FittedLabel
from gui.live.wording import clock_text

_MILD = (Trouble.DISK_LOW, "refused")
_DISK_CODES = tuple(Trouble)


def is_grave(alarm: Event) -> bool:
    return alarm.data.get("code") not in _MILD


class AlarmBanner(QFrame):
    """Alarms and lost instruments. `relocate` and `change_port` are called by its buttons."""

    def __init__(
        self,
        relocate: Callable[[], None] | None = None,
        change_port: Callable[[], None] | None = None,
    ) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.words = FittedLabel(20, 34, bold=True)
        self._can_relocate = relocate is not None
        self._can_change_port = change_port is not None
        self._elsewhere = button(_("Save in another folder…"), relocate)
        self._other_port = button(_("Change port…"), change_port)
        self._other_port.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        layout = row(self.words, self._elsewhere, self._other_port)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 0, 6, 0)
        self.setLayout(layout)
        self.hide()

    def show_view(
        self, view: View, units: DisplayUnits, lost: Sequence[LostInstrument] = ()
    ) -> None:
        self.setVisible(bool(view.alarms or lost))
        if view.alarms or lost:
            status = Status.BAD if lost or any(map(is_grave, view.alarms)) else Status.WARNING
            words = [sentence(describe_event(alarm, units)) for alarm in view.alarms]
            words += [instrument.describe() for instrument in lost]
            show_status(self.words, status, "  ·  ".join(words))
            restyle(self, "status", status)
            on_disk = any(alarm.data.get("code") in _DISK_CODES for alarm in view.alarms)
            self._elsewhere.setVisible(on_disk and self._can_relocate)
            # A drive that is only commanded has no channel by which to be found lost.
            unreached = bool(lost) or view.drive is DriveState.UNCONFIRMED
            self._other_port.setVisible(unreached and self._can_change_port)


class Health(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._instruments = {each.name: each.instrument for each in bench.live_channels}
        self.instruments, self.saved, self._file = ShortLabel(), label(), ShortLabel(role="muted")
        self._file.setMaximumWidth(280)
        layout = row(self.instruments, self._file, self.saved, spacing=18)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def show_view(self, view: View, units: DisplayUnits) -> None:
        names = ", ".join(dict.fromkeys(self._instruments.values()))
        channels = view.live.channels
        silent = [name for name in self._instruments if channels[name].quality is not Quality.GOOD]
        if silent:
            reasons = [
                describe_event(view.faults[name], units)
                if name in view.faults
                else f"{quantity_name(name)}: " + _("no reading")
                for name in silent
            ]
            if len(silent) > 1:  # one long reason must not hide the other channels
                reasons.insert(0, ", ".join(map(quantity_name, silent)) + ": " + _("no reading"))
            show_status(self.instruments, Status.BAD, "  ·  ".join(reasons))
        elif names:
            words = _("Every instrument is reading: {names}").format(names=names)
            show_status(self.instruments, Status.GOOD, words)
        else:
            show_status(self.instruments, Status.IDLE, _("Every reading is typed"))

    def show_unsaved(self) -> None:
        """In free mode, before the first capture."""
        show_status(self.saved, Status.IDLE, _("Only watching: nothing is being saved"))

    def show_saved(self, view: View, path: Path) -> None:
        if self._file.property("path") != str(path):
            self._file.setProperty("path", str(path))
            self._file.setText(path.name)
            set_tip(self._file, str(path))
        if view.saving_fails:
            words = _("Not saved to this file since {time}")
            show_status(self.saved, Status.BAD, words.format(time=clock_text(view.saved_up_to)))
        else:
            words = _("Saving automatically · {time}")
            show_status(self.saved, Status.GOOD, words.format(time=clock_text(view.time)))
