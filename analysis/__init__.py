"""Pure functions for pump tests. SI throughout, except speed (rpm) and temperature (°C).

What is listed here stays in every later release; the modules behind it are internal.
"""

from analysis.calibration.power_model import calibrate
from analysis.curves import Curve, Model, fit_curve
from analysis.inputs import Catalogue, Motor, Pump, Setup, SuctionReference, Taps
from analysis.measurement import Accuracy, Measurement, summarize
from analysis.outcomes import AnalysisError
from analysis.performance import best_point
from analysis.point.evaluation import PointResult, evaluate_point
from analysis.similarity import Affinity, specific_speed
from analysis.steadiness import Criterion, steady_stretches

__all__ = [
    "Accuracy",
    "Affinity",
    "AnalysisError",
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
    "best_point",
    "calibrate",
    "evaluate_point",
    "fit_curve",
    "specific_speed",
    "steady_stretches",
    "summarize",
]
