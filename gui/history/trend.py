"""A pump's best efficiency and head over time."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from daq.history.charts import DAY
from daq.i18n import _
from daq.report.elements import Chart, Section, Style, Table
from daq.units.dates import date_in_digits
from gui.common.dialogs import discard, run_dialog
from gui.common.legend import Legend, pen_of
from gui.common.plot import Plot, point_style
from gui.common.theme import Status, theme
from gui.common.widgets import ShortLabel, button, card, column, escaped, label, row, show_status

_MOST_DATES = 4


def show_trend(parent: QWidget, section: Section, *, simulated: bool) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(_("The pump over time"))
    mark = label(role="banner")
    show_status(mark, Status.WARNING, _("SIMULATED"))
    heading = row(ShortLabel(section.title, "heading"), *([mark] if simulated else []))
    heading.setStretch(0, 1)
    layout = column(heading)
    if section.charts:
        days = [day for chart in section.charts for series in chart.series for day in series.x]
        layout.addLayout(row(*(_chart(chart, days) for chart in section.charts)), 3)
    for table in section.tables:
        layout.addWidget(_table(table), 2)
    notes = label(" ".join(section.notes), "muted", wrap=True)
    bottom = row(notes, button(_("Close"), dialog.accept, "primary"))
    bottom.setStretch(0, 1)
    layout.addLayout(bottom)
    layout.setContentsMargins(16, 12, 16, 12)
    dialog.setLayout(layout)
    dialog.resize(*((1180, 640) if section.tables else (600, 140)))
    run_dialog(dialog)
    discard(dialog)


def _chart(chart: Chart, days: Sequence[float]) -> QFrame:
    plot, legend = Plot(), Legend()
    plot.set_titles("", chart.y.label)
    plot.setMouseEnabled(x=False, y=False)
    plot.hideButtons()
    plot.setMinimumSize(200, 120)
    for series in chart.series:
        x, y = np.array(series.x), np.array(series.y)
        if series.style is Style.LINE:
            plot.plot(x, y, pen=pen_of(series), antialias=True)
        else:
            height, pen = 2 * np.nan_to_num(series.y_error), pg.mkPen(theme().colour(series.group))
            plot.addItem(pg.ErrorBarItem(x=x, y=y, height=height, pen=pen))
            plot.plot(x, y, **point_style(series.group))
    room = 0.22 * (max(days) - min(days)) or 1
    plot.setXRange(min(days) - room, max(days) + room, padding=0)
    plot.getAxis("bottom").setTicks([_dates(days)])
    legend.show_series(chart.series)
    return card(column(ShortLabel(chart.title), legend, plot, spacing=2), 8)


def _dates(days: Sequence[float]) -> list[tuple[float, str]]:
    """The days of tests, as far apart as their texts need."""
    span, ticks = max(days) - min(days), list[float]()
    for day in sorted(days):
        if not ticks or day - ticks[-1] > span / _MOST_DATES:
            ticks.append(day)
    return [
        (day, date_in_digits(datetime.fromtimestamp(day * DAY), hour=span < 3)) for day in ticks
    ]


def _table(table: Table) -> QTreeWidget:
    view = QTreeWidget()
    view.setRootIsDecorated(False)
    view.setAlternatingRowColors(True)
    view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    view.setHeaderLabels([f"{each.name}\n{each.unit}" for each in table.columns])
    items = [QTreeWidgetItem(view, cells) for cells in table.text_rows()]
    for item in (view.headerItem(), *items):
        for index, each in enumerate(table.columns):
            if each.numeric:
                right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                item.setTextAlignment(index, right)
            else:
                item.setToolTip(index, escaped(item.text(index)))
    return view
