"""The wire log's switch, and “Save diagnostics”."""

from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from daq.acquisition.wire_log import current_wire_log, start_wire_log, stop_wire_log
from daq.diagnostics import save_diagnostics, window_wire_log
from daq.errors import InputError
from daq.i18n import _
from gui.common.dialogs import save_file, show_error, tell
from gui.common.tasks import run_task


class WireLogSwitch(QCheckBox):
    def __init__(self) -> None:
        super().__init__(_("Record the communication with the instruments"))
        self.setToolTip(_("Switch it on, make the fault happen, then save the diagnostics."))
        self.setChecked(current_wire_log() is not None)
        self.clicked.connect(self._switch)

    def _switch(self, on: bool) -> None:
        try:
            if on:
                start_wire_log(window_wire_log(), force=True)
            else:
                stop_wire_log()
        except InputError as error:
            self.setChecked(False)
            show_error(self, error)


def offer_diagnostics(parent: QWidget, bench_text: str | None, folder: Path) -> None:
    name = _("pumpbench-diagnostics") + f"-{date.today()}.zip"
    path = save_file(parent, _("Save diagnostics"), _("Zip files") + " (*.zip)", folder / name)
    if path is None:
        return

    def saved(names: list[str]) -> None:
        words = _("It holds {files}. Nothing was sent anywhere.").format(files=", ".join(names))
        tell(parent, _("Diagnostics saved"), f"{path}\n\n{words}")

    run_task(parent, lambda _task: save_diagnostics(path, bench_text, force=True), saved)
