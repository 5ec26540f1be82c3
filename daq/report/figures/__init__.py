"""Charts drawn as pictures. Importing this loads matplotlib."""

from daq.report.figures.drawing import draw_chart as draw_chart, draw_charts as draw_charts
from daq.report.figures.saving import (
    PICTURE_SUFFIXES as PICTURE_SUFFIXES,
    chart_bytes as chart_bytes,
    save_charts as save_charts,
)
