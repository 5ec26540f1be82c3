"""Studies of a test: its curves, comparisons, associations and control, ready to be shown.

Each has `json()`, `sections(units)` and `warnings`; see `daq.study.presentation`.
"""

from daq.study.options import StudyOptions
from daq.study.single import Study, study_results

__all__ = ["Study", "StudyOptions", "study_results"]
