"""A simulated rig and its instruments. Its physics is its own, so it can judge the analysis."""

from drivers.sim.circuit import Circuit, Pipe, Water
from drivers.sim.drive import SimulatedDrive
from drivers.sim.meters import METERS, Meter, MeterModel
from drivers.sim.motor import ExponentialLosses, InductionMotor, Inverter, SquareLawLosses
from drivers.sim.pump import PumpCurve
from drivers.sim.rig import Rig, Truth
from drivers.sim.station import Arrangement, PumpSet

__all__ = [
    "METERS",
    "Arrangement",
    "Circuit",
    "ExponentialLosses",
    "InductionMotor",
    "Inverter",
    "Meter",
    "MeterModel",
    "Pipe",
    "PumpCurve",
    "PumpSet",
    "Rig",
    "SimulatedDrive",
    "SquareLawLosses",
    "Truth",
    "Water",
]
