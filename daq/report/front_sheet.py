"""Page 1 of a test's report: a pump maker's test sheet, which can be handed over alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from analysis.assumed import Evidence
from analysis.flags import NOTES
from daq.errors import code_of
from daq.i18n import _, ngettext
from daq.report import description
from daq.report.acceptance import outcome
from daq.report.alarms import is_alarm
from daq.report.assumptions import assumption_line, input_name, value_words
from daq.report.bench_labels import notes_without_keys, without_keys
from daq.report.description import known, sentence, stated
from daq.report.display import Display
from daq.report.elements import Cell, Chart, Column, Fact, Table
from daq.report.key_results import key_results
from daq.report.npsh import npsh3_section
from daq.report.overview import WORST_FIRST, marked_curves, verdict_lines
from daq.report.points_table import estimated_name
from daq.report.revisions import revision_rows
from daq.report.rounding import plain_number, with_uncertainty
from daq.results import Results
from daq.results.assumptions import NOTABLE, Assumption
from daq.runs import Ending
from daq.stream import EventKind
from daq.stream.wording import describe_event
from daq.study import Study
from daq.study.acceptance import AcceptanceTest
from daq.study.messages import misfit_notes
from daq.study.npsh import NpshTests
from daq.study.verdict import Verdict
from daq.units import DisplayUnits, format_number, quantity_name

# One page holds this many of each. The report's later pages have the rest.
_MOST_ALARMS = _MOST_WARNINGS = _MOST_ASSUMPTIONS = _MOST_VERDICTS = 3
_LONGEST_LINE, _LONGEST_VERDICT, _LONGEST_FACT = 250, 400, 110
_FINISHED = ("", Ending.COMPLETED, Ending.IMPORTED)


class VerdictLine(NamedTuple):
    """`passed` is None if the guarantee is not decided, and `reasons` then say why."""

    passed: bool | None
    words: str
    reasons: str = ""


@dataclass(frozen=True)
class FrontSheet:
    """What page 1 shows, from the top down.

    The `charts` share their flow axis. `is_cut` says that some warning did not fit.
    """

    alarms: tuple[str, ...]
    facts: tuple[Fact, ...]
    verdicts: tuple[VerdictLine, ...]
    guarantee: Table | None
    guarantee_note: str
    charts: tuple[Chart, ...]
    results: Table | None
    results_note: str
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    is_cut: bool
    operator: str


def front_sheet(study: Study, units: DisplayUnits) -> FrontSheet:
    results, display = study.results, Display(units, study.results.simulated)
    charts = tuple(_titled_on_axis(chart, display) for chart in marked_curves(study, display))
    charted = [chart.key for chart in charts]
    table, notes, _estimated = key_results(study, units)
    if not charts and isinstance(study.npsh3, NpshTests):
        # A test of NPSH alone has no curves against flow: its own result takes their place.
        npsh = notes_without_keys(npsh3_section(study.npsh3, display))
        charts, charted = npsh.charts[:1], ["head", "npsh_available"]
        table, notes = next(iter(npsh.tables), None), list(npsh.notes)
    guarantee = _guarantee_table(study, display)
    warnings = report_warnings(study)
    shown = _first(warnings, _MOST_WARNINGS, _("Warnings"))
    return FrontSheet(
        alarms=tuple(_alarms(results, units)),
        facts=_cut_facts([*description.pump_facts(results, units), *_test_facts(results, units)]),
        verdicts=_verdicts(study),
        guarantee=guarantee,
        guarantee_note=_guarantee_note(study, units),
        charts=charts,
        results=table,
        results_note=" ".join(notes) if results.points else _("No points were captured."),
        assumptions=tuple(_assumptions(study, units, charted)),
        warnings=tuple(shown),
        is_cut=shown != warnings,
        operator=stated(results, "operator"),
    )


def report_warnings(study: Study) -> list[str]:
    """Every warning but the assumptions and the mark of simulated data, which have their places."""
    placed = {*NOTES, "simulated", "efficiency_estimated"}
    warnings: list[str] = [*study.warnings]
    if isinstance(test := study.acceptance, AcceptanceTest):
        warnings += (note for v in test.verdicts if isinstance(v, Verdict) for note in v.cautions)
    # Page 1 shows the curves, so it must say if they are not to be trusted.
    warnings += (
        note for each in study.curves.sweeps for note in misfit_notes(each.fits.get("head"))
    )
    shown = (each for each in warnings if code_of(each) not in placed)
    return list(dict.fromkeys(sentence(without_keys(each)) for each in shown))


def _cut(text: str, longest: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def _cut_facts(facts: Sequence[Fact]) -> tuple[Fact, ...]:
    return tuple(Fact(fact.name, _cut(fact.text, _LONGEST_FACT)) for fact in facts)


def _first(lines: Sequence[str], most: int, section: str) -> list[str]:
    """The first few, and where the rest are."""
    shown = [_cut(line, _LONGEST_LINE) for line in lines]
    return shown if len(shown) <= most + 1 else [*shown[:most], _more(len(shown) - most, section)]


def _more(count: int, section: str) -> str:
    return _("{count} more: see “{section}”.").format(count=count, section=section)


def _alarms(results: Results, units: DisplayUnits) -> list[str]:
    """What happened to the motor comes first, so that no number of other alarms hides it."""
    events = sorted(filter(is_alarm, results.events), key=lambda e: e.kind != EventKind.DRIVE)
    counts = Counter(describe_event(event, units) for event in events)
    lines = [sentence(f"{words} ({n}×)" if n > 1 else words) for words, n in counts.items()]
    lines = _first(lines, _MOST_ALARMS, _("Alarms"))
    if results.ending not in _FINISHED:
        words = _("The test did not finish: {status}.")
        lines.append(words.format(status=description.ending_words(results)))
    return lines


def _test_facts(results: Results, units: DisplayUnits) -> tuple[Fact, ...]:
    wanted = (_("Client"), _("Test began"), _("Bench"), _("Points"))
    facts = {fact.name: fact for fact in description.identification(results).facts}
    if not results.header:
        facts[_("Test began")] = Fact(_("Test began"), _("not stated"))
    revised = ""
    if count := len(revision_rows(results, units)):
        revised = ngettext("{count} change", "{count} changes", count).format(count=count)
    return known(
        *(facts[name] for name in wanted if name in facts),
        Fact(_("Speed"), _span(results, "speed", units, 0)),
        Fact(_("Density"), _span(results, "density", units, None)),
        Fact(_("Revisions"), revised),
        Fact(_("Remarks"), stated(results, "remarks")),
    )


def _span(results: Results, name: str, units: DisplayUnits, decimals: int | None) -> str:
    """The lowest and the highest value among the points in use."""
    unit = units.unit(name)
    values = [unit.from_internal(v) for p in results.included if (v := p.value(name)) is not None]
    if not values:
        return ""
    ends = dict.fromkeys(format_number(each, decimals) for each in (min(values), max(values)))
    return f"{'–'.join(ends)} {unit.symbol}"


def _verdicts(study: Study) -> tuple[VerdictLine, ...]:
    """If some must be left out, it is those that were met."""
    verdicts = []
    for passed, text in verdict_lines(study):
        words, stop, reasons = without_keys(text).partition(". ")
        verdicts.append(
            VerdictLine(passed, _cut(words + stop, _LONGEST_LINE), _cut(reasons, _LONGEST_VERDICT))
        )
    if len(verdicts) > _MOST_VERDICTS + 1:
        worst = sorted(verdicts, key=lambda each: WORST_FIRST.index(each.passed))
        rest = _more(len(verdicts) - _MOST_VERDICTS, _("Acceptance"))
        verdicts = [*worst[:_MOST_VERDICTS], VerdictLine(None, rest)]
    return tuple(verdicts)


def _guarantee_table(study: Study, display: Display) -> Table | None:
    """The guarantee beside what was found, if one pump was judged."""
    test = study.acceptance
    if not (isinstance(test, AcceptanceTest) and len(test.verdicts) == 1):
        return None
    if not isinstance(verdict := test.verdicts[0], Verdict):
        return None
    result, (efficiency, power) = verdict.result, test.quantities
    checks = (
        (_("Head at the guaranteed flow"), "head", result.head),
        (_("Flow at the guaranteed head"), "flow", result.flow),
        (estimated_name(study, efficiency), efficiency, result.efficiency),
        (estimated_name(study, power), power, result.power),
        ("NPSH3", "npsh_available", result.npsh3),
    )
    rows: list[tuple[Cell, ...]] = []
    for label, name, check in checks:
        if check is None:
            continue
        size = display.number(name, check.guaranteed) or 0.0
        found, spread = (display.number(name, each) for each in (check.measured, check.u_measured))
        low, high = (display.number(name, each) for each in (check.lowest, check.highest))
        rows.append(
            (
                display.column((label, name)).heading,
                plain_number(size, 4),
                _limits(low, high),
                with_uncertainty(found, spread, size),
                outcome(check.passed),
            )
        )
    numbers = (Column(name) for name in (_("Guaranteed"), _("Accepted"), _("From the test")))
    columns = Column(_("Quantity"), numeric=False), *numbers, Column(_("Result"), numeric=False)
    return Table("", columns, tuple(rows))


def _limits(low: float | None, high: float | None) -> str:
    ends = [plain_number(each, 4) for each in (low, high) if each is not None]
    if len(ends) == 2:
        return _("{low} to {high}").format(low=ends[0], high=ends[1])
    return "".join(f"{'≥' if high is None else '≤'} {end}" for end in ends)


def _guarantee_note(study: Study, units: DisplayUnits) -> str:
    test = study.acceptance
    if not study.results.bench.sections.guarantee:
        return _("No guarantee was stated, so there is no verdict.")
    if not isinstance(test, AcceptanceTest):
        return ""
    notes = []
    if test.speed:
        words = _("Judged at {speed}; the curves below are as tested.")
        notes.append(words.format(speed=units.text("speed", test.speed)))
    notes.append(_("Head or flow must be met; so must efficiency, power and NPSH3, if guaranteed."))
    if not test.tolerances_confirmed:
        notes.append(_("These tolerances have not been confirmed against ISO 9906."))
    return " ".join([*notes, _("This evaluation is not a certificate of conformity.")])


def _titled_on_axis(chart: Chart, display: Display) -> Chart:
    """A stacked chart has no title, so its axis must say if it is estimated."""
    return replace(chart, y=display.axis(chart.key, chart.title))


def _assumptions(study: Study, units: DisplayUnits, charted: Sequence[str]) -> Iterator[str]:
    """Those that move this sheet's results, the largest effect first; then the plain choices."""
    shown = {"flow", "overall_efficiency", "acceptance", *charted}
    ranged, choices = [], []
    for each in study.assumptions:
        shares = {name: share for name, share in each.shares.items() if name in shown}
        if each.origin == "stated" or shown.isdisjoint(each.affects):
            continue
        if each.alternatives or max(shares.values(), default=0.0) >= NOTABLE:
            ranged.append(replace(each, shares=shares))
        elif each.low is None and each.evidence != Evidence.SET_POINT:
            name = input_name(each)
            choices.append(f"{name[:1].lower()}{name[1:]} ({value_words(each, units)})")
    ranged.sort(key=lambda each: -(each.effect or 1.0))
    # One input can be listed twice, for different loads. The entry of larger effect serves.
    largest = {each.code: each for each in reversed(ranged)}
    lines = [
        sentence(_assumption_words(each, units)) for each in ranged if each is largest[each.code]
    ]
    yield from _first(lines, _MOST_ASSUMPTIONS, _("Assumptions"))
    if choices:
        yield _cut(
            _("Assumed or inferred, and not in the uncertainty: {choices}.").format(
                choices="; ".join(choices)
            ),
            _LONGEST_LINE,
        )


def _assumption_words(assumption: Assumption, units: DisplayUnits) -> str:
    line = assumption_line(replace(assumption, shares={}), units)
    if not assumption.effect:
        return line
    return _("{assumption}. It may change “{result}” by {share} % of its value").format(
        assumption=line,
        result=quantity_name(assumption.most_affected or ""),
        share=format_number(100 * assumption.effect, digits=2),
    )
