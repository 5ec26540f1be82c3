"""`pumpbench analyze`: show the results of a run or a table."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from daq.cli.account import tell_answers
from daq.cli.options import InputFile, Inputs, text
from daq.cli.studies import Output, tell_mapping
from daq.cli.study_choices import StudyChoices
from daq.i18n import _


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Points are kept to the end, so looking for garbage among them only costs time."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def command(
    file: InputFile,
    output: Output,
    inputs: Inputs,
    study: StudyChoices,
    save: Annotated[
        Path | None, text("--save-mapping", "FILE", _("Save a table's mapping."))
    ] = None,
) -> None:
    from daq.results.table_points import read_table
    from daq.study import study_results
    from daq.tables import save_mapping

    options = study.options()
    with _seldom_collecting():
        results = inputs.load(file)
        if save:
            save_mapping(
                read_table(file, results.bench, inputs.table_options()), save, force=output.force
            )
        tell_mapping(results)
        output.present(study_results(results, options))
    if results.account:
        tell_answers(results.account, *(["--force"] if save or output.plot else []))
