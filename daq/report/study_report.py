"""The report of a comparison, a combination, a system or a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from daq.bench import Bench
from daq.bench.sections import ReportSection
from daq.errors import code_of
from daq.i18n import _
from daq.report.bench_labels import notes_without_keys, without_keys
from daq.report.description import known, sentence
from daq.report.elements import Fact, Section
from daq.report.printed_assumptions import printed_assumptions
from daq.report.sections import OtherStudy, Output, results_in, sections_of
from daq.study import CombineStudy, CompareStudy, ScheduleStudy, SystemStudy
from daq.units import DisplayUnits
from daq.version import SOFTWARE


@dataclass(frozen=True)
class StudyReport:
    """`about` says what was studied, with the warnings. `bench` gives the laboratory and logo."""

    title: str
    subject: str
    bench: Bench | None
    simulated: bool
    about: Section
    sections: tuple[Section, ...]


def study_report(
    study: OtherStudy, units: DisplayUnits, output: Output, sources: Sequence[Path] = ()
) -> StudyReport:
    """The study for a PDF or a workbook. `sources` are the files that it was made from."""
    benches = _benches(study)
    bench = benches[0] if benches else None
    simulated = study.pump.simulated if isinstance(study, ScheduleStudy) else study.simulated
    pumps = "; ".join(dict.fromkeys(filter(None, (b.sections.pump.model for b in benches))))
    names = ", ".join(dict.fromkeys(file.name for file in sources))
    keys = bench.sections.report if bench else ReportSection()
    facts = known(
        Fact(_("Laboratory"), keys.laboratory),
        Fact(_("Client"), keys.client),
        Fact(_("Pump"), pumps),
        Fact(_("Data files"), names),
        Fact(_("Software"), SOFTWARE),
    )
    sections = sections_of(study, units, output)
    if output is Output.PDF:
        printed = printed_assumptions(study.assumptions, units)
        sections = [
            printed if each.key == printed.key else notes_without_keys(each) for each in sections
        ]
    # The page's head, or the sheet's, already says that the data is simulated.
    notes = [
        sentence(without_keys(each)) for each in study.warnings if code_of(each) != "simulated"
    ]
    return StudyReport(
        title=_title(study),
        subject=pumps or names,
        bench=bench,
        simulated=simulated,
        about=Section("about", _("About this study"), facts, notes=tuple(notes)),
        sections=tuple(sections),
    )


def files_of(study: OtherStudy) -> list[Path]:
    """The files of the tests that the study holds."""
    return [test.source for test in results_in(study) if test.source]


def _title(study: OtherStudy) -> str:
    match study:
        case CompareStudy():
            return _("Comparison of pump tests")
        case CombineStudy():
            return _("Pumps in series and in parallel")
        case SystemStudy():
            return _("Pump and system")
    return _("Speed schedule")


def _benches(study: OtherStudy) -> list[Bench]:
    """The bench of each pump. A system curve alone has none."""
    if isinstance(study, SystemStudy | ScheduleStudy):
        return [study.pump.bench] if study.pump else []
    return [test.bench for test in results_in(study)]
