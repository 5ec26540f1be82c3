"""Charts as PNG or SVG."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from daq.errors import InputError
from daq.files import refuse_existing, whole_file
from daq.i18n import _
from daq.report.elements import Chart
from daq.report.figures.drawing import SIZE, draw_chart, draw_charts

PICTURE_SUFFIXES = (".png", ".svg")


def chart_bytes(
    chart: Chart, kind: str = "png", size: tuple[float, float] = SIZE, dpi: int = 200
) -> bytes:
    """`kind` is "png" or "svg"; `size` is in inches."""
    return _rendered(draw_chart(chart, size), kind, dpi)


def save_charts(charts: Sequence[Chart], path: Path, *, force: bool = False) -> list[Path]:
    """All in one picture if `path` ends in .png or .svg; else a PNG for each, in that folder."""
    suffix = path.suffix.lower()
    if not charts:
        raise InputError(_("there is nothing to plot"), file=path, code="nothing_to_plot")
    if suffix in PICTURE_SUFFIXES:
        refuse_existing(path, force=force)
        dpi = 200 if len(charts) == 1 else 110
        pictures = {path: _rendered(draw_charts(charts), suffix[1:], dpi)}
    elif suffix and not path.is_dir():
        raise InputError(_("name a .png or .svg file, or a folder"), file=path, code="wrong_suffix")
    else:
        named = {path / f"{chart.key}.png": chart for chart in charts}
        for file in named:
            refuse_existing(file, force=force)
        pictures = {file: chart_bytes(chart) for file, chart in named.items()}
    for file, content in pictures.items():
        with whole_file(file, force=force) as scratch:
            scratch.write_bytes(content)
    return list(pictures)


def _rendered(figure: Figure, kind: str, dpi: int) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A label in a script that the font lacks is drawn as boxes; that is warning enough.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=kind, dpi=dpi)
    return buffer.getvalue()
