"""The export dialog: what to write, in which language, with the choices now on show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFormLayout, QWidget

from daq.export import CsvForm, ExportOptions, export_results, export_samples
from daq.export.destination import check_destination
from daq.export.formats import ALL_FIGURES
from daq.i18n import LANGUAGES, N_, _, language, using_language
from daq.report.elements import Chart
from daq.results import Results, load_results
from daq.results.wording import warnings_of
from daq.study import StudyOptions
from gui.common import dialogs
from gui.common.preferences import Preferences
from gui.common.tasks import Task, run_task
from gui.common.theme import Status
from gui.common.wording import for_window
from gui.results.fields import Choice
from gui.results.reading import TableResults
from gui.results.saving import write_unless_cancelled


@dataclass(frozen=True)
class _Kind:
    title: str
    suffix: str
    samples: bool = False


_KINDS = (
    _Kind(N_("Report (PDF)"), ".pdf"),
    _Kind(N_("Workbook (XLSX)"), ".xlsx"),
    _Kind(N_("Points (CSV)"), ".csv"),
    _Kind(N_("Figure (PNG)"), ".png"),
    _Kind(N_("Figure (SVG)"), ".svg"),
    _Kind(N_("EPANET curves (INP)"), ".inp"),
    _Kind(N_("Every sample (CSV)"), ".csv", samples=True),
)


class ExportDialog(dialogs.Question):
    def __init__(self, parent: QWidget, results: Results, charts: Sequence[Chart]) -> None:
        form = QFormLayout()
        text = _("The fit, the points left out, the conversion and the units are those on show.")
        super().__init__(parent, _("Export"), text, [_("Save…")], cancel=_("Cancel"), body=form)
        kinds = [kind for kind in _KINDS if results.header or not kind.samples]
        self.kind = Choice((_(kind.title), kind) for kind in kinds)
        self.language = Choice((name, code) for code, name in LANGUAGES.items())
        self.language.choose(language())
        self.csv_form: Choice[CsvForm | None] = Choice(
            [
                (_("As the language"), None),
                (_("International: 1.5,2.5"), CsvForm.INTERNATIONAL),
                (_("Brazilian: 1,5;2,5"), CsvForm.BRAZILIAN),
            ]
        )
        figures = [(chart.title, chart.key) for chart in charts]
        self.figure = Choice([*figures, (_("All in one picture"), ALL_FIGURES)])
        form.addRow(_("What"), self.kind)
        form.addRow(_("Language"), self.language)
        form.addRow(_("CSV form"), self.csv_form)
        form.addRow(_("Figure"), self.figure)
        self.kind.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        self.csv_form.setEnabled(self.kind.value.suffix == ".csv")
        self.figure.setEnabled(self.kind.value.suffix in (".png", ".svg"))


def export(
    parent: QWidget,
    results: Results,
    study: StudyOptions,
    charts: Sequence[Chart],
    preferences: Preferences,
) -> None:
    dialog = ExportDialog(parent, results, charts)
    wanted = dialogs.run_dialog(dialog)
    kind, code = dialog.kind.value, dialog.language.value
    options = ExportOptions(preferences.units, dialog.csv_form.value, study, dialog.figure.value)
    dialog.deleteLater()
    if not wanted:
        return
    ending = _("samples") if kind.samples else _("results")
    suggested = preferences.folder / f"{results.name}-{ending}{kind.suffix}"
    filters = f"{kind.suffix[1:].upper()} (*{kind.suffix})"
    if (path := dialogs.save_file(parent, _("Export"), filters, suggested)) is None:
        return
    preferences.folder = path.parent

    def work(task: Task) -> Sequence[str]:
        check_destination(path, results.source, force=True)
        write = partial(_write_in, code, task, results, options, kind.samples)
        return write_unless_cancelled(task, path, write)

    run_task(parent, work, partial(_tell_saved, parent, path), title=_("Exporting"))


def _write_in(
    code: str, task: Task, results: Results, options: ExportOptions, samples: bool, path: Path
) -> Sequence[str]:
    reword = code != language()
    with using_language(code):
        if samples and results.source:
            return export_samples(results.source, path, options=options, progress=task.report)
        return export_results(_reworded(results) if reword else results, path, options=options)


def _reworded(results: Results) -> Results:
    """Results carry warnings in the language in which they were made."""
    if isinstance(results, TableResults) and results.source:
        again = load_results(results.source, results.bench, results.options)
        return replace(results, warnings=again.warnings, mapping=again.mapping)
    worded = warnings_of(results.points, results.events, simulated=results.simulated)
    return replace(results, warnings=worded)


def _tell_saved(parent: QWidget, path: Path, warnings: Sequence[str]) -> None:
    title, text = _("Saved {path}").format(path=path.name), "\n".join(map(for_window, warnings))
    choices = [_("OK"), _("Open the file"), _("Open the folder")]
    dialog = dialogs.Question(parent, title, text, choices, status=Status.GOOD)
    if target := {2: path, 3: path.parent}.get(dialogs.run_dialog(dialog)):
        QDesktopServices.openUrl(QUrl.fromLocalFile(target))
    dialog.deleteLater()
