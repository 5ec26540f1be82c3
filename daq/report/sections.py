"""The sections of each study, in order: the one list that every output reads."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import Any

from daq.i18n import N_, _
from daq.report import combine, compare, description, schedule, system
from daq.report.acceptance import acceptance_section
from daq.report.alarms import alarms_of_tests, alarms_section
from daq.report.assumptions import assumptions_section
from daq.report.budget import budget_section
from daq.report.calibration import calibration_section
from daq.report.coefficients import with_coefficients
from daq.report.conversion import conversion_section
from daq.report.curve_shapes import curve_shapes_section
from daq.report.curves import best_point_section, curves_section, specific_energy_section
from daq.report.dimensionless import catalogue_section, dimensionless_section
from daq.report.display import Display, absence_note
from daq.report.elements import Section
from daq.report.instruments import instruments_section
from daq.report.method import method
from daq.report.npsh import npsh3_section
from daq.report.points_table import points_section, printed_other_readings, printed_points
from daq.report.power import motor_section, power_models_section
from daq.report.readings import readings_section
from daq.report.record import record
from daq.report.suction import cavitation_section, suction_line_section
from daq.report.worked_point import worked_point_section
from daq.results import Results
from daq.study import CombineStudy, CompareStudy, ScheduleStudy, Study, SystemStudy
from daq.study.outcomes import Absent
from daq.units import DisplayUnits

#: Any study but that of one test.
OtherStudy = CompareStudy | CombineStudy | SystemStudy | ScheduleStudy


class Output(Flag):
    """Where sections are shown. PYTHON is a study's `sections()`."""

    TERMINAL = auto()
    PYTHON = auto()
    WINDOW = auto()
    WORKBOOK = auto()
    PDF = auto()
    FILES = WORKBOOK | PDF
    ALL = TERMINAL | PYTHON | WINDOW | FILES


@dataclass(frozen=True)
class Entry:
    """A section of a test's report. `build` gives None if there is nothing to say.

    A section that is `about_test` describes the test, and is no result of the study.
    """

    key: str
    build: Callable[[Study, Display, Output], Section | None]
    outputs: Output = Output.ALL
    about_test: bool = False


def _result(
    key: str, build: Callable[[Study, Display], Section], outputs: Output = Output.ALL
) -> Entry:
    """An entry built from the whole study."""
    return Entry(key, lambda study, display, _output: build(study, display), outputs)


def _part(key: str, title: str, build: Callable[[Any, Display], Section]) -> Entry:
    """An entry built from the study's field `key`. If that is absent, it holds the reason."""

    def section(study: Study, display: Display, output: Output) -> Section | None:
        part = getattr(study, key)
        if isinstance(part, Absent):
            return Section(key, _(title), notes=(absence_note(part),))
        if part is None:
            # It was not asked for. The window has the fields to ask with, under this title.
            return Section(key, _(title)) if output is Output.WINDOW else None
        return build(part, display)

    return Entry(key, section)


def _about(
    key: str, build: Callable[[Study, DisplayUnits], Section | None], outputs: Output = Output.FILES
) -> Entry:
    """An entry that describes the test."""
    return Entry(
        key, lambda study, display, _output: build(study, display.units), outputs, about_test=True
    )


def _points(study: Study, display: Display, output: Output) -> Section:
    return (
        printed_points(study, display.units)
        if output is Output.PDF
        else points_section(study, display)
    )


def _curves(study: Study, display: Display, output: Output) -> Section:
    section = curves_section(study.curves, display)
    if output not in Output.FILES:
        return section
    return with_coefficients(section, study, display.units, printed=output is Output.PDF)


def _assumptions(study: Study, display: Display) -> Section:
    return assumptions_section(study.assumptions, display.units, study.results)


