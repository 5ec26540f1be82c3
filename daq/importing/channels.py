"""A log's columns as a run's channels."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from daq.bench import Bench, Channel
from daq.errors import InputError
from daq.files import is_same_file, refuse_existing
from daq.i18n import _
from daq.results.file_columns import for_liquid
from daq.runs import ChannelInfo
from daq.stream import Quality, Series
from daq.tables import Column, Log, TableOptions, read_log
from daq.tables.lines import Progress, unwatched
from daq.units import find_unit, internal_unit

Array = NDArray[np.float64]


def check_out(out: Path, log: Path, *, force: bool) -> None:
    """Not even `force` replaces the log."""
    refuse_existing(out, force=force)
    if is_same_file(out, log):
        raise InputError(
            _("this is the log itself; name another file"), file=out, code="output_is_input"
        )


def read_for_bench(
    path: Path, bench: Bench, options: TableOptions | None, progress: Progress = unwatched
) -> Log:
    log = read_log(path, options or TableOptions(), raw_units=bench.stated_units, progress=progress)
    if not log.seconds[-1] > 0:
        raise InputError(
            _("a log needs rows at two different times at least"), file=path, code="log_too_short"
        )
    columns = {n: for_liquid(n, c, log.columns, bench.setup) for n, c in log.columns.items()}
    return replace(log, columns=columns)


def as_channel(time: Array, column: Column, channel: Channel | None) -> tuple[ChannelInfo, Series]:
    """Calibrated by `channel`, if given. A column that is mostly empty was logged less often."""
    filled = np.isfinite(column.values)
    # A constant is a true value, but a run keeps raw ones and calibrates them again.
    if channel and not column.letter and (channel.calibration or channel.zero):
        cause = _("“{name}” has a calibration in the bench, so it cannot be a constant")
        raise InputError(cause.format(name=channel.name), option="set", code="calibrated_constant")
    kept = filled if filled.mean() <= 0.5 else slice(None)
    unit, raw = column.unit, column.values[kept]
    if channel and channel.raw_unit.kind is not unit.kind:
        cause = _("this column is in {unit}, but the bench reads “{name}” in {raw}")
        cause = cause.format(unit=unit.symbol, name=channel.name, raw=channel.raw_unit.symbol)
        raise InputError(cause, place=column.header, code="unit_differs_from_bench")
    # A run names a unit by its symbol alone, which would make “kPa” of head a pressure again.
    stored = channel.raw_unit if channel else find_unit(unit.symbol)
    if stored != unit:
        stored = stored if channel else internal_unit(unit.kind)
        raw = stored.from_internal(unit.to_internal(raw))
    value = channel.calibrate(raw) if channel else stored.to_internal(raw)
    invalid = np.where(filled[kept], Quality.OUT_OF_RANGE, Quality.MISSING)
    quality = np.where(np.isfinite(value), Quality.GOOD, invalid).astype(np.uint8)
    info = ChannelInfo(str(channel.kind if channel else stored.kind), stored.symbol)
    return info, Series(time[kept], value, raw, quality)


def usual_interval(time: Array) -> float:
    steps = np.diff(time)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def resampled(time: Array, value: Array, at: Array) -> Array:
    """Interpolated between valid samples; NaN outside them, and across a hole."""
    valid = np.isfinite(value)
    time, value = time[valid], value[valid]
    if time.size < 2:
        return np.full(at.size, np.nan)
    after = np.clip(np.searchsorted(time, at, "right"), 1, time.size - 1)
    bridged = (time[after] - time[after - 1] <= 5.5 * usual_interval(time)) | np.isin(at, time)
    return np.where(bridged, np.interp(at, time, value, left=np.nan, right=np.nan), np.nan)
