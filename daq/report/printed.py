"""Which sections the PDF report of a test holds after its first page, and in what order."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from daq.config.fields import unknown
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.report.bench_labels import notes_without_keys
from daq.report.elements import Section
from daq.report.front_sheet import FrontSheet, front_sheet, report_warnings
from daq.report.key_results import has_more_curves
from daq.report.printed_assumptions import printed_assumptions
from daq.report.sections import ABOUT_TEST, TEST_SECTIONS, Output, sections_of
from daq.study import Study
from daq.units import DisplayUnits

ALL_SECTIONS = "all"
#: What lets a reader check page 1, in this order. Any other section is for research.
USUAL_SECTIONS = (
    *("readings", "worked_point", "points", "equations", "conversion", "acceptance", "npsh3"),
    *("instruments", "equipment", "installation", "record", "power_models", "assumptions"),
)
# Page 1 refers to these for what it has no room for, so they cannot be left out.
_ALWAYS = ("alarms", "warnings")
_PRINTED = (entry.key for entry in TEST_SECTIONS if Output.PDF in entry.outputs)
#: Every name that a section can be chosen by.
SECTION_NAMES = tuple(
    name
    for name in dict.fromkeys([*USUAL_SECTIONS, *_PRINTED, "power_errors"])
    if name not in _ALWAYS
)


@dataclass(frozen=True)
class PrintedTest:
    """A test's first page, and every section that could follow it, in order.

    `usual` are the keys of those that are printed unless asked otherwise.
    """

    front: FrontSheet
    sections: tuple[Section, ...]
    usual: frozenset[str]

    @property
    def optional(self) -> list[Section]:
        """The sections that can be chosen."""
        return [s for s in self.sections if s.key not in _ALWAYS and _has_content(s)]

    def chosen(self, added: Collection[str], omitted: Collection[str]) -> list[Section]:
        """The usual ones with `added`, less `omitted`. A name outweighs "all"."""

        def is_wanted(key: str) -> bool:
            if key in added or key in omitted:
                return key not in omitted
            return ALL_SECTIONS not in omitted and (ALL_SECTIONS in added or key in self.usual)

        fixed = [section for section in self.sections if section.key in _ALWAYS]
        return [*fixed, *(section for section in self.optional if is_wanted(section.key))]

    def absences(self, added: Collection[str]) -> Iterator[Notice]:
        """A warning for each section that was named and that this test cannot give."""
        present, by_key = {s.key for s in self.optional}, {s.key: s for s in self.sections}
        for key in added:
            if key != ALL_SECTIONS and key not in present:
                words = _("this test has no section “{name}”").format(name=key)
                why = " ".join(by_key[key].notes) if key in by_key else ""
                yield Notice(f"{words}. {why}" if why else words, code="section_absent")


def check_section_names(names: Sequence[str], option: str) -> None:
    for name in names:
        if name not in (known := (*SECTION_NAMES, ALL_SECTIONS)):
            cause = unknown(_("there is no section “{name}”").format(name=name), name, known)
            raise InputError(cause, option=option, code="invalid_choice")


def printed_test(study: Study, chosen: DisplayUnits) -> PrintedTest:
    units = study.results.display(chosen)
    front = front_sheet(study, units)
    parts = (part for each in sections_of(study, units, Output.PDF) for part in _split(each))
    # What describes the test is in the users' own words, which stay as they are.
    by_key = {s.key: s if s.key in ABOUT_TEST else notes_without_keys(s) for s in parts}
    by_key["assumptions"] = printed_assumptions(study.assumptions, units, study.results)
    if front.is_cut:
        by_key["warnings"] = Section("warnings", _("Warnings"), notes=tuple(report_warnings(study)))
    order = dict.fromkeys([*_ALWAYS, *USUAL_SECTIONS, *by_key])
    usual = {*USUAL_SECTIONS, *(["best_point"] if has_more_curves(study) else [])}
    return PrintedTest(front, tuple(by_key[k] for k in order if k in by_key), frozenset(usual))


def _has_content(section: Section) -> bool:
    """A section of notes alone holds only the reason for its absence, except for these."""
    return not section.is_empty or section.key in ("record", "instruments")


def _split(section: Section) -> Iterator[Section]:
    """The part of a long section that every reader wants, and the rest under a key of its own."""
    if section.key == "curves" and section.tables:
        yield replace(section, key="equations", title=section.tables[0].title, charts=())
        yield replace(section, tables=(), notes=())
    elif section.key == "power_models" and not section.is_empty:
        main = tuple(chart for chart in section.charts if chart.key == "power_estimates")
        rest = tuple(chart for chart in section.charts if chart not in main)
        yield replace(section, tables=section.tables[:1], charts=main)
        yield Section("power_errors", _("Errors of the power models"), (), section.tables[1:], rest)
    else:
        yield section
