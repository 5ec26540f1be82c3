"""`pumpbench compare`: compare tests."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from daq.cli.options import Inputs, positive, text
from daq.cli.studies import Fitting, Group, KeepAll, Label, Output, Report, quantity, tell_mapping
from daq.errors import InputError
from daq.i18n import _
from daq.limits import HOURS_IN_A_YEAR
from daq.units import Kind


def command(
    files: Annotated[
        list[Path],
        Argument(metavar="INPUT...", help=_("Runs or tables; the first is the reference.")),
    ],
    output: Output,
    inputs: Inputs,
    hours: Annotated[str | None, text("--hours", "N", _("Hours of running a year."))] = None,
    tariff: Annotated[str | None, text("--tariff", "PRICE", _("The price of a kWh."))] = None,
    flow: Annotated[
        str | None, text("--flow", "FLOW", _("The duty flow; by default the most efficient."))
    ] = None,
    label: Label = None,
    group: Group = "auto",
    keep_all: KeepAll = False,
    out: Report = None,
) -> None:
    from daq.study import compare_tests

    output.check(out, *files)
    running, price = positive(hours, "--hours"), positive(tariff, "--tariff")
    if running and running > HOURS_IN_A_YEAR:
        cause = _("must be at most {le}").format(le=HOURS_IN_A_YEAR)
        raise InputError(cause, place="--hours", code="out_of_range")
    options = Fitting(group=group, keep_all=keep_all).options()
    duty = quantity(flow, Kind.FLOW, "--flow")
    tests = [inputs.load(file) for file in files]
    tell_mapping(*tests)
    study = compare_tests(tests, options, label=label, hours=running, tariff=price, flow=duty)
    output.present(study)
    output.save(study, out, *files)
