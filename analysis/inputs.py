"""What is known before a test: site, taps, pump and motor. None means not known."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal, get_args

from analysis import checks
from analysis.assumed import Assumed, Assumption
from analysis.checks import check_fields, optional, positive

Phases = Literal[1, 3, "dc"]
EfficiencyClass = Literal["IE1", "IE2", "IE3", "IE4", "IR2", "IR3"]
#: With either of these readings, shaft power is measured and not estimated.
SHAFT_READINGS = frozenset({"torque", "shaft_power"})
_HIGHEST_LOAD = 2.0


def _a(kind: type) -> checks.Check:
    return lambda value, name: checks.instance(value, kind, name)


def _one_of(*choices: object) -> checks.Check:
    return lambda value, name: checks.one_of(value, choices, name)


def _named_or(check: checks.Check, *names: str) -> checks.Check:
    """One of `names` if the value is text, and otherwise a number that passes `check`."""
    return lambda value, name: (_one_of(*names) if isinstance(value, str) else check)(value, name)


def _efficiencies(values: object, name: str) -> tuple[tuple[float, float], ...]:
    return tuple((x, checks.fraction(eta, name)) for x, eta in checks.pairs(values, name))


def _efficiencies_by_load(values: object, name: str) -> tuple[tuple[float, float], ...]:
    found = tuple(sorted(_efficiencies(values, name)))
    if any(not 0 < load <= _HIGHEST_LOAD for load, _efficiency in found):
        raise ValueError(f"the loads of {name} must be fractions: 75 % is 0.75")
    return found


class SuctionReference(StrEnum):
    """How the suction reading is meant. Its text, such as "absolute", may stand for a member.

    GAUGE is above the atmosphere, and ABSOLUTE above a perfect vacuum. VACUUM is below the
    atmosphere, read as a positive number. FLOODED has no tap: the pump draws from a free surface.
    """

    GAUGE = "gauge"
    ABSOLUTE = "absolute"
    VACUUM = "vacuum"
    FLOODED = "flooded"


@dataclass(frozen=True)
class Taps:
    """Where the pressures are read.

    Attributes:
        suction_reference: How the suction reading is meant.
        suction_bore: The pipe's inner diameter at the suction tap, m.
        discharge_bore: The same at the discharge tap, m. Without both, velocity head is left out.
        height_difference: The discharge gauge above the suction gauge, or above the free surface
            if flooded, m.
        suction_height: That gauge or surface above the impeller, m.
        bore_tolerance: The limit of error of each bore, m.
        height_tolerance: The limit of error of each height, m.
        loss_k: The head lost in the pipes between the two places, such as a well's riser, in
            velocity heads of the discharge bore. It is added to the pump's head.

    >>> Taps("absolute", suction_bore=0.1).suction_reference is SuctionReference.ABSOLUTE
    True
    """

    suction_reference: SuctionReference = SuctionReference.GAUGE
    suction_bore: float | None = None
    discharge_bore: float | None = None
    height_difference: float = 0.0
    suction_height: float = 0.0
    bore_tolerance: float = 0.0
    height_tolerance: float = 0.0
    loss_k: float = 0.0

    def __post_init__(self) -> None:
        check_fields(
            self,
            suction_reference=lambda value, name: checks.member(value, SuctionReference, name),
            suction_bore=optional(positive),
            discharge_bore=optional(positive),
            height_difference=checks.finite,
            suction_height=checks.finite,
            bore_tolerance=checks.not_negative,
            height_tolerance=checks.not_negative,
            loss_k=checks.not_negative,
        )


@dataclass(frozen=True)
class Catalogue:
    """The maker's curves, as dimensionless coefficients or as points.

    Attributes:
        head_coefficients: Of λH = gH/(ω²D²) against λQ = Q/(ωD³), constant first.
        efficiency_coefficients: Of efficiency, a fraction, against λQ, constant first.
        head_points: Pairs of flow, m³/s, and head, m.
        efficiency_points: Pairs of flow, m³/s, and efficiency, a fraction.
        speed: The speed that the points are for, rpm; by default the pump's.
        impeller: The diameter that the curves are for, m; by default the pump's.
        flow_range: The lowest and highest flow at which the curves hold, m³/s, at `speed`.
        npsh_points: Pairs of flow, m³/s, and NPSH required, m.
        head_polynomial: Of head, m, against flow, m³/s, at `speed`, constant first.
        efficiency_polynomial: The same for efficiency, a fraction.
        impellers: If the maker prints several, each one's curves. They then replace those above.

    >>> Catalogue(head_points=[[0, 20], [0.01, 18]], speed=1750).head_points
    ((0.0, 20.0), (0.01, 18.0))
    """

    head_coefficients: tuple[float, ...] | None = None
    efficiency_coefficients: tuple[float, ...] | None = None
    head_points: tuple[tuple[float, float], ...] = ()
    efficiency_points: tuple[tuple[float, float], ...] = ()
    speed: float | None = None
    impeller: float | None = None
    flow_range: tuple[float, float] | None = None
    npsh_points: tuple[tuple[float, float], ...] = ()
    head_polynomial: tuple[float, ...] | None = None
    efficiency_polynomial: tuple[float, ...] | None = None
    impellers: tuple["Catalogue", ...] = ()

    def __post_init__(self) -> None:
        check_fields(
            self,
            head_coefficients=optional(checks.numbers),
            efficiency_coefficients=optional(checks.numbers),
            head_points=checks.pairs,
            efficiency_points=_efficiencies,
            speed=optional(positive),
            impeller=optional(positive),
            flow_range=optional(lambda value, name: checks.pairs([value], name)[0]),
            npsh_points=checks.pairs,
            head_polynomial=optional(checks.numbers),
            efficiency_polynomial=optional(checks.numbers),
            impellers=lambda values, name: tuple(_a(Catalogue)(each, name) for each in values),
        )


@dataclass(frozen=True)
class Pump:
    """The pump under test.

    Attributes:
        impeller: The impeller's outer diameter, m.
        rated_speed: The speed on its plate, rpm.
        stages: How many impellers work in series.
        catalogue: The maker's curves.

    >>> Pump(impeller=0.2, rated_speed=3500).stages
    1
    """

    impeller: float | None = None
    rated_speed: float | None = None
    stages: int = 1
    catalogue: Catalogue | None = None

    def __post_init__(self) -> None:
        check_fields(
            self,
            impeller=optional(positive),
            rated_speed=optional(positive),
            stages=checks.count,
            catalogue=optional(_a(Catalogue)),
        )


@dataclass(frozen=True)
class Transmission:
    """What joins the motor to the pump.

    Attributes:
        type: "direct", "belt" or "gearbox".
        ratio: The motor's speed over the pump's.
        efficiency: A fraction; by default a typical one for the type.

    >>> Motor(rated_speed=1750, transmission=Transmission("belt", ratio=0.5)).driven_speed
    3500.0
    """

    type: Literal["direct", "belt", "gearbox"] | None = None
    ratio: float = 1.0
    efficiency: float | None = None

    def __post_init__(self) -> None:
        check_fields(
            self,
            type=optional(_one_of("direct", "belt", "gearbox")),
            ratio=positive,
            efficiency=optional(checks.fraction),
        )


@dataclass(frozen=True)
class Cable:
    """The cable from the power meter, or from the drive, to the motor.

    Attributes:
        resistance: Of one conductor, Ω.
        loss: The fraction of the power that is lost in it; used if there is no `resistance`.

    >>> Setup(cable=Cable(loss=0.02)).cable.loss
    0.02
    """

    resistance: float | None = None
    loss: float = 0.0

    def __post_init__(self) -> None:
        check_fields(self, resistance=optional(checks.not_negative), loss=checks.fraction)


@dataclass(frozen=True)
class Motor:
    """The motor, as its plate and catalogue give it.

    Attributes:
        rated_power: At the shaft, W.
        rated_speed: At rated power, rpm.
        rated_voltage: Between lines, V.
        rated_current: In a line, A.
        rated_frequency: Hz. If left out, 50 or 60 as the rated speed tells, or else 60.
        poles: An even number; by default from the rated speed.
        phases: 3, 1 or "dc".
        efficiency: Pairs of load and efficiency, both fractions; by default typical for its size.
        loss_tolerance: How far the real losses may be from those, as a fraction of the losses.
        efficiency_class: "IE1" to "IE4", "IR2" or "IR3"; used if there is no `efficiency`.
        transmission: What joins it to the pump; by default a direct coupling.

    >>> Motor(rated_power=7500, rated_speed=2950).rated_frequency
    50.0
    """

    rated_power: float | None = None
    rated_speed: float | None = None
    rated_voltage: float | None = None
    rated_current: float | None = None
    rated_frequency: float = 0.0
    poles: int | None = None
    phases: Phases = 3
    efficiency: tuple[tuple[float, float], ...] = ()
    loss_tolerance: float = 0.15
    efficiency_class: EfficiencyClass | None = None
    transmission: Transmission | None = None

    def __post_init__(self) -> None:
        check_fields(
            self,
            rated_power=optional(positive),
            rated_speed=optional(positive),
            rated_voltage=optional(positive),
            rated_current=optional(positive),
            rated_frequency=optional(checks.not_negative),
            poles=optional(checks.count),
            phases=_one_of(*get_args(Phases)),
            efficiency=_efficiencies_by_load,
            loss_tolerance=checks.fraction,
            efficiency_class=optional(_one_of(*get_args(EfficiencyClass))),
            transmission=optional(_a(Transmission)),
        )
        if self.poles and self.poles % 2:
            raise ValueError(f"poles must be an even number, not {self.poles}")
        if not self.rated_frequency:
            from analysis.plate import unstated_frequency  # which imports this module

            hertz = unstated_frequency(self.rated_speed, self.poles, None).value
            object.__setattr__(self, "rated_frequency", hertz)

    @property
    def ratio(self) -> float:
        """The motor's speed over the pump's."""
        return self.transmission.ratio if self.transmission else 1.0

    @property
    def driven_speed(self) -> float | None:
        """The pump's speed when the motor turns at its rated one."""
        return self.rated_speed and self.rated_speed / self.ratio


