"""The calibrated model on varied simulated pumps: python -m benchmarks.varied_sweeps [COUNT]

Each pump has its own size, power curve, motor and noise, and none follows the model's laws. The
bench gives only the plate. Six-point sweeps give the leave-one-out error beside a parabola's. Under
a drive, points at frequencies that were not fitted show how often the 95 % interval holds them.
So does the pump's true best efficiency, for the range that is given with no torque reading.
"""

import sys
from dataclasses import dataclass

import numpy as np

from analysis.calibration.laws import Parameter
from analysis.calibration.power_model import calibrate
from analysis.inputs import Motor, Setup
from analysis.measurement import Measurement
from analysis.point.evaluation import evaluate_point

UNSEEN = {
    "60 Hz fitted, 30 Hz unseen": ((60,), 30),
    "60 Hz fitted, 50 Hz unseen": ((60,), 50),
    "30 Hz fitted, 60 Hz unseen": ((30,), 60),
    "60 and 50 Hz fitted, 30 Hz unseen": ((60, 50), 30),
    "60 and 30 Hz fitted, 45 Hz unseen": ((60, 30), 45),
}


@dataclass
class Pump:
    """A pump and its motor, drawn at random. `share` is flow over the largest at that speed."""

    random: np.random.Generator
    on_drive: bool = False

    def __post_init__(self):
        draw = self.random.uniform
        self.rating = 10 ** draw(3.2, 5.3)
        size = (self.rating / 1e4) ** -0.25
        self.slip, self.losses = 50 * size * draw(0.7, 1.3), 0.12 * size * draw(0.6, 1.4)
        self.split = self.random.dirichlet([2, 2, 3, 8])
        self.idle, self.bend, self.wave = draw(0.3, 0.7), draw(-0.1, 0.7), draw(-0.03, 0.03)
        self.load, self.best, self.droop = draw(0.65, 1.0), draw(0.5, 0.8), draw(0.2, 0.5)
        self.noise, self.drive = draw(0.003, 0.012), draw(0.5, 1.5) * self.on_drive
        self.true_slip = self.slip * draw(0.85, 1.15)
        self.setup = Setup(motor=Motor(self.rating, 1800 - self.slip), has_drive=self.on_drive)

    def truth(self, share, frequency=60):
        rise = share + self.bend * share * (1 - share) + self.wave * np.sin(7 * share)
        ratio = frequency / 60
        torque = self.load * (self.idle + (1 - self.idle) * rise) * ratio**2
        speed = 30 * frequency - self.true_slip * torque
        n = speed / (1800 - self.slip)
        torque *= (n / ratio) ** 2
        shaft = self.rating * torque * n
        lost = self.rating * self.losses * self.split @ [1, n**2.5, n**1.5, torque**2]
        lost += self.drive * (0.01 * self.rating + 0.025 * shaft)
        top_flow = self.best * self.load * self.rating / (9790 * 40 * (1 - self.droop / 2))
        head = 40 * (1 - self.droop * share**2.3) * n**2
        read = {"flow": share * top_flow * n, "head": head, "active_power": shaft + lost}
        return read, speed, 9790 * read["flow"] * head / shaft

    def point(self, share, frequency=60, *, tachometer=True):
        read, speed, _efficiency = self.truth(share, frequency)
        read = {name: value * self.random.normal(1, self.noise) for name, value in read.items()}
        if tachometer:
            read["speed"] = self.random.normal(speed, 1)
        readings = {name: Measurement(value) for name, value in read.items()}
        return evaluate_point(readings, self.setup, frequency=frequency if self.on_drive else None)


def six_points(seed):
    pump = Pump(np.random.default_rng(seed))
    shares = np.linspace(0, 1, 6) + np.r_[0, pump.random.uniform(-0.08, 0.08, 4), 0]
    return [pump.point(share, tachometer=seed % 2) for share in shares], pump


def parabola_error(points):
    flow, power = np.array([[p.values["flow"], p.values["active_power"]] for p in points]).T
    others = ~np.eye(flow.size, dtype=bool)
    fits = (np.polyfit(flow[kept], power[kept], 2) for kept in others)
    return np.abs([np.polyval(*pair) for pair in zip(fits, flow, strict=True)] / power - 1).mean()


def unseen_frequency(seed, fitted, unseen):
    """For each unseen point: whether its interval holds the reading, and its relative width."""
    pump = Pump(np.random.default_rng(seed), on_drive=True)
    shares = np.linspace(0, 1, 7)
    points = [pump.point(share, each) for each in (unseen, *fitted) for share in shares]
    found = calibrate(points, pump.setup, exclude=range(shares.size)).points
    pairs = [(found[i], points[i].values["active_power"]) for i in range(shares.size) if i in found]
    return [(abs(p.power - w) <= p.power_uncertainty, p.power_uncertainty / w) for p, w in pairs]


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    sweeps = [six_points(seed) for seed in range(count)]
    fits = [calibrate(points, pump.setup) for points, pump in sweeps]
    model = np.median([each.leave_one_out.mean_absolute for each in fits])
    parabola = np.median([parabola_error(points) for points, _pump in sweeps])
    print(f"six points, median leave-one-out error: {model:.2%}; a parabola's: {parabola:.2%}")
    best = [max(pump.truth(share)[2] for share in np.linspace(0, 1, 21)) for _, pump in sweeps]
    low, high = np.array([each.parameters[Parameter.PUMP_EFFICIENCY].range for each in fits]).T
    held, width = np.mean((low <= best) & (best <= high)), np.median(high - low) / 2
    print(f"best pump efficiency: held {held:.0%}, median range ±{100 * width:.1f} points")
    for name, frequencies in UNSEEN.items():
        rows = [row for seed in range(count // 4) for row in unseen_frequency(seed, *frequencies)]
        held, width = np.array(rows).T
        print(f"{name}: held {held.mean():.0%}, median interval ±{np.median(width):.1%}")
