"""Correcting the bench of a run that has been recorded."""

from PySide6.QtWidgets import QDialog, QWidget

from daq.forms import new_drafts, recorded_draft
from daq.i18n import _
from daq.runs import RunHeader
from daq.units import DisplayUnits
from gui.common.dialogs import confirm, run_dialog
from gui.common.widgets import button, column
from gui.setup import rig_sections as rig
from gui.setup.channels_section import ChannelsSection
from gui.setup.editing import Editing
from gui.setup.guide import Guide
from gui.setup.pump_section import PumpSection

_SECTIONS = (
    rig.SiteSection,
    PumpSection,
    rig.MotorSection,
    rig.TapsSection,
    rig.DriveSection,
    ChannelsSection,
    rig.StudiesSection,
    rig.ReportSection,
)


class _Correction(QDialog):
    editing: Editing

    def reject(self) -> None:
        """Esc and the title bar's cross come here too."""
        title = _("Discard the changes to this bench?")
        if not self.editing.bench.changed or confirm(self, title, "", _("Discard"), risky=True):
            super().reject()


def edit_bench(parent: QWidget | None, text: str, header: RunHeader) -> str | None:
    """The corrected text, which is valid for this run; None if cancelled or left as it was."""
    dialog = _Correction(parent)
    drafts = recorded_draft(text, header), new_drafts(None)[1]
    editing = dialog.editing = Editing(dialog, *drafts, DisplayUnits(), header)
    dialog.setWindowTitle(_("Correct the bench"))

    def accept() -> None:
        if editing.bench.parsed:
            dialog.accept()
        else:
            guide.go_to_problem(0)

    buttons = [button(_("Apply the correction"), lambda: editing.check(accept), "primary")]
    buttons.append(button(_("Cancel"), dialog.reject))
    guide = Guide(editing, [section(editing) for section in _SECTIONS], beside=buttons)
    guide.go(0)
    dialog.setLayout(column(guide))
    dialog.resize(1260, 640)
    accepted = run_dialog(dialog)
    dialog.deleteLater()
    return editing.bench.text if accepted and editing.bench.changed else None
