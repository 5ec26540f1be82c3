"""A power analyser's log, merged into a recorded run."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFormLayout, QProgressBar, QWidget

from daq import importing
from daq.errors import InputError
from daq.i18n import _
from daq.tables import TableOptions
from daq.units import find_unit, format_number
from gui.common import dialogs
from gui.common.dialogs import problem_words
from gui.common.filters import table_filter
from gui.common.tasks import Cancelled, Task, run_task
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, column, label, row, show_status
from gui.common.wording import for_window, role_name
from gui.results.fields import Choice, Number, date_order


def merge_log(parent: QWidget, run_path: Path, on_done: Callable[[Path], object]) -> None:
    """`on_done` gets the run's path, once the log is in it."""
    log = dialogs.open_file(
        parent, _("Choose the Power Log export"), table_filter(), run_path.parent
    )
    if log is None:
        return
    dialog = MergeDialog(parent, log, run_path)
    dialogs.run_dialog(dialog)
    merged = dialog.merged
    dialog.deleteLater()
    if merged:
        status = Status.WARNING if merged.warnings else Status.GOOD
        dialogs.tell(parent, _("The log is merged"), _summary(merged), status)
        on_done(merged.path)


def _summary(merged: importing.Merged) -> str:
    offset, doubt = format_number(merged.offset, 1), format_number(merged.doubt, 1)
    words = _("Clock offset, as given: {offset} s")
    if merged.doubt:
        words = _("Clock offset, estimated: {offset} ± {doubt} s")
    lines = [
        words.format(offset=offset, doubt=doubt),
        _("Points with readings: {count}").format(count=len(merged.points)),
        "",
        *(f"{role_name(name)}: {source}" for name, source in merged.mapping.items()),
        "",
        *(f"{Status.WARNING.symbol} {for_window(warning)}" for warning in merged.warnings),
    ]
    return "\n".join(lines).strip()


class MergeDialog(QDialog):
    def __init__(self, parent: QWidget, log: Path, run: Path) -> None:
        super().__init__(parent)
        self._log, self._run = log, run
        self._working = self._stopping = False
        self.merged: importing.Merged | None = None
        self.setWindowTitle(_("Merge a Power Log export"))
        self._bar = QProgressBar(textVisible=False)
        self._bar.hide()
        self._problem = label(role="banner", wrap=True)
        self._problem.hide()
        self._merge = button(_("Merge"), self._start, "primary")
        self._merge.setDefault(True)
        about = _(
            "The offset is the seconds to add to the log's clock to get the computer's. Left "
            "blank, it is estimated from the steps in both. The recording itself is not changed."
        )
        layout = column(
            label(self.windowTitle(), "heading"),
            self._form(),
            label(about, "muted", wrap=True),
            self._problem,
            self._bar,
            None,
            row(None, self._merge, button(_("Cancel"), self.reject)),
            spacing=12,
        )
        layout.setContentsMargins(20, 18, 20, 16)
        self.setLayout(layout)
        self.resize(600, 340)

    def _form(self) -> QFormLayout:
        self.offset, self.dates = (
            Number(find_unit("s"), _("Estimate"), signed=True, most=1e10),
            date_order(),
        )
        self.offset.setAccessibleName(_("Clock offset"))
        self.stamps: Choice[str | None] = Choice(
            [
                (_("Not known"), None),
                (_("At the start of each interval"), "start"),
                (_("In the middle of each interval"), "middle"),
                (_("At the end of each interval"), "end"),
            ]
        )
        form = QFormLayout()
        form.addRow(_("Log"), ShortLabel(self._log.name))
        form.addRow(_("Into the run"), ShortLabel(self._run.name))
        form.addRow(_("Clock offset"), self.offset)
        form.addRow(_("Time stamps"), self.stamps)
        form.addRow(_("Dates"), self.dates)
        return form

    def reject(self) -> None:
        """The dialog waits for the work to stop: too late a cancel must not hide a merge."""
        self._stopping = True
        if not self._working:
            super().reject()

    def _start(self) -> None:
        try:
            offset = self.offset.value()
        except InputError as error:
            self._fail(error)
            return
        options, stamps = TableOptions(date_order=self.dates.value), self.stamps.value

        def work(task: Task) -> importing.Merged:
            def progress(done: float) -> None:
                if self._stopping and done < 1:
                    raise Cancelled
                task.report(done)

            return importing.merge_log(
                self._log, self._run, options, offset=offset, stamps=stamps, progress=progress
            )

        self._set_working(True)
        run_task(self, work, self._done, on_error=self._fail).progressed.connect(self._advance)

    def _advance(self, done: float) -> None:
        self._bar.setValue(round(100 * done))

    def _set_working(self, working: bool) -> None:
        self._working = working
        self._merge.setEnabled(not working)
        self._bar.setVisible(working)
        self._bar.setValue(0)
        self._problem.hide()

    def _done(self, merged: importing.Merged) -> None:
        self._set_working(False)
        self.merged = merged
        self.accept()

    def _fail(self, error: Exception) -> None:
        self._set_working(False)
        if self._stopping:
            self.reject()
            return
        show_status(self._problem, Status.BAD, problem_words(error, self._log))
        self._problem.show()
