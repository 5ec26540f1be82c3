"""A simulated rig and its instruments. Its physics is its own, so it can judge the analysis."""

from drivers.sim.circuit import Circuit as Circuit, Pipe as Pipe, Water as Water
from drivers.sim.drive import SimulatedDrive as SimulatedDrive
from drivers.sim.meters import METERS as METERS, Meter as Meter, MeterModel as MeterModel
from drivers.sim.motor import (
    ExponentialLosses as ExponentialLosses,
    InductionMotor as InductionMotor,
    Inverter as Inverter,
    SquareLawLosses as SquareLawLosses,
)
from drivers.sim.pump import PumpCurve as PumpCurve
from drivers.sim.rig import Rig as Rig, Truth as Truth
from drivers.sim.station import Arrangement as Arrangement, PumpSet as PumpSet
