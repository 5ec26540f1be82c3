"""Results to a file of the kind that its suffix names. Each writer loads only when it is used."""

from collections.abc import Sequence
from pathlib import Path

from analysis.grouping import GroupBy
from daq.errors import InputError, Notice
from daq.export.csv_form import csv_rows
from daq.export.destination import check_destination
from daq.export.options import DEFAULTS, ExportOptions
from daq.files import whole_file
from daq.i18n import _
from daq.report.elements import Chart, texts_of
from daq.report.points_table import exported_points
from daq.results import Results
from daq.study import Study, StudyOptions, study_results

SUFFIXES = (".csv", ".xlsx", ".pdf", ".inp", ".png", ".svg")
ALL_FIGURES = "all"


def export_results(
    results: Results, path: Path | str, *, force: bool = False, options: ExportOptions = DEFAULTS
) -> tuple[Notice, ...]:
    """Write the file whole or not at all. Returns worded warnings, beyond `results.warnings`."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        cause = _("end the name with one of: {known}").format(known=", ".join(SUFFIXES))
        raise InputError(cause, file=path, code="wrong_suffix")
    check_destination(path, results.source, force=force)
    try:
        study = study_results(results, options.study)
    except InputError:
        if suffix != ".csv" or options.study != StudyOptions():
            raise
        # A list of points needs no curves, however its labels would divide them.
        study = study_results(results, StudyOptions(group_by=GroupBy.NONE))
    warnings = tuple(text for text in study.warnings if text not in results.warnings)
    if suffix in (".png", ".svg"):
        from daq.report.characters import lacking_characters
        from daq.report.figures import save_charts

        charts = _chosen_charts(study, options)
        save_charts(charts, path, force=force)
        return warnings + lacking_characters(texts_of(charts))
    with whole_file(path, force=force) as scratch:
        return warnings + _write(study, scratch, suffix, options)


def _write(study: Study, path: Path, suffix: str, options: ExportOptions) -> tuple[Notice, ...]:
    if suffix == ".inp":
        from daq.export.epanet import epanet_text

        text, warnings = epanet_text(study)
        path.write_text(text, encoding="ascii", newline="\r\n")
        return warnings
    if suffix == ".xlsx":
        from daq.export.workbook import workbook_bytes

        path.write_bytes(workbook_bytes(study, options.units))
    elif suffix == ".pdf":
        from daq.export.pdf import pump_test_pdf
        from daq.report.printed import printed_test

        content, warnings = pump_test_pdf(
            study.results, printed_test(study, options.units), options
        )
        path.write_bytes(content)
        return warnings
    else:
        table = exported_points(study.results, options.units)
        with csv_rows(path, brazilian=options.brazilian) as write:
            for row in (table.headings, *table.rows):
                write(row)
    return ()


def _chosen_charts(study: Study, options: ExportOptions) -> Sequence[Chart]:
    charts = [chart for section in study.sections(options.units) for chart in section.charts]
    if options.figure == ALL_FIGURES or not charts:
        return charts
    chosen = [chart for chart in charts if options.figure in (None, chart.key)]
    if not chosen:
        known = ", ".join([*(chart.key for chart in charts), ALL_FIGURES])
        cause = _("must be one of: {expected}").format(expected=known)
        raise InputError(cause, option="figure", code="invalid_choice")
    return chosen[:1]
