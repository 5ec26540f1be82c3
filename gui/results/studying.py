"""The sections and the points table of the results page, computed off the window's thread."""

from dataclasses import dataclass, replace

from daq.errors import InputError
from daq.i18n import _
from daq.report.bench_labels import without_keys
from daq.report.elements import Cell, Chart, Section, Table
from daq.report.sections import TEST_SECTIONS, Output, sections_of
from daq.results import Results
from daq.study import (
    CombineStudy,
    CompareStudy,
    ScheduleStudy,
    Study,
    StudyOptions,
    SystemStudy,
    study_results,
)
from daq.units import DisplayUnits, quantity_name
from gui.common.dialogs import problem_words
from gui.results.points import ShownPoints, points_table

AnyStudy = CompareStudy | CombineStudy | SystemStudy | ScheduleStudy
_EXPORTED = {entry.key for entry in TEST_SECTIONS if Output.TERMINAL in entry.outputs}


@dataclass(frozen=True)
class Studied:
    """`charts` are those that an export can draw."""

    study: Study
    points: ShownPoints
    sections: dict[str, Section]
    charts: list[Chart]


def study_all(results: Results, options: StudyOptions, units: DisplayUnits, unread: str) -> Studied:
    """`unread` is why the conversion's fields were left out of `options`, if they were."""
    study, refused = _study(results, options)
    sections = {each.key: each for each in window_sections(study, units)}
    # What the window's own fields lack is said in the section that holds those fields.
    if study.conversion is None:
        reason = unread or _("Give a speed, an impeller or a density.")
        sections["conversion"] = replace(sections["conversion"], notes=(reason,))
    exported = [c for key, each in sections.items() if key in _EXPORTED for c in each.charts]
    if refused:
        sections["acceptance"] = Section(
            "acceptance", sections["acceptance"].title, notes=(refused,)
        )
    curves = sections["curves"]
    charts = tuple(chart for chart in curves.charts if chart.key != "specific_energy")
    sections["curves"] = replace(curves, charts=charts)
    points = ShownPoints(study, points_table(study, units), curves.charts)
    return Studied(study, points, sections, exported)


def window_sections(study: Study | AnyStudy, units: DisplayUnits) -> list[Section]:
    """A study's sections, which name the bench's fields by their labels and never by keys."""
    keys = (each.remedy.name for each in study.assumptions if each.remedy.kind == "key")
    labels: dict[Cell, str] = {key: _field_label(key) for key in keys}

    def labelled(table: Table) -> Table:
        rows = (tuple(labels.get(cell, cell) for cell in row) for row in table.rows)
        return replace(table, rows=tuple(rows))

    sections = sections_of(study, units, Output.WINDOW)
    for at, section in enumerate(sections):
        tables = map(labelled, section.tables) if section.key == "assumptions" else section.tables
        sections[at] = replace(section, tables=tuple(tables))
    return sections


def _field_label(key: str) -> str:
    table, _dot, name = key.partition(".")
    if table == "channels":
        return _("Measure it: {name}").format(name=quantity_name(name))
    return _("Bench") + " › " + without_keys(key if name else f"[{key}]").strip("“”")


def _study(results: Results, options: StudyOptions) -> tuple[Study, str]:
    """An unknown grade spoils the acceptance test alone; the text is the reason."""
    try:
        return study_results(results, options), ""
    except InputError as error:
        usual = replace(options, grade=None, tolerances=None)
        if usual == options:
            raise
        return study_results(results, usual), problem_words(error)
