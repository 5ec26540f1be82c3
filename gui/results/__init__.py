"""The results of a test, and the dialogs that bring tables and logs in."""

from gui.results.merging import merge_log as merge_log
from gui.results.opening import open_table as open_table
from gui.results.page import ResultsPage as ResultsPage
