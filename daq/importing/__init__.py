"""Time logs from other programs: made into runs, or merged into a recorded one."""

from daq.importing.merging import Merged as Merged, merge_log as merge_log
from daq.importing.new_run import Imported as Imported, import_log as import_log
