"""The options of a study of one test, which `analyze` and `export` share."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from daq.cli.options import text
from daq.cli.studies import Fitting, quantity
from daq.errors import InputError
from daq.i18n import _
from daq.units import Kind

if TYPE_CHECKING:
    from daq.study import StudyOptions


@dataclass(frozen=True)
class StudyChoices(Fitting):
    keep: Annotated[str, text("--keep", "3,7-9", _("Fit these points in any case."))] = ""
    leave_out: Annotated[str, text("--leave-out", "3,7-9", _("Do not fit these points."))] = ""
    speed: Annotated[str | None, text("--speed", "RPM", _("Convert to this speed."))] = None
    diameter: Annotated[
        str | None, text("--diameter", "LENGTH", _("Convert to this impeller, such as “190 mm”."))
    ] = None
    density: Annotated[
        str | None, text("--density", "DENSITY", _("Convert to this liquid, such as “972 kg/m3”."))
    ] = None
    macintyre: Annotated[
        bool, Option("--macintyre", help=_("With --speed, correct the efficiency too."))
    ] = False
    grade: Annotated[str | None, text("--grade", "2B", _("The acceptance grade."))] = None
    tolerances: Annotated[
        Path | None, text("--tolerances", "FILE", _("Your own table of acceptance tolerances."))
    ] = None
    azevedo: Annotated[
        bool, Option("--azevedo", help=_("Calibrate the power with Azevedo's laws alone."))
    ] = False
    power_tolerance: Annotated[
        str | None, text("--power-tolerance", "3%", _("Calibration's bound on the rated power."))
    ] = None
    slip_tolerance: Annotated[
        str | None, text("--slip-tolerance", "20%", _("Calibration's bound on the rated slip."))
    ] = None

    def options(self) -> "StudyOptions":
        if self.macintyre and not self.speed:
            raise InputError(
                _("this is required with --macintyre"), place="--speed", code="option_required"
            )
        options = replace(
            super().options(),
            keep=_numbers(self.keep, "--keep"),
            leave_out=_numbers(self.leave_out, "--leave-out"),
            speed=quantity(self.speed, Kind.SPEED, "--speed"),
            diameter=quantity(self.diameter, Kind.LENGTH, "--diameter"),
            density=quantity(self.density, Kind.DENSITY, "--density"),
            macintyre=self.macintyre,
            grade=self.grade,
            tolerances=self.tolerances,
            azevedo=self.azevedo,
        )
        if self.power_tolerance:
            options = replace(
                options, power_tolerance=_bound(self.power_tolerance, "--power-tolerance")
            )
        if self.slip_tolerance:
            options = replace(
                options, slip_tolerance=_bound(self.slip_tolerance, "--slip-tolerance")
            )
        return options


def _bound(written: str, option: str) -> float:
    share = quantity(written, Kind.FRACTION, option)
    if share is None or share >= 1:
        raise InputError(
            _("write a share under 100 %, such as “5 %”"), place=option, code="invalid_value"
        )
    return share


def _numbers(written: str, option: str) -> frozenset[int]:
    numbers: set[int] = set()
    for part in re.split("[,;]", written) if written else ():
        match = re.fullmatch(r"\s*([0-9]{1,5})\s*(?:-\s*([0-9]{1,5})\s*)?", part)
        if not match or not (span := range(int(match[1]), int(match[2] or match[1]) + 1)):
            raise InputError(
                _("write point numbers like 3,7-9"), place=option, code="invalid_value"
            )
        numbers.update(span)
    return frozenset(numbers)
