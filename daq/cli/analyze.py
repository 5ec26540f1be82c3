"""`pumpbench analyze`."""

from pathlib import Path
from typing import Annotated

from daq.cli.options import Force, InputFile, Inputs, Json, text
from daq.cli.studies import Plot, Show, present, tell_mapping
from daq.cli.study_choices import StudyChoices
from daq.i18n import _


def command(
    file: InputFile,
    inputs: Inputs,
    study: StudyChoices,
    as_json: Json = False,
    plot: Plot = None,
    show: Show = None,
    save: Annotated[
        Path | None, text("--save-mapping", "FILE", _("Save a table's mapping."))
    ] = None,
    force: Force = False,
) -> None:
    from daq.results.table_points import read_table
    from daq.study import study_results
    from daq.tables import save_mapping

    options = study.options()
    results = inputs.load(file)
    if save:
        save_mapping(read_table(file, results.bench, inputs.table_options()), save, force=force)
    tell_mapping(results)
    present(study_results(results, options), show, plot, as_json=as_json, force=force)
