"""Keeps the traceback of an unexpected error, so that the user sees one plain line."""

import traceback
from datetime import datetime

from daq.i18n import _

_LARGEST_LOG = 1_000_000


def log_crash(error: BaseException) -> str:
    """Append the traceback to the user's log, and return the words to show."""
    import platformdirs

    summary = f"{type(error).__name__}: {error}"
    path = platformdirs.user_log_path("pumpbench", appauthor=False) / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        full = path.exists() and path.stat().st_size > _LARGEST_LOG
        with path.open("w" if full else "a", encoding="utf-8") as log:
            log.write(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}\n")
            traceback.print_exception(error, file=log)
    except OSError:
        return _("unexpected error: {summary}").format(summary=summary)
    return _("unexpected error: {summary} (details in {path})").format(summary=summary, path=path)
