"""The bench section that gives the simulated rig its truth."""

from daq.config import Section


class SimulationSection(Section):
    seed: int = 0
