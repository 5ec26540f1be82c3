"""How soon, and how truly, points are captured after simulated valve steps.

Each step moves the flow between two neighbouring points of an even sweep, read by a meter with a
lag of 1-10 s and 0.05-0.5 % of noise. The criterion is the default one with a floor of 0.1 % of
the largest flow, and is not told the lag. Bias is the error that the lag leaves in the window's
mean, without the noise. A wait runs from the step to the end of the window.

The fixed wait is the shortest that keeps every one of these steps within tolerance at a 10 s lag.
"""

import argparse
import json
import math
import random
import statistics
from dataclasses import dataclass

import numpy as np

from analysis.steadiness import Criterion, assess
from drivers.sim import Meter, MeterModel

CRITERION = Criterion(floor=0.001)
LAGS = (1.0, 10.0)
LOOK_EVERY = 0.5
GIVE_UP = 180.0


@dataclass(frozen=True)
class Step:
    """Flows are shares of the largest."""

    before: float
    after: float
    meter: MeterModel
    interval: float

    @property
    def tolerance(self) -> float:
        return max(CRITERION.drift * self.after, CRITERION.floor)

    def bias(self, lag: float, wait: float) -> float:
        """The mean of a first-order response's remainder over the window that ends at `wait`."""
        window = CRITERION.window
        share = lag / window * (math.exp((window - wait) / lag) - math.exp(-wait / lag))
        return abs(self.before - self.after) * share

    def wait_needed(self, lag: float) -> float:
        excess = self.bias(lag, CRITERION.window) / self.tolerance
        return CRITERION.window + lag * math.log(max(excess, 1))


def random_step(chance: random.Random) -> Step:
    gaps = chance.randint(5, 11)
    lower = chance.randrange(gaps)
    flows = chance.sample([lower / gaps, (lower + 1) / gaps], 2)
    noise = 0.0005 * 10 ** chance.random()
    meter = MeterModel(lag=chance.uniform(*LAGS), noise=noise, noise_floor=0.0001)
    return Step(flows[0], flows[1], meter, interval=chance.choice([0.25, 0.5, 1.0]))


def wait_until_steady(step: Step, seed: int) -> float:
    meter = Meter(step.meter, seed)
    meter.follow(0.0, step.before)
    time = np.arange(0, GIVE_UP, step.interval)
    values = np.array([meter.read(moment, step.after) for moment in time.tolist()])
    for now in np.arange(LOOK_EVERY, GIVE_UP, LOOK_EVERY).tolist():
        if assess(time, values, CRITERION, now=now, since=0.0).steady:
            return now
    return math.inf


def measure(count: int = 1000, seed: int = 0) -> dict[str, float]:
    chance = random.Random(seed)
    steps = [random_step(chance) for _step in range(count)]
    waits = [wait_until_steady(step, chance.getrandbits(32)) for step in steps]
    biases = [s.bias(s.meter.lag, wait) / s.tolerance for s, wait in zip(steps, waits, strict=True)]
    slowest = [step.wait_needed(LAGS[1]) for step in steps]
    mean_wait = statistics.fmean(min(wait, GIVE_UP) for wait in waits)
    return {
        "steps": count,
        "never_settled": waits.count(math.inf),
        "biased_captures": sum(bias > 1 for bias in biases),
        "worst_bias_vs_tolerance": max(biases),
        "mean_wait_s": mean_wait,
        "fixed_wait_s": max(slowest),
        "waiting_vs_fixed": mean_wait / max(slowest),
        "waiting_vs_fixed_per_step_size": mean_wait / statistics.fmean(slowest),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--steps", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    figures = measure(options.steps, options.seed)
    lines = (f"{name:32}{value:.4g}" for name, value in figures.items())
    print(json.dumps(figures) if options.json else "\n".join(lines))


if __name__ == "__main__":
    main()
