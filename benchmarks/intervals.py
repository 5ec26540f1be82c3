"""How often the 95 % intervals hold the truth, on seeded simulated rigs with incomplete benches.

Each rig has its own motor, drive, cable, site and water, and its bench leaves all of those out. The
physics here shares nothing with `analysis`: motors start from NEMA's tables and drives from the US
Department of Energy's. The readings go through a bench file and a table, as a user's do.
"""

import math
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fluids.pump import CSA_motor_efficiency, VFD_efficiency

from daq import load_results
from daq.bench import parse_bench
from drivers.sim.circuit import Water

RESULTS = ("head", "pump_efficiency", "overall_efficiency")
SIZES = (0.75, 1.5, 3, 5.5, 7.5, 11, 18.5, 22, 37, 55, 90, 160, 250)  # kW
UNITS = {
    "flow": "m3/s",
    "suction_pressure": "Pa",
    "discharge_pressure": "Pa",
    "active_power": "W",
    "speed": "rpm",
    "frequency": "Hz",
}
GAUGE_HEIGHT = 0.3


@dataclass
class Motor:
    """Iron, friction, copper and stray losses, as shares of `losses`, which is over `rating`."""

    rating: float
    mains: float
    poles: int
    slip: float
    losses: float
    iron: float
    friction: float

    def input(self, output, speed_share, harmonics):
        torque = output / self.rating / speed_share
        loaded = (1 - self.iron - self.friction) * (0.12 + 0.88 * torque**2)
        idle = self.iron * speed_share**1.4 + self.friction * speed_share**2.5
        return output + self.rating * self.losses * (idle + loaded + harmonics)


def random_motor(random):
    rating, poles = 1000 * random.choice(SIZES), int(random.choice([2, 2, 4, 4, 6]))
    listed = CSA_motor_efficiency(min(rating, 149e3), closed=True, poles=poles)
    # From a little better than premium to the ordinary motors of the 1980s.
    losses = (1 / listed - 1) * math.exp(random.uniform(math.log(0.75), math.log(1.75)))
    slip = 0.05 * (rating / 1000) ** -0.33 * random.uniform(0.8, 1.2)
    iron, friction = random.uniform(0.15, 0.3), random.uniform(0.05, 0.15)
    return Motor(rating, random.choice([50.0, 60.0]), poles, slip, losses, iron, friction)


def drive_input(output, rating, quality):
    """`quality` scales the table's losses: today's drives lose less than those that it lists."""
    return output * (1 + quality * (1 / VFD_efficiency(rating, output / rating) - 1))


