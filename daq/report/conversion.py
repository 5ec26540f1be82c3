"""The section of points converted to another speed, impeller or density."""

import math

from daq.i18n import _
from daq.report.display import Display, Heading
from daq.report.elements import Chart, Column, Fact, Section, Series
from daq.study.conversion import CONVERTED, Conversion
from daq.study.messages import label_words
from daq.units import quantity_name

_CHARTED = ("head", "shaft_power", "pump_efficiency")


def conversion_section(conversion: Conversion, display: Display) -> Section:
    options = conversion.options
    facts = [
        display.fact("speed", options.speed),
        Fact(_("Impeller diameter"), options.diameter and options.diameter * 1000, "mm", 1),
        display.fact("density", options.density),
    ]
    names = [n for n in CONVERTED if any(math.isfinite(p[n]) for p in conversion.points.values())]
    rows = [(number, *(point[n] for n in names)) for number, point in conversion.points.items()]
    headings: list[Heading] = [Column(_("Point"), decimals=0), *names]
    title = _("Converted points")
    return Section(
        "conversion",
        title,
        tuple(fact for fact in facts if fact.value),
        (display.table(title, headings, rows),),
        tuple(chart for name in names for chart in _chart(conversion, name, display)),
        conversion.notes,
    )


def _chart(conversion: Conversion, name: str, display: Display) -> tuple[Chart, ...]:
    series: list[Series] = []
    for index, each in enumerate(conversion.curves if name in _CHARTED else ()):
        series += display.curve(each.fits.get(name), name, index)
        series.append(display.points(label_words(each.sweep.label), each.sweep.kept, name, index))
    title = _("{quantity}, converted").format(quantity=quantity_name(name))
    return display.chart(f"converted_{name}", title, "flow", name, series)
