"""Time logs from other programs: made into runs, or merged into a recorded one."""

from daq.importing.merging import Merged, merge_log
from daq.importing.new_run import Imported, import_log

__all__ = ["Imported", "Merged", "import_log", "merge_log"]
