"""One table or one chart, saved as it is shown."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtWidgets import QWidget

from daq.errors import InputError, Notice
from daq.export import ExportOptions
from daq.export.csv_form import csv_rows
from daq.export.destination import check_destination
from daq.files import whole_file
from daq.i18n import _
from daq.report.elements import Chart, Table, texts_of
from gui.common import dialogs
from gui.common.preferences import Preferences
from gui.common.tasks import Result, Task, run_task
from gui.common.wording import for_window


def write_unless_cancelled(task: Task, path: Path, write: Callable[[Path], Result]) -> Result:
    """Writers cannot be interrupted, so they write elsewhere until it is known to be wanted."""
    with TemporaryDirectory() as folder:
        draft = Path(folder, path.name)
        try:
            result = write(draft)
        except InputError as error:
            error.file = path if error.file == draft else error.file
            raise
        task.report(1.0)
        with whole_file(path, force=True) as scratch:
            shutil.copyfile(draft, scratch)
    return result


class Saver:
    """Knows what is on show: its `name` starts each file's, and its `source` is never replaced."""

    def __init__(self, owner: QWidget, preferences: Preferences) -> None:
        self._owner, self._preferences = owner, preferences
        self.name = ""
        self.source: Path | None = None

    def save_chart(self, chart: Chart) -> None:
        def write(path: Path) -> Sequence[Notice]:
            from daq.report.characters import lacking_characters
            from daq.report.figures import save_charts

            save_charts([chart], path)
            return lacking_characters(texts_of([chart]))

        self._save(_("Save the figure"), f"{chart.key}.png", (".png", ".svg"), write)

    def save_table(self, table: Table) -> None:
        def write(path: Path) -> Sequence[Notice]:
            with csv_rows(path, brazilian=ExportOptions().brazilian) as write_row:
                for row in (table.headings, *table.rows):
                    write_row(row)
            return ()

        words = "".join(each if each.isalnum() else " " for each in table.title.lower()).split()
        self._save(_("Save the table"), f"{'-'.join(words)}.csv", (".csv",), write)

    def _save(
        self,
        title: str,
        name: str,
        suffixes: tuple[str, ...],
        write: Callable[[Path], Sequence[Notice]],
    ) -> None:
        """Ask where, and write. Only the warnings that `write` returns call for a dialog."""
        filters = f"{title} ({' '.join(f'*{suffix}' for suffix in suffixes)})"
        suggested = self._preferences.folder / f"{self.name}-{name}"
        if (path := dialogs.save_file(self._owner, title, filters, suggested)) is None:
            return
        if path.suffix.lower() not in suffixes:
            words = _("End the name with {endings}.").format(endings=", ".join(suffixes))
            dialogs.tell(self._owner, title, words)
            return
        self._preferences.folder, source = path.parent, self.source

        def work(task: Task) -> Sequence[Notice]:
            check_destination(path, source, force=True)
            return write_unless_cancelled(task, path, write)

        def tell(warnings: Sequence[Notice]) -> None:
            if warnings:
                saved = _("Saved {path}").format(path=path.name)
                dialogs.tell(self._owner, saved, "\n".join(map(for_window, warnings)))

        run_task(self._owner, work, tell, title=title)