def rig(seed):
    """A bench, a table of readings, the true results of each row, and what kind of rig it is."""
    random = np.random.default_rng(seed)
    motor, has_drive, absolute = random_motor(random), random.random() < 0.5, random.random() < 0.5
    altitude, latitude = random.uniform(0, 1600), math.radians(random.uniform(0, 55))
    air = 101_325 * (1 - 2.2558e-5 * altitude) ** 5.2559 + random.normal(0, 700)
    gravity = 9.7803 * (1 + 0.0053 * math.sin(latitude) ** 2) - 3.1e-6 * altitude
    weight = Water(random.uniform(8, 35)).density * gravity
    cable, quality = random.uniform(0, 0.008), random.uniform(0.5, 1.2)
    harmonics = random.uniform(0.03, 0.15) if has_drive else 0.0

    best_head, best_efficiency = random.uniform(15, 90), random.uniform(0.55, 0.85)
    best_power = motor.rating * random.uniform(0.6, 0.9)
    best_flow = best_power * best_efficiency / weight / best_head
    bores = [round(math.sqrt(best_flow / speed * 4 / math.pi), 4) for speed in (1.5, 2.5)]
    synchronous = 120 * motor.mains / motor.poles

    grade = random.choice([0.0025, 0.005, 0.01])
    shares = {"flow": random.choice([0.005, 0.01, 0.02]), "active_power": grade}
    limits = {"suction_pressure": grade * 200e3, "speed": 1.0, "frequency": 0.02}
    limits["discharge_pressure"] = round(grade * 1.5 * best_head * weight)
    errors = {name: random.uniform(-1, 1) for name in UNITS}

    rows, truths = [], []
    for share in (1.0, 0.83, 0.67) if has_drive else (1.0,):
        for position in (0.4, 0.7, 1.0, 1.25):
            flow = best_flow * position * share
            head = best_head * (1.25 - 0.25 * position**2) * share**2
            shaft = best_power * (0.45 + 0.55 * position) * share**3
            power = motor.input(shaft, share, harmonics)
            power *= 1 + cable * shaft / motor.rating / share**2
            if has_drive:
                power = drive_input(power, motor.rating, quality)
            inlet, outlet = ((flow / (math.pi / 4 * d * d)) ** 2 / 2 / gravity for d in bores)
            suction = -weight * (1.5 + 6 * inlet)
            true = {
                "flow": flow,
                "suction_pressure": suction + (air if absolute else 0.0),
                "discharge_pressure": suction + weight * (head - outlet + inlet - GAUGE_HEIGHT),
                "active_power": power,
                "speed": synchronous * (share - motor.slip * shaft / motor.rating / share),
                "frequency": motor.mains * share,
            }
            rows.append(
                [
                    value + errors[name] * (shares.get(name, 0) * value + limits.get(name, 0))
                    for name, value in true.items()
                ]
            )
            delivered = weight * flow * head
            truths.append(
                dict(zip(RESULTS, (head, delivered / shaft, delivered / power), strict=True))
            )

    bench = f"""
        simulated = true
        [taps]
        suction_reference = "{"absolute" if absolute else "gauge"}"
        suction_bore = "{bores[0]:.4f} m"
        discharge_bore = "{bores[1]:.4f} m"
        height_difference = "{GAUGE_HEIGHT} m"
        [motor]
        rated_power = "{motor.rating:.0f} W"
        rated_speed = "{synchronous * (1 - motor.slip):.0f} rpm"
    """
    for name, unit in UNITS.items():
        accuracy = f"{100 * shares[name]:g} % of reading" if name in shares else ""
        accuracy = accuracy or f"{limits[name]:g} {unit}"
        bench += f'\n[channels.{name}]\nunit = "{unit}"\naccuracy = "{accuracy}"'
    lines = [",".join(f"{name.replace('_', ' ')} ({unit})" for name, unit in UNITS.items())]
    lines += [",".join(f"{value:.8f}" for value in row) for row in rows]
    kinds = ("drive" if has_drive else "mains", "absolute gauge" if absolute else "gauge pressure")
    return bench, "\n".join(lines), truths, kinds


def coverage(seeds, folder):
    """By kind of rig and result: the share of intervals that hold the truth, and their median size.

    Every rig weighs the same, however many points it has. Sizes are shares of the truth.
    """
    held, widths, table = defaultdict(list), defaultdict(list), Path(folder, "readings.csv")
    for seed in seeds:
        bench, text, truths, kinds = rig(seed)
        table.write_text(text, encoding="utf-8")
        pairs = list(zip(load_results(table, parse_bench(bench)).points, truths, strict=True))
        for name in RESULTS:
            hits = [abs(p.value(name) - true[name]) <= p.uncertainty(name) for p, true in pairs]
            for kind in ("all", *kinds):
                held[kind, name].append(np.mean(hits))
                widths[kind, name] += [p.uncertainty(name) / true[name] for p, true in pairs]
    return {key: (np.mean(hits), np.median(widths[key])) for key, hits in sorted(held.items())}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        found = coverage(range(int(sys.argv[1]) if sys.argv[1:] else 1000), scratch)
    for (kind, name), (share, width) in found.items():
        print(f"{kind:15} {name:19} {share:6.1%} hold the truth, median ± {width:.1%} of it")
