"""`pumpbench system`."""

from typing import Annotated

from daq.cli.options import Force, Inputs, Json, text
from daq.cli.studies import (
    Degree,
    FitModel,
    Group,
    KeepAll,
    Label,
    Plot,
    PumpFile,
    Show,
    StaticHead,
    fit_options,
    present,
    pump_source,
    quantity,
)
from daq.i18n import _
from daq.units import Kind


def command(
    inputs: Inputs,
    file: PumpFile = None,
    flow: Annotated[
        str | None, text("--flow", "FLOW", _("The flow to reach, such as “40 m3/h”."))
    ] = None,
    static_head: StaticHead = None,
    frequency: Annotated[
        list[str] | None, text("--frequency", "HZ", _("An operating point; may be repeated."))
    ] = None,
    label: Label = None,
    model: FitModel = None,
    degree: Degree = None,
    group: Group = "auto",
    keep_all: KeepAll = False,
    as_json: Json = False,
    plot: Plot = None,
    show: Show = None,
    force: Force = False,
) -> None:
    from daq.study import study_system

    frequencies = [quantity(each, Kind.FREQUENCY, "--frequency") for each in frequency or ()]
    study = study_system(
        pump_source(file, inputs),
        fit_options(model, degree, group, keep_all),
        label=label,
        static_head=quantity(static_head, Kind.LENGTH, "--static-head", signed=True),
        frequencies=[each for each in frequencies if each],
        flow=quantity(flow, Kind.FLOW, "--flow"),
    )
    present(study, show, plot, as_json=as_json, force=force)
