"""The report of a comparison, a combination, a system or a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from daq.bench import Bench
from daq.bench.sections import ReportSection
from daq.errors import code_of
from daq.i18n import _
from daq.report.alarms import alarms_section
from daq.report.bench_labels import notes_without_keys, without_keys
from daq.report.description import known, sentence
from daq.report.elements import Fact, Section
from daq.report.printed_assumptions import printed_assumptions
from daq.report.sections import Output, sections_of
from daq.results import Results
from daq.study import CombineStudy, CompareStudy, ScheduleStudy, SystemStudy
from daq.units import DisplayUnits
from daq.version import SOFTWARE

OtherStudy = CompareStudy | CombineStudy | SystemStudy | ScheduleStudy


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
    title, tests, bench = _origin(study)
    simulated = study.pump.simulated if isinstance(study, ScheduleStudy) else study.simulated
    benches = [test.bench for test in tests] or ([bench] if bench else [])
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
        title=title,
        subject=pumps or names,
        bench=bench,
        simulated=simulated,
        about=Section("about", _("About this study"), facts, notes=tuple(notes)),
        sections=(*_alarms(tests, units), *sections),
    )


def _alarms(tests: Sequence[Results], units: DisplayUnits) -> list[Section]:
    """A section for each test that had alarms. Tests in two folders may share a name."""
    return [
        replace(section, title=f"{section.title}: {test.name}")
        for test in {test.source or id(test): test for test in tests}.values()
        if (section := alarms_section(test, units))
    ]


def files_of(study: OtherStudy) -> list[Path]:
    """The files of the tests that the study holds."""
    return [test.source for test in _origin(study)[1] if test.source]


def _origin(study: OtherStudy) -> tuple[str, list[Results], Bench | None]:
    """The study's title, the tests that it holds, and the bench of its first pump."""
    match study:
        case CompareStudy():
            tests = [test.pump.results for test in study.tests]
            return _("Comparison of pump tests"), tests, tests[0].bench
        case CombineStudy():
            tests = [pump.results for pump in study.pumps]
            return _("Pumps in series and in parallel"), tests, tests[0].bench
        case SystemStudy() | ScheduleStudy():
            title = _("Pump and system") if isinstance(study, SystemStudy) else _("Speed schedule")
            if (pump := study.pump) is None:
                return title, [], None
            return title, [pump.results] if pump.results else [], pump.bench
    raise TypeError(f"{type(study).__name__} is not one of these studies")
