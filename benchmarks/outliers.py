"""How often a wrong reading is found, and a sound sweep falsely flagged, in seeded sweeps.

python -m benchmarks.outliers [TRIALS]
"""

import sys

import numpy as np
from scipy.stats import norm

from analysis.outliers import find_outliers
from benchmarks.pump_shapes import INVENTED, published, random_shape

QUANTITIES = ("flow", "head", "power")
# How far the inner flows stray from even spacing, at most, in steps.
UNEVEN, EVEN, HAPHAZARD = 0.25, 0.05, 0.5


def places(random, count, stray):
    share = np.linspace(0, 1, count)
    share[1:-1] += random.uniform(-stray, stray, count - 2) / (count - 1)
    return share


def rates(shape, trials, count=6, *, seed=0, stray=UNEVEN, noise=(0.005, 0.01), planned=False):
    """The share of sound sweeps flagged; then, of errors in each quantity, those found and named.

    The noise is on every reading. The error is 20 % up or down, at one inner point. With no shape,
    each sweep has a random one. A plan's targets are met within 5 %.
    """
    random = np.random.default_rng(seed)
    false, found, named = 0, np.zeros(3), np.zeros(3)
    for _trial in range(trials):
        pump, share = shape or random_shape(random), places(random, count, stray)
        exact = np.array([share, pump.head(share), pump.power(share)])
        sound = exact * random.normal(1, random.uniform(*noise), exact.shape)
        targets = share * random.uniform(0.95, 1.05, count) if planned else None
        false += bool(_outliers(sound, targets))
        for index, quantity in enumerate(QUANTITIES):
            row, wrong = random.integers(1, count - 1), sound.copy()
            wrong[index, row] *= random.choice([0.8, 1.2])
            suspects = [each.quantity for each in _outliers(wrong, targets) if each.row == row]
            found[index] += bool(suspects)
            named[index] += suspects == [quantity]
    return np.array([false, *found, *named]) / trials


def _outliers(table, targets):
    return find_outliers(table[0], {"head": table[1], "power": table[2]}, targets)


def ideal_rate(shapes, degree, *, by_spacing, noises=(0.005, 0.01), trials=200, count=6):
    """The share of wrong flows that a matched filter would alarm on, at 5 % of false alarms.

    It is told the noise, that only a flow can be wrong and by how much, and each true curve but for
    a polynomial of this degree; `by_spacing`, also how evenly the points were spaced.
    """
    random, found = np.random.default_rng(0), []
    threshold = norm.isf(0.05 / (2 * (count - 2)))
    for shape in shapes:
        for _trial in range(trials):
            share, noise = places(random, count, UNEVEN), random.uniform(*noises)
            row, moved = random.integers(1, count - 1), share.copy()
            moved[row] *= random.choice([0.8, 1.2])
            shift = np.concatenate([curve(share) - curve(np.minimum(moved, 1)) for curve in shape])
            # The flow's own noise moves both readings along their curves.
            along = np.vstack([np.diag(curve(share) - curve(share * 0.99)) for curve in shape])
            values = np.concatenate([curve(share) for curve in shape])
            covariance = noise**2 * (np.diag(values**2) + along @ along.T / 0.01**2)
            free = np.kron(np.eye(2), np.vander(moved, degree + 1))
            curves = shift @ np.linalg.solve(covariance + 100 * free @ free.T, shift)
            spacing = 3 * ((moved - share)[row] * (count - 1) / UNEVEN) ** 2
            found.append(norm.cdf(np.sqrt(curves + spacing * by_spacing) - threshold))
    return np.mean(found)


def _line(name, figures):
    print(f"{name:30}" + "".join(f"{100 * figure:8.1f}" for figure in figures), flush=True)


if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 100
    real = published()
    print(f"{'%':30}   false   found: flow, head, power; named: flow, head, power")
    table = {}
    for seed, (name, shape) in enumerate((INVENTED | real).items()):
        table[name] = rates(shape, trials, seed=seed)
        _line(name, table[name])
    _line("all invented", np.mean([table[name] for name in INVENTED], axis=0))
    _line("all published", np.mean([table[name] for name in real], axis=0))
    _line("all", np.mean(list(table.values()), axis=0))
    for name, options in {
        "random": {},
        "random, evenly spaced": {"stray": EVEN},
        "random, haphazard": {"stray": HAPHAZARD},
        "random, target flows": {"planned": True},
        "random, 2 % of noise": {"noise": (0.02, 0.02)},
        "random, 12 points": {"count": 12},
    }.items():
        _line(name, rates(None, 3 * trials, seed=100, **options))
    print("an ideal detector of wrong flows: by the curves alone; told the spacing too")
    shapes = (INVENTED | real).values()
    for degree in (2, 3):
        for noises in ((0.005, 0.01), (0.02, 0.02)):
            found = [ideal_rate(shapes, degree, by_spacing=s, noises=noises) for s in (False, True)]
            _line(f"degree {degree}, noise to {noises[1]:.0%}", found)
