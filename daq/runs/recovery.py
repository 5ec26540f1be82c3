"""Rebuilding a run from the journal that a crash left."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from daq.errors import InputError
from daq.files import discard_file, file_error, whole_file
from daq.i18n import _
from daq.runs import paths
from daq.runs.journal import PIECE
from daq.runs.journal_reader import DamagedJournalError, Scan
from daq.runs.layout import NewerError
from daq.runs.model import RECORDING, Ending, Recovery
from daq.runs.reading import Run
from daq.runs.writing import run_writer, write_copy
from daq.stream import captures_from


def recover(path: Path) -> Recovery:
    """Rebuild the run if a journal is left; otherwise check it. Never touches a recording."""
    path = Path(path)
    if paths.has_journal(path):
        with paths.RunLock(path):
            if recovery := recover_locked(path):
                return recovery
    with open_finished(path) as run:
        return _already_whole(run)


def open_finished(path: Path) -> Run:
    run = Run(path)
    if run.ending == RECORDING:
        run.close()
        cause = _("the test was cut short and its data is in {journal}; put that file beside it")
        raise InputError(cause.format(journal=paths.journal_path(path).name), file=path)
    return run


def recover_locked(path: Path) -> Recovery | None:
    """None if there is no journal. Until the new file is verified, nothing else changes."""
    if not paths.has_journal(path):
        return None
    journal = paths.journal_path(path)
    paths.discard_scratch(path)
    try:
        with scan_journal(path) as scan:
            recovery = _finished_from(path, scan) or _replace(path, scan)
    except DamagedJournalError as error:
        recovery = _without_journal(path, error)
    paths.sync_folder(path.parent)
    discard_file(journal)
    return recovery


@contextmanager
def scan_journal(path: Path, piece: int = PIECE) -> Iterator[Scan]:
    journal = paths.journal_path(path)
    try:
        with journal.open("rb") as file:
            yield Scan(iter(lambda: file.read(piece), b""), journal)
    except OSError as error:
        raise file_error(journal, error) from error


def rebuild(scan: Scan, target: Path) -> Recovery:
    with run_writer(target, scan.header) as writer:
        writer.add(scan.blocks())
        recovery = Recovery(
            rebuilt=True,
            samples=scan.samples,
            events=len(scan.events),
            points=len(captures_from(scan.events)),
            duration=scan.duration,
            lost_bytes=scan.lost_bytes,
            gaps=tuple(scan.gaps),
        )
        events = [*scan.events, recovery.to_event()]
        writer.finish(events, scan.ending or Ending.INTERRUPTED, scan.duration, scan.identity.hex())
    return recovery


def _finished_from(path: Path, scan: Scan) -> Recovery | None:
    """The crash came after the file was in place, and before the journal was removed."""
    with suppress(InputError), open_finished(path) as run:
        if run.journal == scan.identity.hex():
            return _already_whole(run)
    return None


def _replace(path: Path, scan: Scan) -> Recovery:
    kept = []
    with paths.replacing(path) as scratch:
        recovery = rebuild(scan, scratch)
        if _holds_other_data(path, scan):
            kept.append(_keep(path, paths.unused_name(path, "replaced", path.suffix)))
        if scan.gaps:
            kept.append(_keep_journal(path))
    return replace(recovery, kept=tuple(kept))


def _holds_other_data(path: Path, scan: Scan) -> bool:
    """Whether the file is another run, or has more of this one than the journal still does."""
    try:
        with open_finished(path) as run:
            return (
                run.header.started != scan.header.started
                or run.sample_count > scan.samples
                or len(run.events) > len(scan.events)
            )
    except NewerError:
        return True
    except InputError:
        return False


def _without_journal(path: Path, damage: DamagedJournalError) -> Recovery:
    """A resumed run still has its earlier file."""
    try:
        with open_finished(path) as run:
            recovery = _already_whole(run)
    except InputError:
        raise damage from None
    kept = _keep_journal(path)
    recovery = replace(recovery, rebuilt=True, lost_bytes=kept.stat().st_size, kept=(kept,))
    with paths.replacing(path) as scratch, open_finished(path) as run:
        write_copy(run, scratch, run.header, [recovery.to_event()], {})
    return recovery


def _keep_journal(path: Path) -> Path:
    return _keep(paths.journal_path(path), paths.unused_name(path, "damaged", ".journal"))


def _keep(original: Path, copy: Path) -> Path:
    with whole_file(copy) as scratch:
        shutil.copyfile(original, scratch)
    return copy


def _already_whole(run: Run) -> Recovery:
    points = len(captures_from(run.events))
    return Recovery(False, run.verify(), len(run.events), points, run.duration)
