"""`pumpbench recover`: rebuild an interrupted run."""

from pathlib import Path
from typing import Annotated

from typer import Option

from daq.cli.options import Force, RunFile
from daq.cli.printing import tell
from daq.i18n import _


def command(
    file: RunFile,
    out: Annotated[
        Path | None, Option("--out", metavar="RUN", help=_("Move the run to this file."))
    ] = None,
    without_journal: Annotated[
        bool, Option("--without-journal", help=_("Accept that a resumed run's journal is lost."))
    ] = False,
    force: Force = False,
) -> None:
    from daq.runs import missing_journal_error, recover
    from daq.stream.wording import describe_event

    found = recover(file, out, force=force, without_journal=without_journal)
    if found.rebuilt:
        print(describe_event(found.to_event()))
    elif not found.missing_journal:
        print(_("the run is whole already"))
    counts = _("samples: {samples}; points: {points}; events: {events}")
    print(counts.format(samples=found.samples, points=found.points, events=found.events))
    for path in found.kept:
        tell(_("The earlier file is kept as {path}").format(path=path))
    if found.saved_as:
        tell(_("Saved {path}").format(path=found.saved_as))
    if found.missing_journal:
        raise missing_journal_error(found.missing_journal.with_suffix(""))
