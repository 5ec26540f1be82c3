"""Rebuilding a run from the journal that a crash left, or from its rescue journal."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from daq.errors import InputError, Remedy
from daq.files import discard_file, file_error, refuse_existing, whole_file
from daq.i18n import _
from daq.runs import paths
from daq.runs.checks import event_json
from daq.runs.journal_file import PIECE
from daq.runs.journal_reader import DamagedJournalError, Scan, journal_identity
from daq.runs.layout import NewerError
from daq.runs.model import RECORDING, Ending, Recovery
from daq.runs.reading import Run
from daq.runs.rescue import RescuedRun, rescued_runs
from daq.runs.writing import run_writer, write_copy
from daq.stream import Event, captures_from


def recover(
    path: Path, out: Path | None = None, *, force: bool = False, without_journal: bool = False
) -> Recovery:
    """Rebuild the run if a journal is left; otherwise check it. Never touches a recording.

    `path` is a run, its journal, or a rescue journal, which goes back where it was meant to be.
    `out` moves the run elsewhere instead. `without_journal` accepts that the journal of a resumed
    run is lost for good, and records the loss.
    """
    path = paths.run_path(Path(path))
    if rescued := _find_rescued(path):
        return _move_rescued(rescued, Path(out or rescued.origin or path), force=force)
    if out and not paths.is_same_place(path, Path(out)):
        return _move_interrupted(path, Path(out), force=force)
    if paths.has_journal(path):
        with paths.RunLock(path):
            if recovery := recover_locked(path):
                return recovery
    with open_finished(path) as run:
        recovery = _count(run)
    if recovery.missing_journal and without_journal:
        with paths.RunLock(path):
            return _record_loss(path, replace(recovery, journal_lost=True))
    return recovery


def restore_rescued(path: Path) -> None:
    """Put back the test that was being recorded to `path`, if it waits in the rescue folder."""
    if _find_rescued(path):
        recover(path)


def missing_journal_error(path: Path) -> InputError:
    cause = _(
        "this run was resumed, and the rest of it is in {journal}; put that file beside it, or use "
        "the finished run if there is one"
    )
    return InputError(
        cause.format(journal=paths.journal_path(path).name),
        file=path,
        code="journal_missing",
        remedies=[Remedy("recover", f'"{path}" --without-journal', "command")],
    )


def open_finished(path: Path) -> Run:
    run = Run(path)
    if run.ending == RECORDING:
        run.close()
        cause = _("the test was cut short and its data is in {journal}; put that file beside it")
        name = paths.journal_path(path).name
        raise InputError(cause.format(journal=name), file=path, code="journal_missing")
    return run


def recover_locked(path: Path) -> Recovery | None:
    """None if there is no journal. Until the new file is verified, nothing else changes."""
    if not paths.has_journal(path):
        return None
    journal, rescued = paths.journal_path(path), _rescued_twin(path)
    paths.discard_scratch(path)
    try:
        with scan_journal(path) as scan:
            recovery = _finished_from(path, scan) or _replace(path, scan)
    except DamagedJournalError as error:
        recovery = _fall_back_on_file(path, error)
    paths.sync_folder(path.parent)
    discard_file(journal)
    # If this is only a copy of the run, the original still needs its rescue journal.
    if rescued and paths.is_same_place(rescued.origin or rescued.path, path):
        rescued.discard()
    return recovery


@contextmanager
def scan_journal(path: Path, piece: int = PIECE) -> Iterator[Scan]:
    """Read a run's journal, or its rescue journal if that goes further."""
    journal = _fullest_journal(path, _rescued_twin(path))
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


def _fullest_journal(path: Path, twin: RescuedRun | None) -> Path:
    """Both copies of a journal hold the same bytes, as far as each goes."""
    own = paths.journal_path(path)
    with suppress(OSError):
        if twin and twin.journal.stat().st_size > own.stat().st_size:
            return twin.journal
    return own


def _rescued_twin(path: Path) -> RescuedRun | None:
    """The rescue journal of the same recording as the journal beside `path`."""
    identity = journal_identity(paths.journal_path(path))
    twins = (run for run in rescued_runs() if journal_identity(run.journal) == identity)
    return next(twins, None) if identity else None


def _find_rescued(path: Path) -> RescuedRun | None:
    """The rescued test that `path` names: by its place in the rescue folder, or by its own."""
    for rescued in rescued_runs():
        if paths.is_same_place(rescued.path, path):
            return rescued
        if rescued.origin and paths.is_same_place(rescued.origin, path):
            vacant = not (paths.has_journal(path) or paths.has_file(path))
            if vacant or _is_part_of(path, rescued.journal):
                return rescued
    return None


def _is_part_of(path: Path, journal: Path) -> bool:
    """Whether what lies at `path` comes from the same recording as `journal`."""
    if not (identity := journal_identity(journal)):
        return False
    if paths.has_journal(path):
        return journal_identity(paths.journal_path(path)) == identity
    with suppress(InputError), Run(path) as run:
        return identity.hex() in (run.journal, run.continued_in)
    return False


