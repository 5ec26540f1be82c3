"""`pumpbench analyze`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from daq.cli.options import Force, InputFile, Inputs, Json, with_inputs
from daq.cli.printing import print_json, print_sources, print_table
from daq.i18n import _


@with_inputs
def command(
    file: InputFile,
    inputs: Inputs,
    as_json: Json = False,
    save: Annotated[
        Path | None, Option("--save-mapping", metavar="FILE", help=_("Save a table's mapping."))
    ] = None,
    force: Force = False,
) -> None:
    from daq.results.json_form import results_json
    from daq.results.table_points import read_table
    from daq.results.wording import point_faults
    from daq.tables import save_mapping

    results = inputs.load(file)
    if save:
        save_mapping(read_table(file, results.bench, inputs.table_options()), save, force=force)
    print_sources(results)
    if as_json:
        print_json(results_json(results))
        return
    units, names = results.display(), results.quantities
    rows = [
        [str(p.number), *(units.number(n, p.value(n)) for n in names), ", ".join(point_faults(p))]
        for p in results.points
    ]
    print_table([_("Point"), *map(units.heading, names), _("Flags")], rows)
