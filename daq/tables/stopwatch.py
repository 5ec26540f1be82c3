"""Flow from a volume and the time that it took to collect."""

from dataclasses import replace

import numpy as np

from daq.i18n import _
from daq.tables.choices import several
from daq.tables.columns import Column, Matcher, joined
from daq.tables.constants import carry_down, constant_column, one_constant
from daq.tables.headings import Heading
from daq.tables.lengths import length_role
from daq.tables.questions import missing
from daq.tables.statements import stated_in_header
from daq.tables.values import Floats
from daq.tables.vocabulary import NOT_READINGS
from daq.units import Kind, find_unit

_RISE = "level_rise"


def timed_flow(matcher: Matcher) -> Column | None:
    """Volume over mean time; or the mean time alone, if the bench knows the volume."""
    times, raw = _stopwatches(matcher), matcher.raw_units.get("flow")
    if not times:
        return None
    is_calibrated = raw and raw.kind is Kind.TIME
    amounts = _amounts(
        matcher, "volume", times, matcher.candidates("volume"), look_around=not is_calibrated
    )
    if raw and is_calibrated:
        matcher.raw_units = {"time": raw, **matcher.raw_units}
    elif not (amounts := amounts or _tank_volumes(matcher, times)):
        return None
    timings = [matcher.take("time", heading) for heading in times]
    seconds = np.array([column.internal for column in timings])
    if not amounts:
        return joined(timings, find_unit("s"), _mean(seconds))
    collected = np.broadcast_to([column.internal for column in amounts], seconds.shape)
    for heading, bad in zip(times, (seconds <= 0) & (collected > 0), strict=True):
        cause = _("a stopwatch time must be above zero")
        matcher.table.refuse(heading, bad, cause, code="zero_time")
    paired = np.isfinite(seconds + collected)
    with np.errstate(invalid="ignore", divide="ignore"):
        flow = np.where(paired, collected, 0).sum(axis=0) / np.where(paired, seconds, 0).sum(axis=0)
    flow[_mean(collected) == 0] = 0
    return joined([*amounts, *timings], find_unit("L/s"), flow)


def _amounts(
    matcher: Matcher,
    role: str,
    times: list[Heading],
    found: list[Heading],
    *,
    look_around: bool = True,
) -> list[Column]:
    """What was collected: by the options, the columns `found`, the times' header or the sheet."""
    if role not in matcher.table.options.constants:
        if len(found) not in (0, 1, len(times)):
            raise several(matcher.table, role, found)
        amounts = [matcher.take(role, heading) for heading in found]
        if amounts or not look_around:
            return [carry_down(matcher, role, amounts[0])] if len(found) == 1 else amounts
        if stated := stated_in_header(role, times[0].text):
            return [constant_column(matcher, replace(stated, place=matcher.table.place(times[0])))]
    return [amount] if (amount := one_constant(matcher, role)) else []


def _tank_volumes(matcher: Matcher, times: list[Heading]) -> list[Column]:
    """The tank's area times the rise of its level."""
    if not (area := one_constant(matcher, "tank_area")):
        return []
    lengths = [h for h in matcher.free() if h.meaning.unit_of(Kind.LENGTH)]
    found = [h for h in lengths if h.meaning.role != "head" and length_role(h.text)[0] == _RISE]
    found = matcher.candidates(_RISE) if matcher.is_chosen(_RISE) else found
    rises = _amounts(matcher, _RISE, times, found)
    if not rises and "flow" not in matcher.raw_units:
        # A bare “Δh” may be a manometer's. A level, or a named meter's reading, is not offered.
        bare = [h for h in lengths if h.meaning.role == "deflection" and len(h.meaning.words) < 3]
        raise missing(matcher, _RISE, bare)
    return [joined([rise, area], find_unit("L"), rise.internal * area.internal) for rise in rises]


def _stopwatches(matcher: Matcher) -> list[Heading]:
    """The columns of times, by their names or else by being in seconds."""
    named = matcher.candidates("time")
    if matcher.is_chosen("time"):
        return named
    in_seconds = [h for h in matcher.free() if h.meaning.unit_of(Kind.TIME) == find_unit("s")]
    others = [h for h in in_seconds if not h.meaning.words & NOT_READINGS]
    return [h for h in named if not _is_time_of_day(matcher, h)] or others or named


def _is_time_of_day(matcher: Matcher, heading: Heading) -> bool:
    return not heading.meaning.unit and any(":" in str(c) for c in matcher.table.cells(heading))


def _mean(repeats: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(repeats, axis=0) / np.isfinite(repeats).sum(axis=0))
