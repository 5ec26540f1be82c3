import re
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from daq.export import export_results
from daq.i18n import set_language
from daq.results import load_results
from tests.daq.export.factories import HOSTILE, curve_results
from tests.daq.export.test_points_table import assert_same


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def parts_of(path, pattern):
    with zipfile.ZipFile(path) as archive:
        return [archive.read(n).decode() for n in archive.namelist() if re.match(pattern, n)]


@pytest.fixture(scope="module")
def workbook(run_points, tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "w.xlsx"
    export_results(run_points, path)
    return path


def test_numbers_are_numbers_and_text_is_text(workbook, run_points):
    sheets = sheets_of(workbook)
    assert {"Points", "Curves", "Power models", "Bench", "Events"} <= sheets.keys()
    headings, *rows = sheets["Points"]
    row, point = dict(zip(headings, rows[10], strict=True)), run_points.points[10]
    assert row["Flow (m³/h)"] == pytest.approx(3600 * point.value("flow"))
    assert row["u(Head) (m)"] == pytest.approx(point.uncertainty("head"))
    assert (row["Excluded"], row["Reason"], row["Simulated"]) == ("yes", HOSTILE, "yes")
    assert not any("<f>" in xml for xml in parts_of(workbook, r"xl/worksheets/sheet"))


def test_every_sheet_says_that_it_is_simulated(workbook):
    assert all("SIMULATED" in xml for xml in parts_of(workbook, r"xl/worksheets/sheet"))


def test_the_workbook_reads_back_with_no_options(workbook, run_points):
    assert_same(load_results(workbook), run_points)


def test_a_native_chart_draws_the_fit_whose_coefficients_are_given(tmp_path):
    set_language("pt")
    results = curve_results(tmp_path, range(0, 101, 20), lambda q: 80 + 0.1 * q - 0.004 * q**2)
    export_results(results, tmp_path / "w.xlsx")
    fits = [row for sheet in sheets_of(tmp_path / "w.xlsx").values() for row in sheet]
    assert any(row[2:5] == pytest.approx([80, 0.1, -0.004]) for row in fits)
    chart = parts_of(tmp_path / "w.xlsx", r"xl/charts/chart1\.xml")[0]
    assert "<c:scatterChart>" in chart
    flows, heads = (
        [
            float(v)
            for v in re.findall("<c:v>(.*?)<", re.search(f"<c:{tag}>.*?</c:{tag}>", chart)[0])
        ]
        for tag in ("xVal", "yVal")
    )
    assert len(flows) > 20
    assert heads == pytest.approx([80 + 0.1 * q - 0.004 * q**2 for q in flows])
