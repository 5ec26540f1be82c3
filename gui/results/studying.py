"""All that the page shows of one test, gathered off the window's thread."""

from dataclasses import dataclass, replace

from daq.errors import InputError
from daq.i18n import _
from daq.report.display import Display, Heading
from daq.report.elements import Chart, Column, Section, Table
from daq.results import Results
from daq.study import Study, StudyOptions, study_results
from daq.units import DisplayUnits, quantity_name
from gui.common.dialogs import problem_words
from gui.results.points import Sheet, points_table


@dataclass(frozen=True)
class Studied:
    """`charts` are those that an export can draw."""

    sheet: Sheet
    sections: dict[str, Section]
    charts: list[Chart]


def study_all(results: Results, options: StudyOptions, units: DisplayUnits, unread: str) -> Studied:
    """`unread` is why the conversion's fields were left out of `options`, if they were."""
    study, refused = _study(results, options)
    display = Display(results.display(units), results.simulated)
    sections: dict[str, Section] = {}
    own = study.sections(units)
    for section in own:
        if section.key == "acceptance":
            reason = unread or _("Give a speed, an impeller or a density.")
            absent = Section("conversion", _("Converted points"), notes=(reason,))
            sections.setdefault("conversion", absent)
            section = Section(section.key, section.title, notes=(refused,)) if refused else section
        elif section.key == "motor":
            sections["specific_energy"] = _specific_energy(study, display, sections["curves"])
        elif section.key == "npsh3":
            sections["cavitation"] = _cavitation(study, display)
        sections[section.key] = section
    curves = sections["curves"]
    charts = tuple(chart for chart in curves.charts if chart.key != "specific_energy")
    sections["curves"] = replace(curves, charts=charts)
    sheet = Sheet(study, points_table(study, units), curves.charts)
    return Studied(sheet, sections, [chart for section in own for chart in section.charts])


def _study(results: Results, options: StudyOptions) -> tuple[Study, str]:
    """An unknown grade spoils the acceptance test alone; the text is the reason."""
    try:
        return study_results(results, options), ""
    except InputError as error:
        usual = replace(options, grade=None, tolerances=None)
        if usual == options:
            raise
        return study_results(results, usual), problem_words(error)


def _specific_energy(study: Study, display: Display, curves: Section) -> Section:
    key = "specific_energy"
    if not study.selection.rows.has(key):
        reason = _("No point has both a flow and an active power.")
        return Section(key, quantity_name(key), notes=(reason,))
    charts = tuple(chart for chart in curves.charts if chart.key == key)
    table = _by_point(study, display, quantity_name(key), ("flow", "head", "active_power", key))
    return Section(key, quantity_name(key), (), (table,), charts)


def _cavitation(study: Study, display: Display) -> Section:
    title, selection, name = _("Cavitation"), study.selection, "npsh_available"
    if not (selection.rows.has(name) or selection.cavitating or selection.suspect):
        reason = _("No point has the suction pressure that NPSH needs.")
        return Section("cavitation", title, notes=(reason,))
    notes = [
        words.format(numbers=", ".join(map(str, sorted(numbers))))
        for words, numbers in (
            (_("Cavitating points: {numbers}."), selection.cavitating),
            (_("The head falls steeply, perhaps from cavitation: {numbers}."), selection.suspect),
        )
        if numbers
    ] or [_("No fall in head was put down to cavitation.")]
    series = [display.points(each.name, each.rows, name, each.index) for each in selection.sweeps]
    charts = display.chart(name, quantity_name(name), "flow", name, series)
    table = _by_point(study, display, title, ("flow", "head", name))
    return Section("cavitation", title, (), (table,), charts, tuple(notes))


def _by_point(study: Study, display: Display, title: str, names: tuple[str, ...]) -> Table:
    headings: list[Heading] = [Column(_("Point"), decimals=0), *names, (_("Flags"), None)]
    rows = [
        (point.number, *map(point.value, names), ", ".join(study.remarks(point)))
        for point in study.results.points
    ]
    return display.table(title, headings, rows)
