"""Writing results to a file."""

from __future__ import annotations

from daq import arguments, export
from daq.api.sources import FilePath, Test, results_of
from daq.export.options import DEFAULTS, ExportOptions
from daq.report.sections import OtherStudy
from daq.study import Study


def export_results(
    results: Test | OtherStudy,
    path: FilePath,
    *,
    force: bool = False,
    options: ExportOptions | None = DEFAULTS,
) -> tuple[str, ...]:
    """Write a test as a table, a workbook, a report, an EPANET file or a picture.

    The file is written whole or not at all.

    Args:
        results: The test's points, or anything that `load_results` takes. A study from `compare`,
            `combine`, `system` or `schedule` is written as .pdf or .xlsx; a schedule also as .csv.
        path: The file. Its suffix gives its kind: .csv, .xlsx, .pdf, .inp, .png or .svg.
        force: Whether to replace a file that exists. The test's own file is never replaced.
        options: The units, the form of CSV, the chart, and the options of the study.

    Returns:
        The warnings that the export adds to `results.warnings`.

    >>> from pathlib import Path
    >>> warnings = export_results("run.h5", "points.csv")
    >>> Path("points.csv").exists()
    True
    """
    # The file would be made with other options than the study was, and say other things.
    if isinstance(results, Study):
        raise arguments.wrong_type(results, "Results", "results")
    path, force = arguments.path(path, "path"), arguments.switch(force, "force")
    options = arguments.instance(options or DEFAULTS, ExportOptions, "options")
    if isinstance(results, OtherStudy):
        return export.export_study(results, path, force=force, options=options)
    return export.export_results(results_of(results, "results"), path, force=force, options=options)
