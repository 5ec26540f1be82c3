"""`pumpbench export`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from daq.cli.analyze import _numbers
from daq.cli.options import Force, InputFile, Inputs, with_inputs
from daq.cli.printing import print_sources, tell, warn
from daq.cli.studies import (
    Degree,
    FitModel,
    Group,
    KeepAll,
    Show,
    _choice,
    display_units,
    fit_options,
    quantity,
    text,
)
from daq.errors import InputError
from daq.i18n import _
from daq.units import Kind


@with_inputs
def command(
    file: InputFile,
    inputs: Inputs,
    out: Annotated[Path, text("--out", "FILE", ".csv, .xlsx, .pdf, .inp, .png, .svg.")],
    form: Annotated[str | None, text("--csv", "FORM", "international, brazilian.")] = None,
    samples: Annotated[
        bool, Option("--samples", help=_("Write a run's samples, as CSV, and not its points."))
    ] = False,
    figure: Annotated[
        str | None, text("--figure", "NAME", _("The chart for a picture, or “all”."))
    ] = None,
    show: Show = None,
    model: FitModel = None,
    degree: Degree = None,
    group: Group = "auto",
    keep_all: KeepAll = False,
    keep: Annotated[str, text("--keep", "3,7-9", _("Fit these points in any case."))] = "",
    leave_out: Annotated[str, text("--leave-out", "3,7-9", _("Do not fit these points."))] = "",
    speed: Annotated[str | None, text("--speed", "RPM", _("Convert to this speed."))] = None,
    diameter: Annotated[
        str | None, text("--diameter", "LENGTH", _("Convert to this impeller, such as “190 mm”."))
    ] = None,
    density: Annotated[
        str | None, text("--density", "DENSITY", _("Convert to this liquid, such as “972 kg/m3”."))
    ] = None,
    macintyre: Annotated[
        bool, Option("--macintyre", help=_("With --speed, correct the efficiency too."))
    ] = False,
    grade: Annotated[str | None, text("--grade", "2B", _("The acceptance grade."))] = None,
    tolerances: Annotated[
        Path | None, text("--tolerances", "FILE", _("Your own table of acceptance tolerances."))
    ] = None,
    force: Force = False,
) -> None:
    from daq.export import CsvForm, ExportOptions, export_results, export_samples

    if macintyre and not speed:
        raise InputError(_("this is required with --macintyre"), place="--speed")
    study = replace(
        fit_options(model, degree, group, keep_all),
        keep=_numbers(keep, "--keep"),
        leave_out=_numbers(leave_out, "--leave-out"),
        speed=quantity(speed, Kind.SPEED, "--speed"),
        diameter=quantity(diameter, Kind.LENGTH, "--diameter"),
        density=quantity(density, Kind.DENSITY, "--density"),
        macintyre=macintyre,
        grade=grade,
        tolerances=tolerances,
    )
    csv_form = _choice(form, CsvForm, "--csv") if form else None
    options = ExportOptions(display_units(show), csv_form, study, figure)
    if samples:
        warn(export_samples(file, out, force=force, options=options, bench=inputs.bench))
    else:
        results = inputs.load(file)
        warnings = export_results(results, out, force=force, options=options)
        print_sources(results)
        warn(warnings)
    tell(_("Saved {path}").format(path=out))
