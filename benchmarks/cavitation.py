"""How often cavitation is found, and falsely found, in seeded simulated valve sweeps."""

import numpy as np

from analysis.cavitation import find_cavitation


def sweeps(speeds, seed, noise, exponent=2):
    random = np.random.default_rng(seed)
    share = np.tile(np.linspace(0, 1, 12), len(speeds))
    speed = np.repeat(speeds, 12).astype(float)
    flow = 0.035 * share * speed / 3500 * random.normal(1, noise, len(share))
    head = (85 - 40 * share**exponent) * (speed / 3500) ** 2 * random.normal(1, noise, len(share))
    return flow, head, speed, share


def rates(speeds, noise):
    false = found = warned = 0
    for seed in range(100, 200):
        for exponent in (1, 2, 3, 5):
            flow, head, speed, _share = sweeps(speeds, seed, noise, exponent)
            false += bool(find_cavitation(flow, head, speed, np.full(len(flow), 3)).cavitating)
        flow, head, speed, share = sweeps(speeds, seed, noise)
        available = 7.5 - 3 * (flow / 0.035) ** 2
        required = (speed / 3500) ** 2 * (2 + 3.3 * share**2)
        kept = 0.97 ** (2 * (required / available) ** 8)  # a fifth is lost at the last point
        result = find_cavitation(flow, head * kept, speed, available)
        found += 11 in result.cavitating
        warned += 11 in result.suspect
    return f"false alarms {false}/400, left out {found}/100, only warned of {warned}/100"


if __name__ == "__main__":
    for speeds in ([3500, 3000, 2500, 2000, 1500, 1000], [3500, 2900], [3500]):
        for noise in (0.005, 0.01):
            print(f"{len(speeds)} speeds, {noise:.1%} noise: {rates(speeds, noise)}")
