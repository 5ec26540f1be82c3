"""What a user may choose about a study."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from analysis.calibration.power_model import POWER_TOLERANCE, SLIP_TOLERANCE
from analysis.checks import optional
from analysis.curves import Model
from analysis.grouping import GroupBy
from daq import arguments
from daq.arguments import optional_quantity
from daq.limits import HIGHEST_DEGREE
from daq.units import Kind

_Check = Callable[[object, str], object]
# In m. No impeller is larger, so a larger number was meant in millimetres.
_LARGEST_IMPELLER = 10.0


@dataclass(frozen=True)
class StudyOptions:
    """A study's choices. A quantity is a number in internal units, or text with its unit.

    Attributes:
        model: "polynomial", "moreno", "power-law", "spline" or "pchip". By default a polynomial,
            and PCHIP to combine pumps.
        degree: Of the polynomial, 1 to 6. By default 2 for head, and up to 4 for efficiency and
            power if the points ask for it.
        group_by: What tells curves apart: "auto", "frequency", "speed", "label", "none".
        keep_all: Fit every point that is not excluded, cavitating ones too.
        keep: The numbers of points to fit in any case.
        leave_out: The numbers of points not to fit.
        speed: Convert to this speed, rpm.
        diameter: Convert to this impeller, m.
        density: Convert to this liquid, kg/m³.
        macintyre: With `speed`, correct the efficiency too.
        grade: The acceptance grade, such as "2B"; by default the bench's.
        tolerances: A file with your own table of acceptance tolerances.
        azevedo: Calibrate the power with Azevedo's laws alone.
        power_tolerance: The calibration's bound on the rated power, a fraction.
        slip_tolerance: Its bound on the rated slip, a fraction.

    >>> options = StudyOptions(model="pchip", leave_out=[3], diameter="190 mm")
    >>> options.leave_out, options.diameter
    (frozenset({3}), 0.19)
    """

    model: Model | None = None
    degree: int | None = None
    group_by: GroupBy = GroupBy.AUTO
    keep_all: bool = False
    keep: frozenset[int] = frozenset()
    leave_out: frozenset[int] = frozenset()
    speed: float | None = None
    diameter: float | None = None
    density: float | None = None
    macintyre: bool = False
    grade: str | None = None
    tolerances: Path | None = None
    azevedo: bool = False
    power_tolerance: float = POWER_TOLERANCE
    slip_tolerance: float = SLIP_TOLERANCE

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            object.__setattr__(self, name, check(getattr(self, name), name))


def _point_numbers(value: object, name: str) -> frozenset[int]:
    given = () if value is None else arguments.several(value)
    return frozenset(arguments.whole(each, name, low=0) for each in given)


def _share(value: object, name: str) -> float:
    return arguments.quantity(value, Kind.FRACTION, name, most=1)


_CHECKS: dict[str, _Check] = {
    "model": optional(lambda value, name: arguments.member(value, Model, name)),
    "degree": optional(lambda value, name: arguments.whole(value, name, 1, HIGHEST_DEGREE)),
    "group_by": lambda value, name: arguments.member(value, GroupBy, name),
    "keep_all": arguments.switch,
    "keep": _point_numbers,
    "leave_out": _point_numbers,
    "speed": lambda value, name: optional_quantity(value, Kind.SPEED, name),
    "diameter": lambda value, name: optional_quantity(
        value, Kind.LENGTH, name, most=_LARGEST_IMPELLER
    ),
    "density": lambda value, name: optional_quantity(value, Kind.DENSITY, name),
    "macintyre": arguments.switch,
    "grade": optional(lambda value, name: arguments.instance(value, str, name)),
    "tolerances": optional(arguments.path),
    "azevedo": arguments.switch,
    "power_tolerance": _share,
    "slip_tolerance": _share,
}


DEFAULT_OPTIONS = StudyOptions()
