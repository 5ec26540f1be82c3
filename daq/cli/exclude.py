"""`pumpbench exclude`: leave points out of the results."""

from typing import Annotated

from typer import Argument, Option

from daq.cli.options import RunFile, text
from daq.i18n import _


def command(
    file: RunFile,
    points: Annotated[list[int], Argument(metavar="POINT", help=_("The points' numbers."))],
    reason: Annotated[str, text("--reason", "TEXT", _("Why. It is kept in the run."))] = "",
    undo: Annotated[bool, Option("--undo", help=_("Include the points again."))] = False,
) -> None:
    from daq.results.edits import exclusion
    from daq.results.revisions import revise_run
    from daq.stream.wording import describe_event

    for event in revise_run(file, exclusion(points, reason, excluded=not undo)):
        print(describe_event(event))
