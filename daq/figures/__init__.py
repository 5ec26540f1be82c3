"""Charts drawn as pictures. Importing this loads matplotlib."""

from daq.figures.drawing import draw_chart, draw_charts
from daq.figures.saving import PICTURE_SUFFIXES, chart_bytes, save_charts

__all__ = ["PICTURE_SUFFIXES", "chart_bytes", "draw_chart", "draw_charts", "save_charts"]
