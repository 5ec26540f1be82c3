"""What the commands that show a study share: options, and the three forms of output."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Protocol, TypeVar

from typer import Argument, Option

from daq.cli.account import tell_account
from daq.cli.hints import with_hint
from daq.cli.options import Force, Inputs, Json, pairs, text
from daq.cli.printing import print_json, print_table, tell, warn
from daq.errors import InputError
from daq.i18n import _
from daq.limits import HIGHEST_DEGREE
from daq.units import RESULTS, ROLES, DisplayUnits, Kind, internal_unit, parse_quantity

if TYPE_CHECKING:
    from daq.bench import Bench
    from daq.report.elements import Section
    from daq.report.sections import OtherStudy
    from daq.results import Results
    from daq.study import StudyOptions

Choice = TypeVar("Choice", bound=StrEnum)


Show = Annotated[list[str] | None, text("--show", "NAME=UNIT", _("Show a quantity in this unit."))]
Group = Annotated[str, text("--group", "BY", "auto, frequency, speed, label, switching, none.")]
KeepAll = Annotated[
    bool, Option("--keep-all", help=_("Fit cavitating and out-of-range points too."))
]
Label = Annotated[str | None, text("--label", "TEXT", _("Use the points with this label."))]
PumpFile = Annotated[
    Path | None,
    Argument(metavar="INPUT", help=_("The pump's test; by default the bench's catalogue.")),
]
StaticHead = Annotated[str | None, text("--static-head", "HEAD", _("Such as “42 m”."))]


Report = Annotated[
    Path | None, text("--out", "FILE", _("Write a .pdf report or an .xlsx workbook."))
]


class AnyStudy(Protocol):
    @property
    def warnings(self) -> Sequence[str]: ...

    def json(self) -> dict[str, Any]: ...


def quantity(written: str | None, kind: Kind, option: str, *, signed: bool = False) -> float | None:
    """An option's value with its unit. A speed or a frequency needs none."""
    if written is None:
        return None
    if kind in (Kind.SPEED, Kind.FREQUENCY) and written[-1:].isdigit() and "min" not in written:
        written = f"{written} {kind}"
    try:
        value = parse_quantity(written, kind)
    except InputError as error:
        raise error.at(place=option) from error
    if value <= 0 and not signed:
        raise InputError(_("must be more than zero"), place=option, code="not_positive")
    if abs(value) > 1e6 or 0 < abs(value) < 1e-9:
        cause = _("“{text}” is out of range: its size must be from {low} to {high} {unit}")
        limits = {"low": "1e-9", "high": "1e6", "unit": internal_unit(kind).symbol}
        raise InputError(cause.format(text=written, **limits), place=option, code="out_of_range")
    return value


def choice(written: str, choices: type[Choice], option: str) -> Choice:
    try:
        return choices(written.lower().replace("_", "-"))
    except ValueError as error:
        cause = _("must be one of: {expected}").format(expected=", ".join(choices))
        raise InputError(cause, place=option, code="invalid_choice") from error


@dataclass(frozen=True)
class Fitting:
    model: Annotated[
        str | None, text("--model", "NAME", "polynomial, moreno, power-law, spline, pchip.")
    ] = None
    degree: Annotated[
        int | None,
        Option(
            "--degree", metavar="N", min=1, max=HIGHEST_DEGREE, help=_("The polynomial's degree.")
        ),
    ] = None
    group: Group = "auto"
    keep_all: KeepAll = False

    def options(self) -> "StudyOptions":
        from analysis.curves import Model
        from analysis.grouping import GroupBy
        from daq.study import StudyOptions

        model = choice(self.model, Model, "--model") if self.model else None
        group = choice(self.group, GroupBy, "--group")
        return StudyOptions(model=model, degree=self.degree, group_by=group, keep_all=self.keep_all)


def tell_mapping(*tests: "Results") -> None:
    for results in tests:
        prefix = f"{results.name}: " if len(tests) > 1 else ""
        if results.account:
            tell_account(results.account, prefix)


def pump_source(file: Path | None, inputs: Inputs) -> "Results | Bench":
    """The pump's test, or else the bench, for its catalogue."""
    from daq.bench import load_bench, parse_bench

    if file is None:
        return load_bench(inputs.bench) if inputs.bench else parse_bench("")
    if file.suffix.lower() == ".toml":
        return load_bench(file)
    results = inputs.load(file)
    tell_mapping(results)
    return results


@dataclass(frozen=True)
class Output:
    as_json: Json = False
    plot: Annotated[
        Path | None, text("--plot", "FILE", _("Draw the charts: a .png or .svg file, or a folder."))
    ] = None
    show: Show = None
    force: Force = False

    def present(self, study: AnyStudy) -> None:
        from daq.report import sections as report

        units = display_units(self.show)
        sections = (
            report.sections_of(study, units, report.Output.TERMINAL)
            if self.plot or not self.as_json
            else []
        )
        warn(study.warnings)
        if self.plot:
            from daq.report.characters import lacking_characters
            from daq.report.elements import texts_of
            from daq.report.figures import save_charts

            charts = [chart for section in sections for chart in section.charts]
            warn(lacking_characters(texts_of(charts)))
            for path in save_charts(charts, self.plot, force=self.force):
                tell(_("Saved {path}").format(path=path))
        if self.as_json:
            print_json(study.json())
        else:
            _print_sections(sections)

    def check(self, out: Path | None, *inputs: Path | None, plc: bool = False) -> None:
        """Refuse a wrong `--out` before the study is worked out."""
        if out:
            from daq.export.studies import check_study_destination

            check_study_destination(
                out, [each for each in inputs if each], force=self.force, plc=plc
            )

    def save(self, study: "OtherStudy", out: Path | None, *inputs: Path | None) -> None:
        """Write the study to `--out`, if that was given."""
        if out:
            from daq.export import ExportOptions, export_study

            options = ExportOptions(units=display_units(self.show))
            sources = [each for each in inputs if each]
            warn(export_study(study, out, force=self.force, options=options, sources=sources))
            tell(_("Saved {path}").format(path=out))


def display_units(show: list[str] | None) -> DisplayUnits:
    units = DisplayUnits(pairs(show, "--show"))
    for name in units.chosen:
        if name not in (known := (*ROLES, *RESULTS)):
            cause = _("must be one of: {expected}").format(expected=", ".join(known))
            raise InputError(cause, place="--show", code="invalid_choice")
        try:
            units.unit(name)
        except InputError as error:
            raise error.at(place="--show") from error
    return units


def _print_sections(sections: "Sequence[Section]") -> None:
    for section in sections:
        if section.is_empty:
            continue
        print(f"== {section.title} ==")
        for fact in section.facts:
            print(f"{fact.name}: {fact.text}")
        for table in section.tables:
            print("" if table.title == section.title else f"\n{table.title}")
            print_table(table.headings, table.text_rows())
        print("", *map(with_hint, section.notes), sep="\n", end="\n\n" if section.notes else "\n")
    if absent := [section for section in sections if section.is_empty]:
        print("==", _("Not computed"), "==")
        for section in absent:
            print(f"{section.title}:", *section.notes)
