"""How often a wrong reading is found, and a sound sweep falsely flagged, in seeded sweeps."""

import sys

import numpy as np

from analysis.outliers import find_outliers
from benchmarks.pump_shapes import INVENTED, published, sweep

QUANTITIES = ("flow", "head", "power")


def rates(shape, trials, count=6, error=0.2, seed=0):
    """The share of sound sweeps flagged; then, of errors in each quantity, those found and named.

    The noise is 0.5 to 1 %, on every reading. The error is up or down, at one inner point.
    """
    random = np.random.default_rng(seed)
    false, found, named = 0, np.zeros(3), np.zeros(3)
    for _trial in range(trials):
        sound = np.array(sweep(shape, random, random.uniform(0.005, 0.01), count))
        false += bool(_outliers(sound))
        for index, quantity in enumerate(QUANTITIES):
            row, wrong = random.integers(1, count - 1), sound.copy()
            wrong[index, row] *= 1 + random.choice([-error, error])
            suspects = [each.quantity for each in _outliers(wrong) if each.row == row]
            found[index] += bool(suspects)
            named[index] += suspects == [quantity]
    return np.array([false, *found, *named]) / trials


def _outliers(table):
    return find_outliers(table[0], {"head": table[1], "power": table[2]})


def _line(name, figures):
    print(f"{name:26}" + "".join(f"{100 * figure:8.1f}" for figure in figures))


if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 100
    shapes = INVENTED | published()
    print(f"{'%':26}   false   found: flow, head, power; named: flow, head, power")
    table = {
        name: rates(shape, trials, seed=seed) for seed, (name, shape) in enumerate(shapes.items())
    }
    for name, figures in table.items():
        _line(name, figures)
    _line("all, 6 points", np.mean(list(table.values()), axis=0))
    _line(
        "all, 12 points",
        np.mean([rates(each, trials // 4, 12) for each in shapes.values()], axis=0),
    )
