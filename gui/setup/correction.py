"""Correcting the bench of a run that has been recorded, or of a table."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from daq.bench import Bench, parse_bench
from daq.forms import Draft, new_drafts, recorded_draft
from daq.i18n import _
from daq.runs import RunHeader
from daq.units import DisplayUnits
from gui.common.dialogs import confirm, run_dialog
from gui.common.widgets import button, column
from gui.setup import rig_sections as rig
from gui.setup.cells import Fold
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


def edit_bench(parent: QWidget | None, text: str, header: RunHeader, key: str = "") -> str | None:
    """The corrected text, which is valid for this run; None if cancelled or left as it was.

    The form opens at the field of `key`, such as "water.temperature".
    """
    draft = recorded_draft(text, header)
    return draft.text if _edit(parent, draft, header, key) else None


def edit_table_bench(parent: QWidget | None, bench: Bench, key: str = "") -> Bench | None:
    """The same for the bench that a table was read with, which may be empty."""
    draft: Draft[Bench] = Draft(
        bench.text or "format = 1\n", partial(parse_bench, attachments=bench.attachments)
    )
    return draft.parsed if _edit(parent, draft, None, key) else None


def _edit(parent: QWidget | None, draft: Draft[Bench], header: RunHeader | None, key: str) -> bool:
    dialog = _Correction(parent)
    drafts = draft, new_drafts(None)[1]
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
    dialog.setLayout(column(guide))
    _go_to_field(guide, key)
    dialog.resize(1260, 640)
    accepted = run_dialog(dialog)
    dialog.deleteLater()
    return bool(accepted) and draft.changed


def _go_to_field(guide: Guide, key: str) -> None:
    """Or else to the tick box that adds its table to the bench."""
    table = key.partition(".")[0]
    guide.go(next((at for at, each in enumerate(guide.sections) if table in each.tables), 0))
    section = guide.current
    fields: list[QWidget] = [*section.cells, *section.findChildren(QCheckBox, table)]
    for name in (key, table) if key else ():
        for field in fields:
            if f"{field.objectName()}.".startswith(f"{name}."):
                for fold in section.findChildren(Fold):
                    if fold.isAncestorOf(field):
                        fold.toggle.setChecked(True)
                field.setFocus()
                section.reveal(field)
                return
