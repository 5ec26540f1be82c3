"""The export dialog: what to write and in which language, with a preview of the report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFormLayout, QWidget

from daq.errors import code_of
from daq.export import CsvForm, ExportOptions, export_results, export_samples, export_study
from daq.export.destination import check_destination
from daq.export.formats import ALL_FIGURES
from daq.i18n import LANGUAGES, N_, _, language, using_language
from daq.report.elements import Chart
from daq.report.sections import OtherStudy
from daq.report.study_report import files_of
from daq.results import Results, load_results
from daq.results.loading import run_warnings
from daq.study import StudyOptions
from gui.common import dialogs
from gui.common.preferences import Preferences
from gui.common.tasks import Task, run_task
from gui.common.theme import Status
from gui.common.widgets import column, label, row
from gui.common.wording import for_window
from gui.results.fields import Choice
from gui.results.reading import TableResults
from gui.results.report_preview import ReportPreview
from gui.results.saving import write_unless_cancelled


@dataclass(frozen=True)
class _Kind:
    title: str
    suffix: str
    samples: bool = False
    #: Whether it is of the comparison, combination, system or schedule on show.
    of_study: bool = False


_KINDS = (
    _Kind(N_("Report (PDF)"), ".pdf"),
    _Kind(N_("Workbook (XLSX)"), ".xlsx"),
    _Kind(N_("Points (CSV)"), ".csv"),
    _Kind(N_("Figure (PNG)"), ".png"),
    _Kind(N_("Figure (SVG)"), ".svg"),
    _Kind(N_("EPANET curves (INP)"), ".inp"),
    _Kind(N_("Every sample (CSV)"), ".csv", samples=True),
    _Kind(N_("The study on show (PDF)"), ".pdf", of_study=True),
    _Kind(N_("The study on show (XLSX)"), ".xlsx", of_study=True),
)
_PREVIEW_HEIGHT = 900


class ExportDialog(dialogs.Question):
    def __init__(
        self,
        parent: QWidget,
        results: Results,
        options: ExportOptions,
        charts: Sequence[Chart],
        *,
        has_study: bool = False,
    ) -> None:
        form = QFormLayout()
        text = _("The fit, the points left out, the conversion and the units are those on show.")
        self.preview = ReportPreview(partial(_worded_in, results, language()), options)
        self._boxes_title = label(_("Sections after page 1"))
        choices = column(label(text, wrap=True), form, self._boxes_title, self.preview.boxes)
        body = row(choices, self.preview, spacing=16)
        super().__init__(parent, _("Export"), "", [_("Save…")], cancel=_("Cancel"), body=body)
        body.setStretch(1, 1)
        kinds = [kind for kind in _KINDS if results.header or not kind.samples]
        kinds = [kind for kind in kinds if has_study or not kind.of_study]
        kinds.sort(key=lambda kind: not kind.of_study)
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
        for choice in (self.kind, self.language):
            choice.changed.connect(self._follow_choices)
        self._form = form
        self._follow_choices()

    def options(self) -> ExportOptions:
        chosen = self.preview.options()
        return replace(chosen, csv_form=self.csv_form.value, figure=self.figure.value)

    def _follow_choices(self) -> None:
        """Show only what the kind of file has a use for."""
        kind = self.kind.value
        self._form.setRowVisible(self.csv_form, kind.suffix == ".csv")
        self._form.setRowVisible(self.figure, kind.suffix in (".png", ".svg"))
        # The study on show is already worded, in the window's language.
        self._form.setRowVisible(self.language, not kind.of_study)
        is_report = kind.suffix == ".pdf" and not kind.of_study
        for widget in (self.preview, self.preview.boxes, self._boxes_title):
            widget.setVisible(is_report)
        if layout := self.layout():
            layout.activate()
        size = self.sizeHint()
        if is_report:
            size.setHeight(min(self.screen().availableGeometry().height() - 60, _PREVIEW_HEIGHT))
            self.preview.show_in(self.language.value)
        self.resize(size)


def export(
    parent: QWidget,
    results: Results,
    study: StudyOptions,
    charts: Sequence[Chart],
    preferences: Preferences,
    extra: OtherStudy | None = None,
    *,
    section: str = "",
    testing: bool = False,
) -> None:
    """Ask what to write, and write it. `extra` is the study of several tests, or of a system.

    The `section` on show starts ticked, if the report can have it. While `testing`, the file is not
    offered to another program, which would cover STOP and take Esc.
    """
    from daq.report.printed import SECTION_NAMES

    ticked = [section] if section in SECTION_NAMES else []
    options = ExportOptions(preferences.units, study=study, sections=ticked)
    dialog = ExportDialog(parent, results, options, charts, has_study=extra is not None)
    wanted = dialogs.run_dialog(dialog)
    kind, code, options = dialog.kind.value, dialog.language.value, dialog.options()
    dialog.deleteLater()
    if not wanted:
        return
    ending = _("samples") if kind.samples else _("study") if kind.of_study else _("results")
    suggested = preferences.folder / f"{results.name}-{ending}{kind.suffix}"
    filters = f"{kind.suffix[1:].upper()} (*{kind.suffix})"
    if (path := dialogs.save_file(parent, _("Export"), filters, suggested)) is None:
        return
    preferences.folder = path.parent

    def work(task: Task) -> Sequence[str]:
        check_destination(path, results.source, force=True)
        write: Callable[[Path], Sequence[str]]
        write = partial(_write_in, code, task, results, options, kind.samples)
        if extra and kind.of_study:
            for source in files_of(extra):
                check_destination(path, source, force=True)
            sources = [results.source] if results.source else []
            write = partial(export_study, extra, options=options, sources=sources)
        return write_unless_cancelled(task, path, write)

    run_task(parent, work, partial(_tell_saved, parent, path, testing), title=_("Exporting"))


def _write_in(
    code: str, task: Task, results: Results, options: ExportOptions, samples: bool, path: Path
) -> Sequence[str]:
    own = language()
    with using_language(code):
        if samples and results.source:
            return export_samples(results.source, path, options=options, progress=task.report)
        return export_results(_worded_in(results, own, code), path, options=options)


def _worded_in(results: Results, own: str, code: str) -> Results:
    """Results carry warnings in their `own` language, the one in which they were made."""
    if code == own:
        return results
    with using_language(code):
        if isinstance(results, TableResults) and results.source:
            again = load_results(results.source, results.bench, results.options)
            return replace(results, warnings=again.warnings, mapping=again.mapping)
        worded = run_warnings(results)
    # A warning in the other language is better than none.
    codes = set(map(code_of, worded))
    others = (each for each in results.warnings if code_of(each) not in codes)
    return replace(results, warnings=(*worded, *others))


def _tell_saved(parent: QWidget, path: Path, testing: bool, warnings: Sequence[str]) -> None:
    title, text = _("Saved {path}").format(path=path.name), "\n".join(map(for_window, warnings))
    choices = [_("OK")] if testing else [_("OK"), _("Open the file"), _("Open the folder")]
    dialog = dialogs.Question(parent, title, text, choices, status=Status.GOOD)
    if target := {2: path, 3: path.parent}.get(dialogs.run_dialog(dialog)):
        QDesktopServices.openUrl(QUrl.fromLocalFile(target))
    dialog.deleteLater()