@dataclass(frozen=True)
class Setup:
    """Everything about a test but its readings. A reading wins over a figure given here.

    Attributes:
        gravity: m/s².
        atmospheric_pressure: Pa; by default that at sea level.
        temperature: Of the water, °C; by default 20.
        density: kg/m³, or the formula that gives water's from its temperature: "iapws", "inmetro".
        taps: Where the pressures are read.
        pump: The pump under test.
        motor: Its motor.
        has_drive: Whether active power is read at a drive's input, and so includes its losses.
        drive_efficiency: A fraction, or "baptista" for his fit; by default typical for its size.
        assumptions: The figures here that nobody stated. Loading a bench fills this in.
        drive_power: The drive's rating, W, if it is not the motor's.
        cable: The motor's cable, if its loss counts.
        vapour_pressure: The liquid's, Pa, for NPSH; by default water's at its temperature.

    >>> Setup(temperature=25, taps=Taps(suction_bore=0.1, discharge_bore=0.065)).density
    'iapws'
    """

    gravity: float = 9.81
    atmospheric_pressure: float | None = None
    temperature: float | None = None
    density: float | Literal["iapws", "inmetro"] = "iapws"
    taps: Taps = field(default_factory=Taps)
    pump: Pump = field(default_factory=Pump)
    motor: Motor = field(default_factory=Motor)
    has_drive: bool = False
    drive_efficiency: float | Literal["baptista"] | None = None
    assumptions: tuple[Assumption, ...] = ()
    drive_power: float | None = None
    cable: Cable | None = None
    vapour_pressure: float | None = None

    def __post_init__(self) -> None:
        check_fields(
            self,
            gravity=positive,
            atmospheric_pressure=optional(positive),
            temperature=optional(checks.finite),
            density=_named_or(positive, "iapws", "inmetro"),
            taps=_a(Taps),
            pump=_a(Pump),
            motor=_a(Motor),
            has_drive=checks.switch,
            drive_efficiency=optional(_named_or(checks.fraction, "baptista")),
            drive_power=optional(positive),
            cable=optional(_a(Cable)),
            vapour_pressure=optional(positive),
        )

    def assumption(self, code: Assumed) -> Assumption | None:
        """What was inferred or assumed for this figure; None if it was stated."""
        for each in self.assumptions:
            if each.code is code:
                return each
        return None

    def noting(self, assumption: Assumption) -> "Setup":
        """With this assumption, in place of any other of its code."""
        others = (each for each in self.assumptions if each.code is not assumption.code)
        return replace(self, assumptions=(*others, assumption))
