"""`pumpbench analyze`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from daq.cli.options import Force, InputFile, Inputs, Json, with_inputs
from daq.cli.studies import (
    Degree,
    FitModel,
    Group,
    KeepAll,
    Plot,
    Show,
    fit_options,
    present,
    quantity,
    tell_mapping,
    text,
)
from daq.errors import InputError
from daq.i18n import _
from daq.units import Kind


@with_inputs
def command(
    file: InputFile,
    inputs: Inputs,
    as_json: Json = False,
    plot: Plot = None,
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
    azevedo: Annotated[
        bool, Option("--azevedo", help=_("Calibrate the power with Azevedo's laws alone."))
    ] = False,
    power_tolerance: Annotated[
        str | None, text("--power-tolerance", "3%", _("Calibration's bound on the rated power."))
    ] = None,
    slip_tolerance: Annotated[
        str | None, text("--slip-tolerance", "20%", _("Calibration's bound on the rated slip."))
    ] = None,
    save: Annotated[
        Path | None, Option("--save-mapping", metavar="FILE", help=_("Save a table's mapping."))
    ] = None,
    force: Force = False,
) -> None:
    from daq.results.table_points import read_table
    from daq.study import study_results
    from daq.tables import save_mapping

    if macintyre and not speed:
        raise InputError(_("this is required with --macintyre"), place="--speed")
    options = replace(
        fit_options(model, degree, group, keep_all),
        keep=_numbers(keep, "--keep"),
        leave_out=_numbers(leave_out, "--leave-out"),
        speed=quantity(speed, Kind.SPEED, "--speed"),
        diameter=quantity(diameter, Kind.LENGTH, "--diameter"),
        density=quantity(density, Kind.DENSITY, "--density"),
        macintyre=macintyre,
        grade=grade,
        tolerances=tolerances,
        azevedo=azevedo,
    )
    if power_tolerance:
        options = replace(options, power_tolerance=_bound(power_tolerance, "--power-tolerance"))
    if slip_tolerance:
        options = replace(options, slip_tolerance=_bound(slip_tolerance, "--slip-tolerance"))
    results = inputs.load(file)
    if save:
        save_mapping(read_table(file, results.bench, inputs.table_options()), save, force=force)
    tell_mapping(results)
    present(study_results(results, options), show, plot, as_json=as_json, force=force)


def _bound(written: str, option: str) -> float:
    share = quantity(written, Kind.FRACTION, option)
    if share is None or share >= 1:
        raise InputError(_("write a share under 100 %, such as “5 %”"), place=option)
    return share


def _numbers(written: str, option: str) -> frozenset[int]:
    numbers: set[int] = set()
    for part in re.split("[,;]", written) if written else ():
        match = re.fullmatch(r"\s*([0-9]{1,5})\s*(?:-\s*([0-9]{1,5})\s*)?", part)
        if not match or not (span := range(int(match[1]), int(match[2] or match[1]) + 1)):
            raise InputError(_("write point numbers like 3,7-9"), place=option)
        numbers.update(span)
    return frozenset(numbers)
