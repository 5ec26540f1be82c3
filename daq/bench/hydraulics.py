"""Bench sections for the studies: the guarantee point, the system and the suction line."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from analysis.pipes import STEEL_ROUGHNESS, Friction
from daq.config import Section, refuse
from daq.config.causes import about_keys
from daq.config.fields import Density, Efficiency, Flow, Height, Length, Number, Power, Speed
from daq.i18n import _

Count = Annotated[Number, Field(ge=0)]
Extent = Annotated[Height, Field(ge=0)]


class GuaranteeSection(Section):
    """`efficiency` and `power` are at the pump's shaft, or with `overall` at the supply."""

    flow: Flow
    head: Length
    speed: Speed | None = None
    density: Density | None = None
    efficiency: Efficiency | None = None
    power: Power | None = None
    npsh3: Length | None = None
    overall: bool = False
    grade: str = Field("2B", max_length=40)


class PipeSection(Section):
    length: Length
    bore: Length
    roughness: Extent = STEEL_ROUGHNESS
    hazen_williams: Annotated[Number, Field(ge=40, le=170)] | None = None
    fittings_length: Extent = 0.0
    fittings_diameters: Count = 0.0
    fittings_k: Count = 0.0

    @model_validator(mode="after")
    def _pipe_sized(self) -> Self:
        if self.roughness > 0.1 * self.bore:
            refuse(_("must be under a tenth of the bore; check the units"), "roughness")
        return self


class SystemSection(Section):
    """The losses come from `pipes`, or from one known point of the system: `flow` and `head`."""

    static_head: Height = 0.0
    pipes: tuple[PipeSection, ...] = Field((), max_length=50)
    friction: Friction = Friction.COLEBROOK
    flow: Flow | None = None
    head: Length | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.flow is None) != (self.head is None) or (self.flow and self.pipes):
            refuse(
                about_keys(
                    _("give either pipes, or both “{flow}” and “{head}”"),
                    "system_incomplete",
                    flow="flow",
                    head="head",
                )
            )
        if self.head is not None and self.head <= self.static_head:
            refuse(_("must be above the static head"), "head")
        return self


class SuctionLineSection(Section):
    """`lift` is the suction gauge above the free surface. `bore` defaults to the tap's."""

    lift: Height
    length: Length
    bore: Length | None = None
    fittings_length: Extent = 0.0
    fittings_diameters: Count = 0.0
    fittings_k: Count = 0.0
