"""Bench sections for the studies: the guarantee point, the system and the suction line."""

from typing import Literal

from daq.config import Section
from daq.config.fields import Density, Efficiency, Flow, Height, Length, Number, Power, Speed


class GuaranteeSection(Section):
    flow: Flow
    head: Length
    speed: Speed | None = None
    density: Density | None = None
    efficiency: Efficiency | None = None
    power: Power | None = None
    grade: Literal["1U", "1E", "1B", "2B", "2U", "3B"] = "2B"


class PipeSection(Section):
    length: Length
    bore: Length
    roughness: Length = 4.6e-5
    hazen_williams: Number | None = None
    fittings_length: Length = 0.0
    fittings_diameters: Number = 0.0
    fittings_k: Number = 0.0


class SystemSection(Section):
    static_head: Height = 0.0
    pipes: tuple[PipeSection, ...] = ()


class SuctionLineSection(Section):
    lift: Height
    length: Length
    fittings_diameters: Number = 0.0
