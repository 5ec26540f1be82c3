"""A comparison, a combination, a system or a schedule as a PDF, a workbook or a PLC's table."""

import csv
from collections.abc import Sequence
from pathlib import Path

from daq.errors import InputError, Notice
from daq.export.destination import check_destination
from daq.export.options import DEFAULTS, ExportOptions
from daq.files import whole_file
from daq.i18n import _, language
from daq.report.schedule import plc_table
from daq.report.sections import OtherStudy, Output
from daq.report.study_report import files_of, study_report
from daq.study import ScheduleStudy


def export_study(
    study: OtherStudy,
    path: Path | str,
    *,
    force: bool = False,
    options: ExportOptions = DEFAULTS,
    sources: Sequence[Path | str] = (),
) -> tuple[Notice, ...]:
    """Write a study as `.pdf` or `.xlsx`, whole or not at all; a schedule also as `.csv`.

    Args:
        study: What `compare_tests`, `combine_pumps`, `study_system` or `study_schedule` gave.
        path: The file to write.
        force: Whether to replace a file that exists.
        options: Only their units count.
        sources: The files that the study was made from. The report names them, and none of them
            is ever replaced.

    Returns:
        Worded warnings, beyond `study.warnings`.
    """
    path, inputs = Path(path), [*map(Path, sources), *files_of(study)]
    check_study_destination(path, inputs, force=force, plc=isinstance(study, ScheduleStudy))
    with whole_file(path, force=force) as scratch:
        if path.suffix.lower() == ".pdf":
            from daq.export.pdf import study_pdf

            content, warnings = study_pdf(study_report(study, options.units, Output.PDF, inputs))
            scratch.write_bytes(content)
            return warnings
        if path.suffix.lower() == ".xlsx":
            from daq.export.workbook import study_workbook

            report = study_report(study, options.units, Output.WORKBOOK, inputs)
            scratch.write_bytes(study_workbook(report))
        elif isinstance(study, ScheduleStudy):
            _write_plc_table(study, scratch)
    return ()


def check_study_destination(
    path: Path, sources: Sequence[Path], *, force: bool, plc: bool = False
) -> None:
    """Refuse a name that `export_study` would. With `plc`, a CSV file is allowed too."""
    suffixes = (".pdf", ".xlsx", ".csv") if plc else (".pdf", ".xlsx")
    if path.suffix.lower() not in suffixes:
        cause = _("end the name with one of: {known}").format(known=", ".join(suffixes))
        raise InputError(cause, file=path, code="wrong_suffix")
    for source in sources:
        check_destination(path, source, force=True)
    check_destination(path, None, force=force)


def _write_plc_table(study: ScheduleStudy, path: Path) -> None:
    table = plc_table(study, marked=True)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter="," if language() == "en" else ";")
        writer.writerow(table.headings)
        for row in table.text_rows():
            writer.writerow([cell.replace("—", "") for cell in row])
