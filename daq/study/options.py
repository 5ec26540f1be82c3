"""What a user may choose about a study."""

from dataclasses import dataclass
from pathlib import Path

from analysis.calibration.power_model import POWER_TOLERANCE, SLIP_TOLERANCE
from analysis.curves import Model
from analysis.grouping import GroupBy


@dataclass(frozen=True)
class StudyOptions:
    """The choices that a study of a test takes.

    `keep` and `leave_out` hold point numbers; `keep_all` fits every point not excluded.

    `speed`, `diameter` and `density`, in internal units, are the conditions to convert to.
    `model` None is each study's own: PCHIP to combine pumps, and a polynomial otherwise.
    `degree` None is 2 for head, and up to 4 for efficiency and power if the points ask for it.
    The last three are the calibration's: Azevedo's laws alone, and its bounds on the plate.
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


DEFAULT_OPTIONS = StudyOptions()
