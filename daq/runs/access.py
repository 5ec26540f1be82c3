"""Opening, recognising and revising runs."""

import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path

from daq import arguments
from daq.errors import InputError
from daq.i18n import _
from daq.runs import paths
from daq.runs.checks import as_series, as_stored, check_header
from daq.runs.hdf5_reader import ForeignError, RunFile
from daq.runs.journal_reader import DamagedJournalError
from daq.runs.model import RECORDING, ChannelInfo, Ending, RunHeader, RunSummary
from daq.runs.reading import Run
from daq.runs.recovery import open_finished, rebuild, recover_locked, scan_journal
from daq.runs.rescue import is_rescue_path
from daq.runs.writing import write_copy
from daq.stream import Event, EventKind, Series


def open_run(path: Path | str) -> Run:
    """Open a run for reading, recovering it first if a crash left its journal.

    A resumed run that was parted from its journal opens with what it has. Its `missing_journal`
    names that file, and its last event, which is not stored, asks for it.

    Args:
        path: The run (.h5).

    Returns:
        The run, to be closed when done.

    >>> with open_run("run.h5") as run:
    ...     print(run.ending, "flow" in run.frame())
    completed True
    """
    run = _open_recovered(arguments.path(path, "path"))
    if journal := run.missing_journal:
        data = {"code": "journal_missing", "journal": journal.name, "duration": run.duration}
        run.events.append(Event(run.duration, EventKind.RECOVERED, data))
    return run


def _open_recovered(path: Path) -> Run:
    if paths.has_journal(path):
        if is_rescue_path(path):
            return _open_rebuilt_elsewhere(path)
        try:
            with paths.RunLock(path):
                recover_locked(path)
        except (paths.InUseError, DamagedJournalError):
            raise
        except InputError:
            return _open_rebuilt_elsewhere(path)
    return open_finished(path)


def _open_rebuilt_elsewhere(path: Path) -> Run:
    """For a folder that is read-only or full, and for a rescued test, which is yet to be saved."""
    if paths.is_recording(path):
        raise paths.InUseError(path)
    with ExitStack() as stack:
        with scan_journal(path) as scan:
            folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            rebuild(scan, Path(folder) / path.name)
        run = Run(Path(folder) / path.name)
        run.path = path
        run.on_close.push(stack.pop_all())
    return run


def peek_run(path: Path) -> RunSummary:
    """Enough for a list of recent runs. Reads no samples and recovers nothing."""
    path = Path(path)
    journal = paths.has_journal(path)
    if journal:
        live = paths.is_recording(path)
        with suppress(InputError), scan_journal(path, piece=2**16) as scan:
            state = RECORDING if live else Ending.INTERRUPTED
            return _summary(path, scan.header, state, needs_recovery=not live)
    with closing(RunFile(path)) as file, file.guard():
        ending = file.text("ending")
        state = Ending.INTERRUPTED if ending == RECORDING else ending
        summary = _summary(path, file.outline(), state, needs_recovery=paths.has_journal(path))
        return replace(summary, lacks_journal=bool(file.continued_in()) and not journal)


def _summary(path: Path, header: RunHeader, state: str, *, needs_recovery: bool) -> RunSummary:
    return RunSummary(path, header.started, header.about, header.simulated, state, needs_recovery)


def is_run(path: Path) -> bool:
    """Also true of a damaged or newer run, so that opening it gives the right message."""
    path = Path(path)
    if paths.has_journal(path):
        return True
    try:
        RunFile(path).close()
    except ForeignError:
        return False
    except InputError:
        with suppress(OSError), path.open("rb"):
            return True
        return False
    return True


def amend_run(
    path: Path,
    events: Iterable[Event] = (),
    channels: Mapping[str, tuple[ChannelInfo, Series]] | None = None,
    attachments: Mapping[str, bytes] | None = None,
) -> None:
    """Add to a closed run, wholly or not at all. On Windows, close any `Run` of it first."""
    path = Path(path)
    added = {name: as_series(series) for name, (_info, series) in (channels or {}).items()}
    infos = {name: info for name, (info, _series) in (channels or {}).items()}
    revisions = [as_stored(event) for event in events]
    if not paths.has_journal(path):
        RunFile(path).close()
    with paths.RunLock(path):
        recover_locked(path)
        with paths.replacing(path) as scratch, open_finished(path) as run:
            header = _extended(run, infos, attachments or {})
            write_copy(run, scratch, header, revisions, added)


def _extended(
    run: Run, channels: Mapping[str, ChannelInfo], attachments: Mapping[str, bytes]
) -> RunHeader:
    old = run.header
    taken = [name for name in channels if name in old.channels]
    taken += [name for name, data in attachments.items() if old.attachments.get(name, data) != data]
    if taken:
        cause = _("the run already has this name, and what it holds is never changed")
        raise InputError(cause, file=run.path, place=taken[0], code="name_taken")
    header = replace(
        old, channels={**old.channels, **channels}, attachments={**old.attachments, **attachments}
    )
    check_header(header, run.path)
    return header
