"""The keys of a plan file."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from daq.config import Measures, Section, refuse
from daq.config.causes import not_both
from daq.config.fields import Duration, Efficiency, Frequency, Length, Speed
from daq.i18n import _
from daq.units import Kind

Arrangement = Literal["pump 1", "pump 2", "series", "parallel"]
LONGEST_WINDOW = 300.0


def _flow_target(written: object) -> object:
    word = str(written).strip().lower()
    if word in ("open", "aberto"):
        return "open"
    if word in ("closed", "fechado", "0"):
        return 0.0
    flow = Measures(Kind.FLOW).parse(written)
    return flow if flow >= 0 else refuse(_("must be at least {ge}").format(ge=0))


FlowTarget = Annotated[float | Literal["open"], BeforeValidator(_flow_target)]


class SweepSection(Section):
    """At each frequency or speed, each flow; at each flow, each NPSH; and all of it repeated."""

    label: str = Field("", max_length=200)
    arrangement: Arrangement | None = None
    frequencies: tuple[Frequency, ...] = ()
    speeds: tuple[Speed, ...] = ()
    flows: tuple[FlowTarget, ...] = ()
    #: The flows are those of the first frequency or speed, and follow it by the affinity law.
    scale_flows: bool = False
    #: In place of `flows`: this many valve positions of the operator's choice.
    positions: int | None = Field(None, ge=1, le=1000)
    npsh: tuple[Length, ...] = ()
    repeats: int = Field(1, ge=1, le=100)

    @field_validator("arrangement", mode="before")
    @classmethod
    def _plain_spaces(cls, written: object) -> object:
        return " ".join(written.split()) if isinstance(written, str) else written

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        for first, second in (("frequencies", "speeds"), ("flows", "positions")):
            if getattr(self, first) and getattr(self, second):
                refuse(not_both(first, second), second)
        if not (self.frequencies or self.speeds or self.flows or self.positions):
            refuse(_("a sweep needs flows, positions, frequencies or speeds"))
        if self.npsh and (not self.flows or "open" in self.flows):
            refuse(_("an NPSH test holds a flow: give each one as a number"), "npsh")
        return self


class SteadinessSection(Section):
    window: Duration = 10.0
    drift: Efficiency | None = None
    scatter: Efficiency | None = None

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if self.window > LONGEST_WINDOW:
            refuse(_("must be at most {le}").format(le=f"{LONGEST_WINDOW:g} s"), "window")
        return self


class PlanSections(Section):
    format: Literal[1] = 1
    name: str = ""
    zeroing: bool = True
    capture: Literal["automatic", "manual"] = "automatic"
    #: How near a target flow is near enough, as a fraction of the sweep's largest.
    flow_tolerance: Efficiency = 0.03
    steadiness: SteadinessSection = SteadinessSection()
    sweeps: tuple[SweepSection, ...] = Field(min_length=1)
