"""`pumpbench schedule`: find the speed for each hour of a day's demand."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from daq.cli.options import Inputs, text
from daq.cli.studies import Fitting, Label, Output, StaticHead, pump_source, quantity
from daq.i18n import _
from daq.limits import MOST_PUMPS
from daq.units import Kind


def command(
    file: Annotated[
        Path, Argument(metavar="DEMAND", help=_("A table of hours, flows and, if known, heads."))
    ],
    fitting: Fitting,
    output: Output,
    inputs: Inputs,
    pump: Annotated[
        Path | None,
        text("--pump", "INPUT", _("The pump's test; by default the bench's catalogue.")),
    ] = None,
    pump_mapping: Annotated[
        Path | None, text("--pump-mapping", "FILE", _("A saved mapping for the pump's table."))
    ] = None,
    pumps: Annotated[
        int,
        Option(
            "--pumps", metavar="N", min=1, max=MOST_PUMPS, help=_("Identical pumps in parallel.")
        ),
    ] = 1,
    all_running: Annotated[
        bool, Option("--all-running", help=_("Run all the pumps, whatever the demand."))
    ] = False,
    static_head: StaticHead = None,
    lowest: Annotated[
        str | None, text("--min-frequency", "HZ", _("The drive's lowest frequency."))
    ] = None,
    highest: Annotated[
        str | None, text("--max-frequency", "HZ", _("The drive's highest frequency."))
    ] = None,
    out: Annotated[
        Path | None,
        text("--out", "FILE", _("Write a .pdf, an .xlsx, or a .csv table for the PLC.")),
    ] = None,
    label: Label = None,
) -> None:
    from daq.study import study_schedule
    from daq.tables import read_demand

    output.check(out, file, pump, inputs.bench, plc=True)
    source = pump_source(pump, Inputs(bench=inputs.bench, mapping=pump_mapping))
    options = fitting.options()
    static = quantity(static_head, Kind.LENGTH, "--static-head", signed=True)
    low = quantity(lowest, Kind.FREQUENCY, "--min-frequency")
    high = quantity(highest, Kind.FREQUENCY, "--max-frequency")
    study = study_schedule(
        source,
        read_demand(file, inputs.table_options()),
        options,
        label=label,
        static_head=static,
        pumps=pumps,
        all_running=all_running,
        min_frequency=low,
        max_frequency=high,
        file=file,
    )
    output.present(study)
    output.save(study, out, file, pump, inputs.bench)
