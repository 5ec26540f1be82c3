"""A run's samples as CSV: a row for each moment, a value and a status for each channel."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from daq.bench import Bench
from daq.errors import InputError
from daq.export.csv_form import csv_rows
from daq.export.destination import check_destination
from daq.export.options import DEFAULTS, ExportOptions
from daq.files import whole_file
from daq.i18n import N_, _
from daq.report.elements import Cell, Column
from daq.report.points_table import column_unit, yes_or_no
from daq.results import load_results
from daq.results.loading import run_measurer
from daq.runs import Run, is_run, open_run
from daq.stream import Quality, Series
from daq.units import ROLES, DisplayUnits, Unit, quantity_name

EXCEL_ROWS = 1_048_576
_SAMPLES_AT_ONCE = 20_000
_QUALITIES = {
    Quality.GOOD: N_("good"),
    Quality.MISSING: N_("missing"),
    Quality.STALE: N_("stale"),
    Quality.OUT_OF_RANGE: N_("out of range"),
    Quality.FAULT: N_("fault"),
}


class ExportCancelled(Exception):
    """The progress callback asked to stop. No file was written."""


def export_samples(
    run_path: Path | str,
    path: Path | str,
    *,
    force: bool = False,
    options: ExportOptions = DEFAULTS,
    bench: Bench | Path | str | None = None,
    progress: Callable[[float], bool | None] | None = None,
) -> tuple[str, ...]:
    """Write every sample, calibrated and zeroed as the points use it; return worded warnings.

    `progress` gets the fraction done. If it returns False, `ExportCancelled` is raised.
    """
    run_path, path = Path(run_path), Path(path)
    if path.suffix.lower() != ".csv":
        raise InputError(
            _("samples are written as CSV; end the name with .csv"), file=path, code="wrong_suffix"
        )
    check_destination(path, run_path, force=force)
    if run_path.is_file() and run_path.suffix.lower() != ".h5" and not is_run(run_path):
        raise InputError(_("only a run has samples"), file=run_path, code="not_a_run")
    results = load_results(run_path, bench)
    with (
        open_run(run_path) as run,
        whole_file(path, force=force) as scratch,
        csv_rows(scratch, brazilian=options.brazilian) as write,
    ):
        measurer = run_measurer(run, results.bench)
        typed = {channel.name for channel in results.bench.typed_channels}
        names = [name for name in run.header.channels if name not in typed]
        stored = {n: run.header.channels[n].units for n in names if n not in ROLES}
        units = DisplayUnits(stored | dict(results.display(options.units).chosen))
        headings = [Column(quantity_name(n), column_unit(results, units, n)).heading for n in names]
        statuses = [_("Status: {channel}").format(channel=quantity_name(n)) for n in names]
        write([_("Time (s)"), *headings, *statuses, _("Simulated")])
        spans, count, simulated = _spans(run), 1, yes_or_no(results.simulated)
        for done, (start, end) in enumerate(spans, 1):
            series = [measurer.series(name, run, start, end) for name in names]
            for row in _rows(series, [units.unit(name) for name in names]):
                write([*row, simulated])
                count += 1
            if progress and progress(done / len(spans)) is False:
                raise ExportCancelled
    too_long = _("the file has {count} rows, and Excel opens only the first {limit}")
    return (too_long.format(count=count, limit=EXCEL_ROWS),) if count > EXCEL_ROWS else ()


def _spans(run: Run) -> list[tuple[float, float]]:
    inner = np.linspace(0, run.duration, run.sample_count // _SAMPLES_AT_ONCE + 2)[1:-1]
    return list(pairwise([-math.inf, *inner.tolist(), math.inf]))


def _rows(channels: Sequence[Series], units: Sequence[Unit]) -> Iterator[list[Cell]]:
    words = {int(quality): _(text) for quality, text in _QUALITIES.items()}
    rows: dict[tuple[float, int], list[Cell]] = {}
    for column, (series, unit) in enumerate(zip(channels, units, strict=True)):
        # A revised calibration may not reach a sample that was good when it was recorded.
        lost = (series.quality == Quality.GOOD) & ~np.isfinite(series.value)
        qualities = np.where(lost, Quality.OUT_OF_RANGE, series.quality).tolist()
        repeats = np.arange(series.time.size) - np.searchsorted(series.time, series.time)
        moments = zip(series.time.tolist(), repeats.tolist(), strict=True)
        values = unit.from_internal(series.value).tolist()
        for moment, value, quality in zip(moments, values, qualities, strict=True):
            if moment not in rows:
                rows[moment] = [None] * (2 * len(channels))
            rows[moment][column] = None if quality else value
            rows[moment][len(channels) + column] = words.get(quality, str(quality))
    return ([moment[0], *rows[moment]] for moment in sorted(rows))
