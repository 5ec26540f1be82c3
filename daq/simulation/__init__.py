"""Any bench, run on the simulated rig in place of its instruments."""

from daq.simulation.source import Simulation as Simulation
