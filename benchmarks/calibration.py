"""The calibrated model's leave-one-out error on simulated rigs: python -m benchmarks.calibration"""

import numpy as np

from analysis.calibration.laws import MotorLaw, PumpLaw
from analysis.calibration.power_model import calibrate
from drivers.sim import SquareLawLosses
from tests.analysis import lavras_rigs as rigs

AZEVEDO = {"pump_law": PumpLaw.EFFICIENCY, "motor_law": MotorLaw.EXPONENTIAL}
UNLIKE = SquareLawLosses()
THREE, SIX = (60, 50, 40), (60, 51, 43, 34, 26, 17)
CASES = [
    ("set 1, 26", 1, None, (30, 85, 26), ()),
    ("set 1, 26, unlike", 1, UNLIKE, (30, 85, 26), ()),
    ("set 2, 26", 2, None, (30, 110, 26), ()),
    ("set 2, 26, unlike", 2, UNLIKE, (30, 110, 26), ()),
    ("set 1, 12", 1, None, (30, 85, 12), ()),
    ("set 2, 12", 2, None, (30, 110, 12), ()),
    ("set 1, 12 from shut-off", 1, None, (0, 85, 12), ()),
    ("set 2, 8 from shut-off", 2, None, (0, 110, 8), ()),
    ("set 2, drive, 3 × 8 from shut-off", 2, None, (0, 110, 8), THREE),
    ("the same, unlike", 2, UNLIKE, (0, 110, 8), THREE),
    ("set 2, drive, 6 × 30", 2, None, (20, 110, 30), SIX),
    ("the same, unlike", 2, UNLIKE, (20, 110, 30), SIX),
]


def cell(truths, setup, speed_noise, **laws):
    tests = (rigs.noisy_points(truths, setup, seed, speed_noise=speed_noise) for seed in range(20))
    errors = [100 * calibrate(each, setup, **laws).leave_one_out.mean_absolute for each in tests]
    return f"{np.mean(errors):.2f} ({max(errors):.2f})"


if __name__ == "__main__":
    for name, number, losses, flows, frequencies in CASES:
        if number == 1:
            rig, setup = rigs.simulated_set_1(losses), rigs.SET_1
        else:
            rig = rigs.simulated_set_2(losses, on_drive=bool(frequencies))
            setup = rigs.SET_2_ON_DRIVE if frequencies else rigs.SET_2
        truths = rigs.sweep(rig, np.linspace(*flows), frequencies or (60,))
        noisy = 0.005 * max(truth.speed for truth in truths)
        cells = (
            cell(truths, setup, 1),
            cell(truths, setup, noisy),
            cell(truths, setup, 1, **AZEVEDO),
        )
        print("|", " | ".join([name, *cells]), "|", flush=True)
