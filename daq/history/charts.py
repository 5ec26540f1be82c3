"""Earlier tests as people see them: a pump's trend, and one test behind another's curves."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from analysis.performance import BestPoint
from daq.history.trend import Trend, TrendPoint
from daq.i18n import _, ngettext
from daq.quantities import Use, names_for
from daq.report.display import Display, Heading
from daq.report.elements import Axis, Cell, Section, Series, Style, Table, Uncertainty
from daq.results import Results
from daq.study.messages import label_words
from daq.study.options import DEFAULT_OPTIONS
from daq.study.selection import select
from daq.units import DisplayUnits, format_number, quantity_name
from daq.units.dates import date_in_digits

DAY = 86400.0
# A fit through fewer points passes through them all, and so says nothing.
_FEWEST_FITTED = 4
_EFFICIENCY = "pump_efficiency"


def earlier_name(results: Results) -> str:
    """The earlier test's name in a legend."""
    date = date_in_digits(results.header.started) if results.header else results.name
    words = _("SIMULATED, {date}") if results.simulated else _("Test of {date}")
    return words.format(date=date)


def earlier_series(results: Results, units: DisplayUnits) -> dict[str, list[Series]]:
    """A test's points and curves in grey, as measured, by the key of the live chart they go in."""
    display, title = Display(units, results.simulated), earlier_name(results)
    found: dict[str, list[Series]] = defaultdict(list)
    sweeps = select(results, DEFAULT_OPTIONS).sweeps
    if len(sweeps) == 1 and sweeps[0].kept.has("speed"):
        title += f", {format_number(sweeps[0].speed, 0)} rpm"
    for sweep in sweeps:
        rows = sweep.kept
        for name in filter(rows.has, names_for(Use.FITTED)):
            series = found[f"{name}-flow"]
            if len(rows.rows) >= _FEWEST_FITTED:
                series += display.curve(rows.fit(name, DEFAULT_OPTIONS), name, None)[-1:]
            own = display.points(title, rows, name, None)
            series.append(Series(title, Style.POINTS, own.x, own.y))
    return dict(found)


def trend_section(trend: Trend, units: DisplayUnits) -> Section:
    """The charts' x is in days since 1970."""
    pump = trend.pump
    display = Display(units, pump.simulated)
    efficiencies, heads = defaultdict(list), defaultdict(list)
    for point in trend.points:
        if best := _peak(point):
            name = ", ".join(filter(None, [label_words(point.label), _efficiency_name(point)]))
            efficiencies[name].append((point, best.efficiency, best.u_efficiency))
        if point.head is not None:
            heads[label_words(point.label)].append((point, point.head, point.u_head))
    head_title = quantity_name("head")
    if trend.flow is not None:
        words = _("Head at {flow} and {speed}") if trend.speed else _("Head at {flow}")
        flow, speed = units.text("flow", trend.flow), f"{format_number(trend.speed, 0)} rpm"
        head_title = words.format(flow=flow, speed=speed)
    charts = [
        display.chart(
            f"{name}-date",
            title,
            Axis(_("Date")),
            display.axis(name, label, from_zero=False),
            _over_time(figures, name, display),
        )
        for name, title, label, figures in (
            (_EFFICIENCY, _("Best efficiency"), _("Efficiency"), efficiencies),
            ("head", head_title, "", heads),
        )
    ]
    return Section(
        key="trend",
        title="  ·  ".join(filter(None, [pump.pump, pump.serial_number])) or pump.path.stem,
        tables=(_table(trend, display),) if trend.points else (),
        charts=(*charts[0], *charts[1]),
        notes=tuple(_notes(trend)),
    )


def _peak(point: TrendPoint) -> BestPoint | None:
    """The highest efficiency of a sweep that stopped short of the peak would look like wear."""
    return point.best if point.best and point.best.bracketed else None


def _over_time(
    figures: Mapping[str, list[tuple[TrendPoint, float, float | None]]], name: str, display: Display
) -> Iterable[Series]:
    for group, (title, rows) in enumerate(figures.items()):
        days = tuple(point.test.started.timestamp() / DAY for point, _value, _u in rows)
        values = display.values(name, [value for _point, value, _u in rows])
        errors = display.values(name, [u or math.nan for _point, _value, u in rows])
        yield Series("", Style.LINE, days, values, group)
        yield Series(title, Style.POINTS, days, values, group, y_error=errors)


def _efficiency_name(point: TrendPoint) -> str:
    """Efficiencies of different kinds are never joined by one line."""
    name = quantity_name(point.best_of or "")
    return _("{name}, estimated").format(name=name) if point.power_estimated else name


def _table(trend: Trend, display: Display) -> Table:
    def spread(name: str) -> Uncertainty:
        return Uncertainty("±", decimals=1 if name == _EFFICIENCY else 2)

    def cells(point: TrendPoint) -> list[Cell]:
        best = _peak(point)
        return [
            date_in_digits(point.test.started, hour=True),
            label_words(point.label),
            point.speed,
            best.efficiency if best else None,
            display.number(_EFFICIENCY, best.u_efficiency if best else None),
            best.flow if best else None,
            best.head if best else None,
            point.head,
            display.number("head", point.u_head),
            "; ".join(_remarks(point, trend)),
        ]

    headings: list[Heading] = [
        (_("Date"), None),
        (_("Label"), None),
        "speed",
        (_("Best efficiency"), _EFFICIENCY),
        spread(_EFFICIENCY),
        (_("At a flow of"), "flow"),
        (_("And a head of"), "head"),
        (_("Head in the chart"), "head"),
        spread("head"),
        (_("Remarks"), None),
    ]
    return display.table("", headings, map(cells, trend.points))


def _remarks(point: TrendPoint, trend: Trend) -> Iterable[str]:
    first = trend.points[0]
    if point.best and (point.power_estimated or point.best_of != _EFFICIENCY):
        yield _efficiency_name(point)
    if point.best and not point.best.bracketed:
        yield _("the peak may lie beyond the flows tested")
    if point.head is None:
        yield _("the chart's flow was not tested")
    if not (point.speed and trend.speed):
        yield _("head as measured: a speed is unknown")
    elif not point.speed_measured:
        yield _("speed not measured")
    if point.impeller and first.impeller and not math.isclose(point.impeller, first.impeller):
        yield _("another impeller")
    if point.partial:
        yield _("partial uncertainty")


def _notes(trend: Trend) -> Iterable[str]:
    pump = trend.pump
    if not trend.points:
        yield _("No test of this pump has enough points for a curve.")
    if not (pump.pump or pump.serial_number):
        yield _("This test names no pump. Give its model and serial number in the bench.")
    elif not pump.serial_number:
        yield _("With no serial number, these may be different pumps of one model.")
    if count := trend.others:
        real = ngettext(
            "{count} real test is not shown.", "{count} real tests are not shown.", count
        )
        simulated = ngettext(
            "{count} simulated test is not shown.", "{count} simulated tests are not shown.", count
        )
        yield (real if pump.simulated else simulated).format(count=count)
    if trend.older:
        yield _("Older tests that are not shown: {count}.").format(count=trend.older)
    if trend.unused:
        names = (f"{t.path.name} ({why})" if why else t.path.name for t, why in trend.unused[:5])
        more = "…" if len(trend.unused) > 5 else ""
        yield _("No curve from: {names}").format(names=", ".join(names) + more)
