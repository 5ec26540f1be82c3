"""A test at a glance: its main curves with the best point marked, and its verdict."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.performance import BestPoint
from daq.i18n import _
from daq.report.acceptance import outcome
from daq.report.curves import curves_section
from daq.report.display import Display, absence_note
from daq.report.elements import Chart, Series, Style
from daq.report.points_table import estimated_name
from daq.study import Study
from daq.study.acceptance import AcceptanceTest
from daq.study.curves import FittedSweep
from daq.study.outcomes import Absent
from daq.study.rows import EFFICIENCIES

#: Head, an efficiency and a power: of each, the first that the test has.
MAIN_CURVES = (("head",), EFFICIENCIES, ("shaft_power", "active_power"))


def marked_curves(study: Study, display: Display) -> tuple[Chart, ...]:
    """Head, efficiency and power, with each curve's best point, the plate and the guarantee."""
    charts = {chart.key: chart for chart in curves_section(study.curves, display).charts}
    chosen = (next((charts[n] for n in names if n in charts), None) for names in MAIN_CURVES)
    return tuple(
        replace(
            chart,
            title=estimated_name(study, chart.key),
            series=(*chart.series, *_marks(study, chart.key, display)),
        )
        for chart in chosen
        if chart
    )


def main_sweep(study: Study) -> FittedSweep | None:
    """The fastest curve that has a best point."""
    found = (each for each in study.curves.sweeps if isinstance(each.best, BestPoint))
    return max(found, key=lambda each: each.sweep.speed or each.sweep.frequency or 0, default=None)


#: The order of verdicts where not all fit: those that are not met must not be cut off.
WORST_FIRST = (False, None, True)


def verdict_lines(study: Study) -> Iterator[tuple[bool | None, str]]:
    """Whether each curve meets the guarantee, in a sentence. None is undecided."""
    test = study.acceptance
    if not isinstance(test, AcceptanceTest):
        if study.results.bench.sections.guarantee:
            yield None, absence_note(test, _("No verdict"))
        return
    for verdict in test.verdicts:
        if isinstance(verdict, Absent):
            yield None, absence_note(verdict, _("No verdict"))
            continue
        words = _("Guarantee, grade {grade} ({curve}): {outcome}.").format(
            grade=test.grade, curve=verdict.curve, outcome=outcome(verdict.result.passed)
        )
        yield verdict.result.passed, " ".join([words, *verdict.reasons])
    if test.npsh3 and not test.verdicts:
        words = _("Guaranteed NPSH3: {outcome}.").format(outcome=outcome(test.npsh3.passed))
        yield test.npsh3.passed, " ".join([words, *test.npsh3_reasons])


def _marks(study: Study, name: str, display: Display) -> Iterator[Series]:
    for fitted in study.curves.sweeps:
        best, fit = fitted.best, fitted.fits.get(name)
        # The highest efficiency at the end of a curve is not its peak.
        if isinstance(best, BestPoint) and best.bracketed and fit and not isinstance(fit, Absent):
            own = {"head": best.head, fitted.best_of: best.efficiency}
            values = [own[name]] if name in own else fit.at([best.flow])
            yield display.series(_("Best efficiency point"), Style.BEST, name, [best.flow], values)
    keys = study.results.bench.sections
    pump, guarantee = keys.pump, keys.guarantee
    stated = [(_("Plate"), pump.rated_flow, {"head": pump.rated_head}, pump.rated_speed)]
    if guarantee:
        efficiency, power = (
            ("overall_efficiency", "active_power")
            if guarantee.overall
            else ("pump_efficiency", "shaft_power")
        )
        promised = {
            "head": guarantee.head,
            efficiency: guarantee.efficiency,
            power: guarantee.power,
        }
        stated.append(
            (_("Guarantee"), guarantee.flow, promised, guarantee.speed or pump.rated_speed)
        )
    for group, (title, flow, figures, speed) in enumerate(stated, start=len(study.curves.sweeps)):
        if flow and (value := figures.get(name)):
            named = f"{title}, {speed:.0f} rpm" if speed else title
            yield display.series(named, Style.TARGET, name, [flow], [value], group)