#: The sections of one test. A new one is shown everywhere, unless its entry says otherwise;
#: the PDF prints it on request, unless it is among `printed.USUAL_SECTIONS`.
TEST_SECTIONS = (
    # Programs take the first of `sections()` for the points.
    _about("alarms", lambda study, units: alarms_section(study.results, units), ~Output.PYTHON),
    _about("test", lambda study, _units: description.identification(study.results)),
    _about("equipment", lambda study, units: description.equipment(study.results, units)),
    _about("installation", lambda study, _units: description.installation(study.results)),
    _about("instruments", lambda study, units: instruments_section(study.results, units)),
    _about("method", lambda study, _units: method(study.results), Output.PDF),
    _about("readings", readings_section, Output.PDF),
    _about("worked_point", worked_point_section, Output.PDF),
    _about("other_readings", printed_other_readings, Output.PDF),
    # The workbook's first sheet is the exported table of points.
    Entry("points", _points, ~Output.WORKBOOK),
    Entry("curves", _curves),
    _result(
        "best_point", lambda study, display: best_point_section(study.reported_curves, display)
    ),
    _part("dimensionless", N_("Dimensionless curves"), dimensionless_section),
    _part("catalogue", N_("Deviation from catalogue"), catalogue_section),
    _part("conversion", N_("Converted points"), conversion_section),
    _part("acceptance", N_("Acceptance"), acceptance_section),
    _part("power_models", N_("Power models"), power_models_section),
    _result("calibration", calibration_section),
    # This and "cavitation" repeat a few columns of the points, to browse on a screen.
    _result("specific_energy", specific_energy_section, Output.WINDOW),
    _part("motor", N_("Motor load"), motor_section),
    _part("budget", N_("Uncertainty budget"), budget_section),
    _result("cavitation", cavitation_section, Output.WINDOW),
    _part("npsh3", "NPSH3", npsh3_section),
    _part("suction_line", N_("Suction line friction"), suction_line_section),
    _result("assumptions", _assumptions),
    _result(
        "curve_shapes",
        lambda study, display: curve_shapes_section(study.curves, display),
    ),
    _about("record", record),
)
#: The keys of the sections that describe the test.
ABOUT_TEST = frozenset(entry.key for entry in TEST_SECTIONS if entry.about_test)


def sections_of(study: object, units: DisplayUnits | None, output: Output) -> list[Section]:
    """The sections of any study, for one output. One not computed holds only the reason."""
    units = units or DisplayUnits()
    sections = _own_sections(study, units, output)
    if isinstance(study, OtherStudy):
        if output in Output.FILES | Output.TERMINAL:
            sections = [*alarms_of_tests(results_in(study), units), *sections]
        sections.append(assumptions_section(study.assumptions, units))
    return sections


def results_in(study: OtherStudy) -> list[Results]:
    """The tests that a study was made from. A catalogue's pump has none."""
    if isinstance(study, CompareStudy):
        return [test.pump.results for test in study.tests]
    if isinstance(study, CombineStudy):
        return [pump.results for pump in study.pumps]
    return [study.pump.results] if study.pump and study.pump.results else []


def _own_sections(study: object, units: DisplayUnits, output: Output) -> list[Section]:
    match study:
        case Study():
            display = Display(study.results.display(units), study.results.simulated)
            wanted = (entry for entry in TEST_SECTIONS if output in entry.outputs)
            return [made for entry in wanted if (made := entry.build(study, display, output))]
        case CompareStudy():
            builders = compare.ranges_section, compare.deviations_section, compare.year_section
            return [build(study, Display(units, study.simulated)) for build in builders]
        case CombineStudy():
            display, names = Display(units, study.simulated), [pump.name for pump in study.pumps]
            together = [
                combine.association_section(each, names, display) for each in study.associations
            ]
            return [combine.pumps_section(study, display), *together]
        case SystemStudy():
            return system.system_sections(study, Display(units, study.simulated))
        case ScheduleStudy():
            section = schedule.schedule_section(study, Display(units, study.pump.simulated))
            if output in Output.WINDOW | Output.WORKBOOK:
                section = replace(section, tables=(*section.tables, schedule.plc_table(study)))
            return [section]
    raise TypeError(f"{type(study).__name__} is not a study")
