"""The roots of a function of one number."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Enough to halve the widest range of floats down to the least one.
_MOST_STEPS = 2200


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float = 2e-12
) -> float:
    """Where `function` is zero, by Brent's method. Its signs at `low` and `high` must differ.

    >>> round(root_between(lambda x: x**2 - 2, 0, 2), 9)
    1.414213562
    """
    # Every point needs roots. The properties of water have loaded fluids already, whereas
    # scipy.optimize would add 30 MB, and a pause at the first point.
    from fluids.numerics import brenth

    at_low, at_high = float(function(low)), float(function(high))
    # The method multiplies values, which would underflow if they were tiny.
    size = min(max(abs(at_low), abs(at_high)), 1.0) or 1.0
    found = brenth(
        lambda x: float(function(x)) / size,
        float(low),
        float(high),
        xtol=tolerance,
        maxiter=_MOST_STEPS,
        fa=at_low / size,
        fb=at_high / size,
    )
    return float(found)


def crossings(function: Callable[[Array], Array], low: float, high: float) -> list[float]:
    """Where `function` is zero between `low` and `high`, in rising order.

    >>> [round(x, 9) for x in crossings(lambda x: (x - 1) * (x - 2), 0, 5)]
    [1.0, 2.0]
    """
    grid = np.linspace(low, high, 201)
    values = function(grid)
    signs = np.sign(values) * (np.abs(values) > 1e-12 * np.abs(values).max())
    roots = [float(x) for x in grid[signs == 0]]
    tolerance = 1e-13 * (high - low)
    for index in np.flatnonzero(signs[:-1] * signs[1:] < 0):
        left, right = grid[index : index + 2]
        roots.append(root_between(lambda x: function(np.array([x]))[0], left, right, tolerance))
    return sorted(roots)
