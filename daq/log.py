"""The log file of the terminal and the window. A program that imports `daq` gets none."""

import logging
import os
from contextlib import ExitStack, suppress
from pathlib import Path

from daq.i18n import _

LARGEST_LOG = 1_000_000
_PACKAGES = ("analysis", "daq", "drivers", "gui")
_LINE = "%(asctime)s %(levelname)s [%(process)d %(threadName)s] %(name)s: %(message)s"
# Seconds. A recording's thread may be the one that logs.
_LONGEST_WAIT = 0.2

_log = logging.getLogger(__name__)


def log_path() -> Path:
    """`errors.log`, in the folder that PUMPBENCH_LOG_DIR names, or else in the user's own."""
    import platformdirs

    folder = os.environ.get("PUMPBENCH_LOG_DIR")
    return Path(folder or platformdirs.user_log_path("pumpbench", appauthor=False)) / "errors.log"


class SharedLogFile(logging.Handler):
    """A rotating log that several processes can write to. A full file becomes `errors.log.1`.

    Windows cannot rename an open file, so unlike `RotatingFileHandler` this opens the file only
    while it writes a record, and holds a lock meanwhile.
    """

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.setFormatter(logging.Formatter(_LINE, "%Y-%m-%d %H:%M:%S %z"))
        self.failed = False

    def emit(self, record: logging.LogRecord) -> None:
        try:
            _append(log_path(), self.format(record) + "\n")
            self.failed = False
        except Exception:
            # A full disk or a faulty record must not stop whatever was being reported.
            self.failed = True


def _append(path: Path, text: str) -> None:
    from filelock import FileLock

    path.parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        # If the lock or the renaming fails, the record is still written and the file grows.
        with suppress(OSError):
            lock = FileLock(path.with_suffix(".lock"))
            held.enter_context(lock.acquire(_LONGEST_WAIT, poll_interval=0.005))
            if path.stat().st_size >= LARGEST_LOG:
                path.replace(path.with_suffix(".log.1"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)


_file = SharedLogFile()


def start_logging() -> None:
    """Send pumpbench's warnings and errors to the log file. Calling it again changes nothing."""
    for package in _PACKAGES:
        logging.getLogger(package).addHandler(_file)


def log_crash(error: BaseException) -> str:
    """Log an unexpected error with its traceback, and return the one line to show the user."""
    from daq.version import SOFTWARE

    start_logging()
    _log.error("unexpected error in %s", SOFTWARE, exc_info=error)
    summary = f"{type(error).__name__}: {error}"
    if _file.failed:
        return _("unexpected error: {summary}").format(summary=summary)
    words = _("unexpected error: {summary} (details in {path})")
    return words.format(summary=summary, path=log_path())
