"""`pumpbench correct`: show a run's data sheet, or correct a typed reading."""

from typing import Annotated

from typer import Argument, Option

from daq.cli.options import RunFile, text
from daq.errors import InputError
from daq.i18n import _


def command(
    file: RunFile,
    point: Annotated[
        str | None, Argument(metavar="POINT", help=_("The point's number, or “zero”."))
    ] = None,
    readings: Annotated[
        list[str] | None,
        Argument(metavar="CHANNEL=VALUE", help=_("The right reading, in the dial's own unit.")),
    ] = None,
    reason: Annotated[str, text("--reason", "TEXT", _("Why. It is kept in the run."))] = "",
    undo: Annotated[bool, Option("--undo", help=_("Take back the last correction."))] = False,
) -> None:
    from daq.cli.data_sheet import parse_correction, print_data_sheet
    from daq.cli.printing import warn
    from daq.procedure.typed import query_corrected
    from daq.results import edits, run_bench, run_results
    from daq.results.revisions import revise_run
    from daq.runs import open_run

    if undo and point:
        raise InputError(_("give a correction or --undo, not both"), code="argument_count")
    if undo:
        revise_run(file, edits.undo)
    elif point:
        with open_run(file) as run:
            bench = run_bench(run.header, run.events, file)
        corrected = parse_correction(" ".join([point, *(readings or ())]), bench)
        doubts = query_corrected(bench, corrected)
        revise_run(file, edits.correction(corrected, reason))
        warn(doubts)
    with open_run(file) as run:
        print_data_sheet(run_results(run))
