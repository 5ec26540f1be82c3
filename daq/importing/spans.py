"""The time around each recorded point from which a merged log's rows may be taken."""

from collections.abc import Mapping, Sequence

import numpy as np

from daq.importing.channels import Array
from daq.stream import Capture, Series

Span = tuple[float, float]

# How far a channel's mean over a logging interval may be from its mean at the point.
_ALIKE = 0.005
# These pass through zero, so they are judged against their largest value.
_BY_SIZE = ("flow", "suction_pressure")


def point_spans(
    captures: Sequence[Capture],
    stretches: Sequence[Span],
    recorded: Mapping[str, Series],
    rows: Array,
    *,
    interval: float,
    width: float,
) -> list[Span]:
    """Each point's window, widened to the steady stretch around it, up to its neighbours.

    `rows` are the middles of the logging intervals; each lies somewhere within `width` seconds.
    If none fits, the span takes in the nearest one over which the run's own channels average the
    same as at the point. A new label may mean a change, such as the drive's switching frequency,
    that only the analyser sees. So a window does not widen towards one.
    """
    ordered = sorted(captures, key=lambda capture: capture.start)
    spans = []
    for index, capture in enumerate(ordered):
        earliest, latest = -np.inf, np.inf
        for before in ordered[max(index - 1, 0) : index]:
            earliest = before.end if before.label == capture.label else capture.start
        for after in ordered[index + 1 : index + 2]:
            latest = after.start if after.label == capture.label else capture.end
        middle = (capture.start + capture.end) / 2
        start, end = next((s for s in stretches if s[0] <= middle < s[1]), (middle, middle))
        start, end = min(max(start, earliest), capture.start), max(min(end, latest), capture.end)
        reach = width / 2
        if not ((rows >= start + reach) & (rows < end - reach)).any():
            near = rows[(rows > earliest + reach) & (rows < latest - reach)]
            for row in near[np.argsort(np.abs(near - middle))][:2].tolist():
                if _is_like_point(recorded, capture, row, interval, reach - interval / 2):
                    start, end = min(start, row - reach - 1e-3), max(end, row + reach + 1e-3)
                    break
        spans.append((float(start), float(end)))
    return spans


def _is_like_point(
    recorded: Mapping[str, Series], capture: Capture, row: float, interval: float, doubt: float
) -> bool:
    """Wherever within the doubt the row's interval lies. It must overlap the point's window."""
    if not capture.start - interval / 2 < row < capture.end + interval / 2:
        return False
    judged = 0
    for name, series in recorded.items():
        level = _mean(series, capture.start, capture.end)
        if np.isfinite(level):
            size = np.nanmax(np.abs(series.value)) if name in _BY_SIZE else abs(level)
            middles = (row - doubt, row, row + doubt)
            means = [_mean(series, at - interval / 2, at + interval / 2) for at in middles]
            if not all(abs(mean - level) <= _ALIKE * size for mean in means):
                return False
            judged += 1
    return judged > 0


def _mean(series: Series, start: float, end: float) -> float:
    values = series.between(start, end).value
    values = values[np.isfinite(values)]
    return float(values.mean()) if values.size else np.nan
