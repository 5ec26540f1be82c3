"""Points computed from a run or a table. Live, replay and re-analysis all go through here."""

from daq.results.loading import load_results, run_bench, run_results
from daq.results.measurer import Live, LiveValue, Measurer
from daq.results.points import Point, PointFlag, Results

__all__ = [
    "Live",
    "LiveValue",
    "Measurer",
    "Point",
    "PointFlag",
    "Results",
    "load_results",
    "run_bench",
    "run_results",
]
