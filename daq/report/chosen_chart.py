"""A chart of any quantity of a test against any other."""

from daq.i18n import _
from daq.report.display import Display
from daq.report.elements import Section, Series, Style
from daq.study import Study
from daq.units import quantity_name


def chosen_chart_section(
    study: Study, display: Display, x: str, y: str, *, from_zero: bool = True
) -> Section:
    """The points of each curve. Against flow, a quantity that is fitted has its fit too."""
    series: list[Series] = []
    for fitted in study.curves.sweeps:
        sweep = fitted.sweep
        if x == "flow":
            series += display.curve(fitted.fits.get(y), y, sweep.index)
        series.append(display.points(sweep.name, sweep.kept, y, sweep.index, against=x))
    rows = study.selection.rows
    on_curves = {number for each in study.curves.sweeps for number in each.sweep.kept.numbers}
    others = rows.where(number not in on_curves for number in rows.numbers)
    series.append(display.points(_("Left out"), others, y, None, Style.LEFT_OUT, against=x))
    title = _("{y} against {x}").format(y=quantity_name(y), x=quantity_name(x))
    axes = (display.axis(name, from_zero=from_zero) for name in (x, y))
    charts = display.chart(f"{y}-{x}", title, next(axes), next(axes), series)
    notes = () if charts else (_("No point has both quantities."),)
    return Section("plot", _("Custom plot"), charts=charts, notes=notes)
