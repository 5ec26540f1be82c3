"""A chart's description on a matplotlib figure. No pyplot, so no global state and no window."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Ticks
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, MultipleLocator, NullFormatter

from daq.i18n import _, language
from daq.report.elements import Axis, Chart, Series, Style

#: Width and height in inches: the text width of an A4 page.
SIZE = (6.8, 4.0)
# Eight markers against seven colours: a pair comes round again only after 56 curves.
_MARKERS = "os^Dv<P>"
_MARKS: dict[Style, dict[str, Any]] = {
    Style.BEST: {"marker": "*", "markersize": 12, "color": "black", "markeredgecolor": "white"},
    Style.TARGET: {"marker": "D", "markersize": 8, "fillstyle": "none", "markeredgewidth": 1.1},
}
_SCREEN_SIZE, _PRINTED_SIZE = 10.0, 7.5
# In characters: the width of a page, and an inch of a label.
_LEGEND_WIDTH, _LABEL_INCH = 120, 16
_DASHES: dict[Style, tuple[Any, ...]] = {
    Style.LINE: ("-", (0, (9, 1.5)), (0, (1, 1)), (0, (7, 1.2, 1, 1.2)), (0, (5, 1, 1, 1, 1, 1))),
    Style.DASHED: ("--", (0, (1, 2.5)), (0, (3, 2, 1, 2)), (0, (6, 5)), (0, (2, 4))),
}
_LONGEST_NAME = 32
_LONGEST_LEGEND = 16


def draw_chart(chart: Chart, size: tuple[float, float] = SIZE) -> Figure:
    return draw_charts([chart], size)


def draw_charts(charts: Sequence[Chart], size: tuple[float, float] = SIZE) -> Figure:
    """One figure with a panel of `size` for each chart."""
    columns = 1 if len(charts) == 1 else 2 if len(charts) <= 6 else 3
    rows = math.ceil(len(charts) / columns)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    for index, chart in enumerate(charts):
        _draw(figure.add_subplot(rows, columns, index + 1), chart)
    return figure


def draw_printed(chart: Chart, size: tuple[float, float]) -> Figure:
    """A chart at its size on a report's page, with lettering like the report's."""
    figure = Figure(figsize=size, layout="constrained")
    _draw(figure.add_subplot(), chart, _PRINTED_SIZE)
    return figure


def draw_stacked(charts: Sequence[Chart], size: tuple[float, float]) -> Figure:
    """Printed charts one above another, over the last one's x axis, with one legend on top."""
    figure = Figure(figsize=size, layout="constrained")
    heights = [1.45, *[1] * (len(charts) - 1)]
    room = max(round(_LABEL_INCH * (size[1] - 0.7) / sum(heights)), 1)
    panels = figure.subplots(len(charts), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, chart in zip(panels, charts, strict=True):
        _draw_all_series(axes, chart, _PRINTED_SIZE)
    for axes, chart in zip(panels, charts, strict=True):
        _draw_axes(axes, chart, _PRINTED_SIZE)
        label = textwrap.fill(chart.y.label, room, break_long_words=False)
        axes.set_ylabel(label, parse_math=False)
        axes.spines[["top", "right"]].set_visible(True)
        axes.yaxis.set_major_locator(MaxNLocator("auto", steps=(1, 2, 5, 10), min_n_ticks=3))
        axes.label_outer()
    figure.align_ylabels()
    names = {each.name[:_LONGEST_NAME] for chart in charts for each in chart.series}
    widths = sorted((len(name) + 9 for name in names if name), reverse=True)
    columns = max(sum(total <= _LEGEND_WIDTH for total in accumulate(widths)), 1)
    place = {"loc": "outside upper center", "ncols": columns, "columnspacing": 1.4, "borderpad": 0}
    _draw_legend(partial(figure.legend, **place), panels, charts, _PRINTED_SIZE)
    return figure


def _draw(axes: Axes, chart: Chart, size: float = _SCREEN_SIZE) -> None:
    """`size` is that of the lettering, in points."""
    _draw_all_series(axes, chart, size)
    axes.set_title(chart.title, loc="left", fontsize=1.1 * size, parse_math=False)
    _draw_axes(axes, chart, size)
    if chart.simulated:
        # On a line of its own, where a long title cannot run into it.
        axes.annotate(
            _("SIMULATED"),
            (1, 1),
            (0, 6 + 1.3 * size),
            xycoords="axes fraction",
            textcoords="offset points",
            horizontalalignment="right",
            color="#B00020",
            fontsize=size,
            weight="bold",
        )
    beside = partial(axes.legend, loc="upper left", bbox_to_anchor=(1, 1))
    _draw_legend(beside, [axes], [chart], min(size, 8))


def _draw_axes(axes: Axes, chart: Chart, size: float) -> None:
    axes.set_xlabel(chart.x.label, fontsize=size, parse_math=False)
    axes.set_ylabel(chart.y.label, fontsize=size, parse_math=False)
    axes.tick_params(labelsize=size)
    axes.set_xscale("log" if chart.x.log else "linear")
    axes.set_yscale("log" if chart.y.log else "linear")
    # The axis is widened to zero, and never cut there: a negative value must stay in sight.
    if chart.x.from_zero and axes.get_xlim()[0] > 0:
        axes.set_xlim(left=0)
    if chart.y.from_zero and axes.get_ylim()[0] > 0:
        axes.set_ylim(0, 1.08 * axes.dataLim.y1)
    if not chart.x.log:
        # Steps of 2.5 add a figure to every label, and the labels then touch.
        spaced = MaxNLocator("auto", steps=(1, 2, 5, 10))
        axes.xaxis.set_major_locator(MultipleLocator(chart.x.step) if chart.x.step else spaced)
    _set_ticks(axes.xaxis, chart.x)
    _set_ticks(axes.yaxis, chart.y)
    axes.grid(which="both", color="#E4E4E4", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_all_series(axes: Axes, chart: Chart, size: float) -> None:
    """Lines that only the legend tells apart differ in their dashes too, for a print in grey."""
    names: dict[Style, list[str]] = defaultdict(list)
    for series in chart.series:
        patterns, seen = _DASHES.get(series.style, ("none",)), names[series.style]
        if series.name and series.name not in seen:
            seen.append(series.name)
        index = seen.index(series.name) if series.name else 0
        _draw_series(axes, series, size, patterns[index % len(patterns)])


def _draw_series(axes: Axes, series: Series, size: float, dashes: Any) -> None:
    x, y, colour = np.array(series.x), np.array(series.y), series.colour
    if series.style is Style.BAND:
        half = np.array(series.y_error)
        axes.fill_between(x, y - half, y + half, color=colour, alpha=0.15, linewidth=0)
        return
    if series.style in _MARKS:
        look = {"markeredgecolor": colour, "label": series.name, **_MARKS[series.style]}
        if series.style is Style.TARGET:
            # The plate and the guarantee are often one point, and must differ in grey too.
            marker, width = (("D", 10), ("s", 5.5))[(series.group or 0) % 2]
            look |= {"marker": marker, "markersize": width, "markeredgecolor": "black"}
        axes.plot(x, y, linestyle="none", zorder=3, **look)
        return
    errors = [
        np.array(e) if np.isfinite(e).any() else None for e in (series.y_error, series.x_error)
    ]
    if any(error is not None for error in errors):
        axes.errorbar(x, y, errors[0], errors[1], fmt="none", ecolor=colour, elinewidth=0.7)
    marker = (
        "x" if series.style is Style.LEFT_OUT else _MARKERS[(series.group or 0) % len(_MARKERS)]
    )
    axes.plot(
        x,
        y,
        color=colour,
        linestyle=dashes,
        linewidth=1.3,
        marker="" if series.style in _DASHES else marker,
        markersize=(0.6 if series.style is Style.LEFT_OUT else 0.45) * max(size, 8.5),
        label=series.name or "_",
    )


def _draw_legend(
    make: Callable[..., Legend], panels: Iterable[Axes], charts: Sequence[Chart], size: float
) -> None:
    named = {str(line.get_label()): line for axes in panels for line in axes.get_lines()}
    series = [each for chart in charts for each in chart.series]
    names = list(dict.fromkeys(each.name for each in series if each.name in named))
    if not names:
        return
    shown = names[:_LONGEST_LEGEND]
    legend = make(
        [_legend_sample(named[name], series) for name in shown],
        ["-"] * len(shown),
        fontsize=size,
        title_fontsize=size,
        frameon=False,
        handlelength=2.6,
        title=None if shown == names else f"{len(shown)}/{len(names)}",
    )
    # Set afterwards, so that a label such as “_a” or “R$ 5 $” is neither dropped nor parsed.
    for text, name in zip(legend.get_texts(), shown, strict=True):
        text.set_parse_math(False)
        words = " ".join("".join(c if c.isprintable() else " " for c in name).split())
        text.set_text(words if len(words) <= _LONGEST_NAME else f"{words[: _LONGEST_NAME - 1]}…")


def _legend_sample(drawn: Line2D, series: Sequence[Series]) -> Line2D:
    """Markers are shown on their group's unnamed line, which in grey has no other key."""
    own = next(each for each in series if each.name == drawn.get_label())
    lines = (each for each in series if each.style in _DASHES and not each.name)
    line = next((each for each in lines if each.group == own.group), None)
    if line is None or own.style is not Style.POINTS:
        return drawn
    sample = Line2D([], [])
    sample.update_from(drawn)
    sample.set_linestyle(_DASHES[line.style][0])
    return sample


def _set_ticks(ticks: Ticks, axis: Axis) -> None:
    decimal = "." if language() == "en" else ","

    def number(value: float, _position: int | None) -> str:
        return f"{round(value, 12):z.8g}".replace(".", decimal).replace("-", "−")

    ticks.set_major_formatter(FuncFormatter(number))
    if axis.log:
        low, high = ticks.get_view_interval()
        ticks.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
        ticks.set_minor_formatter(NullFormatter())
