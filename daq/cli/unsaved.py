"""Tests that could not be saved: asking for another place, and offering them at the next start."""

import signal
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from daq.cli.printing import tell
from daq.errors import InputError
from daq.files import has_rescued_tests
from daq.i18n import _

if TYPE_CHECKING:
    from daq.cli.console import Keyboard

_REFRESH = 0.05
_SAVE = ("save", "salvar")
_LEAVE = ("finish", "quit", "sair")
_DISCARD = ("discard", "descartar")


def offer_rescued() -> None:
    """Name each test that waits in the rescue folder, and the command that saves it."""
    if not has_rescued_tests():
        return
    from daq.runs import rescued_runs

    for rescued in rescued_runs():
        words = _(
            "A test could not be saved as {origin}, and was rescued. To save it, give this "
            "command; add --out FILE for another place:"
        )
        tell(f"!! {words.format(origin=rescued.origin or rescued.path.name)}")
        tell(f'   pumpbench recover "{rescued.journal}"')


def typed_run_path(text: str, present: Path) -> Path:
    """The run file that the operator means. In a folder, the run keeps its `present` name."""
    name = text.strip().strip("\"'")
    if not name or "\0" in name:
        raise InputError(_("give the file's name, as in “save run.h5”"), code="no_file_name")
    try:
        path = Path(name).expanduser()
        is_folder = name.endswith(("/", "\\")) or path.is_dir()
    except (OSError, RuntimeError):
        return Path(name)
    return path / present.name if is_folder else path


def close_or_ask(
    close: Callable[[Path | None], None], present: Path, keyboard: "Keyboard", signals: list[int]
) -> None:
    """Call `close`, with another file if the operator names one, until the run is saved.

    Raises the last error if the operator leaves first, or if there is no operator.
    """
    from daq.runs import UnsavedError

    elsewhere: Path | None = None
    unsaved: UnsavedError | None = None
    while True:
        try:
            return close(elsewhere)
        except InputError as error:
            unsaved = error if isinstance(error, UnsavedError) else unsaved
            kept = bool(unsaved and unsaved.journal)
            # The Ctrl-C that ended the test is no answer, but a closing terminal cannot wait.
            signals[:] = [number for number in signals if number != signal.SIGINT]
            attended = keyboard.interactive and not signals
            if attended:
                tell(f"!! {error.file or present}: {error.cause}")
            if unsaved:
                tell(unsaved.whereabouts())
            if not attended:
                raise
            answer = _ask(present, keyboard, signals, kept=kept)
            if answer is False:
                raise
            elsewhere = None if answer is True else answer


def _ask(present: Path, keyboard: "Keyboard", signals: list[int], *, kept: bool) -> Path | bool:
    """Another file; or True to try the same one again; or False to leave."""
    if kept:
        question = _("Type “save FILE” to save it elsewhere, Enter to try again, or “finish”.")
    else:
        question = _(
            "Type “save FILE” to save it elsewhere, Enter to try again, or “discard” to lose them."
        )
    while True:
        tell(question)
        while (line := keyboard.take()) is None and not (signals or keyboard.exhausted):
            time.sleep(_REFRESH)
        if line is None:
            if kept or set(signals) != {signal.SIGINT}:
                return False
            signals.clear()
            continue
        word, _space, rest = line.partition(" ")
        if not line:
            return True
        if line.lower() in (_LEAVE if kept else _DISCARD):
            return False
        # A bare word is more likely a command or a reading typed too late than a file's name.
        is_path = line.strip("\"'").lower().endswith(".h5") or any(s in line for s in "/\\")
        try:
            if word.lower() in _SAVE:
                return typed_run_path(rest, present)
            if is_path:
                return typed_run_path(line, present)
        except InputError as error:
            tell(f"!! {error.cause}")
