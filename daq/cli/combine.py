"""`pumpbench combine`: compose pumps in series and in parallel."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from daq.cli.options import Inputs, text
from daq.cli.studies import Fitting, Output, Report, tell_mapping
from daq.i18n import _
from daq.limits import MOST_PUMPS


def command(
    files: Annotated[
        list[Path], Argument(metavar="INPUT...", help=_("A run or a table for each pump."))
    ],
    fitting: Fitting,
    output: Output,
    inputs: Inputs,
    series: Annotated[bool, Option("--series", help=_("In series only."))] = False,
    parallel: Annotated[bool, Option("--parallel", help=_("In parallel only."))] = False,
    measured: Annotated[
        Path | None, text("--measured", "INPUT", _("A test of the pumps together."))
    ] = None,
    count: Annotated[
        int,
        Option(
            "--count", metavar="N", min=2, max=MOST_PUMPS, help=_("How many, if one pump is given.")
        ),
    ] = 2,
    out: Report = None,
) -> None:
    from analysis.association import Arrangement
    from daq.study import combine_pumps

    output.check(out, *files, measured)
    if fitting.degree and not fitting.model:
        fitting = replace(fitting, model="polynomial")
    options = fitting.options()
    only = None if series == parallel else Arrangement.SERIES if series else Arrangement.PARALLEL
    tests = [inputs.load(file) for file in files]
    together = inputs.load(measured) if measured else None
    tell_mapping(*tests, *([together] if together else []))
    study = combine_pumps(tests, options, arrangement=only, measured=together, count=count)
    output.present(study)
    output.save(study, out, *files, measured)
