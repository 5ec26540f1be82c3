"""Choices about an export."""

from dataclasses import dataclass, field
from enum import StrEnum

from daq.i18n import language
from daq.study import StudyOptions
from daq.units import DisplayUnits


class CsvForm(StrEnum):
    """Commas between fields and a decimal point, or semicolons and a decimal comma."""

    INTERNATIONAL = "international"
    BRAZILIAN = "brazilian"


@dataclass(frozen=True)
class ExportOptions:
    """With no `csv_form`, language decides. `figure` is a chart's key or "all"; else the first."""

    units: DisplayUnits = field(default_factory=DisplayUnits)
    csv_form: CsvForm | None = None
    study: StudyOptions = field(default_factory=StudyOptions)
    figure: str | None = None

    @property
    def brazilian(self) -> bool:
        return self.csv_form == CsvForm.BRAZILIAN if self.csv_form else language() == "pt_BR"


DEFAULTS = ExportOptions()
