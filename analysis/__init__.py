"""Pure functions for pump tests. SI throughout, except speed (rpm) and temperature (°C).

What is listed here stays in every later release; the modules behind it are internal.
"""

from analysis.calibration.power_model import calibrate
from analysis.curves import Curve, Model, fit_curve
from analysis.inputs import (
    Cable,
    Catalogue,
    Motor,
    Pump,
    Setup,
    SuctionReference,
    Taps,
    Transmission,
)
from analysis.measurement import Accuracy, Measurement, summarize
from analysis.outcomes import AnalysisError
from analysis.performance import best_point
from analysis.point.evaluation import PointResult, evaluate_point
from analysis.similarity import Affinity, specific_speed
from analysis.steadiness import Criterion
from analysis.stretches import steady_stretches

__version__ = "0.2.0"
__all__ = [
    "Accuracy",
    "Affinity",
    "AnalysisError",
    "Cable",
    "Catalogue",
    "Criterion",
    "Curve",
    "Measurement",
    "Model",
    "Motor",
    "PointResult",
    "Pump",
    "Setup",
    "SuctionReference",
    "Taps",
    "Transmission",
    "best_point",
    "calibrate",
    "evaluate_point",
    "fit_curve",
    "specific_speed",
    "steady_stretches",
    "summarize",
]


def __dir__() -> list[str]:
    """What a notebook offers to complete: the public names, and none of the internal modules."""
    return sorted([*__all__, "__all__", "__doc__", "__name__", "__version__"])
