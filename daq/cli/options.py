"""Options that several commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from daq.errors import InputError
from daq.i18n import _

if TYPE_CHECKING:
    from daq.results import Results
    from daq.tables import TableOptions

BenchFile = Annotated[Path, Argument(metavar="BENCH", help=_("The bench file."))]
RunFile = Annotated[Path, Argument(metavar="RUN", help=_("A run file."))]
InputFile = Annotated[Path, Argument(metavar="INPUT", help=_("A run, or a table of readings."))]
NewRun = Annotated[Path, Option("--out", metavar="RUN", help=_("The run file to write."))]
Force = Annotated[bool, Option("--force", help=_("Replace files that exist."))]
Json = Annotated[bool, Option("--json", help=_("Print JSON, in SI units."))]
Simulate = Annotated[bool, Option("--simulate", help=_("Use a simulated rig and instruments."))]
WireLogFile = Annotated[
    Path | None,
    Option("--wire-log", metavar="FILE", help=_("Record every byte that passes, with its time.")),
]
Seconds = Annotated[str | None, Option("--duration", metavar="SECONDS", help=_("For how long."))]


def text(option: str, metavar: str, words: str) -> Any:
    return Option(option, metavar=metavar, help=words)


@dataclass(frozen=True)
class Inputs:
    """How to read a run or a table. As a command's parameter, each field becomes an option."""

    bench: Annotated[Path | None, text("--bench", "FILE", _("The bench to compute with."))] = None
    sheet: Annotated[str | None, text("--sheet", "NAME", _("The workbook's sheet."))] = None
    rows: Annotated[str | None, text("--rows", "5-12", _("Read only these rows."))] = None
    cells: Annotated[str | None, text("--range", "B3:H20", _("Read only these cells."))] = None
    column: Annotated[
        list[str] | None, text("--column", "ROLE=HEADER", _("The column, by header or letter."))
    ] = None
    unit: Annotated[list[str] | None, text("--unit", "ROLE=UNIT", _("A column's unit."))] = None
    constant: Annotated[
        list[str] | None, text("--set", "ROLE=VALUE", _("A value for every row."))
    ] = None
    decimal: Annotated[str | None, text("--decimal", "comma|point", _("The decimal mark."))] = None
    encoding: Annotated[str | None, text("--encoding", "NAME", _("Such as cp1252."))] = None
    date_order: Annotated[
        str | None, text("--date-order", "dmy|mdy|ymd", _("The order of day, month and year."))
    ] = None
    mapping: Annotated[Path | None, text("--mapping", "FILE", _("Use a saved mapping."))] = None

    def table_options(self) -> "TableOptions":
        from daq.tables import TableOptions, load_mapping

        given = TableOptions(
            sheet=self.sheet,
            rows=self.rows,
            cells=self.cells,
            columns=pairs(self.column, "--column"),
            units=pairs(self.unit, "--unit"),
            decimal=self.decimal,
            encoding=self.encoding,
            date_order=self.date_order,
            constants=pairs(self.constant, "--set"),
        )
        return given.over(load_mapping(self.mapping)) if self.mapping else given

    def load(self, path: Path) -> "Results":
        from daq.results import load_results

        return load_results(path, self.bench, self.table_options())


def pairs(written: list[str] | None, option: str) -> dict[str, str]:
    found = {}
    for pair in written or ():
        name, equals, value = pair.partition("=")
        if not equals:
            raise InputError(
                _("“{text}” must be written NAME=VALUE").format(text=pair),
                place=option,
                code="invalid_pair",
            )
        found[name.strip()] = value.strip()
    return found


def positive(written: str | None, option: str) -> float | None:
    """An option's number, with a comma or a point."""
    from daq.units import parse_number

    try:
        number = None if written is None else parse_number(written)
    except InputError as error:
        raise error.at(place=option) from error
    if number is not None and number <= 0:
        raise InputError(_("must be more than zero"), place=option, code="not_positive")
    return number
