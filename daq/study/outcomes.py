"""A result or the worded reason for its absence, and either one as JSON."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np

from analysis.calibration.power_model import CalibrationFailure
from analysis.cavitation import NpshFailure
from analysis.curves import Curve, FitFailure, Interpolation, Regression
from analysis.outcomes import AnalysisError
from analysis.performance import PerformanceFailure
from analysis.system import SystemFailure
from daq.i18n import N_, _

Found = TypeVar("Found")
Given = ParamSpec("Given")

_REASONS: Mapping[str, str] = {
    FitFailure.TOO_FEW_FLOWS: N_("this fit needs {needed} different flows, and there are {found}"),
    FitFailure.NOT_A_POWER_LAW: N_("the head does not fall as a power of the flow"),
    PerformanceFailure.NO_INTERSECTION: N_("the point lies beyond the end of the pump's curve"),
    PerformanceFailure.NO_COMMON_RANGE: N_("no point lies within the range of both curves"),
    PerformanceFailure.NO_EFFICIENCY: N_("no point has an efficiency above zero"),
    NpshFailure.TOO_FEW_POINTS: N_("{needed} points with NPSH are needed, and there are {found}"),
    NpshFailure.FLOW_NOT_HELD: N_("the flow was not held within 5 %"),
    NpshFailure.NO_DROP: N_("the head never fell by 3 %: NPSH3 is below the lowest NPSH tested"),
    NpshFailure.NO_PLATEAU: N_("the head falls from the first point: begin at a higher NPSH"),
    SystemFailure.BELOW_STATIC_HEAD: N_("no flow: the pump does not overcome the static head"),
    SystemFailure.NO_OPEN_VALVE_POINTS: N_(
        "it needs open-valve points at two speeds, or one and the static head"
    ),
    SystemFailure.NOT_RISING: N_("the open-valve points do not rise above the static head"),
    SystemFailure.BEYOND_FULL_SPEED: N_("the pump cannot give this flow even at full speed"),
}
_CALIBRATION: Mapping[str, str] = {
    CalibrationFailure.NO_MOTOR_PLATE: N_("the bench lacks the motor's rated power or speed"),
    CalibrationFailure.TOO_FEW_POINTS: N_(
        "{needed} points with flow, head, speed and active power are needed, and there are {count}"
    ),
    CalibrationFailure.TOO_FEW_FLOWS: N_("points at three different flows are needed"),
    CalibrationFailure.NOT_PHYSICAL: N_(
        "only a pump over 100 % efficient would explain the readings; check the units"
    ),
}


@dataclass(frozen=True)
class Absent:
    """No result. It is false, like None."""

    reason: str

    def __bool__(self) -> bool:
        return False

    def note(self, subject: str = "") -> str:
        words = f"{subject}: {self.reason}" if subject else self.reason
        return f"{words[0].upper()}{words[1:]}."


def attempt(
    method: Callable[Given, Found], *arguments: Given.args, **keywords: Given.kwargs
) -> Found | Absent:
    try:
        return method(*arguments, **keywords)
    except AnalysisError as error:
        reasons = _CALIBRATION if isinstance(error.reason, CalibrationFailure) else _REASONS
        return Absent(_(reasons[error.reason]).format(**error.figures))


def plain(value: Any) -> Any:
    """For JSON: NaN is null, an absent result is {"reason": …}, and properties are fields."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Curve):
        return plain(_curve(value))
    if is_dataclass(value):
        derived = [name for name, kind in vars(type(value)).items() if isinstance(kind, property)]
        return {n: plain(getattr(value, n)) for n in [*(f.name for f in fields(value)), *derived]}
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    return plain(value.item()) if isinstance(value, np.generic) else value


def _curve(curve: Curve) -> dict[str, Any]:
    described: dict[str, Any] = {
        "model": curve.model,
        "valid_range": curve.valid_range,
        "r_squared": curve.r_squared,
        "rmse": curve.rmse,
        "x": curve.x,
        "residuals": curve.residuals,
    }
    if isinstance(curve, Regression):
        described |= {"coefficients": curve.coefficients, "band": curve.band(curve.x)}
    elif isinstance(curve, Interpolation):
        described["pieces"] = curve.pieces_in(1, 1)
    return described


def listed(numbers: Iterable[int], most: int = 24) -> str:
    words = [str(number) for number in numbers]
    return ", ".join(words[:most]) + ("…" if len(words) > most else "")
