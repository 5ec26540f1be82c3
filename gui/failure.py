"""Telling the user that the window could not open, without using Qt."""

import sys

from daq.i18n import _
from daq.log import log_crash

_ERROR_ICON = 0x10


def report_failure(error: BaseException) -> None:
    """Log why, and say so in the terminal, or in a message box if Windows gave it none."""
    words = _(
        "The window could not open. Reinstalling pumpbench may mend it; "
        "the terminal's commands work without the window."
    )
    words += f"\n\n{log_crash(error)}"
    if sys.stderr:
        print(words, file=sys.stderr)
    elif sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, words, "pumpbench", _ERROR_ICON)
