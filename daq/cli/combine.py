"""`pumpbench combine`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from daq.cli.options import Force, Inputs, Json, text
from daq.cli.studies import (
    Degree,
    FitModel,
    Group,
    KeepAll,
    Plot,
    Show,
    fit_options,
    present,
    tell_mapping,
)
from daq.i18n import _


def command(
    files: Annotated[
        list[Path], Argument(metavar="INPUT...", help=_("A run or a table for each pump."))
    ],
    inputs: Inputs,
    series: Annotated[bool, Option("--series", help=_("In series only."))] = False,
    parallel: Annotated[bool, Option("--parallel", help=_("In parallel only."))] = False,
    measured: Annotated[
        Path | None, text("--measured", "INPUT", _("A test of the pumps together."))
    ] = None,
    count: Annotated[
        int,
        Option("--count", metavar="N", min=2, max=20, help=_("How many, if one pump is given.")),
    ] = 2,
    model: FitModel = None,
    degree: Degree = None,
    group: Group = "auto",
    keep_all: KeepAll = False,
    as_json: Json = False,
    plot: Plot = None,
    show: Show = None,
    force: Force = False,
) -> None:
    from analysis.association import Arrangement
    from daq.study import combine_pumps

    options = fit_options(model or ("polynomial" if degree else None), degree, group, keep_all)
    only = None if series == parallel else Arrangement.SERIES if series else Arrangement.PARALLEL
    tests = [inputs.load(file) for file in files]
    together = inputs.load(measured) if measured else None
    tell_mapping(*tests, *([together] if together else []))
    study = combine_pumps(tests, options, arrangement=only, measured=together, count=count)
    present(study, show, plot, as_json=as_json, force=force)
