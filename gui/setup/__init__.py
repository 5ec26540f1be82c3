"""Forms that take a user from an empty bench to a started test."""

from gui.setup.correction import edit_bench
from gui.setup.page import SetupPage
from gui.setup.start_section import StartRequest

__all__ = ["SetupPage", "StartRequest", "edit_bench"]
