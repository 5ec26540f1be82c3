"""Sorting the rows of a test into curves, by label and then by frequency or speed."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Array

# Slip spreads one curve's speeds by a few percent in small steps; a new curve is a jump.
_SPEED_JUMP = 0.035
_FREQUENCY_JUMP = 0.025
_WIDEST_CURVE = 0.12


class GroupBy(StrEnum):
    """SWITCHING is AUTO, for labels that hold the drive's switching frequency."""

    AUTO = "auto"
    FREQUENCY = "frequency"
    SPEED = "speed"
    LABEL = "label"
    NONE = "none"
    SWITCHING = "switching"


@dataclass(frozen=True)
class Group:
    """One curve's rows, with their median frequency and speed. `by` is what set it apart."""

    rows: tuple[int, ...]
    label: str
    frequency: float | None
    speed: float | None
    by: GroupBy


def clusters(values: Array, jump: float = _SPEED_JUMP) -> list[list[int]]:
    """Indices of positive values that lie together, highest first; then those of all the rest.

    >>> clusters(np.array([1500, 3000, 1510, np.nan, 2980]))
    [[1, 4], [0, 2], [3]]
    """

    def split(rows: list[int]) -> list[list[int]]:
        steps = -np.diff(np.log(values[rows]))
        if len(rows) < 2 or (steps.max() <= jump and steps.sum() <= _WIDEST_CURVE):
            return [sorted(rows)]
        # Among equal steps the middle one is cut, which keeps the recursion shallow.
        widest = np.flatnonzero(steps >= 0.9 * steps.max())
        cut = int(widest[len(widest) // 2]) + 1
        return split(rows[:cut]) + split(rows[cut:])

    known = [int(row) for row in np.argsort(-values) if values[row] > 0]
    unknown = [int(row) for row in np.flatnonzero(~(values > 0))]
    return [rows for rows in [*split(known), unknown] if rows]


def switching_settings(readings: Array) -> list[float | None]:
    """Each reading of a switching frequency as its setting: the median of those near it.

    >>> switching_settings(np.array([1790, 14000, 1810, np.nan]))
    [1800.0, 14000.0, 1800.0, None]
    """
    settings: list[float | None] = [None] * len(readings)
    for rows in clusters(readings):
        setting = _median(readings[rows])
        for row in rows:
            settings[row] = setting
    return settings


def group_rows(
    labels: Sequence[str], frequency: ArrayLike, speed: ArrayLike, by: GroupBy = GroupBy.AUTO
) -> list[Group]:
    """Curves in the order of their labels, fastest first. NaN is an unknown frequency or speed.

    AUTO uses the frequency, unless the shaft speed was held by trimming it or is better known.
    A point whose frequency was not read joins the curve that its speed shows, if it shows just one.

    >>> [g.rows for g in group_rows(["", "", ""], [60, 50, 60], [3540, 2950, 3510])]
    [(0, 2), (1,)]
    """
    frequencies, speeds = np.asarray(frequency, dtype=float), np.asarray(speed, dtype=float)
    names = np.array(["" if by is GroupBy.NONE else label for label in labels], dtype=object)
    groups = []
    for label in dict.fromkeys(names):
        rows = np.flatnonzero(names == label)
        key, parts = _split(frequencies[rows], speeds[rows], by)
        for part in parts:
            own = rows[part]
            medians = _median(frequencies[own]), _median(speeds[own])
            groups.append(Group(tuple(map(int, own)), label, *medians, key))
    return groups


def _split(frequencies: Array, speeds: Array, by: GroupBy) -> tuple[GroupBy, list[list[int]]]:
    if by in (GroupBy.LABEL, GroupBy.NONE):
        return by, [list(range(len(speeds)))]
    by_frequency, by_speed = clusters(frequencies, _FREQUENCY_JUMP), clusters(speeds)
    if by in (GroupBy.AUTO, GroupBy.SWITCHING):
        frequencies, gaps = _with_gaps_filled(frequencies, speeds, by_speed)
        by_frequency = clusters(frequencies, _FREQUENCY_JUMP)
        known = int(np.sum(frequencies > 0)) + gaps - int(np.sum(speeds > 0))
        held = _spread(speeds, by_speed) < _spread(frequencies, by_frequency)
        # A meter at the drive's input reads the mains frequency at every speed.
        mains = _spread(speeds, by_frequency) > _WIDEST_CURVE
        by = GroupBy.SPEED if mains or known < 0 or (known == 0 and held) else GroupBy.FREQUENCY
    return by, by_speed if by is GroupBy.SPEED else by_frequency


def _with_gaps_filled(
    frequencies: Array, speeds: Array, by_speed: list[list[int]]
) -> tuple[Array, int]:
    """For grouping only: where most points at one speed share a frequency, so do the others.

    Also returns how many gaps stay, because several frequencies give about that speed.
    """
    filled, gaps = frequencies.copy(), 0
    for rows in by_speed:
        unread = [row for row in rows if not frequencies[row] > 0]
        if speeds[rows[0]] > 0 and 0 < 2 * len(unread) < len(rows):
            read = frequencies[rows][frequencies[rows] > 0]
            if len(clusters(read, _FREQUENCY_JUMP)) == 1:
                filled[unread] = np.median(read)
            else:
                gaps += len(unread)
    return filled, gaps


def _spread(values: Array, parts: list[list[int]]) -> float:
    known = [values[part][values[part] > 0] for part in parts]
    return max((float(np.ptp(np.log(part))) for part in known if len(part)), default=0.0)


def _median(values: Array) -> float | None:
    known = values[values > 0]
    return float(np.median(known)) if len(known) else None
