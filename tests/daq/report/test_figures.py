import math
from dataclasses import replace
from itertools import pairwise

import pytest
from matplotlib.text import Text

from daq.errors import InputError
from daq.i18n import set_language
from daq.report.elements import Axis, Chart, Series, Style
from daq.report.figures import chart_bytes, draw_chart, save_charts
from tests.daq.study.made_up import Commands, sweep

NAMES = [r"R$ 5 \nonsense{ $", "_first"]
SERIES = tuple(
    Series(name, Style.POINTS, (0.5, 1.5), (-1.0, 2.0), group, y_error=(0.1, math.nan))
    for group, name in enumerate(NAMES)
)
CHART = Chart("head", "$x^$", Axis("Q"), Axis("H", from_zero=True), SERIES, simulated=True)


def test_users_text_is_drawn_as_written_and_series_differ_in_shape():
    axes = draw_chart(CHART).axes[0]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == NAMES
    assert len({line.get_marker() for line in axes.get_legend().get_lines()}) == 2
    assert axes.get_ylim()[0] < -1
    assert chart_bytes(CHART, dpi=40).startswith(b"\x89PNG")


def test_simulated_data_is_marked_and_portuguese_has_a_decimal_comma():
    assert b"SIMULATED" not in chart_bytes(replace(CHART, simulated=False), "svg")
    set_language("pt_BR")
    picture = chart_bytes(CHART, "svg")
    assert b"SIMULAD" in picture and b"<!-- 0,6 -->" in picture


def test_a_folder_gets_a_picture_a_chart_and_nothing_is_overwritten(tmp_path):
    assert save_charts([CHART], tmp_path / "charts") == [tmp_path / "charts" / "head.png"]
    with pytest.raises(InputError, match="exists"):
        save_charts([replace(CHART, key="new"), CHART], tmp_path / "charts")
    assert not (tmp_path / "charts" / "new.png").exists()
    with pytest.raises(InputError, match="svg"):
        save_charts([CHART], tmp_path / "chart.bmp")


@pytest.mark.parametrize(
    ("command", "words", "title"),
    [
        ("analyze", [], "Head"),
        ("compare", [], "Deviation"),
        ("combine", ["--series"], "In series"),
        ("system", ["--static-head", "5 m"], "System curve"),
    ],
)
def test_each_command_plots(tmp_path, capsys, command, words, title):
    cli = Commands(tmp_path, capsys)
    rows = [row[:4] for label in "ab" for row in sweep(label=label)]
    table = cli.table(rows, header="label,speed (rpm),flow (m3/h),head (m)")
    cli.json(command, table, *words, "--plot", tmp_path / "chart.svg")
    assert title in (tmp_path / "chart.svg").read_text("utf-8")


def test_lines_and_marks_differ_without_their_colours():
    styles = [Style.LINE] * 3 + [Style.DASHED] * 2 + [Style.TARGET] * 2
    series = tuple(Series(str(n), style, (0, 1), (0, n), n) for n, style in enumerate(styles))
    lines = draw_chart(replace(CHART, series=series)).axes[0].get_lines()
    assert len({(str(line._unscaled_dash_pattern), line.get_marker()) for line in lines}) == 7


def test_the_legend_shows_the_line_that_joins_a_series_markers():
    joined = Series("", Style.DASHED, (0.5, 1.5), (-1.0, 2.0), group=1)
    legend = draw_chart(replace(CHART, series=(*SERIES, joined))).axes[0].get_legend()
    assert [line.get_linestyle() for line in legend.get_lines()] == ["None", "--"]


def test_words_do_not_run_into_each_other():
    set_language("pt_BR")
    flows = Series("Catálogo, todos os rotores", Style.LINE, (0, 0.0205), (0.14, 0))
    title = "Rendimento de motor e inversor na rotação nominal"
    figure = draw_chart(replace(CHART, title=title, series=(flows,)))
    figure.draw_without_rendering()
    axes = figure.axes[0]
    left, mark = (
        next(each for each in axes.findobj(Text) if each.get_text().startswith(words))
        for words in (title, "SIMULADO")
    )
    assert not left.get_window_extent().overlaps(mark.get_window_extent())
    ticks = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert all(one.x1 + 4 < other.x0 for one, other in pairwise(ticks))
    assert axes.get_legend().get_window_extent().x0 >= axes.get_window_extent().x1
