"""Forms that take a user from an empty bench to a started test."""

from gui.setup.correction import edit_bench as edit_bench
from gui.setup.page import SetupPage as SetupPage
from gui.setup.start_section import StartRequest as StartRequest
