"""The progress of work on a large file, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

_LARGE_BYTES = 2_000_000


@contextmanager
def progress_line(title: str, file: Path) -> Iterator[Callable[[float], None]]:
    """A terminal gets one line that is rewritten; a pipe gets a line for each quarter."""
    is_large = file.is_file() and file.stat().st_size > _LARGE_BYTES
    step, ending = (1, "\r") if sys.stderr.isatty() else (25, "\n")
    shown = -1

    def show(done: float) -> None:
        nonlocal shown
        percent = int(100 * done) // step * step
        if is_large and percent > shown:
            shown = percent
            print(f"{title}: {percent} %", end=ending, file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown >= 0 and ending == "\r":
            print(" " * (len(title) + 7), end=ending, file=sys.stderr, flush=True)
