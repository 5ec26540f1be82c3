"""The keys of a bench file. Every section is optional."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from analysis.inputs import EfficiencyClass, Phases, SuctionReference
from analysis.motor import MAINS_FREQUENCIES
from daq.bench.channel_keys import ChannelSection
from daq.bench.equations import EquationKeys
from daq.bench.hydraulics import GuaranteeSection, SuctionLineSection, SystemSection
from daq.bench.simulation import SimulationSection
from daq.config import Measures, Section, refuse
from daq.config.causes import about_keys, needs_larger, not_both
from daq.config.fields import (
    Current,
    Duration,
    Efficiency,
    Flow,
    Fraction,
    Frequency,
    Height,
    Length,
    Number,
    Power,
    Pressure,
    Speed,
    Temperature,
    Voltage,
)
from daq.errors import Notice
from daq.i18n import _
from daq.units import Kind


def _require_between(value: float | None, low: float, high: float, unit: str, key: str) -> None:
    if value is not None and not low <= value <= high:
        cause = _("must be between {low:g} and {high:g} {unit}; check the unit")
        refuse(cause.format(low=low, high=high, unit=unit), key)


class ReportSection(Section):
    laboratory: str = ""
    logo: str = ""
    operator: str = ""
    client: str = ""
    remarks: str = ""


class SiteSection(Section):
    gravity: Annotated[float, Measures(Kind.ACCELERATION)] = 9.81
    atmospheric_pressure: Pressure | None = None
    altitude: Height | None = None

    @model_validator(mode="after")
    def _on_earth(self) -> Self:
        _require_between(self.gravity, 9.7, 10, "m/s²", "gravity")
        _require_between(self.atmospheric_pressure, 45e3, 115e3, "Pa", "atmospheric_pressure")
        _require_between(self.altitude, -500, 6000, "m", "altitude")
        return self


class WaterSection(Section):
    temperature: Temperature | None = None
    density: float | Literal["iapws", "inmetro"] = "iapws"
    vapour_pressure: Pressure | None = None

    @field_validator("density", mode="before")
    @classmethod
    def _method_or_value(cls, written: object) -> object:
        if written in ("iapws", "inmetro"):
            return written
        if not any(character.isdigit() for character in str(written)):
            refuse(_("must be “iapws”, “inmetro” or a density such as “1000 kg/m³”"))
        return Measures(Kind.DENSITY).parse(written)

    @model_validator(mode="after")
    def _liquid(self) -> Self:
        _require_between(self.temperature, 0, 100, "°C", "temperature")
        if not isinstance(self.density, str):
            _require_between(self.density, 400, 3000, "kg/m³", "density")
        return self


class TapsSection(Section):
    suction_reference: SuctionReference = SuctionReference.GAUGE
    suction_bore: Length | None = None
    discharge_bore: Length | None = None
    height_difference: Height = 0.0
    suction_height: Height = 0.0
    bore_tolerance: Length = 0.0
    height_tolerance: Length = 0.0
    loss_k: Annotated[Number, Field(ge=0, le=10_000)] = 0.0

    @model_validator(mode="after")
    def _pipe_sized(self) -> Self:
        _require_between(self.suction_bore, 0.002, 5, "m", "suction_bore")
        _require_between(self.discharge_bore, 0.002, 5, "m", "discharge_bore")
        if self.loss_k and not self.discharge_bore:
            refuse(_("the pipes' loss needs the discharge bore"), "discharge_bore")
        return self


class CatalogueSection(EquationKeys):
    """`points` names a table, or is one: text pasted from a spreadsheet, headers included."""

    head_coefficients: Annotated[tuple[Number, ...], Field(min_length=2, max_length=6)] | None = (
        None
    )
    efficiency_coefficients: (
        Annotated[tuple[Number, ...], Field(min_length=2, max_length=6)] | None
    ) = None
    points: str | None = None
    speed: Speed | None = None
    impeller: Length | None = None
    min_flow: Flow | None = None
    max_flow: Flow | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.min_flow is not None and (self.max_flow or 0) <= self.min_flow:
            refuse(needs_larger("max_flow"), "min_flow")
        for curve in ("head", "efficiency"):
            keys = f"{curve}_polynomial", f"{curve}_coefficients"
            if all(getattr(self, key) for key in keys):
                refuse(not_both(*keys), keys[0])
        return self


class PumpSection(Section):
    model: str = ""
    serial_number: str = ""
    impeller: Length | None = None
    rated_speed: Speed | None = None
    rated_flow: Flow | None = None
    rated_head: Length | None = None
    stages: int = Field(1, ge=1, le=200)
    catalogue: CatalogueSection | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        _require_between(self.impeller, 0.01, 5, "m", "impeller")
        curves = self.catalogue
        dimensionless = curves and (curves.head_coefficients or curves.efficiency_coefficients)
        if curves and dimensionless and not (self.impeller or curves.impeller):
            refuse(_("the catalogue's coefficients need the impeller's diameter"), "impeller")
        if curves and len(curves.impellers) > 1 and not self.impeller:
            refuse(_("the catalogue has several impellers; give the one fitted"), "impeller")
        if curves and curves.has_equations and not (curves.speed or self.rated_speed):
            refuse(_("the catalogue's equations need the speed that they are for"), "rated_speed")
        return self


class MotorSection(Section):
    model: str = ""
    rated_power: Power | None = None
    rated_speed: Speed | None = None
    rated_voltage: Voltage | None = None
    rated_current: Current | None = None
    rated_frequency: Frequency | None = None
    poles: int | None = Field(None, ge=2, le=48)
    phases: Phases | None = None
    efficiency_class: EfficiencyClass | None = None
    loss_tolerance: Efficiency = 0.15
    efficiency: dict[Annotated[int, Field(ge=5, le=150)], Efficiency] = Field(default_factory=dict)

    @field_validator("efficiency_class", "phases", mode="before")
    @classmethod
    def _any_case(cls, written: object) -> object:
        if not isinstance(written, str):
            return written
        word = written.replace(" ", "").upper()
        return {"DC": "dc", "CC": "dc", "1": 1, "3": 3}.get(word, word)

    @field_validator("efficiency", mode="before")
    @classmethod
    def _by_load(cls, written: object) -> object:
        if isinstance(written, str | int | float):
            words = _("give it by percentage of load; the plate's is {example}")
            refuse(words.format(example="{ 100 = 0.85 }"))
        return written

    @model_validator(mode="after")
    def _induction_motor(self) -> Self:
        if self.poles and self.poles % 2:
            refuse(_("a motor has an even number of poles"), "poles")
        if self.poles and self.rated_speed and self.phases != "dc":
            mains = (self.rated_frequency,) if self.rated_frequency else MAINS_FREQUENCIES
            speeds = [120 * frequency / self.poles for frequency in mains]
            if not any(0.8 * each <= self.rated_speed < each for each in speeds):
                cause = _(
                    "must be a little under the synchronous speed, {speed:.0f} rpm; "
                    "check it, the poles and the rated frequency"
                )
                refuse(cause.format(speed=speeds[0]), "rated_speed")
        return self


class CableSection(Section):
    """Between the power meter, or the drive, and the motor: its size, or else its `loss`."""

    length: Length | None = None
    cross_section: Annotated[float, Measures(Kind.AREA, positive=True)] | None = None
    material: Literal["copper", "aluminium"] = "copper"
    loss: Fraction | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.loss is not None and (self.length or self.cross_section):
            refuse(not_both("loss", "length" if self.length else "cross_section"), "loss")
        if self.loss is None and not (self.length and self.cross_section):
            words = _("give both “{length}” and “{section}”, or else “{loss}”")
            keys = {"length": "length", "section": "cross_section", "loss": "loss"}
            cause = about_keys(words, "cable_incomplete", None, **keys)
            refuse(cause, "cross_section" if self.length else "length")
        _require_between(self.loss and 100 * self.loss, 0, 30, "%", "loss")
        area = self.cross_section and 1e6 * self.cross_section
        _require_between(area, 0.1, 5000, "mm²", "cross_section")
        return self


class TransmissionSection(Section):
    """What joins motor and pump. `ratio` is the motor's speed over the pump's."""

    type: Literal["direct", "belt", "gearbox"] | None = None
    ratio: Annotated[Number, Field(ge=0.05, le=100)] | None = None
    efficiency: Efficiency | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.type != "direct" and self.ratio is None:
            refuse(Notice(_("this key is required"), code="key_missing"), "ratio")
        if self.type == "direct" and self.ratio not in (None, 1):
            refuse(_("a direct coupling has a ratio of 1"), "ratio")
        _require_between(self.efficiency and 100 * self.efficiency, 50, 100, "%", "efficiency")
        return self


class DriveSection(Section):
    """Present when the motor is fed by a drive. Commanding it takes `allow_control`."""

    model: str = ""
    efficiency: float | Literal["baptista"] | None = None
    rated_power: Power | None = None
    instrument: str | None = None
    allow_control: bool = False
    min_frequency: Frequency | None = None
    max_frequency: Frequency | None = None
    ramp_time: Duration = 20.0
    direction: Literal["clockwise", "anticlockwise"] | None = None

    @field_validator("efficiency", mode="before")
    @classmethod
    def _fit_or_value(cls, written: object) -> object:
        return written if written == "baptista" else Measures(Kind.FRACTION, True).parse(written)

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        for key in ("instrument", "min_frequency", "max_frequency"):
            if self.allow_control and getattr(self, key) is None:
                refuse(
                    Notice(
                        _("this key is required to control the drive"), code="drive_key_missing"
                    ),
                    key,
                )
        if self.min_frequency and self.max_frequency and self.max_frequency <= self.min_frequency:
            refuse(needs_larger("max_frequency"), "min_frequency")
        return self


class LimitsSection(Section):
    shutoff_time: Duration | None = None
    shutoff_flow: Flow | None = None
    guard_timeout: Duration = 5.0


class InstrumentSection(Section):
    """Any other key is the driver's own."""

    model_config = ConfigDict(extra="allow")

    driver: str
    interval: Duration = 0.5
    stale_after: Duration | None = None

    @model_validator(mode="after")
    def _pace(self) -> Self:
        _require_between(self.interval, 0.001, 3600, "s", "interval")
        return self

    @property
    def stale_time(self) -> float:
        return self.stale_after or max(3 * self.interval, 4.0)

    @property
    def driver_keys(self) -> dict[str, Any]:
        return dict(self.model_extra or {})


class BenchSections(Section):
    format: Literal[1] = 1
    name: str = ""
    simulated: bool = False
    report: ReportSection = ReportSection()
    site: SiteSection = SiteSection()
    water: WaterSection = WaterSection()
    taps: TapsSection = TapsSection()
    pump: PumpSection = PumpSection()
    motor: MotorSection = MotorSection()
    drive: DriveSection | None = None
    cable: CableSection | None = None
    transmission: TransmissionSection | None = None
    limits: LimitsSection = LimitsSection()
    instruments: dict[str, InstrumentSection] = Field(default_factory=dict, max_length=64)
    channels: dict[str, ChannelSection] = Field(default_factory=dict, max_length=256)
    guarantee: GuaranteeSection | None = None
    system: SystemSection | None = None
    suction_line: SuctionLineSection | None = None
    simulation: SimulationSection = SimulationSection()