def _move_rescued(rescued: RescuedRun, target: Path, *, force: bool) -> Recovery:
    with paths.RunLock(rescued.path):
        if paths.is_same_place(rescued.path, target):
            recovery = recover_locked(target)
            assert recovery is not None
            return replace(recovery, saved_as=target)
        origin = rescued.origin
        left = origin and paths.has_journal(origin) and _is_part_of(origin, rescued.journal)
        try:
            journal = _fullest_journal(origin, rescued) if origin and left else rescued.journal
            recovery = _rebuild_at(journal, target, force=force)
        except DamagedJournalError:
            raise
        except InputError as error:
            error.remedies = (Remedy("out", "FILE"), *error.remedies)
            raise
        if origin and left:
            _discard_interrupted(origin)
        rescued.discard()
    return recovery


def _move_interrupted(path: Path, target: Path, *, force: bool) -> Recovery:
    if not paths.has_journal(path):
        open_finished(path).close()
        cause = _("this run has no journal to rebuild it from; copy the file instead")
        raise InputError(cause, file=path, code="nothing_to_recover")
    if paths.is_recording(path):
        raise paths.InUseError(path)
    recovery = _rebuild_at(_fullest_journal(path, _rescued_twin(path)), target, force=force)
    _discard_interrupted(path)
    return recovery


def _rebuild_at(journal: Path, target: Path, *, force: bool) -> Recovery:
    """Recover a run at `target` from a copy of a journal that lies elsewhere."""
    beside = paths.journal_path(target)
    with ExitStack() as stack:
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(paths.RunLock(target))
            if not _is_part_of(target, journal):
                paths.refuse_interrupted(target)
                refuse_existing(target, force=force)
            had_journal = paths.has_journal(target)
            if not had_journal or beside.stat().st_size < journal.stat().st_size:
                with paths.replacing(target, beside) as scratch:
                    shutil.copyfile(journal, scratch)
        except OSError as error:
            raise file_error(target, error) from error
        try:
            recovery = recover_locked(target)
        except InputError:
            if not had_journal:
                discard_file(beside)
            raise
    assert recovery is not None
    return replace(recovery, saved_as=target)


def _discard_interrupted(path: Path) -> None:
    """Remove what is left of a run that now lies whole elsewhere. A finished file stays."""
    with suppress(InputError):
        with Run(path) as run:
            is_placeholder = run.ending == RECORDING
        if is_placeholder:
            discard_file(path)
    discard_file(paths.journal_path(path))


def _finished_from(path: Path, scan: Scan) -> Recovery | None:
    """The crash came after the file was in place, and before the journal was removed."""
    with suppress(InputError), open_finished(path) as run:
        if run.journal == scan.identity.hex() and not _goes_further(scan, run):
            return _count(run)
    return None


def _goes_further(scan: Scan, run: Run) -> bool:
    """Whether `run` was recovered from a shorter copy of the journal, as on another computer."""
    with scan.path.open("rb") as file:
        whole = Scan(iter(lambda: file.read(PIECE), b""), scan.path)
        for _block in whole.blocks():
            pass
    return whole.samples > run.sample_count or whole.duration > run.duration


def _replace(path: Path, scan: Scan) -> Recovery:
    kept = []
    with paths.replacing(path) as scratch:
        recovery = rebuild(scan, scratch)
        if _holds_other_data(path, scan):
            kept.append(_keep(path, paths.unused_name(path, "replaced", path.suffix)))
        if scan.gaps:
            kept.append(_keep(scan.path, paths.unused_name(path, "damaged", ".journal")))
    return replace(recovery, kept=tuple(kept))


def _holds_other_data(path: Path, scan: Scan) -> bool:
    """Whether the file is another run, or has something of this one that the journal lacks."""
    try:
        with open_finished(path) as run:
            return (
                run.header.started != scan.header.started
                or run.sample_count > scan.samples
                or not _contents(run.events) <= _contents(scan.events)
            )
    except NewerError:
        return True
    except InputError:
        return False


def _contents(events: list[Event]) -> set[tuple[float, str, bytes]]:
    return {(event.time, event.kind, event_json(event)) for event in events}


def _fall_back_on_file(path: Path, damage: DamagedJournalError) -> Recovery:
    """A resumed run whose journal is unreadable still has its earlier file."""
    try:
        with open_finished(path) as run:
            recovery = _count(run)
    except InputError:
        raise damage from None
    kept = _keep(paths.journal_path(path), paths.unused_name(path, "damaged", ".journal"))
    return _record_loss(path, replace(recovery, lost_bytes=kept.stat().st_size, kept=(kept,)))


def _record_loss(path: Path, loss: Recovery) -> Recovery:
    """Add the loss as an event. The run then waits for no journal."""
    loss = replace(loss, rebuilt=True, missing_journal=None)
    with paths.replacing(path) as scratch, open_finished(path) as run:
        write_copy(run, scratch, run.header, [loss.to_event()], {}, continued_in="")
    return loss


def _keep(original: Path, copy: Path) -> Path:
    with whole_file(copy) as scratch:
        shutil.copyfile(original, scratch)
    return copy


def _count(run: Run) -> Recovery:
    """Check a file that needs no rebuilding, and say what it holds."""
    return Recovery(
        rebuilt=False,
        samples=run.verify(),
        events=len(run.events),
        points=len(captures_from(run.events)),
        duration=run.duration,
        missing_journal=run.missing_journal,
    )
