"""The uncertainty that instruments and assumptions give a result read at one flow."""

from dataclasses import dataclass

import numpy as np

from analysis.anchored import carried, combined
from analysis.assumed import Assumption
from analysis.curves import Array
from daq.results.accuracy import is_scatter_only
from daq.study.rows import Rows


@dataclass(frozen=True)
class LocalUncertainty:
    """Of one quantity, from the points on each side of a flow. Shares are of its value, at 95 %.

    `share` is the points' own uncertainty, and None if they have none. `unstated` names the inputs
    whose accuracy that lacks. `assumed` is the share by which assumed inputs may move it, and
    `keys` are the bench keys that would settle those, largest effect first. `open_keys` are those
    of choices that nothing settles and that could move it by any amount, such as one phase or three
    behind a power worked out from volts and amperes. With `is_scatter_only`, `share` holds no
    instrument's accuracy at all.
    """

    share: float | None = None
    unstated: tuple[str, ...] = ()
    assumed: float = 0.0
    keys: tuple[str, ...] = ()
    open_keys: tuple[str, ...] = ()
    is_scatter_only: bool = False

    def of(self, value: float) -> float | None:
        """The uncertainty of `value`, in its own unit. The points' own holds the assumed part."""
        share = self.share or self.assumed
        return share * abs(value) if share else None


def neighbours(rows: Rows, name: str, position: Array, at: float) -> list[int]:
    """The nearest row on each side of `at` that has this quantity; one row if it is at `at`."""
    offsets = np.where(np.isfinite(rows[name]), position - at, np.nan)
    slack = 1e-6 * abs(at)
    sides = (np.flatnonzero(offsets <= slack), np.flatnonzero(offsets >= -slack))
    found = (int(side[np.argmin(np.abs(offsets[side]))]) for side in sides if len(side))
    return list(dict.fromkeys(found))


def local_uncertainty(rows: Rows, name: str, position: Array, at: float) -> LocalUncertainty:
    """`position` is each row's flow, or whatever else `at` is measured in."""
    near = neighbours(rows, name, position, at)
    points = [rows.rows[row].point for row in near]
    size = carried(position[near], [abs(point.value(name) or 0.0) for point in points], at)
    if not size:
        return LocalUncertainty()
    spreads = np.array([point.uncertainty(name) for point in points], dtype=float)
    spread = carried(position[near], spreads, at)
    unstated = {
        each
        for point in points
        for lacking in (point.result.partial, point.result.unrated)
        for each in lacking.get(name, ())
    }
    assumptions = [each for point in points for each in point.result.assumptions]
    effects: dict[str, float] = {}
    for each in assumptions:
        effects[each.key] = max(effects.get(each.key, 0.0), _effect(each, name) / size)
    assumed = combined(*effects.values()) or 0.0
    # A key that accounts for little of the whole would only hide the one that matters.
    keys = sorted((k for k in effects if effects[k] > assumed / 4), key=lambda k: -effects[k])
    choices = [each for each in assumptions if each.alternatives and name in each.affects]
    unbounded = [each.key for each in choices if "active_power" in each.affects]
    if len(unbounded) < len(choices):
        # Such a choice only moves the estimated losses, perhaps as far again as their range.
        assumed *= 2
    return LocalUncertainty(
        share=None if spread is None else spread / size,
        unstated=tuple(sorted(unstated)),
        assumed=assumed,
        keys=tuple(dict.fromkeys([*keys, *(each.key for each in choices)])),
        open_keys=tuple(dict.fromkeys(unbounded)),
        is_scatter_only=is_scatter_only(points, name),
    )


def _effect(assumption: Assumption, name: str) -> float:
    return abs(dict(assumption.effects).get(name, 0.0))
