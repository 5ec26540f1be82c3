"""Studies of a test: its curves, comparisons, associations and control, ready to be shown.

Each has `json()`, `sections(units)` and `warnings`; see `daq.study.presentation`.
"""

from analysis.association import Arrangement as Arrangement
from analysis.curves import Model as Model
from analysis.grouping import GroupBy as GroupBy
from daq.study.combine import CombineStudy, combine_pumps
from daq.study.compare import CompareStudy, compare_tests
from daq.study.options import StudyOptions
from daq.study.schedule import ScheduleStudy, study_schedule
from daq.study.single import Study, study_results
from daq.study.system import SystemStudy, study_system
from daq.study.tolerances import usual_grades as usual_grades

__all__ = [
    "CombineStudy",
    "CompareStudy",
    "ScheduleStudy",
    "Study",
    "StudyOptions",
    "SystemStudy",
    "combine_pumps",
    "compare_tests",
    "study_results",
    "study_schedule",
    "study_system",
]
