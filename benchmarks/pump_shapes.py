"""Shapes of pump curves for the benchmarks: invented ones, and those of published tests.

A shape gives head and power at a share of the largest flow. The public tests are read from the
folder in PUMPBENCH_PUBLIC_DATA, and are left out without it.
"""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BPoly, PchipInterpolator

from daq import load_results
from daq.study import study_results
from daq.tables import TableOptions
from tests.analysis.published_pumps import LARGER, SMALLER


class Shape(NamedTuple):
    head: Callable
    power: Callable

    def efficiency(self, share):
        """Scaled so that its peak is 80 %."""
        grid = np.linspace(0, 1, 1001)
        peak = np.max(grid * self.head(grid) / self.power(grid))
        return 0.8 * share * self.head(share) / self.power(share) / peak


def rising_power(q):
    return 0.45 + 0.75 * q - 0.2 * q**2


ARCH = np.array([0, 0.75, 1, 0.75, 0])
INVENTED = {
    "parabola": Shape(lambda q: 1 - 0.45 * q**2, rising_power),
    "drooping": Shape(lambda q: 0.92 + 0.45 * q - 0.75 * q**2, rising_power),
    "straight": Shape(lambda q: 1 - 0.7 * q, lambda q: 0.6 + 0.9 * q - 0.55 * q**2),
    "cubic": Shape(lambda q: 1 - 0.55 * q**3, lambda q: 0.4 + 0.6 * q),
    "steep end": Shape(lambda q: 1 - 0.15 * q**2 - 0.4 * q**8, rising_power),
    "saddle": Shape(
        lambda q: 1 - 0.55 * q - 0.07 * np.sin(2 * np.pi * q), lambda q: 1 - 0.5 * q + 0.2 * q**2
    ),
}


def random_shape(random):
    """A pump of its own: Bézier curves through random control points, with a cavitating end in
    one of four. The outlier test's settings were chosen without these."""
    head = 1 - random.uniform(0.25, 0.7) * np.linspace(0, 1, 5) ** random.uniform(1.2, 3)
    power = np.linspace(random.uniform(0.3, 0.75), 1, 5) + random.uniform(0, 0.2) * ARCH
    head, power = (
        BPoly((each + random.normal(0, 0.04, 5))[:, None], [0, 1]) for each in (head, power)
    )
    knee, drop = random.uniform(0.7, 0.9), random.uniform(0.1, 0.4) * (random.random() < 0.25)
    return Shape(
        lambda q: head(q) * (1 - drop * (np.maximum(q - knee, 0) / (1 - knee)) ** 2), power
    )


def through(flow, head, power=None):
    """The shape through a test's readings, with their own roughness."""
    flow, first = np.unique(np.asarray(flow, dtype=float), return_index=True)
    share = (flow - flow[0]) / np.ptp(flow)
    head_curve = PchipInterpolator(share, np.asarray(head)[first])
    if power is None:
        return Shape(head_curve, rising_power)
    return Shape(head_curve, PchipInterpolator(share, np.asarray(power)[first]))


def published():
    shapes = {"Prado, larger": through(*LARGER), "Prado, smaller": through(*SMALLER)}
    if not (folder := os.environ.get("PUMPBENCH_PUBLIC_DATA")):
        return shapes
    logger = {"suction_pressure": "P2", "discharge_pressure": "P4", "flow": "I", "speed": "C"}
    files = {
        "factory_test_b432301d.csv": TableOptions(),
        "almeria_two_speeds.csv": TableOptions(),
        "tecquipment_h83_single.xlsx": TableOptions(columns=logger | {"shaft_power": "K"}),
    }
    for name, options in files.items():
        study = study_results(load_results(Path(folder, name), None, options))
        for sweep in study.selection.sweeps[:2]:
            columns = (sweep.kept[each] for each in ("flow", "head", "shaft_power"))
            shapes[f"{name.partition('_')[0]}, {sweep.name}"] = through(*columns)
    return shapes | {"ufes": _ufes(Path(folder, "ufes_bomba_centrifuga.json"))}


def _ufes(path):
    readings = json.loads(path.read_text(encoding="utf-8"))["data"]
    flow, suction, discharge, power = (
        np.array(readings[key], dtype=float) for key in ("Q", "P_suc", "P_des", "W")
    )
    return through(flow, 10 * discharge - suction / 1000 + 1.44, power)


def sweep(shape, random, noise, count=6):
    """Flow, head and power at unevenly spaced flows from shut-off, each with relative noise."""
    share = np.linspace(0, 1, count)
    share[1:-1] += random.uniform(-0.25, 0.25, count - 2) / (count - 1)
    exact = share, shape.head(share), shape.power(share)
    return [values * random.normal(1, noise, count) for values in exact]
