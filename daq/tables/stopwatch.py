"""Flow from a volume and the time that it took to collect."""

from dataclasses import replace

import numpy as np

from daq.errors import InputError
from daq.i18n import _
from daq.tables.cells import known_unit
from daq.tables.choices import several
from daq.tables.columns import Column, Matcher
from daq.tables.constants import carry_down, constant_column, sheet_constants
from daq.tables.headings import Heading
from daq.tables.statements import stated_in_header
from daq.tables.values import Floats
from daq.tables.vocabulary import NOT_READINGS
from daq.units import Kind, find_unit


def timed_flow(matcher: Matcher, volume: Column | None) -> Column | None:
    """Volume over mean time; or the mean time alone, if the bench knows the volume.

    `volume` is a constant of the options, which wins over a column.
    """
    volumes, times = matcher.candidates("volume"), _stopwatches(matcher)
    raw = matcher.raw_units.get("flow")
    calibrated = raw and raw.kind is Kind.TIME
    if times and not (volume or volumes or calibrated):
        if stated := stated_in_header("volume", times[0].text):
            volume = constant_column(matcher, replace(stated, place=matcher.table.place(times[0])))
        else:
            volume = sheet_constants(matcher, ["volume"], {}).get("volume")
    if not times or not (volume or volumes or calibrated):
        return None
    volumes = [] if volume else volumes
    if len(volumes) not in (0, 1, len(times)):
        raise several(matcher.table, "volume", volumes)
    if raw and calibrated:
        matcher.raw_units = {"time": raw, **matcher.raw_units}
    timings = [matcher.take("time", heading) for heading in times]
    amounts = [volume] if volume else [matcher.take("volume", heading) for heading in volumes]
    if len(volumes) == 1:
        amounts = [carry_down(matcher, "volume", amounts[0])]
    header = ", ".join(column.header for column in (*amounts, *timings))
    letters = ",".join(column.letter for column in (*amounts, *timings) if column.letter)
    seconds = np.array([column.inside for column in timings])
    if not amounts:
        return Column(header, letters, find_unit("s"), _mean(seconds))
    collected = np.broadcast_to([column.inside for column in amounts], seconds.shape)
    for which, position in np.argwhere((seconds <= 0) & (collected > 0)):
        place = matcher.table.place(times[which], int(position))
        raise InputError(_("a stopwatch time must be above zero"), place=place, code="zero_time")
    paired = np.isfinite(seconds + collected)
    with np.errstate(invalid="ignore", divide="ignore"):
        flow = np.where(paired, collected, 0).sum(axis=0) / np.where(paired, seconds, 0).sum(axis=0)
    flow[_mean(collected) == 0] = 0
    unit = find_unit("L/s")
    return Column(header, letters, unit, unit.from_inside(flow), by_density=amounts[0].by_density)


def _stopwatches(matcher: Matcher) -> list[Heading]:
    """The columns of times, by their names or else by being in seconds."""
    named = matcher.candidates("time")
    if matcher.is_chosen("time"):
        return named
    in_seconds = [h for h in matcher.free() if known_unit(h.meaning.unit) == find_unit("s")]
    others = [h for h in in_seconds if not h.meaning.words & NOT_READINGS]
    return [h for h in named if not _is_time_of_day(matcher, h)] or others or named


def _is_time_of_day(matcher: Matcher, heading: Heading) -> bool:
    return not heading.meaning.unit and any(":" in str(c) for c in matcher.table.cells(heading))


def _mean(repeats: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(repeats, axis=0) / np.isfinite(repeats).sum(axis=0))
