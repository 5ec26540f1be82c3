"""Points grouped into settings: one valve opening at one speed, however often it was read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.calibration.laws import Array, Duties

Labels = NDArray[np.intp]

# Neighbours closer than the first figure belong together, in groups no wider than the second.
# Speeds are compared by their ratio, and flows over speed as shares of the largest.
_SAME_SPEED = 0.03, 0.12
_SAME_FLOW = 0.025, 0.06


class Settings(NamedTuple):
    """The setting of each point, and the speed of each setting, both numbered from 0 upwards."""

    of_point: Labels
    speed_of: Labels

    @property
    def size(self) -> int:
        return self.speed_of.size

    def means(self, duties: Duties) -> Duties:
        """One entry a setting. A reading that only some of its points have is their mean."""
        return Duties(*map(self.mean, duties))

    def mean(self, values: Array) -> Array:
        known = np.isfinite(values)
        totals = np.bincount(self.of_point, np.where(known, values, 0.0))
        counts = np.bincount(self.of_point, known)
        return np.asarray(totals / np.where(counts, counts, np.nan))


def find_settings(speed: Array, flow_per_speed: Array) -> Settings:
    """Group points by speed or frequency, and then by flow over speed.

    >>> speed = np.array([60, 60, 60, 30, 60.1])
    >>> found = find_settings(speed, np.array([0.0, 1.0, 0.5, 0.5, 0.99]))
    >>> found.of_point.tolist(), found.speed_of.tolist()
    ([1, 3, 2, 0, 3], [0, 1, 1, 1])
    """
    share = flow_per_speed / np.abs(flow_per_speed).max()
    of_point = np.zeros(speed.size, dtype=np.intp)
    speed_of: list[int] = []
    for number, at_speed in enumerate(speed_groups(speed)):
        for members in _groups(share[at_speed], *_SAME_FLOW):
            of_point[at_speed[members]] = len(speed_of)
            speed_of.append(number)
    return Settings(of_point, np.array(speed_of, dtype=np.intp))


def speed_groups(speed: Array) -> list[Labels]:
    """The positions of the points at each speed or frequency, slowest first."""
    return _groups(np.log(speed), *_SAME_SPEED)


def _groups(values: Array, gap: float, width: float) -> list[Labels]:
    """Positions of the values, lowest group first. Cutting at gaps keeps repeats together."""
    found, pending = [], [np.argsort(values, kind="stable")]
    while pending:
        members = pending.pop()
        ordered = values[members]
        gaps = np.diff(ordered)
        if not gaps.size or (gaps.max() <= gap and ordered[-1] - ordered[0] <= width):
            found.append(members)
            continue
        if gaps.max() <= gap:
            # An unbroken run is cut near its middle, so that no sliver is left at an end.
            gaps = gaps * np.minimum(ordered[1:] - ordered[0], ordered[-1] - ordered[:-1])
        cut = int(gaps.argmax()) + 1
        pending += [members[cut:], members[:cut]]
    return found
