"""Points computed from a run or a table. Live, replay and re-analysis all go through here."""

from daq.results.loading import (
    load_results as load_results,
    run_bench as run_bench,
    run_results as run_results,
)
from daq.results.measurer import Live as Live, LiveValue as LiveValue, Measurer as Measurer
from daq.results.points import Point as Point, PointFlag as PointFlag, Results as Results
