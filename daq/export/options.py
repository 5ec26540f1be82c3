"""Choices about an export."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from daq import arguments
from daq.i18n import language
from daq.study import StudyOptions
from daq.units import DisplayUnits


class CsvForm(StrEnum):
    """Commas between fields and a decimal point, or semicolons and a decimal comma."""

    INTERNATIONAL = "international"
    BRAZILIAN = "brazilian"


def _section_names(given: object, option: str) -> tuple[str, ...]:
    """From a list of names, or from one text with commas between them."""
    if isinstance(given, str):
        given = given.split(",")
    if not isinstance(given, list | tuple | set | frozenset):
        raise arguments.wrong_type(given, "list[str]", option)
    texts = (arguments.instance(each, str, option).strip().lower() for each in given)
    names = tuple(dict.fromkeys(text.replace("-", "_") for text in texts if text))
    if names:
        from daq.report.printed import check_section_names

        check_section_names(names, option)
    return names


@dataclass(frozen=True)
class ExportOptions:
    """The choices that an export takes.

    Attributes:
        units: The unit to show each quantity in, such as {"flow": "L/s"}.
        csv_form: "international" has commas and a decimal point; "brazilian" has semicolons and a
            decimal comma. By default the language decides.
        study: The options of the study that is exported.
        figure: For a picture, a chart's key or "all"; by default the first chart.
        sections: For a PDF, the sections to add to the usual ones, by name, or "all".
        without: For a PDF, the sections to leave out; "all" leaves page 1 alone.

    >>> ExportOptions(units={"flow": "L/s"}, csv_form="brazilian").brazilian
    True
    """

    units: DisplayUnits = field(default_factory=DisplayUnits)
    csv_form: CsvForm | None = None
    study: StudyOptions = field(default_factory=StudyOptions)
    figure: str | None = None
    sections: Sequence[str] = ()
    without: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", arguments.display_units(self.units))
        arguments.instance(self.study, StudyOptions, "study")
        if self.csv_form is not None:
            form = arguments.member(self.csv_form, CsvForm, "csv_form")
            object.__setattr__(self, "csv_form", form)
        if self.figure is not None:
            arguments.instance(self.figure, str, "figure")
        for option in ("sections", "without"):
            object.__setattr__(self, option, _section_names(getattr(self, option), option))

    @property
    def brazilian(self) -> bool:
        """Whether a CSV file gets semicolons and decimal commas."""
        return self.csv_form == CsvForm.BRAZILIAN if self.csv_form else language() == "pt_BR"


DEFAULTS = ExportOptions()
