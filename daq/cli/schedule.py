"""`pumpbench schedule`: find the speed for each hour of a day's demand."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from daq.cli.options import Inputs, text
from daq.cli.printing import tell
from daq.cli.studies import Fitting, Label, Output, StaticHead, pump_source, quantity
from daq.errors import InputError
from daq.files import whole_file
from daq.i18n import _, language
from daq.units import Kind

if TYPE_CHECKING:
    from daq.study import ScheduleStudy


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
        int, Option("--pumps", metavar="N", min=1, max=20, help=_("Identical pumps in parallel."))
    ] = 1,
    all_running: Annotated[
        bool, Option("--all-running", help=_("Run all the pumps, whatever the demand."))
    ] = False,
    static_head: StaticHead = None,
    lowest: Annotated[str | None, text("--min-frequency", "HZ", _("The drive's lowest."))] = None,
    highest: Annotated[str | None, text("--max-frequency", "HZ", _("The drive's highest."))] = None,
    out: Annotated[
        Path | None, text("--out", "FILE.csv", _("Write the table for the PLC."))
    ] = None,
    label: Label = None,
) -> None:
    from daq.export.destination import check_destination
    from daq.study import study_schedule
    from daq.tables import read_demand

    if out and out.suffix.lower() != ".csv":
        raise InputError(_("name a .csv file"), file=out, code="wrong_suffix")
    if out:
        for each in (file, pump):
            check_destination(out, each, force=output.force)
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
    if out:
        _write_plc_table(study, out, force=output.force)
        tell(_("Saved {path}").format(path=out))


def _write_plc_table(study: "ScheduleStudy", path: Path, *, force: bool) -> None:
    from daq.report.schedule import plc_table

    table = plc_table(study, marked=True)
    with (
        whole_file(path, force=force) as scratch,
        scratch.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        writer = csv.writer(file, delimiter="," if language() == "en" else ";")
        writer.writerow(table.headings)
        for row in table.text_rows():
            writer.writerow([cell.replace("—", "") for cell in row])
