"""A study's charts as native Excel scatter charts, over a sheet of their numbers."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from daq.i18n import _
from daq.report.elements import Axis, Chart, Series, Style

_MARKERS = ("circle", "square", "diamond", "triangle")
_MOST_SERIES = 255
_NAME_ROW, _FIRST_ROW = 1, 3


class ChartWriter:
    def __init__(self, book: Any, new_sheet: Callable[[], Any]) -> None:
        self._book, self._new_sheet = book, new_sheet
        self._column = 0

    @cached_property
    def _data(self) -> Any:
        return self._new_sheet()

    def insert(self, sheet: Any, row: int, chart: Chart) -> None:
        """Excel has no shaded band, so confidence bands are left to the report."""
        drawn = [s for s in chart.series if s.x and s.style is not Style.BAND][:_MOST_SERIES]
        if not drawn:
            return
        title = f"{chart.title} ({_('SIMULATED')})" if chart.simulated else chart.title
        self._data.write_string(0, self._column, title)
        # A title given as text would be taken for a formula if it looked like one.
        title_cell = [self._data.name, 0, self._column]
        native = self._book.add_chart({"type": "scatter"})
        native.set_title({"name": title_cell, "name_font": {"size": 12}})
        for series in drawn:
            native.add_series(self._series(chart, series) | _look(series))
        native.set_x_axis(_axis(chart.x))
        native.set_y_axis(_axis(chart.y))
        unnamed = [index for index, series in enumerate(drawn) if not series.name]
        native.set_legend({"delete_series": unnamed, "none": len(unnamed) == len(drawn)})
        native.set_size({"width": 780, "height": 400})
        sheet.insert_chart(row, 0, native, {"description": title, "y_offset": 6})

    def _series(self, chart: Chart, series: Series) -> dict[str, Any]:
        self._data.write_string(_NAME_ROW, self._column, series.name)
        settings: dict[str, Any] = {"name": [self._data.name, _NAME_ROW, self._column]}
        settings["categories"] = self._numbers(chart.x.label, series.x)
        settings["values"] = self._numbers(chart.y.label, series.y)
        for axis, errors in (("x", series.x_error), ("y", series.y_error)):
            if any(map(math.isfinite, errors)):
                cells = self._numbers(f"u({axis})", errors)
                bars = {"type": "custom", "plus_values": cells, "minus_values": cells}
                line = {"color": series.colour, "width": 0.5}
                settings[f"{axis}_error_bars"] = bars | {"end_style": 0, "line": line}
        return settings

    def _numbers(self, heading: str, values: Sequence[float]) -> str:
        column, self._column = self._column, self._column + 1
        self._data.write_string(_FIRST_ROW - 1, column, heading)
        for row, value in enumerate(values, _FIRST_ROW):
            if math.isfinite(value):
                self._data.write_number(row, column, value)
        cells = xl_range_abs(_FIRST_ROW, column, _FIRST_ROW + len(values) - 1, column)
        return f"={quote_sheetname(self._data.name)}!{cells}"


def _look(series: Series) -> dict[str, Any]:
    colour = {"color": series.colour}
    if series.style in (Style.LINE, Style.DASHED):
        dash = "dash" if series.style is Style.DASHED else "solid"
        return {"marker": {"type": "none"}, "line": colour | {"width": 1.5, "dash_type": dash}}
    marker = {"type": _MARKERS[(series.group or 0) % len(_MARKERS)], "fill": colour}
    if series.style is Style.LEFT_OUT:
        marker = {"type": "x", "fill": {"none": True}}
    return {"marker": marker | {"size": 6, "border": colour}, "line": {"none": True}}


def _axis(axis: Axis) -> dict[str, Any]:
    settings: dict[str, Any] = {
        "name": axis.label,
        "name_font": {"bold": False},
        "num_format": "General",
        "label_position": "low",
        "major_gridlines": {"visible": True, "line": {"color": "#E0E0E0"}},
    }
    if axis.log:
        return settings | {"log_base": 10, "crossing": "min"}
    return settings | ({"min": 0} if axis.from_zero else {})
