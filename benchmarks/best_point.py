"""How often the best point's and the guarantee's intervals hold the truth, in seeded sweeps."""

import sys

import numpy as np

from analysis.anchored import anchor
from analysis.curves import fit_polynomial, supported_degree
from analysis.performance import best_point
from benchmarks.pump_shapes import INVENTED, sweep


def coverage(shape, trials, count, seed=0):
    """Shares of sweeps, with 0.5 to 1 % of noise on each reading and no accuracy stated.

    They are: the best flow and the best efficiency within their intervals, where bracketed; the
    best efficiency over a point above every reading; and the head within its interval, at some
    flow. Last come the median intervals of best flow and efficiency, over their values.
    """
    random, grid = np.random.default_rng(seed), np.linspace(0, 1, 2001)
    truth = shape.efficiency(grid)
    scale = truth[1000] / (0.5 * shape.head(0.5) / shape.power(0.5))
    rows = []
    for _trial in range(trials):
        flow, head, power = sweep(shape, random, random.uniform(0.005, 0.01), count)
        efficiency = scale * flow * head / power
        fit = fit_polynomial(flow, head)
        best = best_point(fit, fit_polynomial(flow, efficiency, supported_degree(flow, efficiency)))
        at, curve = random.uniform(0.4, 0.9), anchor(fit)
        spread = np.hypot(curve.interpolation_error(at), curve.scatter_error(at))
        if best.bracketed:
            rows.append(
                [
                    abs(best.flow - grid[truth.argmax()]) <= best.u_flow,
                    abs(best.efficiency - truth.max()) <= best.u_efficiency,
                    best.efficiency > efficiency.max() + 0.01,
                    abs(curve(at) - shape.head(at)) <= spread,
                    best.u_flow / best.flow,
                    best.u_efficiency / best.efficiency,
                ]
            )
    return np.array(rows, dtype=float).reshape(-1, 6)


if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 50
    print("points  sweeps    flow  effic.   above    head  ± flow  ± effic.  (%)")
    for count in (6, 8, 12, 30):
        shapes = enumerate(INVENTED.values())
        table = np.vstack([coverage(shape, trials, count, 100 + seed) for seed, shape in shapes])
        figures = [*table[:, :4].mean(axis=0), *np.median(table[:, 4:], axis=0)]
        print(f"{count:6}{len(table):8}" + "".join(f"{100 * each:8.1f}" for each in figures))
