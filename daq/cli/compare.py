"""`pumpbench compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from daq.cli.options import Force, Inputs, Json, positive, text
from daq.cli.studies import (
    Group,
    KeepAll,
    Label,
    Plot,
    Show,
    fit_options,
    present,
    quantity,
    tell_mapping,
)
from daq.errors import InputError
from daq.i18n import _
from daq.units import Kind

_HOURS_IN_A_YEAR = 8784


def command(
    files: Annotated[
        list[Path],
        Argument(metavar="INPUT...", help=_("Runs or tables; the first is the reference.")),
    ],
    inputs: Inputs,
    hours: Annotated[str | None, text("--hours", "N", _("Hours of running a year."))] = None,
    tariff: Annotated[str | None, text("--tariff", "PRICE", _("The price of a kWh."))] = None,
    flow: Annotated[
        str | None, text("--flow", "FLOW", _("The duty flow; by default the most efficient."))
    ] = None,
    label: Label = None,
    group: Group = "auto",
    keep_all: KeepAll = False,
    as_json: Json = False,
    plot: Plot = None,
    show: Show = None,
    force: Force = False,
) -> None:
    from daq.study import compare_tests

    running, price = positive(hours, "--hours"), positive(tariff, "--tariff")
    if running and running > _HOURS_IN_A_YEAR:
        raise InputError(_("must be at most {le}").format(le=_HOURS_IN_A_YEAR), place="--hours")
    options, duty = fit_options(None, None, group, keep_all), quantity(flow, Kind.FLOW, "--flow")
    tests = [inputs.load(file) for file in files]
    tell_mapping(*tests)
    study = compare_tests(tests, options, label=label, hours=running, tariff=price, flow=duty)
    present(study, show, plot, as_json=as_json, force=force)
