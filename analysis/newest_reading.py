"""Check whether the newest reading of a sweep is an outlier, before later ones can confirm it.

`find_outliers` needs five flows, and is lenient at the ends. Here a doubt costs only a second look
at a dial, so less is asked for.
"""

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import merge_repeats
from analysis.outliers import expected_reading

# A share of the largest head so far. A drooping curve loses about a tenth towards shut-off.
_HEAD_MARGIN = 0.12
# Power may fall to half of what the line suggests, over a long last step to shut-off.
_POWER_RANGE = (0.4, 1.5)
# A line is not continued beyond this many times the span of flows that it rests on.
_REACH = 3.0


def contradicted(
    flow: ArrayLike, values: ArrayLike, at: float, value: float, *, is_head: bool = False
) -> float | None:
    """The value that earlier readings suggest at the flow `at`, if `value` is far from it.

    A reading should lie between its neighbours and the line through them. Beyond the largest flow,
    a head may fall as steeply as it likes. Any units; None with fewer than two earlier flows.

    >>> contradicted([12, 10], [20, 24], 8, 17, is_head=True)
    28.0
    >>> contradicted([12, 10], [20, 24], 8, 26.5, is_head=True) is None
    True
    """
    flows, readings = np.asarray(flow, dtype=float), np.asarray(values, dtype=float)
    known = np.isfinite(flows) & np.isfinite(readings)
    if known.sum() < 2 or not np.isfinite([at, value]).all():
        return None
    knots, means = merge_repeats(flows[known], readings[known])
    if len(knots) < 2 or max(knots[0] - at, at - knots[-1]) > _REACH * np.ptp(knots):
        return None
    line = expected_reading(knots, means, at)
    after = int(np.searchsorted(knots, at))
    bounds = [line, *means[max(after - 1, 0) : after + 1]]
    if not is_head:
        low, high = np.multiply(_POWER_RANGE, (min(bounds), max(bounds)))
        return None if low <= value <= high else line
    margin = _HEAD_MARGIN * float(np.abs(means).max())
    # A long step from a short stretch of curve leaves more room for it to bend.
    margin *= max(1.0, float(np.abs(knots - at).min() / np.ptp(knots)))
    low = -np.inf if at > knots[-1] else min(bounds) - margin
    return None if low <= value <= max(bounds) + margin else line
