"""`pumpbench system`: find a pump's operating points on its system."""

from typing import Annotated

from daq.cli.options import Inputs, text
from daq.cli.studies import (
    Fitting,
    Label,
    Output,
    PumpFile,
    Report,
    StaticHead,
    pump_source,
    quantity,
)
from daq.i18n import _
from daq.units import Kind


def command(
    fitting: Fitting,
    output: Output,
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
    out: Report = None,
) -> None:
    from daq.study import study_system

    output.check(out, file, inputs.bench)
    frequencies = [quantity(each, Kind.FREQUENCY, "--frequency") for each in frequency or ()]
    study = study_system(
        pump_source(file, inputs),
        fitting.options(),
        label=label,
        static_head=quantity(static_head, Kind.LENGTH, "--static-head", signed=True),
        frequencies=[each for each in frequencies if each],
        flow=quantity(flow, Kind.FLOW, "--flow"),
    )
    output.present(study)
    output.save(study, out, file, inputs.bench)
