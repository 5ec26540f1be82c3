"""`pumpbench export`: write results to a file."""

from pathlib import Path
from typing import Annotated

from typer import Option

from daq.cli.options import Force, InputFile, Inputs, text
from daq.cli.printing import tell, warn
from daq.cli.studies import Show, choice, display_units, tell_mapping
from daq.cli.study_choices import StudyChoices
from daq.i18n import _


def command(
    file: InputFile,
    inputs: Inputs,
    study: StudyChoices,
    out: Annotated[Path, text("--out", "FILE", ".csv, .xlsx, .pdf, .inp, .png, .svg.")],
    form: Annotated[str | None, text("--csv", "FORM", "international, brazilian.")] = None,
    samples: Annotated[
        bool, Option("--samples", help=_("Write a run's samples, as CSV, and not its points."))
    ] = False,
    figure: Annotated[
        str | None, text("--figure", "NAME", _("The chart for a picture, or “all”."))
    ] = None,
    sections: Annotated[
        str | None, text("--sections", "NAME,…", _("Sections to add to the PDF, or “all”."))
    ] = None,
    without: Annotated[
        str | None, text("--without", "NAME,…", _("Sections to leave out; “all” leaves page 1."))
    ] = None,
    show: Show = None,
    force: Force = False,
) -> None:
    from daq.export import CsvForm, ExportOptions, export_results, export_samples

    csv_form = choice(form, CsvForm, "--csv") if form else None
    options = ExportOptions(
        units=display_units(show),
        csv_form=csv_form,
        study=study.options(),
        figure=figure,
        sections=sections or (),
        without=without or (),
    )
    if samples:
        warn(export_samples(file, out, force=force, options=options, bench=inputs.bench))
    else:
        results = inputs.load(file)
        warnings = export_results(results, out, force=force, options=options)
        tell_mapping(results)
        warn([*results.warnings, *warnings])
    tell(_("Saved {path}").format(path=out))
