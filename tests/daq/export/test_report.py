import re
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from analysis.curves import Model
from daq.bench import parse_bench
from daq.examples import example_text
from daq.i18n import set_language
from daq.report.elements import Style
from daq.report.rounding import with_uncertainty
from daq.results import load_results
from daq.stream import Event, EventKind
from daq.study import StudyOptions
from daq.units import DisplayUnits
from tests.daq.export.factories import HOSTILE, curve_results, pages_of, table_results
from tests.portuguese import foreign

NUMBER = r"[0-9]+(?:[.,][0-9]+)?(?:e[-+][0-9]+)?"


def number(text):
    return float(text.replace(",", ".").replace("−", "-").replace(" ", ""))


def test_a_run_is_reported_in_full(run_points, tmp_path, charts):
    note = Event(5.0, EventKind.NOTE, {"text": "<i>seal</i> drips\x00"})
    pages = pages_of(replace(run_points, events=(*run_points.events, note)), tmp_path)
    for index, page in enumerate(pages, 1):
        assert "SIMULATED DATA" in page
        assert f"Page {index} of {len(pages)}" in page
    text = " ".join(pages)
    for expected in (
        *("KSB ETA 65-20", "TUF-2000M", "±1 % of reading", "Zeros taken", "ρ·g·Q·H", "Acceptance"),
        *("Power models", f"Excluded points Point Reason 11 {HOSTILE}", "Revisions"),
        *("<i>seal</i> drips", "Approved by"),
    ):
        assert expected in text
    # ±1 % of 100 m³/h is 0.95 at 95 %, and the scatter adds a little.
    assert re.search(r" (99|100)\.\d\d ± 0\.9\d ", text)
    assert any("Catalogue" in series.name for series in charts["head"].series)


@pytest.mark.parametrize(("language", "flow", "head"), [("en", "m³/s", "ft"), ("pt", "L/min", "m")])
def test_the_printed_equations_give_the_plotted_curves(
    run_points, tmp_path, charts, language, flow, head
):
    set_language(language)
    units = DisplayUnits({"flow": flow, "head": head})
    text = " ".join(pages_of(run_points, tmp_path, units=units, sections="curves"))
    for name in ("head", "pump_efficiency", "overall_efficiency", "shaft_power", "active_power"):
        lines = [series for series in charts[name].series if series.style is Style.LINE]
        for curve, line in zip(("60 Hz", "50 Hz"), lines, strict=True):
            start = re.escape(f"{curve} {units.heading(name)}")
            terms = rf" ((?:− )?{NUMBER}) ([+−] {NUMBER})·Q ([+−] {NUMBER})·Q²"
            printed = [number(term) for term in re.search(start + terms, text).groups()]
            plotted = pytest.approx(line.y, abs=1e-4 * max(line.y))
            assert np.polyval(printed[::-1], line.x) == plotted


def test_the_printed_pieces_give_the_plotted_spline(tmp_path, charts):
    results = curve_results(tmp_path, range(0, 101, 25), lambda q: 80 - 4e-5 * q**3)
    text = " ".join(pages_of(results, tmp_path, study=StudyOptions(Model.PCHIP, keep_all=True)))
    rows = re.findall(r"Head \(m\)" + f" (-?{NUMBER})" * 5, text)
    pieces = [[number(cell) for cell in row] for row in rows]
    line = next(series for series in charts["head"].series if series.style is Style.LINE)
    for flow, head in zip(line.x, line.y, strict=True):
        start, *terms = [piece for piece in pieces if piece[0] <= flow][-1]
        assert np.polyval(terms[::-1], flow - start) == pytest.approx(head, abs=1e-3)


def test_one_bare_point_has_a_vector_chart_and_embedded_fonts(tmp_path):
    set_language("pt")
    results = table_results(tmp_path, "Q (m3/h),H (m)\n10,20.5\n", bench="")
    text = " ".join(pages_of(results, tmp_path))
    assert "Relatório de ensaio" in text
    assert "10,00 20,50" in text
    assert "SIMULAD" not in text
    pages = PdfReader(tmp_path / "r.pdf").pages
    assert not any(page.images for page in pages)
    assert "2,5 5 7,5" in text or "2 4 6 8 10" in text
    fonts = [font.get_object() for font in pages[0]["/Resources"]["/Font"].values()]
    assert any("/FontFile2" in font.get("/FontDescriptor", {}) for font in fonts)


def test_every_one_of_180_points_is_listed(tmp_path, charts):
    flows = np.linspace(101, 280, 180)
    text = " ".join(pages_of(curve_results(tmp_path, flows, lambda q: 90 - q**2 / 2e3), tmp_path))
    assert all(f" {n} {flow:.1f} " in text for n, flow in enumerate(flows, 1))


def test_no_points_and_very_long_text(run_points, tmp_path, charts):
    notes = [Event(1.0, EventKind.NOTE, {"text": t}) for t in ("word " * 3000 + "end", "x" * 3000)]
    header = replace(run_points.header, about={"client": "name " * 2000})
    results = replace(run_points, points=(), events=tuple(notes), header=header)
    text = " ".join(pages_of(results, tmp_path))
    assert "No points were captured." in text
    assert text.count("word") == 3000


@pytest.mark.parametrize(
    ("value", "uncertainty", "written"),
    [
        (100.02147, 0.00035, "100.021 ± 0.001"),
        (10.05762, 0.027, "10.058 ± 0.027"),
        (3548.3, 9.96, "3548 ± 10"),
        (-0.004, 0.5, "0.00 ± 0.50"),
    ],
)
def test_rounding(value, uncertainty, written):
    assert with_uncertainty(value, uncertainty, abs(value)) == written


def test_the_portuguese_report_has_no_key_and_no_english(tmp_path, charts):
    set_language("pt_BR")
    bench = parse_bench(example_text("demo", "bench.toml"))
    rows = [
        f"{label},{flow},{pumps * (80 - flow**2 / 400)},3500,{pumps * (14 + flow / 6)}"
        for label, pumps in (("pump 1", 1), ("series", 2))
        for flow in (0, 30, 60, 80, 100)
    ]
    table = tmp_path / "leituras.csv"
    headings = "Rótulo,Vazão (m3/h),HMT (m),Rotação (rpm),Potência ativa (kW)"
    table.write_text("\n".join([headings, *rows]), encoding="utf-8")
    text = " ".join(pages_of(load_results(table, bench), tmp_path, sections="all"))
    legends = [series.name for chart in charts.values() for series in chart.series]
    assert "Demonstração" in text and "em série" in text and "bomba 1" in " ".join(legends)
    assert foreign(" ".join([text, *legends])) == set()
