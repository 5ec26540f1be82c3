"""The numbers that follow from a test: its curves, comparisons, associations and control.

Each study has `json()` and `warnings`. `daq.report` turns it into what people read.
"""

from analysis.association import Arrangement as Arrangement
from analysis.curves import Model as Model
from analysis.grouping import GroupBy as GroupBy
from daq.study.combine import CombineStudy as CombineStudy, combine_pumps as combine_pumps
from daq.study.compare import CompareStudy as CompareStudy, compare_tests as compare_tests
from daq.study.options import StudyOptions as StudyOptions
from daq.study.pump_test import Study as Study, study_results as study_results
from daq.study.schedule import ScheduleStudy as ScheduleStudy, study_schedule as study_schedule
from daq.study.system import SystemStudy as SystemStudy, study_system as study_system
from daq.study.tolerances import usual_grades as usual_grades
