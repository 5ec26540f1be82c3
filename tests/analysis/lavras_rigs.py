"""Azevedo's two pump sets: as the analysis is told of them, and simulated as worn machines."""

from dataclasses import replace

import numpy as np

from analysis.inputs import Catalogue, Motor, Pump, Setup, SuctionReference, Taps
from analysis.measurement import Measurement
from analysis.point.evaluation import evaluate_point
from drivers import sim

CV = 735.49875

SET_1 = Setup(
    atmospheric_pressure=91e3,
    temperature=25,
    taps=Taps(SuctionReference.FLOODED, discharge_bore=0.0762),
    pump=Pump(
        0.17, 1750, catalogue=Catalogue((0.122, 3.8264, -207.38), (0.14332, 59.212, -1390.6))
    ),
    motor=Motor(
        7.5 * CV, 1710, 220, 21, poles=4, efficiency=((0.5, 0.855), (0.75, 0.875), (1.0, 0.887))
    ),
)
SET_2 = Setup(
    atmospheric_pressure=91e3,
    temperature=25,
    taps=Taps(SuctionReference.ABSOLUTE, 0.1, 0.065, 0.3),
    pump=Pump(
        0.2, 3500, catalogue=Catalogue((0.1411, 4.0738, -537.72), (0.27644, 89.063, -4223.4))
    ),
    motor=Motor(
        40 * CV, 3540, 380, 59.2, poles=2, efficiency=((0.5, 0.87), (0.75, 0.90), (1.0, 0.91))
    ),
)
SET_2_ON_DRIVE = replace(SET_2, has_drive=True)

POINT_X = {
    "flow": 80 / 3600,
    "suction_pressure": 62e3,
    "atmospheric_pressure": 91e3,
    "discharge_pressure": 650e3,
    "temperature": 25,
    "active_power": 27_500,
    "speed": 3548,
    "voltage": 376,
    "current": 49,
}


def evaluate(given, setup, **options):
    """Numbers are bare readings, and None removes one."""
    readings = {
        name: value if isinstance(value, Measurement) else Measurement(value)
        for name, value in given.items()
        if value is not None
    }
    return evaluate_point(readings, setup, **options)


def at_x(setup=SET_2, **changes):
    return evaluate(POINT_X | changes, setup)


def simulated_set_1(losses=None):
    pump = sim.PumpCurve.dimensionless(
        1750, 0.17, (0.12786, 3.5405, -197.68), (0.1725, 61.168, -1731.2)
    )
    losses = losses or sim.ExponentialLosses(0.67738, 7.6083)
    motor = sim.InductionMotor(5515.9, 92.023, poles=4, voltage=220, losses=losses)
    circuit = sim.Circuit(5e3, 2e3, discharge_bore=0.0762, atmospheric_pressure=91e3)
    return sim.Rig([sim.PumpSet(pump, motor)], circuit, now=lambda: 0.0)


def simulated_set_2(losses=None, *, on_drive=False):
    pump = sim.PumpCurve.dimensionless(
        3500, 0.2, (0.14251, 4.6011, -817.49), (0.18831, 84.123, -4223.4)
    )
    # Azevedo's c₀ = 1.0072 is more than a motor can do.
    motor = sim.InductionMotor(30047.7, 60, losses=losses or sim.ExponentialLosses(0.95, 5.3259))
    circuit = sim.Circuit(
        2e4,
        1e4,
        suction_resistance=500,
        lift=0.45,
        height_difference=0.3,
        suction_bore=0.1,
        discharge_bore=0.065,
        atmospheric_pressure=91e3,
    )
    inverter = sim.Inverter() if on_drive else None
    return sim.Rig([sim.PumpSet(pump, motor)], circuit, now=lambda: 0.0, inverter=inverter)


def sweep(rig, flows, frequencies=(60,)):
    """The truth at these flows, in m³/h at 60 Hz and in proportion at other frequencies."""
    truths = []
    for frequency in frequencies:
        rig.frequency = frequency
        for flow in flows:
            rig.throttle(flow / 3600 * frequency / 60)
            truths.append(rig.settled())
    return truths


def exact_readings(truth, setup):
    names = "flow", "discharge_pressure", "speed", "active_power"
    readings = {name: getattr(truth, name) for name in names}
    if setup.taps.suction_reference is SuctionReference.ABSOLUTE:
        readings["suction_pressure"] = truth.suction_pressure + truth.atmospheric_pressure
    return readings


def noisy_points(truths, setup, seed, *, noise=0.005, speed_noise=1.0, torque=False):
    """Each reading is off by its own normal error: `noise` of itself, or `speed_noise` rpm."""
    random = np.random.default_rng(seed)
    points = []
    for truth in truths:
        exact = exact_readings(truth, setup) | ({"torque": truth.torque} if torque else {})
        given = {name: value * random.normal(1, noise) for name, value in exact.items()}
        given["speed"] = random.normal(truth.speed, speed_noise)
        points.append(evaluate(given, setup, frequency=truth.frequency))
    return points
