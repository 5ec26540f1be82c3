"""Bench sections for the studies: the guarantee point, the system and the suction line."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from analysis.booster import Booster
from analysis.pipes import STEEL_ROUGHNESS, Friction, Pipe
from daq.bench.pipework import PressureHead, counted_fitting, nominal_bore
from daq.config import Section, refuse
from daq.config.causes import about_keys
from daq.config.fields import Density, Efficiency, Flow, Height, Length, Number, Power, Speed
from daq.errors import Notice
from daq.i18n import _
from daq.units import Kind

Count = Annotated[Number, Field(ge=0)]
Extent = Annotated[Height, Field(ge=0)]
Head = Annotated[float, PressureHead(Kind.PRESSURE)]
_BOOSTER = ("pump_level", "critical_level", "service_pressure", "suction_pressure")
_BOOSTER_POINT = ("flow", "discharge_pressure", "critical_pressure")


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
    """Its size is a `bore`, or a `nominal_size` in a `schedule`. `fittings` are named ones."""

    length: Length
    bore: Length | None = None
    nominal_size: str | None = Field(None, max_length=40)
    schedule: str | None = Field(None, max_length=40)
    roughness: Extent = STEEL_ROUGHNESS
    hazen_williams: Annotated[Number, Field(ge=40, le=170)] | None = None
    fittings: tuple[Annotated[str, Field(max_length=80)], ...] = Field((), max_length=100)
    fittings_length: Extent = 0.0
    fittings_diameters: Count = 0.0
    fittings_k: Count = 0.0

    @field_validator("schedule", mode="before")
    @classmethod
    def _as_text(cls, written: object) -> object:
        return str(written) if isinstance(written, int) else written

    @field_validator("fittings", mode="before")
    @classmethod
    def _as_list(cls, written: object) -> object:
        if isinstance(written, dict):
            return [f"{count} {name}" for name, count in written.items()]
        return written

    @model_validator(mode="after")
    def _pipe_sized(self) -> Self:
        if (self.bore is None) == (self.nominal_size is None):
            cause = _("give the pipe's inside diameter or its nominal size, and not both")
            refuse(Notice(cause, code="pipe_size"), "bore")
        if self.nominal_size is not None and not self.schedule:
            cause = _("a nominal size needs its schedule, such as 40")
            refuse(Notice(cause, code="pipe_size"), "schedule")
        if self.roughness > 0.1 * self.pipe.bore:
            refuse(_("must be under a tenth of the bore; check the units"), "roughness")
        return self

    @property
    def pipe(self) -> Pipe:
        return Pipe(
            **self.model_dump(exclude={"bore", "nominal_size", "schedule", "fittings"}),
            bore=self.bore or nominal_bore(self.nominal_size or "", self.schedule or ""),
            fittings=tuple(map(counted_fitting, self.fittings)),
        )


class SystemSection(Section):
    """The losses come from `pipes`, or from one known point of the system: `flow` and `head`.

    A booster gives levels and pressures in place of `static_head`; and may give the discharge and
    critical pressures at that `flow` in place of `head`.
    """

    static_head: Height = 0.0
    pipes: tuple[PipeSection, ...] = Field((), max_length=50)
    friction: Friction = Friction.COLEBROOK
    flow: Flow | None = None
    head: Length | None = None
    pump_level: Height | None = None
    critical_level: Height | None = None
    service_pressure: Head | None = None
    suction_pressure: Head | None = None
    discharge_pressure: Head | None = None
    critical_pressure: Head | None = None

    @model_validator(mode="after")
    def _whole_booster(self) -> Self:
        logged = self.discharge_pressure is not None or self.critical_pressure is not None
        if not logged and all(getattr(self, key) is None for key in _BOOSTER):
            return self
        for key in (*_BOOSTER, *(_BOOSTER_POINT if logged else ())):
            if getattr(self, key) is None:
                refuse(Notice(_("a booster needs this too"), code="booster_incomplete"), key)
        twice = _("leave this out: the booster's levels and pressures give it")
        if "static_head" in self.model_fields_set:
            refuse(Notice(twice, code="booster_and_head"), "static_head")
        if logged and self.head is not None:
            refuse(Notice(twice, code="booster_and_head"), "head")
        if logged and self.resistance <= 0:
            cause = _("the head would rise from the pump to the critical point; check the levels")
            refuse(Notice(cause, code="booster_gains_head"), "critical_pressure")
        return self

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        has_head = self.head is not None or self.critical_pressure is not None
        if (self.flow is not None) != has_head or (self.flow and self.pipes):
            refuse(
                about_keys(
                    _("give either pipes, or both “{flow}” and “{head}”"),
                    "system_incomplete",
                    flow="flow",
                    head="head",
                )
            )
        if self.head is not None and self.resistance <= 0:
            refuse(_("must be above the static head"), "head")
        return self

    @property
    def booster(self) -> Booster | None:
        figures = [getattr(self, key) for key in _BOOSTER]
        return None if None in figures else Booster(*figures)

    @property
    def stated_static_head(self) -> float | None:
        if booster := self.booster:
            return booster.static_head
        return self.static_head if "static_head" in self.model_fields_set else None

    @property
    def resistance(self) -> float:
        """K in s²/m⁵, from the known point; zero with none."""
        booster, flange, critical = self.booster, self.discharge_pressure, self.critical_pressure
        if self.flow and booster and flange is not None and critical is not None:
            return booster.resistance(self.flow, flange, critical)
        if self.flow and self.head:
            return (self.head - (self.stated_static_head or 0.0)) / self.flow**2
        return 0.0


class SuctionLineSection(Section):
    """`lift` is the suction gauge above the free surface. `bore` defaults to the tap's."""

    lift: Height
    length: Length
    bore: Length | None = None
    fittings_length: Extent = 0.0
    fittings_diameters: Count = 0.0
    fittings_k: Count = 0.0
